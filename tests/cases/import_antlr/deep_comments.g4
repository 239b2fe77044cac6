grammar DeepComments;

start : (HINT | WORD)* EOF ;

HINT : PLAIN | MARKED ; /* warns: recursion of this rule is written out */
fragment PLAIN : '/*' (HINT | .)*? '*/' ;
fragment MARKED : '/*+' (HINT | .)*? '*/' ;
WORD : [a-z]+ ;
