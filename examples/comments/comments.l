# Nested (* comments *) on the condition stack, and strings whose escapes are decoded.
%{
import re

ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"'}
%}
%x COMMENT QUOTED
%%
    openers = []  # where each open comment began
    quote = None  # where the latest string began

[a-z]+                  WORD
[ \t\n]+                ;

<INITIAL,COMMENT>"(*"   { openers.append(yyplace); yy_push_state(COMMENT) }
<COMMENT>{
  "*)"                  { openers.pop(); yy_pop_state() }
  [^(*]+|.              ;
  <<EOF>>               yyerror("this comment is never closed", at=openers[-1])
}

  # yymore keeps the pieces together, so the token is the whole string from its first quote.
\"                      { quote = yyplace; BEGIN(QUOTED); yymore() }
<QUOTED>{
  [^"\\\n]+|\\[nt\\"]   yymore()
  \\.?                  yyerror("this string has an unknown escape")
  \"                    {
                            yylval = re.sub(r"\\(.)", lambda m: ESCAPES[m[1]], yytext[1:-1])
                            BEGIN(INITIAL)
                            return STRING
                        }
  \n                    |
  <<EOF>>               { BEGIN(INITIAL); yyerror("this string is never closed", at=quote) }
}
