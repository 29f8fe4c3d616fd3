%{
#include <stdlib.h>
#include "calc.tab.h"
#define GIVE(token) return token
%}
%%
let                      GIVE(LET);
[A-Za-z_][A-Za-z0-9_]*   GIVE(NAME);
[0-9]+                   GIVE(NUM);
"="                      GIVE(EQUALS);
"+"                      GIVE(PLUS);
"*"                      GIVE(TIMES);
"("                      GIVE(LPAREN);
")"                      GIVE(RPAREN);
[ \t\r\n]+               ;
.                        exit(1);
