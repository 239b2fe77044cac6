lexer grammar PiecesLexer;

HEADER : '@do ' ;
OPEN : '@' [a-z]+ -> more, pushMode(IN_COMMAND) ;
OPEN_SHORT : '"' -> more, pushMode(IN_SHORT) ;
OPEN_LONG : '"[' -> more, pushMode(IN_LONG) ;
SIGN : [a-z ;] ;

mode IN_COMMAND;
COMMAND : ';' -> popMode ;
IN_A_COMMAND : . -> more ;

mode IN_SHORT;
SHORT : '"' -> popMode ;
IN_A_SHORT : . -> more ;

mode IN_LONG;
LONG : ']' -> popMode ;
IN_A_LONG : . -> more ;
