//! What programs mean, sentence by sentence of the manual, on both back ends.

use crate::harness::{Program, repeat};

/// Runs blocks, each with its expected output, as one program, to start the JVM less often.
#[track_caller]
fn run_blocks(input: &str, blocks: &[(&str, &str)]) {
    let body = repeat(blocks.len(), ";\n", |index| format!("begin {} end", blocks[index].0));
    Program::with_body(&body)
        .run(input)
        .prints(&repeat(blocks.len(), " ", |index| blocks[index].1.to_owned()));
}

#[test]
fn expressions() {
    run_blocks(
        "-5 5",
        &[
            ("out(1 + 2 * 3); out(10 - 3 - 2); out(8 / 4 / 2); out(-2 * -3); out(- - 1); out(+2 - +1)", "7 5 1.0 6 1 1"),
            ("out(true or false and false); out(not true or true); out(not 1 > 2 and true)", "true true true"),
            ("out(2 => 2); out(1 >= 2); out(1 <> 1.0); out(1 = 1.); out(.5 <= 0); out(1 < 2)", "true false false true false true"),
            ("out(2147483647 + 1); out(65536 * 65536); out(-(-2147483647 - 1)); out(007)", "-2147483648 0 -2147483648 7"),
            ("out(7 / 2); out(1 / 0); out(-1 / 0); out(0 / 0); out(1 / -0.0); out(1 / -0)", "3.5 Infinity -Infinity NaN -Infinity Infinity"),
            ("out(2147483647 + 1 + 0.5); out(0.5 + 2147483647 + 1)", "-2147483647.5 2147483648.5"),
            (
                "var a: integer; in(a); out(a + (1 + 2) - 3); out(a * 16 + 15); out(a * 0); out(3 - (2 - a)); out(a - a)",
                "-5 -65 0 -4 0",
            ),
            ("var r: integer; var U: real; in(r); U:=2*r*3.14159; (*Umfang*) out(U); U := r; out(U)", "31.4159 5.0"),
            (
                "var n: real; n := 0 / 0; out(n = n); out(n <> n); out(n < 1); out(n <= 1); out(n > 1); out(n >= 1);
                 if not (n < 1) then out(1) fi; if not (n > 1) then out(2) fi; while n >= 0 do out(0) od",
                "false true false false false false 1 2",
            ),
            ("var z: real; z := -0.0; out(1 / (z + 0)); out(1 / (z * 1)); out(1 / (0 - z)); out(z = 0)", "Infinity -Infinity Infinity true"),
            (
                "var a: array[1:1] of boolean; var i: integer; out(false and a[i]); out(true or a[i]); out(i > 0 and a[i] or i = 0)",
                "false true true",
            ),
        ],
    );
}

#[test]
fn variables_arrays_and_scopes() {
    run_blocks(
        "",
        &[
            (
                "var n: integer;
                 while n < 2 do
                   n := n + 1;
                   begin
                     var i: integer; var r: real; var b: boolean; var a: array[1:n] of integer; var shared: integer;
                     proc show() = begin out(shared) end;
                     out(i); out(r); out(b); out(a[1]); show();
                     i := 1; r := 1; b := true; a[1] := 1; shared := 1
                   end
                 od",
                "0 0.0 false 0 0  0 0.0 false 0 0",
            ),
            ("var x: integer; var X: integer; x := 1; begin var x: real; x := 2; out(x) end; out(x); out(X)", "2.0 1 0"),
            ("var n: integer; n := 3; begin var n: real; var a: array[n:n + 1] of real; a[4] := 1; out(a[4]) end", "1.0"),
            ("var n: integer; n := 2; begin var a: array[1:n] of integer; n := 0; a[2] := 7; out(a[2]) end", "7"),
            ("var a: array[1:0] of real; var b: array[1:2000000000, 1:2000000000, 5:-5] of real; out(1)", "1"),
            (
                "var m: array[-1:1, 2:3] of integer; var i: integer; var j: integer;
                 i := -1; while i <= 1 do j := 2; while j <= 3 do m[i, j] := 10 * i + j; j := j + 1 od; i := i + 1 od;
                 out(m[-1, 2]); out(m[-1, 3]); out(m[0, 2]); out(m[1, 3])",
                "-8 -7 2 13",
            ),
            (
                "var a: array[2147483646:2147483647] of integer; var b: array[-2147483647 - 1:-2147483647] of integer;
                 var i: integer; i := 2147483647; a[i] := 1; b[i + 1] := 2; out(a[2147483647] + b[-2147483647 - 1])",
                "3",
            ),
        ],
    );
}

