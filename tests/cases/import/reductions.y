%%
start: 'a' { first(); } 'x' 'y' | 'a' nothing 'x' 'z' /* warns: reduce/reduce conflicts */
     | 'b' nothing 'x' 'y' | 'b' { second(); } 'x' 'z'
     | 'c' one | 'c' two;
two: 'n';
one: 'n';
nothing: %empty;
%%
int first(void) { return 0; }
int second(void) { return 0; }
