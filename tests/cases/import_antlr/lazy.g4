grammar Lazy;

start : (STRING | TAG | NOTE | PERCENT | list | pair | option)* EOF ;
list : '[' .*? ']' ;
pair : '{' words+=word+? rest '}' ;
option : '@' word?? rest ;
rest : word* ;
word : WORD ;

STRING : '"' ('\\"' | .)*? '"' ;
TAG : '<' .*? '>' 'x>'? | '<!' .+? '!>' ;
NOTE : '#' .*? ('\n' | EOF) ;
PERCENT : '%' .*? '%%' | '%' .*? '%' ;
WORD : [a-z]+ ;
SPACE : ' ' -> skip ;
