%option nodefault
%x IN_TEXT
%%
[a-d]       return *yytext;
"'"         BEGIN(IN_TEXT);
<IN_TEXT>.+ return TEXT;
%%
void enter_text(void) { BEGIN(IN_TEXT); } /* warns: from outside its rules */
