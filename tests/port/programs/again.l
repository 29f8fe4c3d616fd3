/* Input: "7 hello\nab 12\ncd ! ef\n\"open\nrest 1\n" */
%option noyywrap yylineno
%x QUOTE
%{
#include <stdlib.h>
#include <string.h>
int yylval;
int pick(int n) { return n % 2; }
%}
%%
[0-9]+          { yylval = atoi(yytext); printf("<%d>", yylineno); return pick(yylval); }
[a-z]+          { printf("(%s)", yytext); return 2; }
"!"             yyterminate();
\"              BEGIN(QUOTE);
<QUOTE>[^\n]+   printf("{%s}", yytext);
<*>\n           return 0;
%%
int main(void)
{
    int calls, t;
    char word[20];
    YY_BUFFER_STATE buffer;
    scanf("%d %s", &calls, word);
    for (calls *= 3; calls > 0; calls--) {
        t = yylex();
        printf("%d %d %d %d [%s] %d\n", t, yylval, yylineno, YY_START, t ? yytext : word, t ? yyleng : 0);
    }
    buffer = yy_scan_string("still quoted\n");
    while (yylex()) ;
    yy_delete_buffer(buffer);
    BEGIN(INITIAL);
    yylineno = 40;
    yy_scan_bytes("x 3 lost", 3);
    while (yylex()) ;
    return yylineno;
}
