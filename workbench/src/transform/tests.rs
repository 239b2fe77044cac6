//! Each transformation keeps the language and gives the form that it claims, judged on its printed result.

use descant_grammar::graph;
use descant_grammar::{Element, Grammar, Sets};
use descant_reader::testing::grammar;

use super::Form::{
    self, Bnf, ChainFree, Chomsky, EpsilonFree, Greibach, LeftFactored, NoLeftRecursion, Reduced,
};
use crate::testing::{JSON, language, messages, project, random_grammar, random_grammar_with_ends};

const FORMS: [Form; 8] =
    [Bnf, Reduced, EpsilonFree, ChainFree, NoLeftRecursion, LeftFactored, Chomsky, Greibach];

fn transformed(text: &str, form: Form) -> String {
    let mut project = project(text);
    crate::transform(&mut project, form)
        .unwrap_or_else(|| panic!("{}for {form:?} of\n{text}", messages(&project)))
}

fn has_form(grammar: &Grammar, form: Form) -> bool {
    let sets = Sets::new(grammar);
    let is_called = |id| grammar.calls().iter().flatten().any(|&called| called == id);
    let is_rule = |element: &Element| element.called_rule().is_some();
    grammar.rules.entries().all(|(id, rule)| {
        let mut firsts = std::collections::HashSet::new();
        rule.alternatives.iter().all(|alternative| {
            let elements = &alternative.elements[..];
            elements.iter().all(|element| element.token().is_some() || is_rule(element))
                && match (form, elements) {
                    (Reduced, _) => sets.productive.contains(id) && sets.reachable.contains(id),
                    (EpsilonFree | Chomsky | Greibach, []) => rule.is_entry && !is_called(id),
                    (ChainFree | Chomsky, [only]) => !is_rule(only),
                    (Chomsky, _) => elements.len() == 2 && elements.iter().all(is_rule),
                    (Greibach, [first, rest @ ..]) => !is_rule(first) && rest.iter().all(is_rule),
                    (LeftFactored, _) => firsts.insert(elements.first().map(|first| first.spell(grammar))),
                    _ => true,
                }
        })
    }) && (form != NoLeftRecursion || graph::cyclic_components(&sets.left_corners).is_empty())
}

#[test]
fn random_grammars_keep_their_language_and_get_their_form() {
    let mut large = 0;
    for text in (0..80).map(random_grammar).chain((0..15).map(random_grammar_with_ends)) {
        let original = grammar(&text);
        let sentences = language(&original, 4);
        for form in FORMS {
            // The slow judge would take minutes over the rare result that blows up.
            let Some(output) =
                crate::transform(&mut project(&text), form).filter(|output| output.len() < 20_000)
            else {
                large += 1;
                continue;
            };
            let result = grammar(&output);
            assert_eq!(language(&result, 4), sentences, "{form:?} of\n{text}\nis\n{output}");
            let is_empty = !Sets::new(&original).productive.contains(original.entries().next().unwrap());
            assert!(is_empty || has_form(&result, form), "{form:?} of\n{text}\nis\n{output}");
        }
    }
    assert!(large < 20, "{large} results were too large to judge");
}

#[test]
fn left_recursion_becomes_tails() {
    let output = transformed(r#"pub e = e "+" t | t; t = t "*" "a" | "a";"#, NoLeftRecursion);
    assert_eq!(
        output,
        "pub e = t e_tail;\ne_tail = \"+\" t e_tail | ();\nt = \"a\" t_tail;\nt_tail = \"*\" \"a\" t_tail | ();\n"
    );
    let output = transformed(r#"pub s = a "a" | "b"; a = a "c" | s "d" | "e";"#, NoLeftRecursion);
    assert!(
        output.ends_with(
            "a = \"b\" \"d\" a_tail | \"e\" a_tail;\na_tail = \"c\" a_tail | \"a\" \"d\" a_tail | ();\n"
        ),
        "{output}"
    );
}

#[test]
fn the_longest_shared_prefix_is_factored() {
    let output = transformed(r#"pub s = "i" e "t" s | "i" e "t" s "e" s | "a"; e = "b";"#, LeftFactored);
    assert_eq!(output, "pub s = \"i\" e \"t\" s s_rest | \"a\";\ns_rest = () | \"e\" s;\ne = \"b\";\n");
}

#[test]
fn the_result_passes_the_check_where_the_form_allows() {
    let mut result = project(&transformed(JSON, Bnf));
    result.run(descant_automata::check);
    assert_eq!(messages(&result), "");
}

#[test]
fn tokens_modes_and_the_off_side_rule_are_kept_as_written() {
    let tokens = "//! Docs.\n#![ignore_case]\n\n/// A line end.\ntoken Newline = \"\\n\";\n#[push(Text)]\ntoken Open = (\"<\" | \"[\") \"!\"?;\n\
        mode Text {\n    #[pop]\n    token Close = r\"[>]+\";\n}\nindentation {\n    newline Newline;\n    indent Indent;\n    dedent Dedent;\n}\n";
    let rules = "pub s = pair<Open, Close> Newline Indent Dedent; pair<A, B> = A B; lost = \"z\";";
    let expected = "#[allow(unused)]\ntoken KwZ = \"z\";\n\npub s = pair_Open_Close Newline Indent Dedent;\npair_Open_Close = Open Close;\n";
    assert_eq!(transformed(&format!("{tokens}{rules}"), Reduced), format!("{tokens}{expected}"));
}

#[test]
fn nonassoc_still_rules_sentences_out() {
    let result = grammar(&transformed(r#"precedence { nonassoc "<"; } pub e = e "<" e | "a";"#, Chomsky));
    assert_eq!(language(&result, 7).len(), 2);
}

#[test]
fn losses_are_named() {
    let mut project = project(r#"precedence { left "+"; } pub e = e "+" e | "a";"#);
    crate::transform(&mut project, Bnf);
    let warning = messages(&project);
    assert!(
        warning.contains("the shapes of trees are lost") && warning.contains("without precedence"),
        "{warning}"
    );
}

#[test]
fn many_options_in_a_row_stay_small() {
    assert!(transformed(&format!("pub s = {};", "\"a\"? ".repeat(200)), EpsilonFree).len() < 100_000);
}

#[test]
fn an_exponential_result_stops_at_the_limit() {
    let rules: Vec<String> = (0..40)
        .map(|n| {
            format!(
                "r{n} = r{m} \"a\" \"a\" \"a\" \"a\" \"a\" \"a\" | r{m} \"b\" \"b\" \"b\" \"b\" \"b\" \"b\";",
                m = n + 1
            )
        })
        .collect();
    let mut project = project(&format!("pub {} r40 = \"c\";", rules.concat()));
    assert_eq!(crate::transform(&mut project, Greibach), None);
    assert!(messages(&project).contains("the transformation stopped at the limit of 5000000 symbols"));
}
