//! The shapes and spans of trees.

use python_outline::code_span;
use python_outline::syntax::{NodeKind, ast, check_file_input, tree_file_input};

/// Asserts the texts of all nodes of one kind, outer ones first.
fn assert_nodes(source: &str, kind: NodeKind, expected: &[&str]) {
    let tree = tree_file_input(source);
    assert!(tree.errors().is_empty(), "{source:?}");
    let nodes = tree.walk().nodes().filter(|node| node.kind() == kind);
    assert_eq!(nodes.map(|node| &source[code_span(node).range()]).collect::<Vec<_>>(), expected);
}

#[test]
fn operators_nest_as_the_reference_says() {
    let source = "not a < b | -c ** -d ** e * f is g or h and i and j or k";
    assert_nodes(source, NodeKind::OrTest, &[source]);
    assert_nodes(source, NodeKind::AndTest, &["h and i and j"]);
    assert_nodes(source, NodeKind::NotTest, &["not a < b | -c ** -d ** e * f is g"]);
    assert_nodes(source, NodeKind::Comparison, &["a < b | -c ** -d ** e * f is g"]);
    assert_nodes(source, NodeKind::MExpr, &["-c ** -d ** e * f"]);
    assert_nodes(source, NodeKind::UExpr, &["-c ** -d ** e", "-d ** e"]);
    assert_nodes(source, NodeKind::Power, &["c ** -d ** e", "d ** e"]);
    assert_nodes("a - b + c", NodeKind::AExpr, &["a - b + c", "a - b"]);
    assert_nodes("await a.b() ** c", NodeKind::AwaitExpr, &["await a.b()"]);
}

#[test]
fn match_is_a_keyword_only_before_a_block() {
    let source = "match (a, b)\nmatch (c, d):\n    case _: pass\n";
    assert_nodes(source, NodeKind::Call, &["match (a, b)"]);
    assert_nodes(source, NodeKind::MatchStmt, &["match (c, d):\n    case _: pass"]);
}

#[test]
fn parentheses_after_with_hold_items_if_they_can() {
    assert_nodes("with (a, b): pass", NodeKind::WithItem, &["a", "b"]);
    assert_nodes("with (a, b) as c: pass", NodeKind::WithItem, &["(a, b) as c"]);
    assert_nodes("with (a, b), c: pass", NodeKind::WithItem, &["(a, b)", "c"]);
}

#[test]
fn targets_are_not_expressions() {
    let source = "[a, b] = [c][0], (d,) = [e]";
    assert_nodes(source, NodeKind::EnclosedTargets, &["[a, b]", "(d,)"]);
    assert_nodes(source, NodeKind::ListDisplay, &["[c]", "[e]"]);
}

#[test]
fn an_assignment_lists_all_its_targets() {
    let tree = tree_file_input("a = b = c.d = e = f, g = h");
    let assignment: ast::AssignmentStmt<'_> = tree.walk().nodes().find_map(ast::Node::cast).unwrap();
    let targets: Vec<_> = assignment.targets().map(ast::AnyTargetList::text).collect();
    assert_eq!((targets, assignment.value().unwrap().text()), (vec!["a", "b", "c.d", "e", "f, g"], "h"));
}

#[test]
fn trivia_is_found_again_around_the_layout_tokens() {
    let tree = tree_file_input("\u{FEFF}if a: # b\n\n  (c\n) \\\n.d\n #e\nf ");
    let trivia = tree.walk().with_trivia().tokens().filter(|piece| piece.is_trivia()).map(ast::Leaf::text);
    let expected = ["\u{FEFF}", " ", " ", "# b", "\n", "  ", "\n", " ", "\\\n", " ", "#e", "\n", " "];
    assert_eq!(trivia.collect::<Vec<_>>(), expected);
}

#[test]
fn a_statement_ends_with_its_last_token() {
    let source = "@a\ndef f():\n    if b: c; d\n    elif e:\n        g  # note\n\nh";
    assert_nodes(source, NodeKind::Funcdef, &["def f():\n    if b: c; d\n    elif e:\n        g"]);
    assert_nodes(source, NodeKind::ElifClause, &["elif e:\n        g"]);
    assert_nodes(source, NodeKind::ExpressionStmt, &["c", "d", "g", "h"]);
}

#[test]
fn deep_brackets_stay_undecided_until_their_end() {
    let nested = format!("{}a{}", "[".repeat(500), "]".repeat(500));
    assert_eq!(check_file_input(&format!("{nested} = {nested}")), Ok(()));
    assert!(check_file_input(&format!("{nested} += 1")).is_err());
}
