//! Runs a case's grammar without compiling it.

use descant_reader::Project;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::__internal::{Dynamic, Interpreter, Recovery, Scanner, Tables};
use descant_runtime::Tree;

pub(crate) fn project(grammar: &str) -> Project {
    Project::from_text("g.descant", grammar)
}

/// The tables of a grammar that must have no error.
pub(crate) fn tables(project: &mut Project) -> Tables {
    project
        .run(descant_automata::tables)
        .unwrap_or_else(|| panic!("{}", project.messages(Severity::Error, Style::Plain)))
}

/// The tree for the first entry point, unless the input has an error.
pub(crate) fn valid_tree<'a>(tables: &'a Tables, input: &'a str) -> Option<Tree<'a, Dynamic<'a>>> {
    let tree = Interpreter::new(0, Recovery::None).tree(&Scanner::new(Dynamic(tables), input.as_bytes()));
    tree.errors().is_empty().then_some(tree)
}
