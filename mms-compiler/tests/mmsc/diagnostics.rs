//! Compile errors: each one's wording and place, and that none follows from another.

use crate::harness::Program;

const DECLARATIONS: &str = "var i: integer; var r: real; var b: boolean; var a: array[1:3] of integer; \
                            proc p(x: real, v: array[1:3] of integer) = begin out(x) end; here: i := 0;";

/// Each error as `line:column message`.
fn errors(program: &Program) -> Vec<String> {
    let outcome = program.mmsc("check");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""), "{outcome:?}");
    let lines: Vec<_> = outcome.stderr.lines().collect();
    (lines.windows(2))
        .filter_map(|pair| {
            Some(format!("{} {}", pair[1].split_once("--> p.mms:")?.1, pair[0].strip_prefix("error: ")?))
        })
        .collect()
}

fn with_statement(statement: &str) -> Program {
    Program::with_body(&format!("{DECLARATIONS}\n{statement}"))
}

#[test]
fn each_mistake_is_one_error() {
    let cases = [
        ("i := (I + 1) * 2.0", "2:7 `I` is not declared"),
        ("q(1, a)", "2:1 `q` is not declared"),
        ("begin inner: end; goto inner", "2:24 `inner` is not declared"),
        ("out(P)", "2:5 `P` is not declared"),
        (
            "begin var n: integer; var c: array[1:n] of real; c[1] := 1 end",
            "2:38 `n` is not declared where these bounds can see it",
        ),
        (
            "begin proc q(c: array[1:n] of real, n: integer) = begin end; end",
            "2:25 `n` is not declared where these bounds can see it",
        ),
        ("begin var x: integer; var x: boolean; x := true; x := 1 end", "2:27 `x` is declared twice"),
        ("begin proc q(x: real, x: real) = begin end; end", "2:23 `x` is declared twice"),
        ("while b do a: goto a od", "2:12 `a` is declared twice"),
        ("i(1)", "2:1 `i` is a simple variable, not a procedure"),
        ("i[1] := 1", "2:1 `i` is a simple variable, not an array"),
        ("goto a", "2:6 `a` is an array, not a label"),
        ("p := 1", "2:1 `p` is a procedure, not a variable"),
        ("p(here, a)", "2:3 `here` is a label, not a variable"),
        ("in(a)", "2:4 the array `a` cannot be used as a whole"),
        ("p(1, (a))", "2:7 the array `a` cannot be used as a whole"),
        ("i := 4 / 2", "2:6 type mismatch: cannot assign real to `i`, which holds integer"),
        ("a[1] := b", "2:9 type mismatch: cannot assign boolean to `a`, which holds integer"),
        ("p(p, a)", "2:3 type mismatch: argument 1 of `p` must be real, but is proc"),
        (
            "begin var c: array[1:3] of real; p(1, c) end",
            "2:39 type mismatch: argument 2 of `p` must be array of integer, but is array of real",
        ),
        ("p(true)", "2:1 `p` takes 2 arguments, but is called with 1"),
        ("a[1, 9] := 1", "2:1 `a` takes 1 index, but has 2 here"),
        ("a[r] := 1", "2:3 an index must be integer, but this is real"),
        ("a[-(1 - 3) * 2] := 1", "2:3 index 4 is outside the bounds 1:3 of `a`"),
        ("begin var c: array[1:r] of real; end", "2:22 an array bound must be integer, but this is real"),
        ("if 1 then fi", "2:4 a condition must be boolean, but this is integer"),
        ("while r do od", "2:7 a condition must be boolean, but this is real"),
        ("i := not i", "2:10 the operand of `not` must be boolean, but this is integer"),
        ("b := b or 1", "2:11 an operand of `or` must be boolean, but this is integer"),
        ("b := 1 + b + 2", "2:10 an operand of `+` must be a number, but this is boolean"),
        ("out(-b)", "2:6 an operand of `-` must be a number, but this is boolean"),
        ("out(b = true)", "2:5 `=` compares numbers only"),
        ("a[-2147483648] := 1", "2:4 this integer is too large"),
    ];
    for (statement, error) in cases {
        assert_eq!(errors(&with_statement(statement)), [error], "{statement}");
    }
}