#[test]
fn procedures() {
    run_blocks(
        "",
        &[
            (
                "var n: integer; var a: array[1:2] of integer;
                 proc change(n: integer, b: array[1:n] of integer) = begin b[n] := 5; n := 0; b[1] := b[2] + a[2] end;
                 n := 2; change(n, a); out(n); out(a[1])",
                "2 10",
            ),
            (
                "proc even(n: integer) = begin if n = 0 then out(true) else odd(n - 1) fi end;
                 proc odd(n: integer) = begin if n = 0 then out(false) else even(n - 1) fi end;
                 even(7)",
                "false",
            ),
            ("proc p(x: integer) = begin var x: real; out(x) end; p(3)", "0.0"),
            ("proc p(n: integer) = begin var a: array[1:n] of integer; a[1] := n; if n > 1 then p(n - 1) fi; out(a[1]) end; p(3)", "1 2 3"),
            (
                "proc none() = begin end;
                 proc down(n: integer, earlier: proc) =
                 begin proc mine() = begin out(n); earlier() end; if n = 3 then mine() else down(n + 1, mine) fi end;
                 down(1, none)",
                "3 2 1",
            ),
            (
                "var a: array[0:1, 1:1] of boolean;
                 proc all(r: real, i: integer, b: boolean, m: array[0:i, 1:1] of boolean, q: proc) = begin q(r); m[1, 1] := b end;
                 proc show(r: real) = begin out(r) end;
                 proc use(p: proc) = begin p(2, 1, 1 < 2, a, show) end;
                 use(all); out(a[1, 1])",
                "2.0 true",
            ),
            (
                "proc a(i: integer) = begin proc b(j: real) = begin proc c() = begin proc d() = begin
                   i := i + 1; out(i + j); if i < 3 then b(j * 10) fi
                 end; d() end; c() end; b(10); out(i) end; a(1)",
                "12.0 103.0 3",
            ),
            (
                "var sum: integer;
                 proc down(n: integer, self: proc) = begin if n > 0 then self(n - 1, self); sum := sum + 1 fi end;
                 down(100000, down); out(sum)",
                "100000",
            ),
        ],
    );
}

#[test]
fn jumps() {
    run_blocks(
        "",
        &[
            ("var i: integer; again: i := i + 1; if i < 3 then goto again fi; out(i)", "3"),
            ("var i: integer; goto inside; while i < 3 do out(i); inside: i := i + 1 od", "1 2"),
            ("goto inside; if false then out(0); inside: out(1) else out(2) fi; out(3)", "1 3"),
            ("begin var a: array[1:3] of real; begin goto done end; out(0) end; done:", ""),
            ("begin goto next; out(0); next: out(1) end; next: out(2)", "1 2"),
            (
                "var i: integer; var r: real; proc leave() = begin goto done; out(0) end;
                 i := 4; r := 0.5; leave(); i := 0; done: out(i + r)",
                "4.5",
            ),
            (
                "proc none() = begin end;
                 proc down(n: integer, escape: proc) =
                 begin
                   proc mine() = begin goto landed end;
                   if n = 5 then escape() else if n = 2 then down(n + 1, mine) else down(n + 1, escape) fi fi;
                   out(-n); goto done;
                   landed: out(n);
                   done:
                 end;
                 down(1, none)",
                "2 -1",
            ),
            (
                "var n: integer;
                 proc pick() = begin n := n + 1; if n = 1 then goto one fi; if n = 2 then goto two fi; goto three end;
                 pick(); three: out(3); goto done; two: out(2); pick(); one: out(1); pick(); done:",
                "1 2 3",
            ),
            (
                "var n: integer; proc dive(k: integer) = begin var a: array[1:2] of real; if k = 0 then goto top fi; dive(k - 1) end;
                 top: n := n + 1; if n < 4 then dive(100000) fi; out(n)",
                "4",
            ),
        ],
    );
}

