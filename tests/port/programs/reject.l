/* Input: "she sells shells" */
%option noyywrap
    int she, he;
%%
she     { she++; REJECT; }
he      { he++; REJECT; }
.       |
\n      ;
%%
int main() { yylex(); printf("%d %d\n", she, he); return 0; }
