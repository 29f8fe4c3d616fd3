# Counts lines, words and characters, like wc.
%%
    lines = words = characters = 0

[^ \t\n]+   { words += 1; characters += yyleng }
\n          { lines += 1; characters += 1 }
[ \t]+      characters += yyleng
<<EOF>>     print(lines, words, characters)
