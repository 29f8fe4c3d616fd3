# A typical first attempt, with three mistakes.
%%
[A-Za-z_]+   ID
let          LET
[0-9]*       NUM
"="          EQUALS
"+"          PLUS
"*"          TIMES
"("          LPAREN
")"          RPAREN
[ \t\r\n]    ;
