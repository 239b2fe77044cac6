%%
[<+*/]=*  return yytext[0];
