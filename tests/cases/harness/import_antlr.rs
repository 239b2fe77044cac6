//! What becomes of ANTLR grammars, judged by what ANTLR itself makes of them.
//!
//! A case is `NAME.g4`, perhaps with `NAME.lexer.g4` and `NAME.imported.g4`, and `NAME.inputs`.
//! `import_antlr/_Record.java` writes `NAME.recorded`: each input with its tree from the first rule. `imported.rs` says
//! how warnings are marked.

use std::collections::HashMap;

use descant_import::Origin;
use descant_runtime::__internal::Tables;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::Event;
use serde_json::Value;

use crate::case::Case;
use crate::imported::{Imported, Source};
use crate::interpreted::{project, tables, valid_tree};

pub(crate) fn run(case: &Case) -> String {
    let sources: Vec<Source> = ["g4", "lexer.g4", "imported.g4"]
        .into_iter()
        .filter_map(|ending| Source::read(case, ending))
        .collect();
    let origins = sources.iter().map(|source| Origin::text(&source.name, source.text.as_str())).collect();
    let imported = Imported::new(descant_import::import_antlr(origins, None), &sources, &[]);

    let mut project = project(&imported.grammar);
    let tables = tables(&mut project);
    assert_eq!(project.messages(Severity::Warning, Style::Plain), "", "{}", imported.grammar);
    let recorded = case.read("recorded").expect("nothing is recorded");
    let recorded: HashMap<String, &str> = recorded.lines().map(input_and_tree).collect();
    imported.check_inputs(case, |input| recorded.get(input).copied(), |input, _| shape(&tables, input));
    imported.snapshot()
}

fn input_and_tree(line: &str) -> (String, &str) {
    let mut values = serde_json::Deserializer::from_str(line).into_iter();
    (values.next().unwrap().unwrap(), line[values.byte_offset()..].trim_start())
}

/// The tree without its names.
fn shape(tables: &Tables, input: &str) -> String {
    let Some(tree) = valid_tree(tables, input) else { return "error".to_owned() };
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
    written
}
