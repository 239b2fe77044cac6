//! Programs past the JVM's own limits, and past what recursion over a tree could take.

use crate::harness::{Program, repeat};

#[test]
fn a_long_body_keeps_its_loops_jumps_and_recursion() {
    let filler = repeat(1500, "", |n| format!("sum := sum + a[1] + {}; ", 100_000 + n));
    let program = Program::with_body(&format!(
        "proc long(n: integer, escape: proc) =
         begin
           var sum: integer; var round: integer; var a: array[1:1] of integer;
           proc leave() = begin goto last end;
           goto middle;
           while round < 2 do {filler} middle: round := round + 1; {filler} od;
           if n = 0 then escape() else long(n - 1, leave) fi;
           {filler}
           last: out(n); out(sum)
         end;
         long(2, long)"
    ));
    let filler: i32 = (100_000..101_500).sum();
    program.run("").prints(&format!("1 {} 2 {}", 3 * filler, 4 * filler));
}

#[test]
fn a_long_body_recurses_deeply() {
    let program = Program::with_body(&format!(
        "proc p(n: integer) = begin if n < 0 then {} fi; if n > 0 then p(n - 1) else out(n) fi end;
         proc wide(n: integer) = begin {} if n > 0 then wide(n - 1) else out(r0) fi end;
         p(100000); wide(100000)",
        repeat(2000, ";", |n| format!("out({n})")),
        repeat(120, "", |n| format!("var r{n}: real;")),
    ));
    program.run("").prints("0 0.0");
}

#[test]
fn more_constants_than_one_class_holds() {
    let sum = repeat(33_000, "+", |n| format!("{n}.5"));
    Program::with_body(&format!("var x: real; out(x+{sum})")).run("").prints("544500000.0");
}

#[test]
fn more_variables_than_one_class_holds() {
    let variables = repeat(4200, "", |n| format!("var v{n}: integer;"));
    let block = format!(
        "{variables} proc add() = begin v4199 := v0 + v4100 end;
         v0 := 1; v4100 := 2; add(); out(v4199 + v300)"
    );
    Program::with_body(&format!("proc p() = begin {block} end; p(); begin {block} end"))
        .run("")
        .prints("3 3");
}

#[test]
fn more_parameters_dimensions_and_letters_than_the_jvm_allows() {
    let parameters = repeat(300, ",", |n| format!("p{n}: real"));
    let arguments = repeat(300, ",", |n| format!("one * {n}"));
    let (bounds, indices) = (repeat(300, ",", |_| "one:1".into()), repeat(300, ",", |_| "one".into()));
    let name = "n".repeat(70_000);
    let program = Program::with_body(&format!(
        "var one: integer;
         proc {name}({parameters}) = begin out(p0 + p1 + p299) end;
         proc use(p: proc) = begin p({arguments}) end;
         one := 1; {name}({arguments}); use({name});
         begin var a: array[{bounds}] of integer; a[{indices}] := 7; out(a[{indices}]) end"
    ));
    program.run("").prints("300.0 300.0 7");
}

#[test]
fn chains_of_operators_have_no_limit() {
    let chain = |operand: &str, operator| vec![operand; 30_000].join(operator);
    let program = Program::with_body(&format!(
        "var a: integer; var b: boolean; a := 1; out({}); out({})",
        chain("a", "+"),
        chain("b", " or ")
    ));
    program.mmsc("run").prints("30000 false");
    assert_eq!(program.mmsc("emit ast").status, 0);
    assert_eq!(program.strict().mmsc("check").status, 1);
}

/// Each is a text before, an opener to repeat, the innermost text, a closer to repeat, and a text after.
const NESTINGS: [[&str; 5]; 6] = [
    ["out(", "(1 + ", "i", ") ", ")"],
    ["out(", "- ", "i", "", ")"],
    ["out(", "a[", "i", "]", ")"],
    ["", "begin ", "out(i)", " end", ""],
    ["", "if i > 0 then else ", "out(i)", " fi", ""],
    ["", "begin proc p(n: integer) = begin ", "out(i)", " end; p(1) end", ""],
];

fn nested([before, open, inside, close, after]: [&str; 5], depth: usize) -> String {
    format!("{before}{}{inside}{}{after}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn deep_nesting_works() {
    let statements = NESTINGS.map(|nesting| nested(nesting, 1000)).join(";");
    let program = Program::with_body(&format!("var i: integer; var a: array[0:0] of integer; {statements}"));
    program.run("").prints("1000 0 0 0 0 0");
}

#[test]
fn absurd_nesting_is_an_error_that_names_the_limit() {
    for nesting in NESTINGS {
        let outcome = Program::with_body(&nested(nesting, 30_000)).mmsc("check");
        assert!(
            outcome.status == 1 && outcome.stderr.contains("limit") && outcome.stderr.len() < 2000,
            "{outcome:?}"
        );
    }
}
