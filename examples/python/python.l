# The tokens of Python 3.11, under the names that its tokenize module gives them.
# Comments and blank lines give no token, and an f-string is one STRING.
%{
def width(blanks: str) -> int:
    """A tab goes to the next multiple of 8, and a form feed back to 0."""
    return len(blanks.rpartition("\f")[2].expandtabs(8))
%}
%token NAME NUMBER STRING OP NEWLINE INDENT DEDENT

blank     [ \t\f]
eol       \r?\n
comment   #[^\r\n]*

digits    [0-9](_?[0-9])*
integer   0[xX](_?[0-9a-fA-F])+|0[bB](_?[01])+|0[oO](_?[0-7])+|0(_?0)*|[1-9](_?[0-9])*
exponent  [eE][-+]?{digits}
float     ({digits}\.{digits}?|\.{digits}){exponent}?|{digits}{exponent}

prefix    [rRuUbBfF]|[rR][bBfF]|[bBfF][rR]
escape    \\(.|{eol})
single    '([^'\\\n]|{escape})*'|'''('{0,2}([^'\\]|{escape}))*'''
double    \"([^"\\\n]|{escape})*\"|\"\"\"(\"{0,2}([^"\\]|{escape}))*\"\"\"

# INITIAL is the start of a logical line, and LINE is the rest of it.
%x LINE
%%
    indents = [0]  # the widths of the open blocks
    margin = ""    # how the last line began
    brackets = []  # the places of the open brackets

    def dedent(column: int) -> None:
        while column < indents[-1]:
            indents.pop()
            yyemit(DEDENT)
        if column != indents[-1]:
            yyerror("this indentation matches no outer level")

{blank}*{comment}?{eol}     |
{blank}*{comment}|{blank}+  ;
{blank}*/[^ \t\f#\r\n]      {
                                BEGIN(LINE)
                                if yytext != margin:
                                    margin, column = yytext, width(yytext)
                                    if column > indents[-1]:
                                        indents.append(column)
                                        return INDENT
                                    dedent(column)
                            }
<INITIAL><<EOF>>            dedent(0)

<LINE>{
  {blank}+|{comment}|\\{eol}                  ;
  [\p{XID_Start}_]\p{XID_Continue}*           NAME
  {integer}|{float}|({digits}|{float})[jJ]    NUMBER
  {prefix}?({single}|{double})                STRING
  {prefix}?('''|\"\"\"|['"])                  yyerror("this string is never closed")
  [-+*/%&|^@<>=:]=?|("**"|"//"|"<<"|">>")=?   |
  [~.,;]|"!="|"->"|"..."                      OP
  [[({]                                       { brackets.append(yyplace); return OP }
  [])}]                                       { del brackets[-1:]; return OP }

  {eol}                     {
                                if not brackets:
                                    BEGIN(INITIAL)
                                    return NEWLINE
                            }
  <<EOF>>                   {
                                if brackets:
                                    yyerror("this bracket is never closed", at=brackets[-1])
                                yyemit(NEWLINE)
                                dedent(0)
                            }
}
