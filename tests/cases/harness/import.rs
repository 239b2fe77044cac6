//! What becomes of yacc and flex files, judged by what bison and flex themselves make of them.
//!
//! A case is `NAME.y`, `NAME.l` or both, and `NAME.inputs`. `import/_record.py` writes `NAME.recorded.json`: flex's
//! tokens for a scanner alone, or else bison's counts and trees. `imported.rs` says how warnings are marked.

use std::collections::BTreeMap;

use descant_grammar::Method;
use descant_runtime::__internal::{Dynamic, Input, Scanner, Tables};
use descant_workbench::{FactFormat, ParserChoice};
use serde_json::Value;

use crate::case::Case;
use crate::imported::{Imported, Source};
use crate::interpreted::{project, tables, valid_tree};

/// The warnings that say nothing of which texts are accepted.
const ROUTINE: [&str; 5] = [
    "code outside actions is left out",
    "kept only in comments",
    "concerns only the generated code",
    "skips what no rule matches",
    "becomes several tokens",
];

pub(crate) fn run(case: &Case) -> String {
    let sources = ["y", "l"].map(|ending| Source::read(case, ending));
    let [yacc, flex] = sources
        .each_ref()
        .map(|source| source.as_ref().map(|it| (it.name.clone(), it.text.clone().into_bytes())));
    let has_parser = yacc.is_some();
    let imported =
        Imported::new(descant_import::import(yacc, flex, None), sources.iter().flatten(), &ROUTINE);

    let recorded: Value =
        serde_json::from_str(&case.read("recorded.json").expect("nothing is recorded")).unwrap();
    let mut project = project(&imported.grammar);
    if has_parser {
        let tables = tables(&mut project);
        check_counts(&imported.grammar, &recorded);
        let tree = |input: &str, _: &str| {
            valid_tree(&tables, input).map_or("error".to_owned(), |tree| format!("{tree:?}"))
        };
        imported.check_inputs(case, |input| recorded["trees"][input].as_str(), tree);
    } else {
        let tables = project
            .run(descant_automata::scanner_tables)
            .unwrap_or_else(|| panic!("no scanner for\n{}", imported.grammar));
        let mut characters = BTreeMap::new();
        let tokens = |input: &str, expected: &str| tokens(&tables, input, expected, &mut characters);
        imported.check_inputs(case, |input| recorded["tokens"][input].as_str(), tokens);
    }
    imported.snapshot()
}

fn check_counts(grammar: &str, recorded: &Value) {
    let method = Some(ParserChoice::Generated(Method::Lalr));
    let facts = descant_workbench::analyze(&mut project(grammar), method, None, FactFormat::Json).unwrap();
    let ours = &serde_json::from_str::<Value>(&facts).unwrap()["lr"]["lalr"];
    for kind in ["shift_reduce", "reduce_reduce"] {
        assert_eq!(ours[kind], recorded[kind], "the counts of {kind} differ\n{grammar}");
    }
    // Bison has a state after the end of input, and Descant one for each part of a token that is split.
    let split_rules = grammar.split("#[one_token]\n").skip(1).map(|rest| rest.lines().next().unwrap());
    let parts: usize = split_rules.map(|rule| rule.split('|').count()).sum();
    let expected = recorded["states"].as_u64().unwrap() - 1 + parts as u64;
    assert_eq!(ours["states"], expected, "the counts of states differ\n{grammar}");
}

/// The tokens up to the first error, written as they are recorded.
///
/// A token that flex knows as a character has a name here. `characters` pairs each name with the character that
/// `expected` has where the name first turns up, unless another name has that already.
fn tokens(tables: &Tables, input: &str, expected: &str, characters: &mut BTreeMap<String, String>) -> String {
    let tokens = Scanner::new(Dynamic(tables), input.as_bytes()).all_tokens().tokens;
    let mut written = String::new();
    for token in &tokens[..tokens.len() - 1] {
        written += if written.is_empty() { "" } else { ", " };
        let name: &str = &tables.token(token.kind).name;
        let unsplit = name.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('_');
        let name = unsplit.filter(|name| name.starts_with("T_")).unwrap_or(name);
        if name == "ERROR" || name.starts_with("Invalid") {
            return written + "error";
        }
        let character = expected.get(written.len()..).and_then(|rest| rest.get(..=rest.find("' \"")?));
        if let Some(character) =
            character.filter(|character| character.starts_with('\'') && !name.starts_with("T_"))
            && !characters.values().any(|known| known == character)
        {
            characters.entry(name.to_owned()).or_insert_with(|| character.to_owned());
        }
        let text = Value::from(String::from_utf8_lossy(&input.as_bytes()[token.span.range()]));
        written += &[characters.get(name).map_or(name, String::as_str), " ", &text.to_string()].concat();
    }
    written
}
