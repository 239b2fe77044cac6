//! Where an empty match lies, in chosen cases. `parsers` holds actions against trees on random grammars.

use descant_runtime::__internal::Recovery;
use descant_runtime::{Event, Language, Node, Span, Tree};

use crate::interpreted::Interpreted;
use crate::judges::pointer_tree;

mod ll {
    descant_runtime::include_grammar!("empty_ll");
}

mod lalr {
    descant_runtime::include_grammar!("empty_lalr");
}

/// The spans of the nodes below the root, in the order in which their actions run.
pub(crate) fn spans<L: Language>(tree: &Tree<'_, L>) -> Vec<Span> {
    let left = |event| if let Event::Leave(node) = event { Some(node) } else { None };
    tree.walk().filter_map(left).filter(|node| node.parent().is_some()).map(Node::span).collect()
}

/// `text` with a `^` for each empty match, on which actions and trees must agree under both methods.
#[track_caller]
fn marked(text: &str) -> String {
    let tree = ll::tree_file(text);
    pointer_tree::verify(&tree);
    let expected = spans(&tree);
    assert_eq!(spans(&lalr::tree_file(text)), expected);
    for method in ["ll", "lalr"] {
        let grammar = format!("#![parser({method})] {}", include_str!("../../grammars/empty_ll.descant"));
        assert_eq!(spans(&Interpreted::new(&grammar).tree(text.as_bytes(), Recovery::None)), expected);
    }
    for parse in [ll::parse_file, lalr::parse_file] {
        let mut log = Vec::new();
        parse(text, &mut log).unwrap();
        log.pop();
        assert_eq!(log.iter().map(|(_, span)| *span).collect::<Vec<_>>(), expected, "{log:?}");
    }
    let mut marked = text.to_owned();
    for span in expected.iter().rev().filter(|span| span.is_empty()) {
        marked.insert(span.start as usize, '^');
    }
    marked
}

#[test]
fn an_empty_match_lies_at_the_first_token_of_a_node_that_it_begins_and_else_after_the_token_before() {
    assert_eq!(marked(" # a : b + c : d "), " ^# ^a^ :^^^ b^ + c^ :^^^ d^ ");
    assert_eq!(marked("# a : b , ? c : d"), "^# ^a^ :^^^ b , ^^^?^^^^ ^c^ :^^^ d^");
}

#[test]
fn an_empty_parent_takes_its_children_with_it() {
    assert_eq!(marked("# ? < * >"), "^# ^^^?^^^ < ^* >");
    assert_eq!(marked("# ? < >"), "^# ^^^?^^^ <^^ >");
}

#[test]
fn the_root_begins_at_its_first_token_if_it_has_one() {
    assert_eq!(marked("  + a : b"), "  ^^+ a^ :^^^ b^");
    assert_eq!(marked("  "), "^^  ");
}

#[test]
fn an_action_in_mid_rule_and_a_failure_have_the_same_place() {
    for parse in [ll::parse_file, lalr::parse_file] {
        let mut log = Vec::new();
        let errors = parse("[  a ] =  !", &mut log).unwrap_err();
        assert!(log.contains(&("so far", Span::new(3, 3))), "{log:?}");
        assert_eq!(errors[0].span(), Span::new(10, 10));
    }
}
