%%
a  { return A  # done }
b  B
