//! Run-time errors: the same text, line and status on both back ends, after all earlier output.

use crate::harness::{Program, repeat};

/// Each case is a statement, its input and its error. One program holds them all, from line 2 on, and reads which to run.
#[track_caller]
fn each_fails(declarations: &str, cases: &[(&str, &str, &str)]) {
    let statements = repeat(cases.len(), ";\n", |case| format!("if case = {case} then {} fi", cases[case].0));
    let declarations = declarations.replace('\n', " ");
    let program =
        Program::with_body(&format!("var case: integer; {declarations} in(case); out(case);\n{statements}"));
    for (case, (_, input, message)) in cases.iter().enumerate() {
        program.run(format!("{case} {input}")).fails(&case.to_string(), case + 2, message);
    }
}

#[test]
fn indices_are_checked_in_order_even_if_the_value_is_not_needed() {
    let message = |index, bounds, name| {
        format!("index out of bounds: {index} is outside the bounds {bounds} of `{name}`")
    };
    each_fails(
        "var zero: integer; var a: array[1:3] of integer;
         var m: array[-1:1, 5:6] of integer; var none: array[1:0] of real;",
        &[
            ("a[zero + 4] := m[zero, zero]", "", &message(4, "1:3", "a")),
            ("out(0 * (1 - m[zero, zero + 7] + a[zero]))", "", &message(7, "5:6", "m")),
            ("in(none[zero + 1])", "", &message(1, "1:0", "none")),
        ],
    );
}

#[test]
fn calls_are_checked() {
    let bad_call = |text| format!("bad call through a parameter: {text}");
    each_fails(
        "var a: array[0:2] of real; proc one(x: integer) = begin end;
         proc vector(n: integer, v: array[0:n] of real) = begin end;",
        &[
            ("vector(3, a)", "", "mismatched array argument: `v` must have the bounds 0:3, but has 0:2"),
            (
                "begin proc use(p: proc) = begin p(2, a); p(1, a) end; use(vector) end",
                "",
                "mismatched array argument: `v` must have the bounds 0:1, but has 0:2",
            ),
            (
                "begin proc use(p: proc) = begin p(1); p(1.0) end; use(one) end",
                "",
                &bad_call("argument 1 of `one` must be integer, but is real"),
            ),
            (
                "begin var m: array[0:2, 0:0] of real; \
                 proc use(p: proc) = begin p(2, m) end; use(vector) end",
                "",
                &bad_call("argument 2 of `vector` must be array of real, but is 2-dimensional array of real"),
            ),
            (
                "begin proc use(p: proc) = begin p() end; use(one) end",
                "",
                &bad_call("the number of arguments of `one` must be 1, but is 0"),
            ),
        ],
    );
}

#[test]
fn strict_arguments_do_not_widen_through_a_parameter_either() {
    let program = Program::with_body(
        "proc show(x: real) = begin out(x) end; proc use(p: proc) = begin p(1.0); p(2) end; use(show)",
    );
    let message = "bad call through a parameter: argument 1 of `show` must be real, but is integer";
    program.strict().run("").fails("1.0", 1, message);
}

#[test]
fn input_is_checked() {
    let integer = "expected an integer from -2147483648 to 2147483647";
    let real = "expected a real such as 3, -0.5 or 1.5e10";
    let advice = "use ASCII digits, signs and spaces, saved as UTF-8, or as UTF-16 with a byte-order mark";
    each_fails(
        "var i: integer; var r: real; var b: boolean;",
        &[
            ("in(i)", " \n", &format!("missing input: {integer}, found the end of input")),
            ("in(i)", "2147483648", &format!("malformed input: {integer}, found `2147483648`")),
            ("in(i)", "\u{2212}1", &format!(r"malformed input: {integer}, found `\xE2\x88\x921`; {advice}")),
            (
                "in(i)",
                &"0".repeat(10_001),
                &format!("malformed input: {integer}, found `{}...`", "0".repeat(40)),
            ),
            ("in(r)", "1d", &format!("malformed input: {real}, found `1d`")),
            ("in(r)", "1e", &format!("malformed input: {real}, found `1e`")),
            ("in(b)", "True", "malformed input: expected `true` or `false`, found `True`"),
        ],
    );
}

#[test]
fn only_the_words_of_mms_are_numbers() {
    let words = [
        ("integer", &["1.0", "1e3", "+", "--1", "1_000", "0x10", "true"][..]),
        ("real", &["NaN", "inf", "Infinity", ".", "e5", "1,5", "1.2.3", "1e1.5", "+-1", "0x1p3"]),
    ];
    for (ty, words) in words {
        let program = Program::with_body(&format!("var x: {ty}; in(x)"));
        for word in words {
            let outcome = program.interpret(word);
            assert!(
                outcome.status == 3 && outcome.stderr.ends_with(&format!("found `{word}`\n")),
                "{outcome:?}"
            );
        }
    }
}

#[test]
fn memory_has_limits() {
    let too_large = "array too large: `a` would have more than 268435456 elements";
    let too_deep = "recursion too deep: more than 250000 calls are under way";
    each_fails(
        "",
        &[
            ("begin var a: array[-2147483647 - 1:2147483647] of boolean; end", "", too_large),
            ("begin var a: array[1:65536, 1:65536, 1:65536, 1:65536] of real; end", "", too_large),
            ("begin proc p(q: proc) = begin q(q) end; p(p) end", "", too_deep),
        ],
    );
}

#[test]
fn recursion_ends_at_the_same_depth_everywhere() {
    let program =
        Program::with_body("proc p(n: integer) = begin if n > 249998 then out(n) fi; p(n + 1) end; p(1)");
    program.run("").fails("249999 250000", 1, "recursion too deep: more than 250000 calls are under way");
}

#[test]
fn a_small_java_heap_gives_no_stack_trace() {
    let program = Program::with_body("out(1);\nbegin var a: array[1:100000000] of real; end");
    if let Some(mut java) = program.jvms().pop() {
        java.env("JDK_JAVA_OPTIONS", "-Xmx32m");
        let outcome = program.outcome(java, b"");
        assert_eq!((outcome.status, outcome.stdout.as_str()), (3, "1\n"));
        assert!(
            outcome.stderr.ends_with("\np.mms:2: runtime error: array too large: out of memory\n"),
            "{outcome:?}"
        );
    }
}
