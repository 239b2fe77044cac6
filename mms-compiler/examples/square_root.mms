(* A square root by Heron's method.
   Shows strict MMS: a pair of parentheses for each operator, and no integer where a real belongs.

   input: 10
   output: 3.16227766016838 *)
program Square_root =
begin
  var x: real;
  var guess: real;
  var better: real;
  in(x);
  if (x => 1.0) then better := x else better := 1.0 fi;
  guess := (better + better);
  (* From above, each guess is smaller than the last until rounding has the final word. *)
  while (better < guess) do
    guess := better;
    better := ((guess + (x / guess)) / 2.0)
  od;
  out(guess)
end.
