grammar Characters;

options { caseInsensitive = true; }

start : (keyword | letters | wide | other)* EOF ;
keyword : 'select' ;
letters : LETTERS ;
wide : WIDE WIDE? ;
other : GREEK | FACE | NATIONAL | SIGN | QUOTED QUOTED? ;

GREEK : [\p{Script=Greek}] ;
FACE : '\u{1F600}' | [\uD800-\uDBFF] [\uDC00-\uDFFF] ;
WIDE : [\u0080-\uFFFF] ;
NATIONAL options { caseInsensitive = false; } : 'N' QUOTED ;
QUOTED : '\'' ~'\''* '\'' ;
LETTERS : [a-z]+ | '$' [à-þ] ;
SIGN : [-\]\\] ;
SPACE : ' ' -> skip ;
