%x COMMENT REMARK
%%
"/*"                BEGIN(COMMENT);
<COMMENT>"*/"       BEGIN(INITIAL);
<COMMENT>.|\n       ;
<COMMENT><<EOF>>    { yyerror("unclosed"); yyterminate(); }
"#"                 BEGIN(REMARK);
<REMARK>\n          BEGIN(INITIAL);
<REMARK>.           ;
<REMARK><<EOF>>     yyterminate();
[a-z]+              return T_NAME;
