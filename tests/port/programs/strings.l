/* Input: "\"a\\tb\\101\\\"c\" 'quoted' <x> abc Abd zz key=value \"\" \"open\n" */
%option noyywrap
%x str
%{
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
char buffer[100], *cursor;
char joined[200] = "start";
char *previous = NULL;
char seen[10][20];
int count;
%}
%%
\"              { cursor = buffer; BEGIN str; }
<str>{
  \"            { *cursor = '\0'; printf("[%s] %d\n", buffer, (int) (cursor - buffer)); BEGIN 0; }
  \\t           *cursor++ = '\t';
  \\[0-7]{3}    { int code; (void) sscanf(yytext + 1, "%o", &code); *cursor++ = code; }
  \\.           *cursor++ = yytext[1];
  [^\\"\n]+     { char *from = yytext; while (*from) *cursor++ = *from++; }
  \n            { fputs("unclosed\n", stderr); exit(3); }
}
'[^']*'         { yytext[yyleng - 1] = 0; printf("%s %d %d\n", yytext + 1, yyleng, (int) strlen(yytext)); }
"<"[a-z]">"     { printf("%d %d %c\n", yytext[3], yytext[yyleng] == 0, yytext[1] - 'a' + 'A'); }
[a-z]+=[a-z]+   { char *copy = malloc(yyleng + 1), line[40];
                  strncpy(copy, yytext, 3); copy[3] = '\0';
                  snprintf(line, 8, "%s%s", copy, strchr(yytext, '='));
                  puts(line); free(copy); }
[A-Za-z]+       {
    char reversed[20];
    int i, n = yyleng;
    reversed[n] = 0;
    for (i = 0; yytext[i]; i++) reversed[--n] = isupper(yytext[i]) ? tolower(yytext[i]) : toupper(yytext[i]);
    if (previous) printf("%d %d ", strcmp(previous, yytext) < 0, strcmp(previous, yytext) > 0 ? 1 : -1);
    if (!strncasecmp(yytext, "AB", 2) && strstr(yytext, "d") == NULL) putchar('!');
    previous = strdup(yytext);
    strcat(joined, "+"); strncat(joined, reversed, 2);
    strcpy(seen[count++], yytext);
    printf("%s %s %s\n", reversed, joined, seen[0]);
}
.|\n
%%
int main() { return yylex(); }
