digit [0-9]
unused x
%x LOST
%%
[a-z]+     ID
if         IF
{digit}*   NUM
\".*?\"    STR
"/*"(.|\n)*?"*/"  ;
\bdo\b     DO
(a)\1      AA
[\x80-\xff]  HI
“+”  PLUS
# remark
q+/r+  Q
z  yylineno += 1
<LOST>x  X
Z  yylval += yytext
