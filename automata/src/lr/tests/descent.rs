//! LR parsers judged by recursive descent, through the interpreter: the same trees, and the same errors.

use descant_grammar::Method;
use descant_grammar::diagnostic::{Diagnostics, Severity};
use descant_reader::Project;
use descant_runtime::__internal::{
    self as runtime, Dynamic, Interpreter, ParserTables, Recovery, Scanner, Tables,
};
use descant_runtime::Span;

use super::grammar;
use super::random::{Random, rich_grammar, sentence};
use crate::lr::{canonical_plan, dense, method_that_fits};

fn tables(text: &str, method: Method) -> Option<Tables> {
    let mut project = Project::from_text("g.descant", text.replace('\'', "\""));
    project.set_method(method);
    project.run(crate::tables)
}

#[derive(Debug, PartialEq)]
struct Parsed {
    tree: String,
    /// Each with its place and its message.
    errors: Vec<String>,
    /// Its place, and the kinds that could have come.
    first_error: Option<(Span, Vec<String>)>,
}

fn parse(tables: &Tables, input: &str, recovery: Recovery) -> Parsed {
    let (language, text) = (Dynamic(tables), input.as_bytes());
    let tree = Interpreter::new(0, recovery).tree(&Scanner::new(language, text));
    let errors = tree.errors().iter().map(|error| format!("{} {}", error.span(), error.message()));
    let first_error = tree.errors().iter().next().map(|error| (error.span(), error.expected().to_vec()));
    Parsed { tree: format!("{tree:?}"), errors: errors.collect(), first_error }
}

/// The tree from the driver of generated code, unless that stops.
fn drive(tables: &Tables, input: &str) -> Option<String> {
    let mut has_stopped = false;
    let scanner = Scanner::new(Dynamic(tables), input.as_bytes());
    let tree = runtime::tree(scanner, 0, |parser| parser.run_lr(0).inspect_err(|_| has_stopped = true));
    (!has_stopped).then(|| format!("{tree:?}"))
}

/// Deletes, inserts or replaces a letter.
fn mutated(sentence: &str, random: &mut Random) -> String {
    let (start, mut text) = (random.below(sentence.len() + 1), sentence.to_owned());
    let end = (start + random.below(2)).min(sentence.len());
    text.replace_range(start..end, random.pick(&["", "", "a", "b", "c", "d", "e", "f"]));
    text
}

#[test]
fn what_both_methods_take_they_parse_alike() {
    let (mut shared, mut errors) = (0, 0);
    for seed in 0..400 {
        let text = rich_grammar(seed);
        let (grammar, mut random) = (grammar(&text), Random::new(seed));
        let Some(method) = method_that_fits(&grammar) else { continue };
        let (Some(lr), Some(ll)) = (tables(&text, method), tables(&text, Method::Ll)) else { continue };
        shared += 1;
        for _ in 0..8 {
            let sentence = sentence(&grammar, &mut random);
            for input in [mutated(&sentence, &mut random), mutated(&sentence, &mut random), sentence] {
                let [ours, theirs] = [&lr, &ll].map(|tables| parse(tables, &input, Recovery::Escape));
                assert_eq!(ours.first_error, theirs.first_error, "{text} on {input:?}");
                assert!(
                    !ours.errors.is_empty() || ours == theirs,
                    "{text} on {input:?}: {ours:?} {theirs:?}"
                );
                errors += ours.errors.len().min(1);
            }
        }
    }
    assert!(shared > 50 && errors > 500, "{shared} grammars, {errors} errors");
}

#[test]
fn the_driver_agrees_with_the_interpreter_on_dense_and_packed_tables() {
    for seed in 400..600 {
        let text = rich_grammar(seed);
        let (grammar, mut random) = (grammar(&text), Random::new(seed));
        let Some(method) = method_that_fits(&grammar) else { continue };
        let Some(dense) = tables(&text, method) else { continue };
        let mut packed = dense.clone();
        let ParserTables::Lr(parser) = &mut packed.parser else { panic!("not an LR parser") };
        assert!(std::mem::replace(&mut parser.dense, dense::empty()).width > 0);
        for _ in 0..8 {
            let sentence = sentence(&grammar, &mut random);
            for input in [mutated(&sentence, &mut random), sentence] {
                let parsed = parse(&dense, &input, Recovery::None);
                let tree = parsed.errors.is_empty().then_some(parsed.tree);
                assert_eq!(
                    [drive(&dense, &input), drive(&packed, &input)],
                    [tree.clone(), tree],
                    "{text} on {input:?}"
                );
            }
        }
    }
}

