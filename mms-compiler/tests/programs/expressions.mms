(* input: -5 5 *)
program Expressions;
begin
  var a: integer; var r: integer; var U: real; var nan: real; var zero: real;
  var flags: array[1:1] of boolean;
  in(a); in(r);

  (* Precedence and grouping. *)
  out(1 + 2 * 3); out(10 - 3 - 2); out(8 / 4 / 2);                  (* output: 7 5 1.0 *)
  out(-2 * -3); out(- - 1); out(+2 - +1); out(007);                 (* output: 6 1 1 7 *)
  out(true or false and false); out(not true or true);              (* output: true true *)
  out(not 1 > 2 and true);                                          (* output: true *)
  out(2 => 2); out(1 >= 2); out(1 <> 1.0);                          (* output: true false false *)
  out(1 = 1.); out(.5 <= 0); out(1 < 2);                            (* output: true false true *)

  (* Integers wrap, and widen only when a real meets them. *)
  out(2147483647 + 1); out(65536 * 65536);                          (* output: -2147483648 0 *)
  out(-(-2147483647 - 1));                                          (* output: -2147483648 *)
  out(2147483647 + 1 + 0.5); out(0.5 + 2147483647 + 1);             (* output: -2147483647.5 2147483648.5 *)
  U:=2*r*3.14159; out(U); U := r; out(U);                           (* output: 31.4159 5.0 *)
  out(7 / 2); out(1. / 3); out(.1 + .2);                            (* output: 3.5 0.333333333333333 0.3 *)

  (* What the optimiser rewrites. *)
  out(a + (1 + 2) - 3); out(a * 16 + 15); out(a * 8);               (* output: -5 -65 -40 *)
  out(a * 0); out(3 - (2 - a)); out(a - a);                         (* output: 0 -4 0 *)

  (* Infinities, NaN and negative zero. *)
  out(1 / 0); out(-1 / 0); out(0 / 0);                              (* output: Infinity -Infinity NaN *)
  out(1 / -0.0); out(1 / -0);                                       (* output: -Infinity Infinity *)
  nan := 0 / 0;
  out(nan = nan); out(nan <> nan);                                  (* output: false true *)
  out(nan < 1); out(nan <= 1); out(nan > 1); out(nan >= 1);         (* output: false false false false *)
  if not (nan < 1) then out(1) fi; if not (nan > 1) then out(2) fi; (* output: 1 2 *)
  while nan >= 0 do out(0) od;
  zero := -0.0;
  out(zero); out(zero = 0); out(1 / (zero * 1));                    (* output: 0.0 true -Infinity *)
  out(1 / (zero + 0)); out(1 / (0 - zero));                         (* output: Infinity Infinity *)

  (* An operand that cannot matter is skipped, and its bad index with it. *)
  out(false and flags[a]); out(true or flags[a]);                   (* output: false true *)
  out(a > 0 and flags[a] or a < 0)                                  (* output: true *)
end.
