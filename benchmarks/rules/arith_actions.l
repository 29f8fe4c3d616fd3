# Numbers with values, strings built from pieces, and nested comments.
%x STR COMMENT
%%
    pieces = []
    depth = 0
[ \t\r\n]+              ;
[A-Za-z_][A-Za-z_0-9]*  ID
[0-9]+                  { yylval = int(yytext); return NUM }
[-+*()]                 return yytext
\"                      { pieces = []; BEGIN(STR) }
"{-"                    { depth = 1; BEGIN(COMMENT) }
<STR>{
  [^"\\]+               pieces.append(yytext)
  \\.                   pieces.append(yytext[1])
  \"                    { yylval = "".join(pieces); BEGIN(INITIAL); return STRING }
}
<COMMENT>{
  "{-"                  depth += 1
  "-}"                  {
                            depth -= 1
                            if depth == 0:
                                BEGIN(INITIAL)
                        }
  [^{-]+|.              ;
}
