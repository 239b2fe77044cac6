/* A calculator, for the tests of import. */
%{
int yylex(void); /* } */
%}
%union { int number; char *name; }
%locations
%token <number> NUMBER "number"
%token <name> NAME
%token LET LE "<="
%nonassoc "<="
%left '+' '-'
%left '*'
%precedence NEGATION
%type <number> expr
%%
program: %empty | program line

/* Each line is printed. */
line: expr ';' { printf("%d\n", $1); }
    | LET NAME { declare($2); } '=' expr ';'
    | error ';'
    ;
expr: expr[left] '-' expr[right] { $$ = $left - $right; puts("}"); }
    | expr '+' expr | expr '*' expr | expr "<=" expr
    | '-' expr %prec NEGATION { $$ = -$2; /* '{' */ }
    | '(' expr ')' { $$ = $2; }
    | NUMBER | NAME
%%
int main(void) { return yyparse(); }
