/* Input: "one 22 three\n" */
%{
#include <stdio.h>
%}
%%
[0-9]+  fprintf(yyout, "<%s>", yytext);
one     ECHO;
%%
int yywrap() { return 1; }
int main(int argc, char *argv[])
{
    FILE *missing = fopen("no such file", "r");
    if (!missing && !argv[argc]) fprintf(stderr, "%d arguments\n", argc);
    yyout = stderr;
    yylex();
    return 0;
}
