(* Shows strict MMS, with each of its statements.
   input: 1071 462 *)
program gcd_of_2 =
begin
  var a: integer; var b: integer;
  proc show() = begin out(((a))); goto done end;
  in(a); in(b);
  while (a <> b) do
    if (a => b) then a := (a - b) else b := (b + (-a)) fi
  od;
  show();                                           (* output: 21 *)
  done: begin out(((not (1.0 < .5)) and true)) end  (* output: true *)
end.
