grammar LongBracketToken;

start : (LEVEL | LONG)* EOF ;

LONG : '<' LEVEL '>' ;
LEVEL : '=' LEVEL '=' | '[' .*? ']' ; /* warns: ends after 6 levels */
SPACE : ' ' -> skip ;
