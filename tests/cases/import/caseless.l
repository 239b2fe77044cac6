%option nodefault CASELESS
%%
1[a-c]+          return T_ONE;
2[@-C]+          return T_TWO;
3[X-c]+          return T_THREE;
4[^@-C0-9]+      return T_FOUR;
5[^a-c0-9]+      return T_FIVE;
6[[:upper:]]+    return T_SIX;
7[_[:^lower:]]+  return T_SEVEN;
8[x-~]+          return T_EIGHT;
9[a-z]{-}[B]     return T_NINE;
0(?-i:[a-c])     return T_ZERO;
"är"             return T_WIDE;
if               return T_IF;
else             return T_ELSE; /* warns: now also matches */
.                return T_OTHER;
