%option nodefault
%{
static int Current = T_A, kinds[] = { T_A };
#ifdef STRICT
#define WORD return T_A
#else
#define WORD return T_B
#endif
%}
%%
a       { /* warns: decides at run time what to return */
#ifdef EXTENDED
          return T_A;
#endif
        }
b+      { if (yyleng > 1) break; return T_B; } /* warns: decides at run time what to return */
c+      { if (yyleng > 1) continue; return T_C; } /* warns: decides at run time what to return */
d+      { if (yyleng > 1) goto out; return T_D; out: ; } /* warns: decides at run time what to return */
e       { goto shared; } /* warns: cannot be followed */
f       { shared: return T_F; }
g+      { while (--yyleng) return T_G; } /* warns: decides at run time what to return */
h+      { switch (yyleng) { case 1: return T_H; } } /* warns: decides at run time what to return */
i+      { if (yyleng > 1) yyterminate(); return T_I; } /* warns: may report an error or stop */
j       return T_A + 1; /* warns: its token is a guess */
k       return Current; /* warns: not clear which token */
l       return kinds[0]; /* warns: not clear which token */
m       WORD; /* warns: decides at run time what to return */
n       return yytext[0] + 1; /* warns: its token is a guess */
o       { yytext[0] = '+'; return yytext[0]; } /* warns: its token is a guess */
p+      return yyleng > 1 ? T_A : T_B; /* warns: decides at run time what to return */
q+      { if (yyleng > 1) return 0; } /* warns: may report an error or stop */
r+      { if (yyleng > 1) exit(1); return T_R; } /* warns: may report an error or stop */
s+      { if (yyleng > 1) yyerror("long"); return T_S; } /* warns: may report an error or stop */
