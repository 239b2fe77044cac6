%option nodefault
%{
#include <string.h>
static int lines, value;
static char *name;
#define ALWAYS 1
#define END 0
#define KEYWORD(word) do { value = 0; return T_##word; } while (0)
#define GIVE(...) return (__VA_ARGS__)
#define ALIAS GIVE
#ifdef TRACE
#define SHOW(text) puts(text)
#else
#define SHOW(text)
#endif
#define YY_USER_ACTION value += yyleng;
%}
%%
\n      lines++;
" "     lines += abs(yyleng) - 1;
a       { name = strdup(yytext); value = atoi(name); return T_A; }
b       { break; return T_B; }
c       { continue; return T_C; }
d       { goto done; return T_A; done: return T_D; }
e       { for (value = 0; value < 3; value++) { if (lines) break; else continue; } return T_E; }
f       { switch (lines) { case 0: value = 1; break; default: value = 2; } return T_F; }
g       {
#if 0
          return T_A;
#elif 1
          return T_G;
#else
          return T_B;
#endif
        }
h       {
#ifdef TRACE
          puts("h");
#endif
          SHOW("h"); return T_H;
        }
i       KEYWORD(I); /* This is T_I. */
j       ALIAS(value = 1, T_J);
k       { while (ALWAYS) { return (int) T_K; } }
l       { if (lines) return T_L; else return value = T_L; }
m       { do { break; return T_A; } while (0); return T_M; }
n       return yylex();
o       %{ return T_O; %} ignored
p       return 0x2B;
z       return END; /* warns: reports an error or stops */
y       yyterminate(); /* warns: reports an error or stops */
w       yyerror("stray"); /* warns: reports an error or stops */
