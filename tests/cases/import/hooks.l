%option nodefault
%x STR
%{
static int is_first = 1;
#define YY_USER_ACTION if (yyleng > 2) BEGIN(STR); /* warns: `YY_USER_ACTION` may change */
#define YY_BREAK /* warns: `YY_BREAK` may change */
%}
%%
        if (is_first) { is_first = 0; return T_START; } /* warns: the code before the first rule */
a       ;
b+      return T_B;
c       { BEGIN(STR); return T_C; }
<STR>b  return T_STR;
