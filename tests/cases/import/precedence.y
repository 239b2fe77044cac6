%nonassoc '<'
%right '?'
%left '+' '-'
%left ':'
%right '^'
%precedence NEGATION
%%
expr: expr '<' expr | expr '?' expr ':' expr | expr '+' expr | expr '-' expr | expr '^' expr
    | '-' expr %prec NEGATION | 'n';
