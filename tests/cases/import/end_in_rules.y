%token END 0
%%
file: lines | lines '!' END;
lines: %empty | lines line;
line: 'a' '\n' | 'a' END | '(' line ')';
