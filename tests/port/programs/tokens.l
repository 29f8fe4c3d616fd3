/* Input: "if x1 <= 42 then y + 2.5 else\nwhile @ stop more" */
%option noyywrap
%{
#include <stdlib.h>
#include <string.h>
#define END 0
#define NUMBER 300
#define REAL (301)
enum { IF = 258, THEN, in, ID, RELOP = ID + 10 };
typedef enum { LT, LE } relation;
#define GIVE(t) do { given++; return t; } while (0)
#define KEYWORD(word) if (strcmp(yytext, #word) == 0) return
#if defined(VERBOSE) || 0
#define TRACE printf("trace");
#else
#define TRACE
#endif
union { int whole; double real; char *name; } yylval;
int given;
const char *reserved[] = { "else", "while" };
int kind_of(const char *word)
{
    for (int i = 0; i < sizeof(reserved) / sizeof(reserved[0]); i++)
        if (!strcmp(word, reserved[i])) return in;
    return ID;
}
void show(int token) { printf("%d %s %d\n", token, yytext, yyleng); }
%}
%%
[0-9]+          { yylval.whole = atoi(yytext); TRACE GIVE(NUMBER); }
[0-9]+\.[0-9]+  { yylval.real = strtod(yytext, NULL); GIVE(REAL); }
"<"=?           { relation r = yyleng == 1 ? LT : LE; yylval.whole = r; return (RELOP); }
stop            return END;
[a-z][a-z0-9]*  { int t; KEYWORD(if) IF; KEYWORD(then) THEN; t = kind_of(yytext); yylval.name = strdup(yytext); return t; }
"+"             return *yytext;
@               return 7;
\n              return '\n';
" "             ;
%%
int main(argc, argv) int argc; char **argv;
{
    int token;
    ++argv, --argc;
    yyin = argc > 0 ? fopen(argv[0], "r") : stdin;
    while ((token = yylex()) != END) {
        show(token);
        switch (token) {
        case NUMBER: printf("  %d\n", yylval.whole * 2); break;
        case REAL: { printf("  %f\n", yylval.real); break; }
        case ID: if (yylval.name[0] == 'y') break; printf("  %s\n", yylval.name);
        }
    }
    printf("%d\n", given);
    return 0;
}
