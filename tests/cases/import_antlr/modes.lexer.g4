lexer grammar MarkupLexer;

channels { LAYOUT }
tokens { VALUE }

OPEN : '<' -> pushMode(TAG) ;
OPEN_INSTRUCTION : '<?' -> more, pushMode(IN_INSTRUCTION) ;
OPEN_CODE : '{{' -> mode(CODE) ;
TEXT : ~[<{]+ ;

mode TAG;
CLOSE : '>' -> popMode ;
EQUALS : '=' ;
NAME : [a-z]+ ;
QUOTE : '"' -> more, mode(IN_STRING) ;
TAG_SPACE : ' ' -> channel(LAYOUT) ;

mode IN_STRING;
STRING : '"' -> type(VALUE), mode(TAG) ;
ESCAPE : '\\' . -> more ;
CHARACTER : ~["\\] -> more ;

mode IN_INSTRUCTION;
INSTRUCTION : '?>' -> popMode ;
ANYTHING : . -> more ;

mode CODE;
CLOSE_CODE : '}}' -> mode(DEFAULT_MODE) ;
CODE_NAME : NAME -> type(NAME) ;
CODE_SPACE : TAG_SPACE -> skip ;
