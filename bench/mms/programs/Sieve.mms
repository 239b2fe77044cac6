(* Counts the primes up to a limit, several times over. *)
program Sieve =
begin
  var limit: integer; var rounds: integer; var count: integer;
  in(limit); in(rounds);
  while rounds > 0 do
    begin
      var composite: array[0:limit] of boolean;
      var n: integer; var multiple: integer;
      n := 2;
      while n <= limit do
        if not composite[n] then
          count := count + 1;
          multiple := 2 * n;
          while multiple <= limit do composite[multiple] := true; multiple := multiple + n od
        fi;
        n := n + 1
      od
    end;
    rounds := rounds - 1
  od;
  out(count)
end.
