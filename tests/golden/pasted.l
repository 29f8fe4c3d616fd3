PLUS  “+”
TIMES “*”
NUM [0-9]+
LP    “(”
