//! What is said about conflicts, and about what LR parsers cannot do.

use descant_grammar::Method;
use descant_grammar::diagnostic::{Diagnostics, Severity};

use super::random::{derives, plain_grammar};
use super::{LALR, analysis, grammar};
use crate::lr::example::Examples;
use crate::lr::resolution::{Action, Annotations};
use crate::lr::{method_that_fits, plan};

/// The titles, labels, notes and helps, a line each, with single quotes for double ones.
fn messages(text: &str, method: Method) -> String {
    let (grammar, mut diagnostics) = (grammar(text), Diagnostics::default());
    let plan = plan(&grammar, method, &mut diagnostics);
    assert_eq!(plan.is_some(), diagnostics.error_count() == 0);
    let mut lines = Vec::new();
    for message in diagnostics.sorted(Severity::Error) {
        lines.push(message.title.clone());
        lines.extend(
            message.labels.iter().map(|(place, label)| format!("{}: {label}", &text[place.span.range()])),
        );
        lines.extend(message.notes.iter().chain(&message.helps).cloned());
    }
    lines.join("\n").replace('"', "'")
}

#[track_caller]
fn assert_says(text: &str, method: Method, parts: &[&str]) {
    let messages = messages(text, method);
    assert!(parts.iter().all(|part| messages.contains(part)), "{messages}");
}

#[test]
fn an_ambiguity_comes_with_one_input_and_both_derivations() {
    assert_eq!(
        messages("pub s = 'if' s ('else' s)? | 'x';", Method::Lalr),
        "shift/reduce conflict in `s` before 'else'
'if' s ('else' s)?: this could end, or go on with 'else'
the grammar is ambiguous, for example on: 'if' 'if' 'x' • 'else' 'x'
ending `s` reads it as: (s 'if' (s 'if' s •) 'else' s)
going on reads it as: (s 'if' (s 'if' s • 'else' s))
to go on wherever 'else' can, mark the option, the loop or the rule `s` as `#[greedy]`"
    );
}

#[test]
fn operators_get_one_message_an_alternative_and_a_pointer_to_precedence() {
    let text = "pub e = e '+' e | e '*' e | 'n';";
    assert_says(
        text,
        Method::Lalr,
        &["before '+' or '*'", "(e (e e '+' e •) '+' e)", "precedence { left '+'; }"],
    );
    assert_eq!(messages(text, Method::Lalr).matches("conflict in").count(), 2);
    assert_says(
        &format!("precedence {{ level '+'; left '*'; }} {text}"),
        Method::Lalr,
        &["no associativity"],
    );
}

#[test]
fn a_lack_of_lookahead_comes_with_an_input_for_each_side() {
    let text = "pub s = x 'a' 'b' | y 'a' 'c'; x = 'd'; y = 'd';";
    assert_says(
        text,
        Method::Lr1,
        &["reduce/reduce conflict between `x` and `y`", "'d' • 'a' 'b'", "'d' • 'a' 'c'"],
    );
    assert!(!messages(text, Method::Lr1).contains("ambiguous"));
}

#[test]
fn a_stronger_method_is_named_if_it_helps() {
    let beyond_lalr = "pub s = 'd' x 'b' | 'd' y 'a' | x 'a' | y 'b'; x = 'c'; y = 'c';";
    assert_says(beyond_lalr, Method::Lalr, &["`#![parser(lr1)]` removes"]);
    assert_says("pub s = 'b' x 'b' | x 'a'; x = 'b';", Method::Slr, &["`#![parser(lalr)]` removes"]);
    let fitting = |text| method_that_fits(&grammar(text));
    assert_eq!(
        [beyond_lalr, "pub s = 'a';", "pub s = s s | 'a';"].map(fitting),
        [Some(Method::Lr1), Some(Method::Lalr), None]
    );
}

