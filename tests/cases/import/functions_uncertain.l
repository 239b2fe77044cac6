%option nodefault stack
%x STR
%{
static void shorten(void), again(void), swallow(void), maybe(void), nest(int depth);
static int next(int token) { token++; return token; }
#define AGAIN again()
%}
%%
ax      { shorten(); return T_A; } /* warns: `yyless` */
b       { AGAIN; return T_B; } /* warns: `unput` */
c       { swallow(); return T_C; } /* warns: `input()` */
d+      { maybe(); return T_D; } /* warns: decides at run time on the start condition */
e       return next(T_E); /* warns: its token is a guess */
f       { nest(1); return T_F; } /* warns: is a guess */
g       { yymore(); } /* warns: `yymore` */
h       { yy_scan_string("x"); return T_H; } /* warns: `yy_scan_string` */
<*>")"  { yy_pop_state(); return T_CLOSE; }
<STR>x  return T_STR;
x       return T_MAIN;
%%
static void keep(int length) { yyless(length); }
static void shorten(void) { keep(1); }
static void again(void) { unput('x'); }
static void swallow(void) { input(); }
static void maybe(void) { if (yyleng > 1) BEGIN(STR); }
static void nest(int depth) { if (depth) nest(depth - 1); yy_push_state(STR); }
void called_by_parser(void) { BEGIN(STR); } /* warns: from outside its rules */
