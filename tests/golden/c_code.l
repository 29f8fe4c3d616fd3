%%
[0-9]+  { count++; return NUM; }
\d      return DIGIT;
