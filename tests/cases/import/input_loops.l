%option nodefault
%{
static char text[100];
static void skip_to(int, int), skip_braces(void);
%}
%%
"(*"        skip_to('*', ')');
"/**/"      return T_EMPTY;
"/*"        {
                int state = 0;
                while (state < 2)
                    switch (input()) {
                    case 0: exit(1);
                    case '*': state = 1; break;
                    case '/': state = state == 1 ? 2 : 0; break;
                    default: state = 0;
                    }
            }
"{-"        skip_braces();
"#"         { int c; while ((c = input()) != '\n' && c != 0); if (c) unput(c); }
"<!"        { int c; do { c = input(); if (!c) return 0; } while (c != '-' || input() != '>'); }
["']        {
                int c, length = 0, quote = yytext[0];
                text[length++] = quote;
                while ((text[length++] = c = input()), c != quote) {
                    if (c == 0 || c == '\n') yyerror("unclosed");
                    if (c == '\\') text[length++] = input();
                }
                text[length] = 0;
                yytext = text;
                return T_STRING;
            }
[a-z]+      return T_NAME;
\n          return T_LINE;
[ */>]      ;
%%
static void skip_to(int first, int second) {
    int c, before = 0;
    while ((c = input()) != 0) {
        if (before == first && c == second) return;
        before = c;
    }
    yyerror("unclosed");
}
static void skip_braces(void) {
    char c, next;
again:
    while ((c = input()) != '-' && c != 0) continue;
    if (c != 0 && (next = input()) != '}' && next != 0) { unput(next); goto again; }
}
