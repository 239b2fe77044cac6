grammar Operators;

start : e EOF ;

e   : NAME
    | 'null'
    | e e
    | e '+' e
    | e '>' '>' e
    | e '>' e
    | e 'is' 'not' 'null'
    | e 'is' e
    | 'not' e
    | e 'in' ('(' ')' | e)
    | e 'like' e ('escape' e)?
    | e 'between' e 'and' e
    | e 'and' e
    | e 'or' e
    | binding
    ;

binding : 'let' e ;

NAME : [a-z]+ ;
SPACE : ' ' -> skip ;
