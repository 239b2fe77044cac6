(* The primes up to a limit, by the sieve of Eratosthenes.
   Shows an array whose size is known only at run time.

   input: 30
   output: 2 3 5 7 11 13 17 19 23 29 *)
program Primes =
begin
  var limit: integer;
  in(limit);
  begin
    var composite: array[2:limit] of boolean;
    var n: integer;
    var multiple: integer;
    n := 2;
    while n <= limit do
      if not composite[n] then
        out(n);
        multiple := 2 * n;
        while multiple <= limit do
          composite[multiple] := true;
          multiple := multiple + n
        od
      fi;
      n := n + 1
    od
  end
end.
