%{
void enter_text(void);
static void begin(void) { enter_text(); }
#define REFUSE YYERROR
%}
%token TEXT
%%
start: 'a' { YYACCEPT; } 'b' /* warns: `YYACCEPT` */
     | 'b' { REFUSE; } /* warns: `YYERROR` */
     | 'c' { begin(); } TEXT /* warns: `begin` */
     | 'd' { $$ = $1; };
