%{
KEYWORDS = {"let": "LET"}
SIGNS = {"=": "EQUALS", "+": "PLUS", "*": "TIMES", "(": "LPAREN", ")": "RPAREN"}
%}
%%
[A-Za-z_][A-Za-z0-9_]*   return KEYWORDS.get(yytext, ID)
[0-9]+                   { yylval = int(yytext); return NUM }
[=+*()]                  return SIGNS[yytext]
[ \t\r\n]+               ;
.                        raise SyntaxError(yytext)
