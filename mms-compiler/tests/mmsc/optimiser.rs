//! That each optimisation takes place, and that `-O0` leaves it out.

use crate::harness::Program;

/// The code between the program's last `in` and its end, as one line.
fn code(stage: &str, statements: &str) -> String {
    let body = format!("var x: real; var b: integer; var a: integer; in(x); in(b); in(a); {statements}");
    let listing = Program::with_body(&body).mmsc(&format!("emit {stage}")).stdout;
    let lines: Vec<_> = listing.lines().map(str::trim).collect();
    let start =
        lines.iter().rposition(|line| line.ends_with("in integer") || line.contains("readInteger")).unwrap();
    let is_printing = |line: &&str| line.contains("String");
    lines[start + 1..].iter().copied().filter(|line| !is_printing(line)).collect::<Vec<_>>().join("; ")
}

#[test]
fn constants_fold_and_integers_reassociate() {
    let cases = [
        ("b := a + (1 + 2) - 3", "b.1 := a.2"),
        ("b := 1 + a + 2 + b - 10", "t0: integer := a.2 + b.1; b.1 := t0 - 7"),
        ("b := 5 - (2 - a)", "b.1 := a.2 + 3"),
        ("b := -(-a)", "b.1 := a.2"),
        ("b := 2 * a * 3", "b.1 := a.2 * 6"),
        ("b := a * b * 1 + 0", "b.1 := a.2 * b.1"),
        ("b := a * 0 + (a - a)", "b.1 := 0"),
        ("x := 1 / 4 + -2", "x.0 := -1.75"),
        ("out(1 < 2 and not 0 / 0 >= 0)", "out true"),
        ("x := x + 1 + 2", "t0: real := x.0 + 1.0; x.0 := t0 + 2.0"),
        ("x := x * 0", "x.0 := x.0 * 0.0"),
    ];
    for (statement, expected) in cases {
        assert_eq!(code("ir", statement), format!("{expected}; return"));
    }
    assert_eq!(code("ir -O0", "x := 1 + 2"), "t0: integer := 1 + 2; x.0 := widen t0; return");
}

#[test]
fn unreachable_code_goes() {
    let statements = "if 1 > 2 then out(666) else out(1) fi; while false do out(666) od; goto done; out(666);
                      done: begin proc unused() = begin out(666) end; out(2) end";
    assert_eq!(code("ir", statements), "out 1; out 2; return");
    assert_eq!(code("ir -O0", statements).matches("666").count(), 4);
}

#[test]
fn the_peephole_pass_shortens_bytecode() {
    let cases = [
        ("out(a)", "dup; istore 5"),
        ("b := b * 8", "istore 5; iload 4; iconst_3; ishl; istore 4"),
        ("b := 6 * b", "istore 5; iload 4; bipush 6; imul; istore 4"),
        ("a := 1 + a; b := b - 300", "istore 5; iinc 5, 1; iinc_w 4, -300"),
        ("x := 1; out(x)", "istore 5; dconst_1; dup2; dstore_2"),
        (
            "out(-1); out(-128); out(128); out(32768); out(-0.0)",
            "istore 5; iconst_m1; bipush -128; sipush 128; ldc 32768; ldc2_w -0.0",
        ),
        ("l: if b = 0 then goto l fi", "istore 5; L0:; iload 4; ifeq L0"),
        (
            "while b < a do if b = 1 then b := 2 fi od",
            "istore 5; L0:; iload 4; iload 5; if_icmpge L1; \
             iload 4; iconst_1; if_icmpne L0; iconst_2; istore 4; goto L0; L1:",
        ),
    ];
    for (statement, expected) in cases {
        assert_eq!(code("bytecode", statement), format!("{expected}; return"));
    }
    let unoptimised = code("bytecode -O0", "a := a + 1; b := a * 8");
    assert!(["dup", "iinc", "ishl"].iter().all(|mnemonic| !unoptimised.contains(mnemonic)), "{unoptimised}");
}

#[test]
fn only_what_inner_procedures_use_is_a_field() {
    let program = Program::with_body(
        "proc p(own: integer, shared: integer) =
         begin proc q() = begin out(shared) end; q(); out(own) end; p(1, 2)",
    );
    let listing = program.mmsc("emit bytecode").stdout;
    let fields: Vec<_> = listing.lines().filter(|line| line.starts_with("  field")).collect();
    assert_eq!(fields, ["  field shared$1:I"]);
}

#[test]
fn a_cycle_of_jumps_compiles() {
    let program = Program::with_body(
        "var b: boolean; if b then one: goto two; out(0); three: goto one; two: goto three fi; out(1)",
    );
    program.run("").prints("1");
}
