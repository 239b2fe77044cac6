//! Runs the program as a user would.

use std::io::Write;
use std::process::{Command, Stdio};

/// The standard output, or else the standard error.
fn filter(condition: &str) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_filter"));
    command.arg(condition).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"item price tax\ntea 4 1\npot 30 6\ncup 12 0\n").unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn parentheses_hold_numbers_or_conditions() {
    assert_eq!(filter("(price + tax) * 2 > 20 and not (tax = 0)").unwrap(), "item price tax\npot 30 6\n");
    assert_eq!(
        filter("((((price)) - 2 * -tax = 6) or tax < 1)").unwrap(),
        "item price tax\ntea 4 1\ncup 12 0\n"
    );
}

#[test]
fn a_number_is_no_condition() {
    assert!(filter("(price + 1) and tax > 0").unwrap_err().contains("found `and`"));
}

#[test]
fn an_unknown_column_is_an_error() {
    assert!(filter("cost > 1").unwrap_err().contains("there is no column `cost`, only item, price, tax"));
}
