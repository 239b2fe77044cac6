program Jumps;
begin
  (* Backwards, into a loop, into a branch, and out of blocks. *)
  begin var i: integer; again: i := i + 1; if i < 3 then goto again fi; out(i) end;     (* output: 3 *)
  begin var i: integer; goto inside; while i < 3 do out(i); inside: i := i + 1 od end;  (* output: 1 2 *)
  goto inside; if false then out(0); inside: out(1) else out(2) fi; out(3);             (* output: 1 3 *)
  begin var a: array[1:3] of real; begin goto next end; out(0) end;
next:
  begin goto next; out(0); next: out(1) end;                                            (* output: 1 *)

  (* Variables keep their values across a jump out of a procedure. *)
  begin
    var i: integer; var r: real;
    proc leave() = begin goto done; out(0) end;
    i := 4; r := 0.5; leave(); i := 0;
    done: out(i + r)                       (* output: 4.5 *)
  end;

  (* The jump lands in the activation that the procedure sees, not in the newest. *)
  begin
    proc down(n: integer, escape: proc) =
    begin
      proc mine() = begin goto landed end;
      if n = 5 then escape() fi;
      if n = 2 then down(n + 1, mine) else down(n + 1, escape) fi;
      out(-n); goto done;
      landed: out(n);
      done:
    end;
    down(1, down)                          (* output: 2 -1 *)
  end;

  begin
    var n: integer;
    proc pick() = begin n := n + 1; if n = 1 then goto one fi; if n = 2 then goto two fi; goto three end;
    pick();
    three: out(3); goto done;
    two: out(2); pick();
    one: out(1); pick();
    done:                                  (* output: 1 2 3 *)
  end;

  (* Calls that a jump ends no longer count toward the limit on recursion. *)
  begin
    var n: integer;
    proc dive(k: integer) = begin var a: array[1:2] of real; if k = 0 then goto top fi; dive(k - 1) end;
    top: n := n + 1;
    if n < 4 then dive(100000) fi;
    out(n)                                 (* output: 4 *)
  end
end.
