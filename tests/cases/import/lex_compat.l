%option nodefault lex-compat
PAIR   cd
EITHER e|f
DIGIT  [0-9]
MORE   {PAIR}
%%
ab{2}        return T_A;
{PAIR}+      return T_PAIR;
x{EITHER}y   return T_EITHER;
g(hi{2}|j)k{1,2}l return T_G;
{DIGIT}+     return T_NUMBER;
z{MORE}*     return T_Z;
.            return T_OTHER;
