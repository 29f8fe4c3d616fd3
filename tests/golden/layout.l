%option noyywarp
%tokn A
%x STRING
%s STRING
digit
digit2  [0-9]
digit2  [0-7]
[a-z]+  ID
%%
<STRNG>a  A
<=        LE
}
a |  b    A
<STRING>{
x  X
last  |
