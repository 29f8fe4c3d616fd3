NUM = [0-9]+
ID    [a-z]+  return ID
  PLUS "+"
ID    [A-Z]+
%skip SPACES
SPACE " "
