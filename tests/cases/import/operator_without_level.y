%left '+'
%precedence CALL
%expect 1
%%
expr: expr '+' expr | expr '(' ')' %prec CALL | 'n';
