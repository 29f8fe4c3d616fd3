/* Input: "a\n#line 40\nb\nc #up 7 d\ne\n" */
%option noyywrap yylineno
%{
#include <stdlib.h>
int i, j;
%}
%%
"#line "[0-9]+\n    yylineno = atoi(yytext + 6);
"#up "[0-9]+        { yylineno += atoi(yytext + 4); printf("(%d)", yylineno); }
[a-z]               { for (i = 6; i > 0; i -= 2) for (j = 0; j <= yyleng; j++) printf("%d", i + j);
                      for (i = 0; i < 2; i++) printf("@%d", yylineno); }
\n                  ECHO;
%%
int main(void) { yylex(); printf("%d", yylineno); return 0; }
