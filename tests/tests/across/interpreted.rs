//! Runs a grammar without compiling it, as the command line does.

use descant_reader::Project;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::__internal::{Dynamic, Interpreter, Recovery, Scanner, Tables};
use descant_runtime::{Errors, Tokens, Tree};

/// What `descant check` says of a grammar, down to the severity `least`.
pub(crate) fn messages(grammar: &str, least: Severity) -> String {
    let mut project = Project::from_text("g.descant", grammar);
    project.run(descant_automata::check);
    project.messages(least, Style::Plain)
}

pub(crate) struct Interpreted(pub(crate) Tables);

impl Interpreted {
    #[track_caller]
    pub(crate) fn new(grammar: &str) -> Self {
        let mut project = Project::from_text("g.descant", grammar);
        let tables = project.run(descant_automata::tables);
        let errors = project.messages(Severity::Error, Style::Plain);
        assert!(errors.is_empty(), "{errors}{grammar}");
        Self(tables.unwrap())
    }

    pub(crate) fn new_if_accepted(grammar: &str) -> Option<Self> {
        Project::from_text("g.descant", grammar).run(descant_automata::tables).map(Self)
    }

    pub(crate) fn tokens<'a>(&'a self, text: &'a [u8]) -> Tokens<'a, Dynamic<'a>> {
        Tokens::new(Dynamic(&self.0), text)
    }

    pub(crate) fn check(&self, text: &[u8]) -> Result<(), Errors> {
        Interpreter::new(0, Recovery::Best).check(&Scanner::new(Dynamic(&self.0), text))
    }

    /// The tree for the first entry point.
    pub(crate) fn tree<'a>(&'a self, text: &'a [u8], recovery: Recovery) -> Tree<'a, Dynamic<'a>> {
        let language = Dynamic(&self.0);
        Interpreter::new(0, recovery).tree(&Scanner::new(language, text))
    }
}