#[test]
fn strict_refuses_each_convenience_and_shows_the_strict_spelling() {
    let cases = [
        (
            "i := 1 + 2 * -i",
            "2:6 in strict MMS, every operator has its own parentheses",
            "`(1 + (2 * (-i)))`",
        ),
        (
            "b := (b and b and (not b))",
            "2:6 in strict MMS, every operator has its own parentheses",
            "`((b and b) and (not b))`",
        ),
        ("out(a[i + 1])", "2:5 in strict MMS, every operator has its own parentheses", "`a[(i + 1)]`"),
        ("b := (1 >= 2)", "2:9 strict MMS has no `>=`", "`=>`"),
        ("if b then i := 1 fi", "2:18 in strict MMS, every `if` has an `else`", "else x := x"),
        ("r := 1", "2:6 in strict MMS, an integer does not widen to real", "`1.0`"),
        ("p(i, a)", "2:3 in strict MMS, an integer does not widen to real", "`1.0`"),
        ("r := (1 + 2.0)", "2:7 in strict MMS, `+` takes operands of one type", "integer + real"),
        ("b := (r < i)", "2:7 in strict MMS, `<` takes operands of one type", "real < integer"),
        ("r := (1 / 2)", "2:7 in strict MMS, `/` takes reals only", "(1.0 / 2.0)"),
        ("i := 1;;i := 2", "2:8 strict MMS has no empty statement", "remove the extra `;`"),
    ];
    for (statement, error, remedy) in cases {
        with_statement(statement).mmsc("check").prints("");
        let program = with_statement(statement).strict();
        assert_eq!(errors(&program), [error], "{statement}");
        assert!(program.mmsc("check").stderr.contains(remedy), "{statement}");
    }
    let program = Program::new("program Name; begin out(1) end.").strict();
    assert_eq!(errors(&program), ["1:13 in strict MMS, `=` follows the program's name"]);
}

#[test]
fn all_errors_come_in_one_run_and_in_order() {
    let program = Program::with_body(
        "var x: integer;\nvar x: real;\nvar a: array[1:3] of boolean;\nproc p() = begin y[z] := 1 end;\n\
         if 1 then a[4] := 0 else goto nowhere fi",
    );
    let places: Vec<_> =
        errors(&program).iter().map(|error| error.split(' ').next().unwrap().to_owned()).collect();
    assert_eq!(places, ["2:5", "4:18", "4:20", "5:4", "5:13", "5:19", "5:31"]);
}

#[test]
fn an_error_shows_its_source_and_a_remedy() {
    let program = Program::new("program P =\nbegin\n  var n: integer;\n  n := n / 2\nend.\n");
    let expected = "\
error: type mismatch: cannot assign real to `n`, which holds integer
 --> p.mms:4:8
  |
3 |   var n: integer;
  |       - declared here
4 |   n := n / 2
  |        ^^^^^ expected integer, found real
  |
  = help: nothing narrows a real to an integer, and `/` always gives a real

";
    assert_eq!(program.mmsc("run").stderr, expected);
}

#[test]
fn syntax_errors_have_their_place() {
    let cases = [
        ("i := 1 i := 2", &["2:8"][..]),
        ("b := 1 < 2 < 3", &["2:12"]),
        ("one: two: out(1)", &["2:9"]),
        ("i := 1 $ 2", &["2:8"]),
        ("i_ := 1", &["2:1"]),
        ("i := ;\nout(1);\nout(1;\nout(2)", &["2:6", "4:6"]),
    ];
    for (statement, places) in cases {
        let errors = errors(&with_statement(statement));
        let found: Vec<_> = errors.iter().map(|error| error.split(' ').next().unwrap()).collect();
        assert_eq!(found, places, "{errors:?}");
    }
    assert!(errors(&with_statement("out(größe)"))[0].contains("a letter outside ASCII"));
    assert!(errors(&with_statement("i := 1 (* open"))[0].starts_with("2:8 "));
}

#[test]
fn errors_of_names_and_types_come_in_one_run_with_syntax_errors() {
    let cases = [
        ("i := ; i := true; y := 1", &["2:6", "2:13", "2:19"][..]),
        ("i := true y := 1", &["2:6", "2:11", "2:11"]),
        ("y := 1; out(1)); b := 1", &["2:1", "2:15", "2:23"]),
        ("i := 1, i := 2; b := 1", &["2:7", "2:22"]),
        ("while i + do y := 1 od", &["2:11", "2:14"]),
        ("begin var x: ; x := true; y := x end", &["2:14", "2:27"]),
        ("begin proc q(x real) = begin end; q(true); y := 1 end", &["2:16", "2:44"]),
        ("a[1 2] := 1; p(1 2 3)", &["2:5", "2:18"]),
    ];
    for (statement, places) in cases {
        let errors = errors(&with_statement(statement));
        let found: Vec<_> = errors.iter().map(|error| error.split(' ').next().unwrap()).collect();
        assert_eq!(found, places, "{statement}: {errors:?}");
    }
}

#[test]
fn an_exponent_is_named_but_a_keyword_may_touch_a_number() {
    let expected = "2:6 expected an expression, found a number with an exponent `1.5e-3`";
    assert_eq!(errors(&with_statement("r := 1.5e-3")), [expected]);
    with_statement("if b then r := 1else begin r := 2.end fi").mmsc("check").prints("");
}
