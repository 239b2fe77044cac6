%option nodefault posix-compat
PAIR   cd
PRICE  e|\$
%%
ab{2}      return T_A;
{PAIR}+    return T_PAIR;
x{PRICE}   return T_PRICE;
yz*{2,}    return T_Y;
.          return T_OTHER;
