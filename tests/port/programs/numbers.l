/* Input: "12abc -7 0x1F 017 3.5e2x .5 -0.25 1e 99z +4 0x 4294967295" */
%option noyywrap
%{
#include <stdlib.h>
#define BASE 16
#define HALF(x) ((x) / 2)
unsigned hash(const char *s) { unsigned h = 5381; while (*s) h = h * 33 + *s++; return h; }
%}
%%
4294967295  { unsigned u = strtoul(yytext, NULL, 10); short s = u; printf("%u %d %x %d\n", u + 2, u, -1, s); }
[^ ]+   {
    int n = atoi(yytext), scanned = -1;
    double d = atof(yytext);
    sscanf(yytext, "%i", &scanned);
    printf("%d %ld %ld %g %e %8.3f %d\n", n, strtol(yytext, 0, BASE), strtol(yytext, NULL, 0), d, d, d, scanned);
    printf("%d %d %d %d %d %u\n", n / 5, n % 5, HALF(n - 20), (int) d, abs(n) >> 1, hash(yytext));
    printf("%+d % d %.3d %*d %.*s %5s|%%|{%o}\n", n, n, n, 6, n, 2, yytext, yytext, n & 077);
}
" "
%%
int main(void) { yylex(); }
