grammar Recursion;

start : (PATH | NUMBER | GROUP | LONG | TAG)* EOF ;

PATH : [a-z] | [a-z] '.' PATH ;
NUMBER : [0-9]+ ('e' NUMBER)* ;
GROUP : '(' (GROUP | ~[()])* ')' ;
COMMENT : '/*' (COMMENT | .)*? '*/' -> skip ; /* warns: becomes `nested` */
LONG : '[' LEVEL ']' ;
fragment LEVEL : '=' LEVEL '=' | '[' .*? ']' ;
TAG : '<' CONTENT* '>' ; /* warns: ends after 6 levels */
fragment CONTENT : TAG | [a-z] ;
SPACE : ' ' -> skip ;
