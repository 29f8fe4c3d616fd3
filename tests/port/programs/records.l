/* Input: "if a b a while c b a" */
%option noyywrap
%{
#include <stdlib.h>
#include <string.h>
enum { IF = 258, WHILE, ID };
static const struct { const char *name; int token; } keywords[] = { { "if", IF }, { "while", WHILE }, { NULL, 0 } };
struct entry { char name[20]; int count; } table[10];
int size;
typedef struct node { char *word; struct node *next; } Node;
Node *stack = NULL;

struct entry *enter(const char *name)
{
    int i;
    for (i = 0; i < size; i++)
        if (strcmp(table[i].name, name) == 0) return &table[i];
    strcpy(table[size].name, name);
    return &table[size++];
}

void push(char *word)
{
    Node *top = (Node *) malloc(sizeof(Node));
    top->word = strdup(word);
    top->next = stack;
    stack = top;
}
%}
%%
[a-z]+  { struct entry *found;
          for (int k = 0; keywords[k].name; k++)
              if (!strcmp(yytext, keywords[k].name)) return keywords[k].token;
          found = enter(yytext); found->count++; push(yytext);
          return ID; }
.       ;
%%
int main()
{
    int t;
    while (t = yylex()) printf("%d ", t);
    for (int i = 0; i < size; i++) printf("%s=%d ", table[i].name, table[i].count);
    for (Node *p = stack; p != NULL; p = p->next) printf("%s", p->word);
    return 0;
}
