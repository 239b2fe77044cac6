grammar Common;

list : item (',' item)* ;
item : STRING ;
unused : unused_too ;
unused_too : STRING ;

NAME : [a-z]+ ;
NUMBER : [0-9]+ ;
STRING : '"' NAME '"' ;
SPACE : ' ' -> skip ;
