//! Programs, and what they print.

/// The output, or else the text at the fault and its message.
fn run(source: &str) -> Result<String, String> {
    let mut out = Vec::new();
    match ivy::run(&ivy::syntax::tree_program(source), &mut out) {
        Ok(()) => Ok(String::from_utf8(out).unwrap()),
        Err(fault) => Err(format!("{}: {}", &source[fault.span.range()], fault.message)),
    }
}

#[test]
fn the_sample_runs() {
    let expected = "2 takes one step\n3 takes 7 steps\n4 takes 2 steps\n";
    assert_eq!(run(include_str!("../sample.ivy")).unwrap(), expected);
}

#[test]
fn strings_and_expressions_nest() {
    assert_eq!(run(r#"print "a{"b{1 + 2 * -3}"} \{\"\t\\ # }""#).unwrap(), "ab-5 {\"\t\\ # }\n");
}

#[test]
fn indentation_decides_where_an_else_belongs() {
    assert_eq!(run("if 1:\n  if 0:\n    print 1\nelse:\n  print 2\n").unwrap(), "");
    assert_eq!(run("if 1:\n  if 0:\n    print 1\n\n # note\n  else:\n    print (1 +\n1)").unwrap(), "2\n");
    assert!(run("if 1:\n    print 1\n  print 2\n").is_err());
}

#[test]
fn faults_point_at_their_cause() {
    assert_eq!(run("print 1 + 2 / 0").unwrap_err(), "2 / 0: division by zero");
    assert_eq!(run("x = 1\ndef f():\n  return x\nf()").unwrap_err(), "x: `x` has no value here");
    assert_eq!(run("print 1 + \"a\"").unwrap_err(), "\"a\": expected a number, found a string");
    assert!(run("def f():\n  return \"{f()}\"\nf()").unwrap_err().ends_with("500 levels deep"));
}

#[test]
fn the_command_gives_the_line_of_a_fault_with_any_line_ends() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("fault.ivy");
    std::fs::write(&path, "a = 1\nb = 2\r\nc = 3\rprint d").unwrap();
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_ivy")).arg(path).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(message.ends_with("fault.ivy:4: error: `d` has no value here\n"), "{message}");
}
