grammar Commands;

start : (WORD | SHOWN)* EOF ;

WORD : 'w' ;
KEPT : 'k' -> skip, type(WORD) ;
DROPPED : 'd' -> type(WORD), skip ;
WHOLE : 'o' -> more, type(WORD) ;
SHOWN : 's' -> channel(HIDDEN), channel(DEFAULT_TOKEN_CHANNEL) ;
HUSHED : 'h' -> channel(HIDDEN), type(WORD) ;
