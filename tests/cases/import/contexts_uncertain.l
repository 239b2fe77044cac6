LABEL ^"@"
%%
a/b             return T_SHORT;
a/bc            return T_LONG; /* warns: may now lose */ /* warns: never wins */
x+/x*y          return T_OVERLAP; /* warns: may now lose */
^"#"            return T_FIRST; /* warns: carriage return */
{LABEL}         return T_LABEL; /* warns: stands in a definition */