#[test]
fn reals_are_read_and_printed() {
    let (huge, tiny) =
        (format!("179769313486232{}.0", "0".repeat(294)), format!("0.{}494065645841247", "0".repeat(323)));
    let cases = [
        ("0.30000000000000004", "0.3"),
        ("+2", "2.0"),
        ("-.5", "-0.5"),
        ("5.", "5.0"),
        ("1.E2", "100.0"),
        ("-0", "0.0"),
        ("1e-7", "0.0000001"),
        ("1e+22", "10000000000000000000000.0"),
        ("99999999999", "99999999999.0"),
        ("0.9999999999999999", "1.0"),
        ("100000000000000.5", "100000000000000.0"),
        ("100000000000001.5", "100000000000002.0"),
        ("1000000000000025", "1000000000000020.0"),
        ("1000000000000035", "1000000000000040.0"),
        ("999999999999999.5", "1000000000000000.0"),
        ("1.7976931348623157e308", &huge),
        ("4.9e-324", &tiny),
        ("-1e999", "-Infinity"),
        ("1e-99999999999999999999", "0.0"),
    ];
    let input = repeat(cases.len(), " ", |index| cases[index].0.to_owned());
    let expected = repeat(cases.len(), " ", |index| cases[index].1.to_owned());
    echo_reals(cases.len()).run(input).prints(&expected);
}

/// Rust's formatting and Java's `BigDecimal` judge each other, on any bits and on exact ties.
#[test]
fn the_back_ends_round_alike() {
    let mut random = fastrand::Rng::with_seed(1);
    let input = repeat(3000, "\n", |index| match index % 3 {
        0 => format!("{:e}", f64::from_bits(random.u64(..0x7FF0 << 48))),
        1 => format!("{}.5", random.u64(10_u64.pow(14)..10_u64.pow(15))),
        _ => format!("{:e}", f64::from(random.i32(..)) / f64::from(1 << random.u32(..20))),
    });
    let outcome = echo_reals(3000).run(input);
    assert_eq!((outcome.status, outcome.stdout.lines().count()), (0, 3000));
}

fn echo_reals(count: usize) -> Program {
    Program::with_body(&format!(
        "var x: real; var n: integer; while n < {count} do in(x); out(x); n := n + 1 od"
    ))
}

#[test]
fn words_are_separated_by_any_white_space() {
    let block = "var i: integer; var b: array[1:2] of boolean; in(i); out(i); in(i); out(i); in(i); out(i);
                 in(b[1]); in(b[2]); out(b[1]); out(b[2])";
    run_blocks(
        " \t+07\r\n-2147483648\r2147483647\x0B\x0Ctrue\n\nfalse",
        &[(block, "7 -2147483648 2147483647 true false")],
    );
}

#[test]
fn a_strict_program_means_the_same_in_both_dialects() {
    let source = "program gcd_of_2 = begin var a: integer; var b: integer; in(a); in(b);
                  while (a <> b) do if (a => b) then a := (a - b) else b := (b + (-a)) fi od; out(((a))) end.";
    Program::new(source).strict().run("1071 462").prints("21");
    Program::new(source).interpret("1071 462").prints("21");
}
