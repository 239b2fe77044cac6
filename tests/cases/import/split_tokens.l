%option nodefault
%x QUOTED
%%
i               return 'i';
e               return ELSE;
"+"             return '+';
[a-c]           return WORD;
"'"             BEGIN(QUOTED);
<QUOTED>[a-z]   return WORD;
<QUOTED>"|"     return ELSE;
<QUOTED>"&"     return '+';
<QUOTED>"'"     BEGIN(INITIAL);
