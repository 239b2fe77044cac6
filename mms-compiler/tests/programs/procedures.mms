program Procedures;
begin
  var n: integer;
  var pair: array[1:2] of integer;
  var grid: array[0:1, 1:1] of boolean;

  proc change(n: integer, b: array[1:n] of integer) = begin b[n] := 5; n := 0; b[1] := b[2] + pair[2] end;

  proc even(n: integer) = begin if n = 0 then out(true) else odd(n - 1) fi end;
  proc odd(n: integer) = begin if n = 0 then out(false) else even(n - 1) fi end;

  proc hide(x: integer) = begin var x: real; out(x) end;

  proc own_array(n: integer) =
  begin
    var a: array[1:n] of integer;
    proc pass_on() = begin last(n, a, pair) end;
    a[n] := n;
    if n > 1 then own_array(n - 1) fi;
    pass_on()
  end;
  proc last(n: integer, a: array[1:n] of integer, b: array[1:2] of integer) = begin out(a[n]) end;

  proc none() = begin end;
  proc down(n: integer, earlier: proc) =
  begin
    proc mine() = begin out(n); earlier() end;
    if n = 3 then mine() else down(n + 1, mine) fi
  end;

  proc all(r: real, i: integer, b: boolean, m: array[0:i, 1:1] of boolean, q: proc) =
  begin q(r); m[1, 1] := b end;
  proc show(r: real) = begin out(r) end;
  proc use(p: proc) = begin p(2, 1, 1 < 2, grid, show) end;

  proc first(i: integer) =
  begin
    proc second(j: real) =
    begin
      proc third() =
      begin
        proc fourth() = begin i := i + 1; out(i + j); if i < 3 then second(j * 10) fi end;
        fourth()
      end;
      third()
    end;
    second(10); out(i)
  end;

  proc deep(k: integer, self: proc) = begin if k > 0 then self(k - 1, self); n := n + 1 fi end;

  n := 2; change(n, pair); out(n); out(pair[1]);   (* output: 2 10 *)
  even(7);                                         (* output: false *)
  hide(3);                                         (* output: 0.0 *)
  own_array(3);                                    (* output: 1 2 3 *)
  down(1, none);                                   (* output: 3 2 1 *)
  use(all); out(grid[1, 1]);                       (* output: 2.0 true *)
  first(1);                                        (* output: 12.0 103.0 3 *)
  n := 0; deep(100000, deep); out(n)               (* output: 100000 *)
end.
