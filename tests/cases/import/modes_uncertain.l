%option nodefault stack
%x STR NOTE
%{
static int saved = 2, depth;
#define REMEMBER(mode)
%}
%%
a+      { BEGIN(yyleng > 1 ? STR : INITIAL); return T_A; } /* warns: decides at run time on the start condition */
b       { BEGIN(saved); return T_B; } /* warns: is a guess */
c       { BEGIN(STR + 1); return T_C; } /* warns: is a guess */
d+      { yy_push_state(yyleng > 1 ? STR : NOTE); return T_D; } /* warns: decides at run time on the start condition */
e+      { yyleng > 1 && (BEGIN(STR)); return T_E; } /* warns: decides at run time on the start condition */
f       { yy_push_state(STR); yy_push_state(NOTE); return T_F; }
g+      { if (yyleng == 1) return T_G; BEGIN(STR); return T_G; } /* warns: decides at run time on the start condition */
h       { while (depth++ < 2) yy_push_state(STR); return T_H; } /* warns: decides at run time on the start condition */
<*>")"  { yy_pop_state(); return T_CLOSE; }
<STR>x  return T_STR;
<NOTE>x return T_NOTE;
x       return T_MAIN;
