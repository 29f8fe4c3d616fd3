# The arithmetic tokens, with names in any script.
%%
[ \t\r\n]+     ;
[^\W\d]\w*     ID
[0-9]+         NUM
"+"            PLUS
"*"            TIMES
"("            LPAREN
")"            RPAREN
