//! What rustc makes of uses of the macro. `TRYBUILD=overwrite` rewrites the expected messages.

#[test]
fn errors_point_into_the_macro_call() {
    let cases = trybuild::TestCases::new();
    cases.pass("tests/compile/pass/*.rs");
    cases.compile_fail("tests/compile/fail/*.rs");
}