#[test]
fn a_conflict_that_an_action_causes_says_so() {
    let text = "pub s = 'a' 'b' 'c' | 'a' => { note() } 'b' 'd';";
    assert_says(
        text,
        Method::Lalr,
        &["this action could run now", "an action in mid-rule causes this conflict"],
    );
    assert_eq!(messages("pub s = 'a' 'b' 'c' | 'a' 'b' => { note() } 'd';", Method::Lalr), "");
}

#[test]
fn expect_accepts_exactly_so_many() {
    let with = |count| format!("#![parser(lalr)] #![expect(shift_reduce = {count})] pub e = e '+' e | 'n';");
    assert_eq!(messages(&with(1), Method::Lalr), "");
    assert_says(&with(2), Method::Lalr, &["has 1 shift/reduce and 0 reduce/reduce", "expects 2 and 0"]);
    assert_says(&with(0), Method::Lalr, &["expects 0 and 0", "ambiguous"]);
}

#[test]
fn a_parser_that_would_loop_is_refused() {
    let text = "#![parser(lalr)] #![expect(reduce_reduce = 1)] y = x | 'a'; pub s = x; x = y;";
    assert_says(text, Method::Lalr, &["would never get past"]);
}

#[test]
fn a_blow_up_names_its_limit() {
    let options: Vec<String> = (0..2000).map(|index| format!("'t{index}'?")).collect();
    assert_says(&format!("pub s = {};", options.join(" ")), Method::Lalr, &["too large", "20000000 steps"]);
    let loops = format!("pub s = {}'b'{};", "('a' => {} ".repeat(20), ")+".repeat(20));
    assert_says(&loops, Method::Lalr, &["too large", "10000000 symbols"]);
}

#[test]
fn splitting_states_counts_the_size_of_each_conflict_against_the_limit() {
    let text = format!("pub e = 'n' | '[' {} ']';", "('c' | '(' e ')')* ".repeat(128));
    assert_says(&text, Method::Lr1, &["too large", "20000000 steps"]);
}

#[test]
fn inherited_attributes_and_predicates_are_refused() {
    assert_says(
        "pub s = t.with(1); t(n: u32) = 'a';",
        Method::Lalr,
        &["inherited attributes to `t`", "parser(ll)"],
    );
    assert_says("pub s = &{ true } 'a' | 'a';", Method::Lalr, &["cannot evaluate predicates"]);
}

#[test]
fn every_example_is_a_sentence_that_has_the_token_at_the_dot() {
    let mut checked = 0;
    for seed in 0..150 {
        let grammar = grammar(&plain_grammar(seed));
        let analysis = analysis(&grammar);
        let (rules, (table, _)) =
            (&analysis.builder.rules, analysis.table(LALR, Annotations::Ignored).unwrap());
        let mut examples = Examples::new(rules, &table.automaton);
        for conflict in table.conflicts.iter().rev().take(2) {
            let reductions = &conflict.choices.reductions;
            let conflicting = reductions.get(1).map_or(Action::Shift, |&second| Action::Reduce(second));
            for reading in examples.readings(
                conflict.state,
                conflict.token,
                [Action::Reduce(reductions[0]), conflicting],
            ) {
                let reading = reading.unwrap_or_else(|| panic!("no example in {}", plain_grammar(seed)));
                let input = [&reading.before[..], &reading.after[..reading.after.len() - 1]].concat();
                assert!(
                    reading.after[0] == conflict.token && derives(&rules.bnf, &input),
                    "{}",
                    plain_grammar(seed)
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 200);
}

#[test]
fn a_separator_that_can_also_follow_its_list_is_no_operator() {
    let text = "pub s = '{' items ','? '}'; items = item+ % ','; item = 'a' | s;";
    assert_says(text, Method::Lalr, &["whether ',' continues this list", "write `items` out", "`%%`"]);
    assert!(!messages(text, Method::Lalr).contains("precedence"));
    for mended in ["pub s = '{' item+ % ',' ','? '}';", "pub s = '{' items '}'; items = item+ %% ',';"] {
        assert_eq!(messages(&format!("{mended} item = 'a' | s;"), Method::Lalr), "");
    }
}
