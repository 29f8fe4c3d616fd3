/* Input: "Hello big World 12 345\n\tone -7 two\n" */
%{
#include <stdio.h>
#include <string.h>
int lines, words = 0, len, sum = 0;   /* two of these are Python's names */
int vowels[5], lambda = 1;
char longest[64];
float mean;
%}
%%
[A-Za-z]+   { int i;
              words++; len += yyleng;
              if (strlen(yytext) > strlen(longest)) strcpy(longest, yytext);
              for (i = 0; i < yyleng; i++)
                  switch (yytext[i]) {
                  case 'a': vowels[0]++; break;
                  case 'e': case 'E': vowels[1]++; break;
                  case 'i': ++vowels[2];
                  case 'o': vowels[3] += 1; break;
                  default: continue;
                  }
            }
-?[0-9]+    sum = sum + atoi(yytext), lambda *= 2;
\n          ++lines;
.           ;
%%
int yywrap(void) { printf("end after %d lines\n", lines); return 1; }
main()
{
    int k;
    yylex();
    mean = (float) len / words;
    printf("%d %5d|%-5d|%05d %s %.9f %d\n", lines, words, len, sum, longest, mean, lambda);
    for (k = 0; k <= 4; k++) printf("%d%c", vowels[k], k == 4 ? '\n' : ' ');
    return lines;
}
