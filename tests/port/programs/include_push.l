/* Input: "a @one.txt b @two.txt c @none" */
%option noyywrap
%{
#include <stdio.h>
#include <stdlib.h>
void save(const char *name, const char *text) { FILE *f = fopen(name, "w"); fputs(text, f); fclose(f); }
%}
%%
@[a-z.]+    { if (!(yyin = fopen(yytext + 1, "r"))) { perror(yytext); exit(4); }
              yypush_buffer_state(yy_create_buffer(yyin, YY_BUF_SIZE)); }
[a-z]+      return 1;
<<EOF>>     { yypop_buffer_state(); if (!YY_CURRENT_BUFFER) yyterminate(); }
%%
int main(void)
{
    save("one.txt", "x @two.txt y");
    save("two.txt", "z");
    while (yylex()) printf("<%s>", yytext);
    return 0;
}
