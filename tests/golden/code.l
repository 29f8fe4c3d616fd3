%x COMMENT
%token NUM ID
%%
[0-9]+   { yylval = int(yytxt); return NUN }
[A-Z]+   {
             if yytext = "if":
                 return ID
         }
else if  return ID
"/*"     BEGIN(COMENT)
x        yymore
y        yield ID
# a comment at the margin
