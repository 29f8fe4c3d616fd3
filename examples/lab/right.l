# The same attempt, mended. It is written unlike the reference, and is equivalent to it.
%%
let                      LET
[A-Za-z_][A-Za-z_0-9]*   ID
[0-9]+                   NUM
"="                      EQUALS
"+"                      PLUS
"*"                      TIMES
"("                      LPAREN
")"                      RPAREN
[ \t\r\n]                ;
