/* Input: "word 7 abc ab Hello, x=1 <a\u0000b> zz !\n" */
%option noyywrap
%{
#include <stdlib.h>
#include <string.h>
#define BOLD "\x1b" "[1m"
#define OPEN "<"
#define CLOSE ">"
#define NAME(x) count_##x
#define SAY(format, ...) printf(format "\n", ##__VA_ARGS__)
#define MAX(a, b) ((a) > (b) ? (a) : (b))
int count_words, grid[2][3] = { { 1, 2 }, { 4 } }, letters[256];
long total = -5;
unsigned step = 2;
double ratio = 1 / 2;
char shift(char c, int by) { return c >= 'a' && c <= 'z' ? (c - 'a' + by) % 26 + 'a' : c; }
int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
char *doubled(const char *text)
{
    char *result = malloc(2 * strlen(text) + 1), *end = result;
    for (; *text; text++) { *end++ = *text; *end++ = *text; }
    *end = 0;
    return result;
}
%}
%%
word        { NAME(words)++; SAY(OPEN "%d" CLOSE BOLD "\x41" "1", count_words); SAY("line %d", __LINE__); }
[0-9]       { int n, m; n = m = *yytext - '0'; grid[1][n % 3] += factorial(m); ratio += n / 2 + n / 2.0;
              printf("%d %d %ld %.1f\n", grid[1][1], MAX(n, 3), total + step, ratio); }
abc         { char *p = yytext; *p = 'A'; p[2] = shift(p[2], 25); ECHO; }
ab          %{ printf("%s", doubled(yytext)); %}
Hello,      { int i = 0; while (i < yyleng) letters[yytext[i++]]++; printf("%d %d", letters['l'], i); }
x=1         { char *sign = strchr(yytext, '='); yyleng > 2 ? printf("%s", sign + 1) : puts("short"); }
"<"[^>]*">" { int i, zeros = 0; for (i = 0; i < yyleng; ++i) zeros += !yytext[i]; printf("%d %d", zeros, i); }
zz          REJECT;
z           { putchar(shift(*yytext, 3)); continue; }
\n          printf("%d", yylineno++);
"!"         return 1;
%%
int main() { int t; while ((t = yylex()) > 0) printf("(%d)", t); return 0; }
