/* Input: "a /x\n" */
%option yylineno stack
%x NOTE
%{
#include <stdio.h>
#define YY_USER_INIT printf("once ");
const char *names[] = { "one.txt", "two.txt" };
int opened;
void save(const char *name, const char *text) { FILE *f = fopen(name, "w"); fputs(text, f); fclose(f); }
%}
%%
[a-z]+          printf("%s@%d", yytext, yylineno);
"/"             yy_push_state(NOTE);
<NOTE>"/"       yy_pop_state();
<NOTE>.|\n      ;
<NOTE><<EOF>>   { printf("unclosed"); BEGIN(INITIAL); }
<INITIAL><<EOF>> { printf("end"); return 0; }
\n              ECHO;
%%
int yywrap(void)
{
    if (opened == 2) return 1;
    yyin = fopen(names[opened++], "r");
    return 0;
}
int main(void)
{
    save("one.txt", "y/ b\nc");
    save("two.txt", "d /e");
    yylex();
    yyin = fopen("one.txt", "r");
    yylex();
    yyrestart(fopen("two.txt", "r"));
    return yylex();
}
