%option nonodefault extra-type="int /* caseful */" nocaseful
%option yylineno nounput
%%
ab  return T_A;
