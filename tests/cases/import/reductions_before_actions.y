%start start /* warns: reduce/reduce conflicts */
%%
nothing: %empty;
start: 'a' { } 'x' 'y' | 'a' nothing 'x' 'z';
