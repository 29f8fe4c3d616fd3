/* Input: "a\n@one.txt b\n@two.txt\nc" */
%option noyywrap yylineno
%{
#include <stdio.h>
YY_BUFFER_STATE buffers[5];
int lines[5], depth;
void save(const char *name, const char *text) { FILE *f = fopen(name, "w"); fputs(text, f); fclose(f); }
%}
%%
@[a-z.]+    { lines[depth] = yylineno; buffers[depth++] = YY_CURRENT_BUFFER;
              yyin = fopen(yytext + 1, "r"); yylineno = 1;
              yy_switch_to_buffer(yy_create_buffer(yyin, YY_BUF_SIZE)); }
[a-z]+      printf("%s:%d:%d", yytext, depth, yylineno);
<<EOF>>     { if (--depth < 0) return 9;
              yy_delete_buffer(YY_CURRENT_BUFFER);
              yy_switch_to_buffer(buffers[depth]);
              yylineno = lines[depth]; }
\n          ECHO;
%%
int main(void)
{
    save("one.txt", "\n\nx @two.txt y");
    save("two.txt", "z\n");
    printf("[%d]", yylex());
    return 0;
}
