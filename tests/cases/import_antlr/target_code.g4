grammar TargetCode;

options { superClass = Base; } /* warns: `superClass` */
tokens { INDENT }

@parser::members { /* warns: action */
    String brace = "}"; // don't count this }
}

start : setting[new int[] {1}]+ INDENT? EOF ; /* warns: arguments */ /* warns: no pattern */

setting[int[] depths] returns [int value] /* warns: arguments */
@init { $value = 0; } /* warns: action */
    : {isSetting()}?<fail={"no setting"}> NAME '=' /* warns: predicate */
      NUMBER { if (true) { $value = '}'; } } /* warns: action */
    ;
    finally { done(); } /* warns: action */

NAME : [a-z]+ {isName()}? ; /* warns: predicate */
NUMBER : [0-9]+ { count++; } ; /* warns: action */
SPACE : ' ' -> skip ;
