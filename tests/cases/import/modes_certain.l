%option nodefault stack
%x STR NOTE
%s LOOSE
%{
#define ENTER(mode) BEGIN(mode)
#define NOTE_NUMBER 2
%}
%%
a       { BEGIN STR; return T_A; }
b       { ENTER(NOTE); return T_B; }
c       { BEGIN(1); return T_C; }
d       { BEGIN(NOTE_NUMBER); return T_D; }
e       { BEGIN(NOTE); BEGIN(STR); return T_E; }
f       { if (yyleng) BEGIN(STR); else BEGIN(STR); return T_F; }
g       { yy_push_state(NOTE); BEGIN(STR); return T_G; }
h       { yy_push_state(NOTE); yy_pop_state(); return T_H; }
i       return BEGIN(LOOSE), T_I;
j       { if (0) BEGIN(STR); return T_J; BEGIN(NOTE); }
k       { BEGIN(1 ? NOTE : STR); return T_K; }
<STR>"(" { yy_push_state(YY_START); return T_OPEN; }
<STR>")" { yy_pop_state(); return T_CLOSE; }
<STR>"!" { yy_pop_state(); yy_push_state(NOTE); return T_BANG; }
<STR>x  return T_STR;
<NOTE>x return T_NOTE;
<LOOSE>x return T_LOOSE;
x       return T_MAIN;
<*>";"  BEGIN 0;
