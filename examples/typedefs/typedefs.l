# A fragment of C. `yyextra` is the set of typedef names, which the parser adds to as it goes.
%%
[ \t\n]+                ;
typedef                 TYPEDEF
int|char|long           TYPE_NAME
[A-Za-z_][A-Za-z0-9_]*  return TYPE_NAME if yytext in yyextra else ID
[*;]                    return yytext
