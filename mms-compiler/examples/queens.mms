(* Places eight queens so that none attacks another, and prints each row's column.
   Shows backtracking, negative bounds, and a goto that leaves eight calls at once.

   output: 1 5 8 6 3 7 2 4 *)
program Queens =
begin
  var column_of: array[1:8] of integer;
  var column_taken: array[1:8] of boolean;
  var rising_taken: array[2:16] of boolean;
  var falling_taken: array[-7:7] of boolean;
  var row: integer;

  proc mark(row: integer, column: integer, taken: boolean) =
  begin
    column_taken[column] := taken;
    rising_taken[row + column] := taken;
    falling_taken[row - column] := taken
  end;

  proc place(row: integer) =
  begin
    var column: integer;
    if row > 8 then goto solved fi;
    while column < 8 do
      column := column + 1;
      if not (column_taken[column] or rising_taken[row + column] or falling_taken[row - column]) then
        column_of[row] := column;
        mark(row, column, true);
        place(row + 1);
        mark(row, column, false)
      fi
    od
  end;

  place(1);
solved:
  while row < 8 do
    row := row + 1;
    out(column_of[row])
  od
end.
