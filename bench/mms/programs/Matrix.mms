(* Multiplies two square matrices, several times over, and prints a corner of the product. *)
program Matrix =
begin
  var n: integer; var rounds: integer;
  proc multiply(n: integer, a: array[1:n, 1:n] of real, b: array[1:n, 1:n] of real, c: array[1:n, 1:n] of real) =
  begin
    var i: integer; var j: integer; var k: integer; var sum: real;
    i := 1;
    while i <= n do
      j := 1;
      while j <= n do
        sum := 0; k := 1;
        while k <= n do sum := sum + a[i, k] * b[k, j]; k := k + 1 od;
        c[i, j] := sum;
        j := j + 1
      od;
      i := i + 1
    od
  end;
  in(n); in(rounds);
  begin
    var a: array[1:n, 1:n] of real; var b: array[1:n, 1:n] of real; var c: array[1:n, 1:n] of real;
    var i: integer; var j: integer;
    while i < n do
      j := 0;
      while j < n do a[i + 1, j + 1] := i + j; b[i + 1, j + 1] := i - j; j := j + 1 od;
      i := i + 1
    od;
    while rounds > 0 do multiply(n, a, b, c); rounds := rounds - 1 od;
    out(c[1, n])
  end
end.
