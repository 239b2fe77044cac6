//! A program's compile errors, and the one place that turns them into text.

use descant_runtime::{Diagnostic, LineIndex};

use crate::source::Source;

/// All the errors of a program.
pub(crate) struct Errors {
    pub syntax: descant_runtime::Errors,
    /// Those of names, types and the dialect.
    pub semantic: Vec<Diagnostic>,
}

impl Errors {
    /// In the order of the source.
    pub(crate) fn render(&self, Source { name, text }: &Source, is_colored: bool) -> String {
        let syntax = |errors: &descant_runtime::Errors| {
            if is_colored { errors.render_colored(name, text) } else { errors.render(name, text) }
        };
        if self.semantic.is_empty() {
            return syntax(&self.syntax);
        }
        let lines = LineIndex::new(text);
        let semantic = if is_colored { Diagnostic::render_colored } else { Diagnostic::render };
        let mut all: Vec<_> = (self.syntax.iter().map(|error| (error.span(), syntax(&error.clone().into()))))
            .chain(self.semantic.iter().map(|error| (error.span(), semantic(error, name, &lines))))
            .collect();
        all.sort_by_key(|(span, _)| span.start);
        all.into_iter().map(|(_, rendered)| rendered).collect()
    }
}
