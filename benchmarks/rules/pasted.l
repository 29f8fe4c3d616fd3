# A pattern for strings that many PLY lexers have. Both of its choices take a backslash, so on a string that is
# never closed `re` tries twice as many ways for each escape.
%option re
%%
r'"(\\.|[^"])*"'  STRING
.                 OTHER
