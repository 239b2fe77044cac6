(* Integrates two functions by Simpson's rule; the second integral is pi.
   Shows procedures as arguments. MMS has no functions, so results come back in a variable.

   output: 9.0 3.14159265358979 *)
program Integral =
begin
  var y: real;

  proc square(x: real) = begin y := x * x end;
  proc bell(x: real) = begin y := 4 / (1 + x * x) end;

  proc integrate(f: proc, from: real, to: real, strips: integer) =
  begin
    var width: real;
    var sum: real;
    var strip: integer;

    proc sample(position: real, weight: real) =
    begin
      f(from + position * width);
      sum := sum + weight * y
    end;

    width := (to - from) / strips;
    while strip < strips do
      sample(strip, 1); sample(strip + 0.5, 4); sample(strip + 1, 1);
      strip := strip + 1
    od;
    out(sum * width / 6)
  end;

  integrate(square, 0, 3, 4);
  integrate(bell, 0, 1, 128)
end.
