/*
 * A calculator.
 */
grammar Calculator;

/** All of the input. */
program : statement+ EOF ;

statement
    : name=NAME '=' value=expr ';'  # Assignment
    | expr ';'                      # Print // the usual case
    ;

expr
    : expr '(' (arguments+=expr (',' arguments+=expr)*)? ')' # Call
    | expr '!'                            # Factorial
    | <assoc=right> expr '^' expr         # Power
    | '-' expr                            # Negation
    // Binary operators
    | left=expr op=('*' | '/') right=expr # Binary
    | left=expr op=('+' | '-') right=expr # Binary
    | expr '<' expr                       # Less
    | <assoc=right> expr '?' expr ':' expr # Condition
    | NUMBER                              # Number
    | NAME                                # Variable
    | '(' expr ')'                        # Group
    ;

NUMBER : DIGIT+ ('.' DIGIT+)? ;
NAME : [a-z_] ([a-z_] | DIGIT)* ;
fragment DIGIT : '0'..'9' ; // decimal

COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
LINE_COMMENT : '//' ~[\r\n]* -> skip ;
SPACE : [ \t\r\n]+ -> skip ;
