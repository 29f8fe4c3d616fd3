# C as a compiler scans it: each name is looked up, and a comment has a start condition.
%{
KINDS = dict.fromkeys(["char", "const", "int", "return", "struct", "void"], "KEYWORD") | {"PyObject": "TYPE_NAME"}
%}
%x COMMENT
%%
[ \t\r\n\f]+                ;
"//".*                      ;
"/*"                        BEGIN(COMMENT)
[A-Za-z_][A-Za-z_0-9]*      return KINDS.get(yytext, "ID")
[0-9][0-9A-Za-z_.]*         NUMBER
\"([^"\\\n]|\\(.|\n))*\"    { yylval = yytext[1:-1]; return STRING }
[-+*/%&^|<>=!]=|"->"|.      OP
<COMMENT>{
  "*/"                      BEGIN(INITIAL)
  [^*]+|"*"                 ;
}
