//! What becomes of ANTLR grammars, judged by what ANTLR itself makes of them.
//!
//! A case is `NAME.g4`, perhaps with `NAME.lexer.g4` and `NAME.imported.g4`, and `NAME.inputs` with a JSON string on
//! each line. `import_antlr/_Record.java` writes `NAME.recorded`: each input with its tree from the first rule.
//! Warnings and inputs that differ are marked as for yacc.

use std::collections::HashMap;

use descant_automata::project::Project;
use descant_import::Origin;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::__internal::{Dynamic, Interpreter, Recovery, Scanner, Tables};
use descant_runtime::Event;
use serde_json::Value;

use crate::case::Case;
use crate::import::{check_marks, snapshot, warnings_by_line};

pub(crate) fn run(case: &Case) -> String {
    let read = |ending| Some((format!("g.{ending}"), case.read(ending)?));
    let files: Vec<(String, String)> =
        ["g4", "lexer.g4", "imported.g4"].into_iter().filter_map(read).collect();
    let origins = files.iter().map(|(name, text)| Origin::text(name, text.as_str())).collect();
    let (import, grammar) = descant_import::import_antlr(origins, None);
    let said = import.messages(Severity::Warning, Style::Plain);
    let grammar = grammar.unwrap_or_else(|| panic!("the import fails\n{said}"));
    let warnings = warnings_by_line(&said);
    let is_marked = check_marks(files.iter(), &warnings, &[]);

    let mut project = Project::from_text("g.descant", grammar.as_str());
    let tables = project.tables();
    assert_eq!(project.messages(Severity::Warning, Style::Plain), "", "{grammar}");
    let (tables, recorded) = (tables.unwrap(), case.read("recorded").expect("nothing is recorded"));
    let recorded: HashMap<String, &str> = recorded.lines().map(input_and_tree).collect();
    for line in case.read("inputs").expect("there are no inputs").lines() {
        let (input, differs) = line.strip_prefix("differs ").map_or((line, false), |input| (input, true));
        let input: String = serde_json::from_str(input).unwrap();
        let expected = *recorded.get(&input).unwrap_or_else(|| panic!("{input:?} is not recorded"));
        let actual = shape(&tables, &input);
        assert!(is_marked || !differs, "{input:?} may differ only in a case that warns");
        assert_eq!(
            actual != expected,
            differs,
            "{input:?} gives\n{actual}\nand is recorded as\n{expected}\n{grammar}"
        );
    }
    snapshot(&warnings, &grammar)
}

fn input_and_tree(line: &str) -> (String, &str) {
    let mut values = serde_json::Deserializer::from_str(line).into_iter();
    (values.next().unwrap().unwrap(), line[values.byte_offset()..].trim_start())
}

/// The tree without its names.
fn shape(tables: &Tables, input: &str) -> String {
    let tree = Interpreter::new(0, Recovery::None).tree(&Scanner::new(Dynamic(tables), input.as_bytes()));
    let mut written = String::new();
    for event in tree.walk() {
        if !matches!(event, Event::Leave(_)) && !written.is_empty() && !written.ends_with('(') {
            written.push(' ');
        }
        match event {
            Event::Enter(_) => written.push('('),
            Event::Token(token) => written += &Value::from(&input[token.span().range()]).to_string(),
            Event::Leave(_) => written.push(')'),
        }
    }
    if tree.errors().is_empty() { written } else { "error".to_owned() }
}
