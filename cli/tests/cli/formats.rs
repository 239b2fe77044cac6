//! What `tokens` and `parse` print.

use serde_json::{Value, json};

use crate::folder::Folder;

const LISTS: &str = r#"token Word = r"[\w\\\x01]+"; skip Space = r"\s+"; pub list = "(" (Word | list)* ")";"#;

fn parsed(format: &str, input: &str) -> String {
    Folder::new(LISTS).run_on(&format!("parse g.descant - --format {format}"), input).stdout
}

#[test]
fn tokens_are_listed_with_their_text_as_json() {
    let run = Folder::new(LISTS).run_on("tokens g.descant - --trivia", "(é\\\u{1}\n€\"");
    let lines = [r#"0..1 "(" "(""#, r#"1..5 Word "é\\\u0001""#, r#"5..6 Space "\n""#, r#"6..10 ERROR "€\"""#];
    assert_eq!(run.stdout.lines().collect::<Vec<_>>(), lines);
    assert!(run.failure(1).contains("<stdin>:2:1"));
}

#[test]
fn the_outline_has_spans_without_trivia() {
    let lines = [
        "list 0..9",
        "  \"(\" 1..2",
        "  list 3..6",
        "    \"(\" 3..4",
        "    Word 4..5 \"a\"",
        "    \")\" 5..6",
        "  \")\" 7..8",
    ];
    assert_eq!(parsed("tree", " ( (a) ) ").lines().collect::<Vec<_>>(), lines);
}

#[test]
fn every_format_can_show_trivia() {
    assert_eq!(
        parsed("sexp --trivia", " ( (a))"),
        "(list \" \" \"(\" \" \" (list \"(\" \"a\" \")\") \")\")\n"
    );
    assert_eq!(parsed("tree --trivia", "()\n").lines().last(), Some("  Space 2..3 \"\\n\""));
    let json: Value = serde_json::from_str(&parsed("json --trivia", "( )")).unwrap();
    assert_eq!(
        json["tree"]["children"][1],
        json!({"kind": "Space", "start": 1, "end": 2, "text": " ", "trivia": true})
    );
    assert_eq!(parsed("dot --trivia", "( )").matches("shape=box").count(), 3);
}

#[test]
fn an_expression_shows_repairs() {
    assert_eq!(parsed("sexp", "(a ? b"), "(list \"(\" \"a\" (ERROR \"?\") \"b\" (MISSING \")\"))\n");
}

#[test]
fn json_has_the_tree_and_the_errors() {
    let output: Value = serde_json::from_str(&parsed("json", "()\n é")).unwrap();
    let tree = &output["tree"];
    assert_eq!((&tree["kind"], &tree["start"], &tree["end"]), (&json!("list"), &json!(0), &json!(6)));
    assert_eq!(tree["children"][0], json!({ "kind": "\"(\"", "start": 0, "end": 1, "text": "(" }));
    let expected = json!({ "start": 4, "end": 6, "line": 2, "column": 2, "expected": ["$"], "deleted": ["é"], "inserted": [] });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&output["errors"][0][key], value, "{key}");
    }
}

#[test]
fn dot_has_an_edge_for_each_child() {
    let graph = parsed("dot", "(\\ ())");
    assert!(graph.starts_with("digraph") && graph.contains(r#"label="\"\\\\\"""#), "{graph}");
    assert_eq!(graph.matches(" -> ").count(), 6);
}

#[test]
fn no_format_recurses_or_grows_faster_than_the_input() {
    let input = "(".repeat(20_000) + &")".repeat(20_000);
    for format in ["tree", "sexp", "json", "dot"] {
        assert!((input.len()..300 * input.len()).contains(&parsed(format, &input).len()), "{format}");
    }
}
