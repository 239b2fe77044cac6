//! A program's compile errors, and the one place that turns them into text.

use descant_runtime::{Diagnostic, LineIndex};

use crate::source::Source;

/// All the errors of a program. Its meaning is checked only if its syntax is right.
pub(crate) enum Errors {
    Syntax(descant_runtime::Errors),
    Semantic(Vec<Diagnostic>),
}

impl Errors {
    pub(crate) fn render(&self, Source { name, text }: &Source, is_colored: bool) -> String {
        match self {
            Self::Syntax(errors) if is_colored => errors.render_colored(name, text),
            Self::Syntax(errors) => errors.render(name, text),
            Self::Semantic(errors) => {
                let lines = LineIndex::new(text);
                let render = if is_colored { Diagnostic::render_colored } else { Diagnostic::render };
                errors.iter().map(|error| render(error, name, &lines)).collect()
            }
        }
    }
}
