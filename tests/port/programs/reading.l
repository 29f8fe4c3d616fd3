/* Input: "3 -4 0x1f 2.5e1, name:value\n5 6 7 x\nfirst line\nab\nrest 12\n" */
%option noyywrap
%{
#include <string.h>
int total(int values[], int size) { int sum = 0; for (int i = size - 1; i >= 0; i--) sum += values[i]; return sum; }
int count(char **words) { int n = 0; while (words[n]) n++; return n; }
%}
%%
[0-9]+  { int a = 9, b = 9; sscanf(yytext, "%1d%d", &a, &b); printf("%d+%d", a, b); }
%%
int main(void)
{
    int values[8], size = 0, n, c, hex;
    char key[9], value[9], line[40], mark;
    char *words[] = { "a", "b", NULL }, **rest = words + 1;
    double real;
    scanf("%d%d %x %lf%c %[^:]:%s", &values[0], &values[1], &hex, &real, &mark, key, value);
    printf("%d %d %.1f %c %s %s %d\n", total(values, 2), hex, real, mark, key, value, count(words));
    if (scanf("%d %d", &n, &c) == 2) printf("%d %s\n", n * c, *rest);
    while (scanf("%d", &n) == 1) values[size++] = n;
    while ((c = getchar()) >= 0 && c != '\n') putchar(c);
    if (fgets(line, sizeof(line), stdin) != NULL) line[strcspn(line, "\n")] = 0;
    printf("%d [%s]\n", total(values, size), line);
    fgets(line, 2, stdin);
    printf("[%s] %d\n", line, feof(stdin));
    freopen("out.txt", "w", stderr);
    fprintf(stderr, "not shown");
    while (!feof(stdin)) yylex();
    return getchar() == EOF;
}
