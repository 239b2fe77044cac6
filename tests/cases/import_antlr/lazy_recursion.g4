grammar LazyRecursion;

start : (PATH | BARS | LIST | MARK)* EOF ;

PATH : 'a' ('.' PATH)*? ; /* warns: ends after 6 levels */
BARS : '|' BARS?? ; /* warns: ends after 6 levels */
LIST : '<' .*? '>' LIST? ; /* warns: becomes a loop */
MARK : '.' ;
