grammar Main;

import Common;

start : list EOF ;
item : NAME | NUMBER | 'if' ;
NAME : [a-z] ;
