# The teacher's answer: the tokens of  S : let ID = E    E : E + T | T    T : T * F | F    F : ID | NUM | ( E )
_letter  [A-Za-z_]
_digit   [0-9]
LET      let
ID       {_letter}({_letter}|{_digit})*
NUM      {_digit}+
EQUALS   "="
PLUS     "+"
TIMES    "*"
LPAREN   "("
RPAREN   ")"
SPACE    [ \t\r\n]+
%skip SPACE
