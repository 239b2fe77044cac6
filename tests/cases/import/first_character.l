%option nodefault
%%
"<"|"<="|"<<"   return *yytext;
[-+]=?          return yytext[0];
(?i:ab)         return (unsigned char) yytext[0];
x*[yz]{2}       return (*yytext);
" "             ;
