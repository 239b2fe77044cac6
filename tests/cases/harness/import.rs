//! What becomes of yacc and flex files, judged by what bison and flex themselves make of them.
//!
//! A case is `NAME.y`, `NAME.l` or both, and `NAME.inputs` with a JSON string on each line. `import/_record.py` writes
//! `NAME.recorded.json`: flex's tokens for a scanner alone, or else bison's counts and trees.
//!
//! The import must be right or warn. A line with `/* warns: TEXT */` must draw such a warning, and no other line may
//! draw any but the routine ones. An input must give what is recorded, unless `differs` stands before it.

use std::collections::{BTreeMap, BTreeSet};

use descant_automata::project::Project;
use descant_grammar::Method;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::__internal::{Dynamic, Input, Interpreter, Recovery, Scanner, Tables};
use descant_workbench::{FactFormat, ParserChoice};
use serde_json::Value;

use crate::case::Case;

/// The warnings that say nothing of which texts are accepted.
const ROUTINE: [&str; 5] = [
    "code outside actions is left out",
    "kept only in comments",
    "concerns only the generated code",
    "skips what no rule matches",
    "becomes several tokens",
];

pub(crate) fn run(case: &Case) -> String {
    let files = ["y", "l"].map(|ending| Some((format!("g.{ending}"), case.read(ending)?)));
    let [yacc, flex] = files.clone().map(|file| file.map(|(name, text)| (name, text.into_bytes())));
    let (import, grammar) = descant_import::import(yacc, flex, None);
    let said = import.messages(Severity::Warning, Style::Plain);
    let grammar = grammar.unwrap_or_else(|| panic!("the import fails\n{said}"));
    let warnings = warnings_by_line(&said);
    let is_marked = check_marks(files.iter().flatten(), &warnings, &ROUTINE);

    let recorded: Value =
        serde_json::from_str(&case.read("recorded.json").expect("nothing is recorded")).unwrap();
    let is_parser = files[0].is_some();
    let mut project = Project::from_text("g.descant", grammar.as_str());
    let tables = if is_parser { project.tables() } else { project.scanner_tables() };
    let tables =
        tables.unwrap_or_else(|| panic!("{}{grammar}", project.messages(Severity::Error, Style::Plain)));
    if is_parser {
        check_counts(&grammar, &recorded);
    }
    let mut characters = BTreeMap::new();
    for line in case.read("inputs").expect("there are no inputs").lines() {
        let (input, differs) = line.strip_prefix("differs ").map_or((line, false), |input| (input, true));
        let input: String = serde_json::from_str(input).unwrap();
        let expected = recorded[if is_parser { "trees" } else { "tokens" }][&input].as_str();
        let expected = expected.unwrap_or_else(|| panic!("{input:?} is not recorded"));
        let actual = if is_parser {
            tree(&tables, &input)
        } else {
            tokens(&tables, &input, expected, &mut characters)
        };
        assert!(is_marked || !differs, "{input:?} may differ only in a case that warns");
        assert_eq!(
            actual != expected,
            differs,
            "{input:?} gives\n{actual}\nand is recorded as\n{expected}\n{grammar}"
        );
    }
    snapshot(&warnings, &grammar)
}

pub(crate) fn snapshot(warnings: &BTreeSet<(&str, usize, &str)>, grammar: &str) -> String {
    let listed: Vec<String> =
        warnings.iter().map(|(file, line, title)| format!("{file}:{line}: {title}\n")).collect();
    format!("{}\n{grammar}", listed.concat()).trim_start().to_owned()
}

/// The file, line and title of each warning.
pub(crate) fn warnings_by_line(said: &str) -> BTreeSet<(&str, usize, &str)> {
    let mut warnings = BTreeSet::new();
    for message in said.split("warning: ").skip(1) {
        let title = message.lines().next().unwrap();
        let mut place = message.split_once("--> ").unwrap().1.split(':');
        let (file, first) = (place.next().unwrap(), place.next().unwrap());
        let others = message.split_once("also on line").map_or("", |(_, rest)| rest.lines().next().unwrap());
        let lines = others.split([' ', ',']).chain([first]).filter_map(|line| line.parse().ok());
        warnings.extend(lines.map(|line| (file, line, title)));
    }
    warnings
}

/// Returns whether there are any marks.
pub(crate) fn check_marks<'f>(
    files: impl Iterator<Item = &'f (String, String)>,
    warnings: &BTreeSet<(&str, usize, &str)>,
    routine: &[&str],
) -> bool {
    let mut is_marked = false;
    for (name, text) in files {
        for (number, line) in (1..).zip(text.lines()) {
            let marks: Vec<&str> =
                line.split("/* warns: ").skip(1).map(|mark| mark.split(" */").next().unwrap()).collect();
            let here = warnings.iter().filter(|warning| (warning.0, warning.1) == (name, number));
            let titles: Vec<&str> = here.map(|warning| warning.2).collect();
            for mark in &marks {
                assert!(
                    titles.iter().any(|title| title.contains(mark)),
                    "{name}:{number} lacks `{mark}`: {titles:?}"
                );
            }
            for title in titles {
                let is_foreseen = marks.iter().chain(routine).any(|part| title.contains(part));
                assert!(is_foreseen, "{name}:{number} draws the warning: {title}");
            }
            is_marked |= !marks.is_empty();
        }
    }
    is_marked
}

fn check_counts(grammar: &str, recorded: &Value) {
    let method = Some(ParserChoice::Generated(Method::Lalr));
    let facts = descant_workbench::analyze(
        &mut Project::from_text("g.descant", grammar),
        method,
        None,
        FactFormat::Json,
    )
    .unwrap();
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

fn tree(tables: &Tables, input: &str) -> String {
    let (language, input) = (Dynamic(tables), input.as_bytes());
    let tree = Interpreter::new(0, Recovery::None).tree(&Scanner::new(language, input));
    if tree.errors().is_empty() { format!("{tree:?}") } else { "error".to_owned() }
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
