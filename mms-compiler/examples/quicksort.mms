(* Reads a count and that many reals, and prints them in order.
   Shows an array parameter, and an inner procedure that works on it.

   input: 5  2.5 -1 1e3 0.125 7
   output: -1.0 0.125 2.5 7.0 1000.0 *)
program Quicksort =
begin
  var count: integer;

  proc sort(n: integer, a: array[1:n] of real) =
  begin
    proc swap(i: integer, j: integer) =
    begin
      var kept: real;
      kept := a[i]; a[i] := a[j]; a[j] := kept
    end;

    proc sort_range(first: integer, last: integer) =
    begin
      var next: integer;
      var boundary: integer;  (* all before it are less than a[last] *)
      if first < last then
        next := first; boundary := first;
        while next < last do
          if a[next] < a[last] then swap(next, boundary); boundary := boundary + 1 fi;
          next := next + 1
        od;
        swap(boundary, last);
        sort_range(first, boundary - 1);
        sort_range(boundary + 1, last)
      fi
    end;

    sort_range(1, n)
  end;

  in(count);
  begin
    var numbers: array[1:count] of real;
    var i: integer;
    while i < count do i := i + 1; in(numbers[i]) od;
    sort(count, numbers);
    i := 0;
    while i < count do i := i + 1; out(numbers[i]) od
  end
end.
