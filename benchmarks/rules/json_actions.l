# JSON with values: numbers are converted, and strings are built from their pieces.
%x STR
%%
    pieces = []
[ \t\r\n]+                                      ;
[][{},:]                                        return yytext
true|false|null                                 CONSTANT
-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?  { yylval = float(yytext); return NUMBER }
\"                                              { pieces = []; BEGIN(STR) }
<STR>{
  [^"\\]+                                       pieces.append(yytext)
  \\.                                           pieces.append(yytext[1])
  \"                                            { yylval = "".join(pieces); BEGIN(INITIAL); return STRING }
}
