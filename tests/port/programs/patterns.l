/* Input: "d 5 sw p{L} u0041 # AZ az _ xab xc ac ab \u00e9t\u00e9 4d" */
%option noyywrap caseless
ALT  ab|c
%%
\d              printf("<d>");
[\s\w]+         printf("<sw>");
"\p{L}"         printf("<p>");
\u0041          printf("<u>");
  #             printf("<hash>");
[Z-a]           printf("<range>");
x/a{ALT}        printf("<context>");
[t\x80-\xff]+   printf("<%s>", yytext);
\x34\d          printf("<4d>");
%%
int main() { yylex(); return 0; }
