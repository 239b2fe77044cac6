lexer grammar SharedLexer;

OPEN : '(' -> pushMode(INNER) ;
NUMBER : [0-9]+ ;
WORD : [a-z0-9]+ ;
DOT : '.' ;
QUOTE : '"' ;
SPACE : ' ' -> skip ;

mode INNER;
CLOSE : ')' -> popMode ;
INNER_OPEN : OPEN -> type(OPEN), pushMode(INNER) ;
INNER_DOT : '.' -> type(DOT) ; // as outside
// Here a word beats a number.
INNER_WORD : WORD -> type(WORD) ;
INNER_NUMBER : (NUMBER | '#') -> type(NUMBER) ;
INNER_QUOTE : QUOTE -> type(QUOTE), mode(QUOTED) ;
INNER_SPACE : SPACE -> skip ;

mode QUOTED;
QUOTED_WORD : WORD -> type(WORD) ;
QUOTED_NUMBER : NUMBER -> type(NUMBER) ; /* warns: makes no token */
