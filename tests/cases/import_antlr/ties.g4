grammar Ties;

start : (keyword | name | number | dot | late)* EOF ;
keyword : 'if' | THEN | SELECT ;
name : NAME ;
number : NUMBER | DIGIT ; /* warns: no pattern */
dot : DOT | LAST_DOT LAST_DOT? ;
late : ELSE '!' | SPACE | '_' ; /* warns: no pattern */

THEN : 'then' ;
NAME : [a-z]+ ;
ELSE : 'else' ; /* warns: makes no token */
SELECT options { caseInsensitive = true; } : 'select' ;
NUMBER : DIGIT+ ;
DIGIT : [0-9] ; /* warns: makes no token */
DOT : '.' ;
LAST_DOT : '.' EOF ;
UNDERSCORE : ('_') ; /* warns: makes no token */
BEYOND : '#' EOF '#' ; /* warns: no text matches it */
SPACE : ' '* -> skip ; /* warns: empty text */
