//! Both parsers, and the command.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use json::Value;
use json::tree::{ast, tree_document};

/// The exit status, standard output and standard error for a file with this content.
fn run(flags: &[&str], name: &str, content: &[u8]) -> (Option<i32>, String, String) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, content).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_json")).args(flags).arg(path).output().unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn escapes_and_surrogate_pairs_are_decoded() {
    let value = json::parse(r#""a\"\\\/\b\f\n\r\t\u00e9\u0000\ud83c\udfb5é""#).unwrap();
    assert_eq!(value, Value::String("a\"\\/\u{8}\u{c}\n\r\té\0🎵é".into()));
    assert!(matches!(json::parse(r#""plain""#), Ok(Value::String(Cow::Borrowed("plain")))));
}

#[test]
fn half_a_surrogate_pair_is_an_error() {
    for text in [r#""\ud83c""#, r#""\ud83c\u0041""#, r#""\ud83cééééé""#, r#""\udfb5\ud83c""#] {
        assert!(json::parse(text).unwrap_err()[0].message().ends_with("is half a surrogate pair"), "{text}");
    }
}

#[test]
fn both_parsers_refuse_what_is_not_json() {
    for text in
        ["", "[1,]", "{\"a\":1,}", "{a:1}", "01", "1.", "+1", "\"\t\"", r#""\x""#, "nul", "1 2", "[[]"]
    {
        assert!(json::parse(text).is_err(), "{text}");
        assert!(!tree_document(text).errors().is_empty(), "{text}");
    }
}

#[test]
fn typed_views_reach_the_members() {
    let tree = tree_document(include_str!("../sample.json"));
    let Some(ast::Value::Object(object)) = ast::document(&tree).unwrap().value() else { panic!("{tree:?}") };
    let tempo = object.members().nth(1).unwrap();
    assert_eq!([tempo.key().unwrap().text(), tempo.value().unwrap().text()], ["\"tempo\"", "92.5"]);
}

#[test]
fn the_command_prints_a_tree_or_a_value() {
    let (status, tree, _) = run(&[], "tree.json", b"[true]");
    assert!(status == Some(0) && tree.contains("array"), "{tree}");
    assert_eq!(run(&["--value"], "value.json", b"null"), (Some(0), "Null\n".into(), String::new()));
}

#[test]
fn the_command_says_what_is_wrong() {
    let (status, _, message) = run(&[], "comma.json", b"[1 2]");
    assert!(status == Some(1) && message.contains("comma.json:1:4"), "{message}");
    let (status, _, message) = run(&[], "latin.json", b"[\n\"\xE9\"]");
    assert!(status == Some(1) && message.contains("line 2 of"), "{message}");
    assert_eq!(run(&["--wrong"], "usage.json", b"1").0, Some(2));
}

#[test]
fn the_command_answers_each_document_of_a_stream_before_the_next_comes() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_json"));
    command.arg("--stream").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut json = command.spawn().unwrap();
    let (mut input, mut output) =
        (json.stdin.take().unwrap(), BufReader::new(json.stdout.take().unwrap()).lines());
    for (sent, answer) in
        [("[]", "Array([])"), ("\n{\"a\": 1\n\"b\"\n", "String(\"b\")"), ("[1 2] 3\n", "Number(3.0)")]
    {
        input.write_all(sent.as_bytes()).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), answer);
    }
    drop(input);
    let result = json.wait_with_output().unwrap();
    let message = String::from_utf8(result.stderr).unwrap();
    assert!(
        result.status.code() == Some(1) && message.contains("input:3:1") && message.contains("input:4:4"),
        "{message}"
    );
}
