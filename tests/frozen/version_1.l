# A rule file as version 1 took it. Never edit it: it must keep its meaning.
%top{
import math
}
%{
KEYWORDS = {"if": "IF", "else": "ELSE"}
ENGINE = "steam"

def yygroup(text):
    return text.upper()
%}
%option noyywrap yylineno
%x COMMENT STRING
%s AFTER_DOT
%skip SPACE
%symbols ID
%highlight Keyword IF ELSE
digit    [[:digit:]]
letter   [a-z]{-}[q]
name     {letter}({letter}|{digit}|_)*
%%
    yyoffset = 0
    parts = []
    def yyextend(text):
        parts.append(text)
<AFTER_DOT>{name}       { BEGIN INITIAL; return(FIELD); }
r"x"                    RX
{name}                  return KEYWORDS.get(yytext, ID)
{digit}+/".."           yylval = int(yytext); return FROM
{digit}+?!              { yylval = math.factorial(int(yytext[:-1] or 0)); return FACTORIAL }
{digit}{1,3}            |
0x[0-9a-f]+             { yylval = int(yytext, 0); return NUM }
".."                    RANGE
"."                     BEGIN(AFTER_DOT); return DOT
^#.*$                   { yyoffset += 1; yylval = yyoffset, yylineno, yycolumn, ENGINE; return REMARK }
(?i:skip)\b             SKIP
\u00E9\p{Greek}\d       { yylval = yygroup(yytext); return FOREIGN }
"<<"                    yyless(1); yyemit(BEFORE, 7); return yytext
"<"                     return "<"
@                       { c = input(); unput(c * 2) }
"~"                     yymore()
"%%"                    REJECT
%                       PERCENT
"(*"                    yy_push_state(COMMENT)
<COMMENT>{
  "(*"                  yy_push_state(COMMENT)
  "*)"                  yy_pop_state()
  .|\n                  ;   /* dropped */
}
\"                      parts.clear(); BEGIN(STRING)
<STRING>[^"\\]+         yyextend(yytext)
<STRING>\\.             yyextend(yytext[1])
<STRING>\"              {
                            BEGIN(INITIAL)
                            yylval = "".join(parts)
                            return STR
                        }
[ \t\n]+                SPACE
<<EOF>>                 END
%%
def count(text):
    return sum(1 for _ in tokenize(text))
