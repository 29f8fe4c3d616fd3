# Nested (* comments *) on the condition stack, and strings whose escapes are decoded.
%{
import re

ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"'}
%}
%x COMMENT QUOTED
%%
[a-z]+                  WORD
[ \t\n]+                ;

<INITIAL,COMMENT>"(*"   yy_push_state(COMMENT)
<COMMENT>{
  "*)"                  yy_pop_state()
  [^(*]+|.              ;
  <<EOF>>               yyerror("a comment is never closed")
}

  # yymore keeps the pieces together, so the token is the whole string from its first quote.
\"                      { BEGIN(QUOTED); yymore() }
<QUOTED>{
  [^"\\\n]+|\\[nt\\"]   yymore()
  \\.?                  yyerror("this string has an unknown escape")
  \"                    {
                            yylval = re.sub(r"\\(.)", lambda m: ESCAPES[m[1]], yytext[1:-1])
                            BEGIN(INITIAL)
                            return STRING
                        }
  \n                    |
  <<EOF>>               yyerror("a string is never closed")
}
