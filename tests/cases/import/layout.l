%option nodefault
%x STR
  /* An indented comment
     over two lines. */
  #define GIVE(token) \
      return token
%%
  int unused;
a   GIVE(T_A);
  b   return T_B;
	/* A comment between rules. */
  <STR>{
    x return T_X;
  }
c   | /* shares an action */
d   { BEGIN(STR); return T_D; }
