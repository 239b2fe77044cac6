//! The runtime's features `serde` and `miette`, and what the enums of kinds tell about themselves.

use descant_runtime::Span;
use miette::{Diagnostic, NarratableReportHandler, Report};
use serde_json::{from_value, json, to_value};

use self::g::{NodeKind, Token, TokenKind};

mod g {
    descant_macros::grammar! {
        #[describe("a name")]
        token Name = r"[a-z]+";
        token ALL = "*";
        skip Space = " "+;

        pub list = "(" (Name | ALL | list | pair<Name> | "!" pair<ALL>)* ")";
        pair<T> = "<" T T ">";
    }
}

#[test]
fn kinds_list_and_describe_themselves() {
    // A token called `ALL` keeps its name, and the instances of a template are one kind.
    assert!(TokenKind::ALL_.iter().enumerate().all(|(index, &kind)| kind as usize == index));
    assert_eq!(TokenKind::ALL_.last(), Some(&TokenKind::Gt));
    assert_eq!(NodeKind::ALL, [NodeKind::Error, NodeKind::List, NodeKind::Pair]);
    let kinds = [TokenKind::Name, TokenKind::ALL, TokenKind::LParen, TokenKind::EndOfInput];
    assert_eq!(kinds.map(TokenKind::literal), [None, Some("*"), Some("("), None]);
    assert_eq!(kinds.map(|kind| kind.to_string()), ["a name", "`*`", "`(`", "end of input"]);
    assert_eq!(format!("{:>6}", NodeKind::List), "  list");
}

#[test]
fn an_error_has_its_kinds_by_name_and_by_value() {
    for text in ["", "(<a)", "($", "(a))"] {
        let error = &g::check_list(text).unwrap_err()[0];
        assert_eq!(error.found_kind().map(TokenKind::name), error.found());
        assert!(error.expected_kinds().into_iter().map(TokenKind::name).eq(error.expected()), "{text}");
    }
}

#[test]
fn spans_and_tokens_come_back_from_serde() {
    let tokens: Vec<Token> = g::tokens("(a").collect();
    let value = json!([{"kind": "\"(\"", "start": 0, "end": 1}, {"kind": "Name", "start": 1, "end": 2}]);
    assert_eq!(to_value(&tokens).unwrap(), value);
    assert_eq!(from_value::<Vec<Token>>(value).unwrap(), tokens);
    assert_eq!(from_value::<Span>(to_value(Span::new(2, 5)).unwrap()).unwrap(), Span::new(2, 5));
    let unknown = from_value::<Token>(json!({"kind": "Word", "start": 0, "end": 1}));
    assert_eq!(unknown.unwrap_err().to_string(), "the grammar has no token `Word`");
}

#[test]
fn a_tree_serializes_with_its_repairs_and_errors() {
    let value = to_value(g::tree_list("(a")).unwrap();
    let children = json!([
        {"kind": "\"(\"", "start": 0, "end": 1, "text": "("},
        {"kind": "Name", "start": 1, "end": 2, "text": "a"},
        {"kind": "\")\"", "start": 2, "end": 2, "text": "", "missing": true},
    ]);
    assert_eq!(value["tree"], json!({"kind": "list", "start": 0, "end": 2, "children": children}));
    let error = &value["errors"][0];
    assert_eq!(json!([error["kind"], error["column"], error["inserted"]]), json!(["syntax", 3, ["\")\""]]));
    assert_eq!(value["omitted_errors"], 0);
}

#[test]
fn a_deep_tree_is_refused_but_its_walk_is_flat() {
    let nested = |depth: usize| "(".repeat(depth) + " " + &")".repeat(depth);
    assert!(serde_json::to_string(&g::tree_list(&nested(256))).is_ok());
    let text = nested(5000);
    let tree = g::tree_list(&text);
    assert!(serde_json::to_string(&tree).unwrap_err().to_string().contains("serialize its `walk()`"));
    let events = to_value(tree.walk().with_trivia()).unwrap();
    assert_eq!(events[0], json!({"enter": {"kind": "list", "start": 0, "end": 10_001}}));
    assert_eq!(events[10_000]["token"]["trivia"], true);
}

#[test]
fn miette_gets_each_error_with_its_labels_and_help() {
    let errors = g::check_list("(a (b").unwrap_err();
    let labels: Vec<_> = errors.labels().unwrap().map(|label| (label.offset(), label.primary())).collect();
    assert_eq!((labels[0], labels.len()), ((5, true), 2));
    assert_eq!(Diagnostic::help(&errors).unwrap().to_string(), errors[0].help().unwrap());

    let text = "(<a> a a a a $ a a)";
    let (report, mut shown) =
        (Report::new(g::check_list(text).unwrap_err()).with_source_code(text), String::new());
    NarratableReportHandler::new().render_report(&mut shown, &*report).unwrap();
    assert!(
        shown.contains("label at line 1, column 4: expected a name") && shown.contains("remove `$`"),
        "{shown}"
    );
}
