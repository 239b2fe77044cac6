//! The listings of known automata and tables.

use descant_grammar::Method;

use super::{Format, View};
use crate::ParserChoice;
use crate::testing::{messages, project, random_grammar, squeezed};

const VIEWS: [View; 6] = [View::Nfa, View::Dfa, View::Minimal, View::Ll, View::Lr, View::Pda];
const LALR: ParserChoice = ParserChoice::Generated(Method::Lalr);

fn text(grammar: &str, view: View, parser: ParserChoice) -> String {
    squeezed(&crate::show(&mut project(grammar), view, parser, Format::Text).unwrap())
        .join("\n")
        .replace('"', "")
}

#[test]
fn the_minimal_dfa_of_words_that_end_in_011() {
    let expected =
        "main starts in state 0\n\nstate accepts on to\n0 1 0\n0 1\n1 0 1\n1 2\n2 0 1\n1 3\n3 T 1 0\n0 1";
    assert_eq!(text(r#"token T = ("0" | "1")* "011";"#, View::Minimal, LALR), expected);
}

#[test]
fn edges_are_characters_and_not_their_bytes() {
    let grammar = r#"token T = r"[a-cα-ω]" "😀" r"[^\n]";"#;
    assert!(text(grammar, View::Minimal, LALR).ends_with("0 [a-cα-ω] 1\n1 \\u{1F600} 2\n2 [^\\n] 3\n3 T"));
    assert!(text(grammar, View::Nfa, LALR).ends_with("0 ε 1\n1 [a-cα-ω] 2\n2 \\u{1F600} 3\n3 [^\\n] 4\n4 T"));
    assert!(text(r#"#![bytes] token T = r"[\x80-\xFE]";"#, View::Dfa, LALR).contains(r"0 [\x80-\xFE] 1"));
}

#[test]
fn the_ll_table_shows_its_conflicts() {
    let table = text(r#"pub s = "i" s ("e" s)? | "x";"#, View::Ll, LALR);
    assert!(table.contains("4 s_option = () $ e\n\n$ i e x\ns . 1 . 2\ns_option 4 . 3/4 .\n\nconflict: `s_option` has a choice on e"), "{table}");
}

#[test]
fn the_pushdown_automaton_expands_and_consumes() {
    let moves = "expand ε s a s b\nexpand ε s ε\nconsume a a ε\nconsume b b ε";
    assert!(text(r#"pub s = "a" s "b" | ;"#, View::Pda, LALR).ends_with(moves));
}

#[test]
fn the_canonical_lr1_table_of_balanced_words() {
    let table = text(r#"pub s = s "a" s "b" | ;"#, View::Lr, ParserChoice::Canonical(1));
    let expected = "state a b $ s\n0 r1 . r1 1\n1 s2 . acc .\n2 r1 r1 . 3\n3 s4 s5 . .\n4 r1 r1 . 6\n5 r2 . r2 .\n6 s4 s7 . .\n7 r2 r2 . .\n\nr1 s = ()\nr2 s = s a s b";
    assert!(table.ends_with(expected), "{table}");
}

#[test]
fn the_lalr_table_of_a_grammar_that_is_not_ll() {
    let table = text(r#"pub s = x y | s x y; x = "a" | "a" "a" "b"; y = "b" | "b" "b" "a";"#, View::Lr, LALR);
    let expected = "state a b $ s x y\n0 s1 . . 2 3 .\n1 s4 r1 . . . .\n2 s1 . acc . 5 .\n3 . s6 . . . 7\n4 . s8 . . . .\n5 . s6 . . . 9\n\
        6 r2 s10 r2 . . .\n7 r3 . r3 . . .\n8 . r4 . . . .\n9 r5 . r5 . . .\n10 s11 . . . . .\n11 r6 . r6 . . .\n";
    assert!(table.contains(expected), "{table}");
    assert!(
        text(r#"pub e = e "+" e | "a";"#, View::Lr, LALR).contains("+ conflict: shift, or reduce e = e + e")
    );
}

#[test]
fn text_stays_text_for_graphviz() {
    for view in VIEWS {
        let dot =
            crate::show(&mut project(r#"pub s = "\"]; x [\\" "&lt;";"#), view, LALR, Format::Dot).unwrap();
        let unescaped = dot.replace("\\\\", "").replace("\\\"", "");
        assert!(
            unescaped.split('"').step_by(2).all(|outside| !outside.contains(" x [")) && !dot.contains("&lt;"),
            "{dot}"
        );
        assert!(unescaped.lines().all(|line| line.matches('"').count() % 2 == 0), "{dot}");
    }
}

#[test]
fn a_listing_that_grows_with_the_square_of_a_rule_stops_at_its_limit() {
    let mut project = project(&format!("pub s = {};", "\"a\" ".repeat(3000)));
    assert_eq!(crate::show(&mut project, View::Lr, LALR, Format::Text), None);
    assert!(messages(&project).contains("listing the automaton stopped at the limit of 5000000 symbols"));
}

#[test]
fn every_view_takes_any_grammar() {
    for grammar in (0..40).map(random_grammar).chain([String::new(), "token T;".to_owned()]) {
        for (view, format) in VIEWS.into_iter().flat_map(|view| [(view, Format::Text), (view, Format::Dot)]) {
            assert!(
                crate::show(&mut project(&grammar), view, LALR, format).is_some(),
                "{view:?} of {grammar}"
            );
        }
    }
}
