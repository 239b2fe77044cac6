%option nodefault stack
%x STR NOTE
%{
static int leave(int token);
static void go(int mode) { BEGIN(mode); }
static void go_to_note(void);
static int lines;
static int count(int token) { const char *p; for (p = yytext; *p; p++) if (*p == '\n') lines++; return token; }
static int first(const char *text) { return text[0]; }
static int old_style();
#define OPEN() (go_to_note(), count(T_OPEN))
%}
%%
"<"       { go(STR); return T_LESS; }
"["       return OPEN();
<STR>">"  return leave(T_GREATER);
<NOTE>"]" return old_style(T_CLOSE);
<STR>x    return count(T_STR);
<NOTE>x   return T_NOTE;
x         return count(T_MAIN);
[-+]      return first(yytext);
%%
static int leave(int token) { go(INITIAL); return count(token); }
static void go_to_note(void) { go(NOTE); }
void start_on(const char *text) { yy_scan_string(text); BEGIN(INITIAL); }
static int old_style(token) int token; { return leave(token); }
