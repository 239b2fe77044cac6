%%
"(*"    { int depth = 1, c; while (depth && (c = input())) { if (c == '(') depth++; if (c == ')') depth--; } } /* warns: not certain what this action reads */
"%"     { int c = input(); unput('x'); } /* warns: not certain what this action reads */ /* warns: `unput` */
[a-z]+  return T_NAME;
