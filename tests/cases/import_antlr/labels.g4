// $antlr-format columnLimit 100
grammar Labels;

start : (range | row | tree)* // any number
    EOF ;
range : bound=NUMBER '..' bound=NUMBER ;
row : '[' cells+=NUMBER ',' cells+=NUMBER // two at least
    (',' cells+=NUMBER)* ']' ;
tree : 'leaf' | branch ;
branch : '(' branch+ ')' ; /* warns: recursion never ends */

NUMBER : [0-9]+ ;
SPACE : [ &&~~] -> skip ;
