/* Input: "ab 12\n?? cd\n#line 40\nef" */
%option noyywrap
%{
#include <stdlib.h>
int column = 1, calls;
#define YY_USER_ACTION column += yyleng;
#define YY_USER_INIT printf("init\n");
#define yyterminate() { printf("bye %d\n", calls); return 0; }
%}
%%
    int blanks = 0;
    calls++;
[a-z]+          { printf("%s %d:%d %d\n", yytext, yylineno, column, blanks); return 1; }
"#line "[0-9]+  yylineno = atoi(&yytext[6]);
[0-9]+          return 2;
" "             blanks++;
\n              { yylineno++; column = 1; }
%%
int main() { while (yylex()) ; return 0; }
