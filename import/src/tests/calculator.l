%option noyywrap
%x COMMENT
DIGIT  [[:digit:]]
HEX    0[xX][0-9a-fA-F]{1,8}
%{
#define KEEP(kind) yylval.name = strdup(yytext); return kind
%}
%%
{DIGIT}+  |
{HEX}     { yylval.number = strtol(yytext, 0, 0); return NUMBER; }
(?i:let)  return LET;
[a-z_]+   { KEEP(NAME); }
"<="      return LE;
[-+*=;()] return yytext[0];
"/*"      BEGIN(COMMENT);
<COMMENT>{
  "*/"    BEGIN(INITIAL);
  .|\n    ;
  <<EOF>> { yyerror("open comment"); yyterminate(); }
}
[ \t\n]*  ;
.         yyerror("stray character");
%%
