/* Input: "one 1 A a + plus same string 7 ( x" */
%option noyywrap
%{
#define A 300
#define B 301
#define ALSO_B 301
enum { string = 400 };
struct { int op; } yylval;
static hits = 0;
int size(char *string) { register n; for (n = 0; string[n]; n++) ; return n; }
%}
%%
one     return 1;
1       return '1';
a       return A;
plus    return 43;
same    return (yylval.op = ALSO_B);
string  return hits += size(yytext), string;
" "     ;
.       return yytext[0];
%%
main()
{
    int t;
    while ((t = yylex()))
        printf("%d %d%d%d%d%d%d%d %d %d\n", t, t == 1, t == '1', t == A, t == 'A', t == '+', t == 40, t == B, yylval.op, hits);
    return 0;
}
