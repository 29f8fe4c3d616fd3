/* Input: "a \x2f* x\n*\x2f (1(2)3) foobar mega-byte xy she #rest of line\nswap12 ? end{open" */
%option noyywrap stack yylineno
%x PAREN BRACE
%{
int saved;
static int input(void);
static void skip_comment(void)
{
    int c, last = 0;
    while ((c = input()) != 0 && c != EOF) {
        if (last == '*' && c == '/') return;
        last = c;
    }
    printf("unclosed");
}
%}
%%
"/*"            skip_comment();
"#"             { int c; do { c = input(); if (c == ' ') continue; putchar(c); } while (c != '\n'); }
<*>"("          yy_push_state(PAREN);
<PAREN>")"      { printf("<%d>", yy_top_state()); yy_pop_state(); }
<PAREN>.        ECHO;
"{"             { saved = YY_START; BEGIN(BRACE); }
<BRACE>.        { if (YYSTATE == BRACE && saved == INITIAL) printf("%d", YY_START); }
<BRACE><<EOF>>  { printf(" at line %d\n", yylineno); BEGIN(saved); yyterminate(); }
foobar          { ECHO; yyless(3); }
mega-           yymore();
byte            printf("[%s]", yytext);
swap[0-9]{2}    { char a = yytext[4], b = yytext[5]; unput(a); unput(b); }
"?"             { static int times = 10; if (times++ > 5) break; printf("never"); }
%%
int main() { yylex(); return 0; }
