(* Counts the solutions of the eight queens puzzle, several times over. *)
program Queens =
begin
  var column_taken: array[1:8] of boolean;
  var rising_taken: array[2:16] of boolean;
  var falling_taken: array[-7:7] of boolean;
  var rounds: integer; var count: integer;
  proc place(row: integer) =
  begin
    var column: integer;
    if row > 8 then count := count + 1 else
      column := 1;
      while column <= 8 do
        if not (column_taken[column] or rising_taken[row + column] or falling_taken[row - column]) then
          column_taken[column] := true; rising_taken[row + column] := true; falling_taken[row - column] := true;
          place(row + 1);
          column_taken[column] := false; rising_taken[row + column] := false; falling_taken[row - column] := false
        fi;
        column := column + 1
      od
    fi
  end;
  in(rounds);
  while rounds > 0 do place(1); rounds := rounds - 1 od;
  out(count)
end.
