%precedence CALL
%left '+'
%%
expr: expr '+' expr | expr '(' ')' %prec CALL | 'n'; /* warns: 1 shift/reduce */
