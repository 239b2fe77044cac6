(* Knuth's "man or boy" test, which only a compiler with correct closures passes.
   Each B keeps the activation of A in which it was named, and changes that activation's k.

   input: 10
   output: -67 *)
program Man_or_boy =
begin
  var result: integer;
  var k: integer;

  proc one() = begin result := 1 end;
  proc minus_one() = begin result := -1 end;
  proc zero() = begin result := 0 end;

  proc A(k: integer, x1: proc, x2: proc, x3: proc, x4: proc, x5: proc) =
  begin
    var first: integer;
    proc B() = begin k := k - 1; A(k, B, x1, x2, x3, x4) end;
    if k <= 0 then
      x4(); first := result;
      x5(); result := first + result
    else
      B()
    fi
  end;

  in(k);
  A(k, one, minus_one, minus_one, one, zero);
  out(result)
end.
