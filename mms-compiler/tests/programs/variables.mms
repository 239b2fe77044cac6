program Variables;
begin
  var n: integer; var x: integer; var X: integer;

  (* Every entry to a block starts from zero. *)
  while n < 2 do
    n := n + 1;
    begin
      var i: integer; var r: real; var b: boolean; var shared: integer;
      var a: array[1:n] of integer; var fixed: array[1:1] of integer;
      proc show() = begin out(shared); out(fixed[1]) end;
      out(i); out(r); out(b); out(a[1]); show();
      i := 1; r := 1; b := true; a[1] := 1; shared := 1; fixed[1] := 1
    end
  od;                                          (* output: 0 0.0 false 0 0 0  0 0.0 false 0 0 0 *)

  (* Inner names hide outer ones, and letter case matters. *)
  x := 1;
  begin var x: real; x := 2; out(x) end;
  out(x); out(X);                              (* output: 2.0 1 0 *)

  (* Bounds see the outer n, and only once. *)
  n := 3;
  begin var n: real; var a: array[n:n + 1] of real; a[4] := 1; out(a[4]) end;   (* output: 1.0 *)
  begin var a: array[1:n] of integer; n := 0; a[3] := 7; out(a[3]) end;         (* output: 7 *)

  (* One empty dimension makes an array empty, however large the others are. *)
  begin
    var a: array[1:0] of real;
    var b: array[1:2000000000, 1:2000000000, 5:-5] of real;
    out(1)                                     (* output: 1 *)
  end;

  begin
    var m: array[-1:1, 2:3] of integer; var i: integer; var j: integer;
    i := -1;
    while i <= 1 do
      j := 2;
      while j <= 3 do m[i, j] := 10 * i + j; j := j + 1 od;
      i := i + 1
    od;
    out(m[-1, 2]); out(m[-1, 3]); out(m[0, 2]); out(m[1, 3])   (* output: -8 -7 2 13 *)
  end;

  (* Bounds at both ends of the integers. *)
  begin
    var top: array[2147483646:2147483647] of integer;
    var bottom: array[-2147483647 - 1:-2147483647] of integer;
    n := 2147483647; top[n] := 1; bottom[n + 1] := 2;
    out(top[2147483647] + bottom[-2147483647 - 1])             (* output: 3 *)
  end
end.
