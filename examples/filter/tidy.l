# A filter: no rule gives a token, so whatever no rule matches is copied to the output.
%%
[ \t]+$     ;
[ \t]+      print(" ", end="")
colour      print("color", end="")