#[test]
fn both_methods_repair_a_familiar_language_alike() {
    let text = "precedence { left 'b'; left 'c'; } pub s = statement*;
        statement = 'd' e 'e' | 'f' statement* '}' @block;
        #[describe('an expression')] e = e 'b' e | e 'c' e | '(' e+ % ',' ')' | 'a';";
    let [lr, ll] = [Method::Lalr, Method::Ll].map(|method| tables(text, method).unwrap());
    let (grammar, mut random) = (grammar(text), Random::new(7));
    for _ in 0..300 {
        let input = mutated(&mutated(&sentence(&grammar, &mut random), &mut random), &mut random);
        for recovery in [Recovery::Best, Recovery::Escape] {
            assert_eq!(parse(&lr, &input, recovery), parse(&ll, &input, recovery), "{input:?} {recovery:?}");
        }
    }
}

#[test]
fn merged_states_and_defaults_leave_the_expected_set_exact() {
    let tables = tables("pub s = 'a' x ';' | 'b' x ')'; x = 'n';", Method::Lalr).unwrap();
    assert_eq!(parse(&tables, "an)", Recovery::None).errors, ["2..3 expected `;`, found `)`"]);
}

#[test]
fn the_escape_route_is_the_shortest_for_the_whole_stack() {
    let tables = tables("pub s = x 'c' 'c' 'c' | y 'd'; x = 'a'; y = 'a' 'b';", Method::Lalr).unwrap();
    assert_eq!(parse(&tables, "a", Recovery::Escape).tree, r#"(s (y "a" (MISSING "b")) (MISSING "d"))"#);
}

#[test]
fn a_route_out_of_deep_nesting_closes_every_level() {
    let tables = tables("pub s = '(' s+ % ',' ')' | 'a';", Method::Lalr).unwrap();
    let parsed = parse(&tables, &"(a,".repeat(500), Recovery::Escape);
    assert_eq!((parsed.errors.len(), parsed.tree.matches("MISSING").count()), (1, 501));
}

#[test]
fn the_canonical_parser_looks_as_far_as_it_is_told() {
    let text = "pub s = t*; t = x 'a' 'a' 'b' | y 'a' 'a' 'c' | 'd' 'a' 'e'; x = 'd'; y = 'd';";
    let (rules, mut tables) = (
        grammar(text),
        Project::from_text("g", text.replace('\'', "\"")).run(crate::scanner_tables).unwrap(),
    );
    let plan = |k| canonical_plan(&rules, k, &mut Diagnostics::default());
    assert!(plan(2).is_none());
    tables.parser = ParserTables::Lr(plan(3).unwrap().tables);
    assert_eq!(
        parse(&tables, "daacdaedaab", Recovery::Best).tree,
        r#"(s (t (y "d") "a" "a" "c") (t "d" "a" "e") (t (x "d") "a" "a" "b"))"#
    );
    assert_eq!(parse(&tables, "daae", Recovery::None).errors, ["3..4 expected `b` or `c`, found `e`"]);
}

#[test]
fn an_ll_conflict_names_the_method_that_would_do() {
    let messages = |text: &str| {
        let mut project = Project::from_text("g.descant", text.replace('\'', "\""));
        project.run(crate::check);
        project.diagnostics.sorted(Severity::Error)[0].helps.join("\n")
    };
    assert!(
        messages("pub s = t 'a' | u 'b'; t = 'c'+; u = 'c'+ 'd';")
            .contains("`#![parser(lalr)]` takes this grammar")
    );
    assert!(!messages("pub s = 'a'? 'a'?;").contains("takes this grammar"));
}

#[test]
fn no_conflict_follows_from_another_error() {
    for text in ["pub s = x | y;", "pub s = ('a'?)*;", "#![expect(shift_reduce = 1)] pub s = s '+' s | n;"] {
        let mut project =
            Project::from_text("g.descant", format!("#![parser(lalr)] {}", text.replace('\'', "\"")));
        project.run(crate::check);
        let errors = project.diagnostics.sorted(Severity::Error);
        assert!(
            !errors.is_empty() && errors.iter().all(|error| !error.title.contains("conflict")),
            "{errors:?}"
        );
    }
}
