%option nodefault
%%
"if"                return T_IF;
[0-9]+"."[0-9]*     return T_REAL;
[0-9]+/".."         return T_LOW;
[0-9]+              return T_INT;
".."                return T_RANGE;
[a-z]+/" "*"("      return T_CALL;
^[a-z]+             return T_FIRST;
[a-z]+              return T_NAME;
^"#"                return T_DIRECTIVE;
"#"                 return T_HASH;
";"$                return T_LAST;
";"                 return T_SEMICOLON;
"!"/"!"*            return T_BANG;
"!!"                return T_BANGS;
[ (\n]              ;
