%%
let                      LET
[A-Za-z_][A-Za-z0-9_]*   ID
[0-9]+                   NUM
"="                      EQUALS
"+"                      PLUS
"*"                      TIMES
"("                      LPAREN
")"                      RPAREN
[ \t\r\n]                {
                             while input() == " ":
                                 pass
                         }
