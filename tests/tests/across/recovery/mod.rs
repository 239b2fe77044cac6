//! `recover_`, `#[recover]` and the item `error`, with both parsing methods.

mod particulars;
mod predicates;
mod properties;

use std::fmt;
use std::num::ParseIntError;

use descant_runtime::Span;

mod ll {
    descant_runtime::include_grammar!("broken_ll");
}

mod lalr {
    descant_runtime::include_grammar!("broken_lalr");
}

mod ordered {
    descant_runtime::include_grammar!("broken_ordered");
}

#[derive(Debug, PartialEq)]
pub(crate) enum Fault<'src> {
    Forbidden(&'src str),
    TooBig,
    Padded,
    Zero,
}

impl fmt::Display for Fault<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{self:?}")
    }
}

impl From<ParseIntError> for Fault<'_> {
    fn from(_: ParseIntError) -> Self {
        Self::TooBig
    }
}

/// The value and the span of each action and stand-in that has run.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Log(Vec<(String, Span)>);

impl Log {
    pub(crate) fn note(&mut self, what: &str, span: Span, parts: &[String]) -> String {
        let value = parts.iter().fold(format!("({what}"), |text, part| text + " " + part) + ")";
        self.0.push((value.clone(), span));
        value
    }
}
