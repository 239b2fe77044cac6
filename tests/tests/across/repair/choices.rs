//! Which repair is chosen.

use descant_runtime::__private::Recovery;

use super::{BLOCKS, JSON, Parsers};
use crate::interpreted::Interpreted;

#[test]
fn one_token_is_inserted_deleted_or_replaced() {
    Parsers::new(JSON).assert_repairs(&[
        "[1«→,» 2]",
        "[1,«,→» 2]",
        "[1, 2]«]→»",
        "[1, 2«}→]»",
        "[1, «§→» 2]",
        r#"{"a"«→:» 1}"#,
        r#"{"a":«→Number» }"#,
    ]);
}

#[test]
fn punctuation_is_preferred_to_invented_values() {
    Parsers::new(JSON).assert_repairs(&["[1«,→»]", "[«,→» 1]"]);
    Parsers::new(BLOCKS).assert_repairs(&["f(a«→,» b)", "x = 1 + «*→» 2", "while«→Name» do end"]);
}

#[test]
fn a_misspelt_keyword_or_operator_is_corrected() {
    Parsers::new(JSON).assert_repairs(&["[«tru→true», «NULL→null»]"]);
    Parsers::new(BLOCKS).assert_repairs(&[
        "«retrun→return» x",
        "if x «=→==» 1 then end",
        "if x «thne→then» end",
    ]);
}

#[test]
fn the_edit_may_lie_before_the_error() {
    let rules = r#"token Name = r"[a-z]+"; skip Space = r"\s+"; pub rules = (Name "=" (Name | "|")* ";")*;"#;
    Parsers::new(rules).assert_repairs(&["a = b c«→;»\nd = e;", "a = b |«→;» d = e;"]);
    Parsers::new(r#"pub s = "<" "a"* ">" "!" | "a"* ";";"#).assert_repairs(&["«→<»aaaaaaaaaaaa>!"]);
}

#[test]
fn with_lookahead_the_nearest_edit_and_the_first_way_are_not_always_best() {
    let grammar = r#"token Name = r"[a-z]+"; skip Space = r"\s+";
        pub items = (Name? Name "=" (label | atom)* ";")*; label = Name ":" Name; atom = Name;"#;
    // This grammar is beyond LALR(1).
    let parsers = Parsers([grammar; 2].map(Interpreted::new));
    parsers.assert_repairs(&["a = b«→;»", "a = b«→;»\nc d = e;", "a b «:→=» c;"]);
}

#[test]
fn each_mistake_is_an_error_of_its_own() {
    Parsers::new(JSON).assert_repairs(&[
        r#"{"a": [1, 2«→,» 3], "b"«→:» 4}"#,
        "[«§→»1, «§→»2, «§→»3]",
        "[[1]«→,» [2]«→,» [3]«→,» [4]]",
    ]);
    Parsers::new(BLOCKS).assert_repairs(&["a«→=» 1\nb«→=» 2\nc«→=» 3\n"]);
}

#[test]
fn a_stretch_of_nonsense_is_one_error() {
    let parsers = Parsers::new(BLOCKS);
    for text in ["a = 1 ) ) * , ) then do , ) b = 2 c = 3", "if a then f(1, (2 + (3\n b = 2 end c = 3"] {
        parsers.only_error(text);
        assert!(parsers.tree(text).contains(r#"(statement "b" "=" (expr "2"))"#), "{}", parsers.tree(text));
    }
}

#[test]
fn no_construct_is_opened_that_would_be_a_second_error() {
    let grammar = r#"token Name = r"[a-z]"; skip Space = " ";
        pub block = "begin" ("var" Name ":" Name ";")* (Name ";" | block)* "end";"#;
    Parsers::new(grammar).only_error("begin a; var b: c; d; e; f; g; end");
}

#[test]
fn input_that_stops_early_is_completed_and_not_changed() {
    Parsers::new(JSON).assert_repairs(&[r#"[[{"a": [1«→] } ] ]»"#]);
    Parsers::new(BLOCKS).assert_repairs(&["if x«→then end»"]);
}

#[test]
fn indentation_says_where_a_closer_is_missing() {
    Parsers::new(BLOCKS).assert_repairs(&[
        "while a do\n  if b then\n    c()«→end»\n  d()\nend\ne()\n",
        "while a do\n  if b then\n    c()\n  else\n    c()«→end»\nend\nif e then\n  f()\nend\n",
        "while a do\n  if b then\n    c()\n  end«→end»\nd()\ne()\n",
        "while a do\n  if b then c()«→end»\n  d()\nend\n",
        "while a do\nb()\nc()«→end»\n",
    ]);
    Parsers::new(JSON).assert_repairs(&["{\n\t\"a\": {\n\t\t\"b\": 1«→}»,\n\t\"c\": 2\n}"]);
}

#[test]
fn the_tree_marks_what_is_missing_and_what_is_skipped() {
    let parsers = Parsers::new(JSON);
    assert_eq!(
        parsers.tree(r#"{"a" 1, : "b": [2]}"#),
        r#"(document (object "{" (member "\"a\"" (MISSING ":") "1") "," (ERROR ":") (member "\"b\"" ":" (array "[" "2" "]")) "}"))"#
    );
}

#[test]
fn the_escape_route_alone_skips_to_an_anchor_and_none_stops() {
    let parser = Interpreted::new(JSON);
    let tree = |recovery| format!("{:?}", parser.tree(b"[[1 2], 3]", recovery));
    assert_eq!(
        tree(Recovery::Escape),
        r#"(document (array "[" (array "[" "1" (ERROR "2") "]") "," "3" "]"))"#
    );
    assert_eq!(tree(Recovery::None), r#"(document "[" "[" "1" (ERROR "2" "]" "," "3" "]"))"#);
}

#[test]
fn an_edit_that_fits_for_long_is_still_held_against_the_rest_of_the_input() {
    let (json, numbers) = (Parsers::new(JSON), "0, ".repeat(50));
    json.assert_repairs(&[
        &format!("[{numbers}1«→,» 2, {numbers}3]"),
        &format!("[{numbers}1«→,» 2, {numbers}3«→,» 4]"),
        // A comma for the colon would fit up to the brace.
        &format!(r#"[{numbers}1,«→{{» "a": [{numbers}2]}}]"#),
        // Deleting the comma would fit up to the last bracket.
        &format!("[{numbers}«,→[» {numbers}2]]"),
    ]);
}
