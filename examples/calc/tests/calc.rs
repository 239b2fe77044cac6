//! Sessions with the calculator.

use std::io::Write;
use std::process::{Command, Stdio};

/// The values and the errors that the lines give.
fn session(lines: &str) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_calc"));
    let mut calc =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    calc.stdin.take().unwrap().write_all(lines.as_bytes()).unwrap();
    let output = calc.wait_with_output().unwrap();
    assert_eq!(output.status.success(), output.stderr.is_empty());
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn operators_have_their_usual_precedence() {
    assert_eq!(session("1 + 2 * 3\n8 - 2 - 1\n2 ^ 3 ^ 2\n-2 ^ 2\n\n(1 + 1) ^ -1").0, "7\n5\n512\n-4\n0.5\n");
}

#[test]
fn variables_and_the_last_value_are_kept() {
    assert_eq!(session("größe = 3\nsqrt(größe ^ 2 + 16)\n_ * 2\n").0, "3\n5\n10\n");
}

#[test]
fn a_line_with_an_error_changes_nothing() {
    let (values, errors) = session("x = 1\nx = 2 )\nx = 3 + 1 / 0\nx + y\nx\n");
    assert_eq!(values, "1\n1\n");
    for expected in ["input:1:7", "no finite value", "input:1:9", "`y` has no value"] {
        assert!(errors.contains(expected), "{errors}");
    }
}

#[test]
fn an_incomplete_line_goes_on_in_the_next() {
    assert_eq!(session("x = (1 +\n2\n) *\n3\nx\n"), ("9\n9\n".into(), String::new()));
    let (values, errors) = session("1 +\n\n2\n1 2 +\n3\n(4 +\n5");
    assert_eq!(values, "2\n3\n");
    for expected in ["input:1:4", "input:1:3", "input:2:2"] {
        assert!(errors.contains(expected), "{errors}");
    }
}
