//! What the unit tests of several stages share.

use descant_runtime::__private::excerpt::Style;

use crate::diagnostic::{Diagnostics, Severity};
use crate::grammar::{self, Grammar, RustReader};
use crate::sources::Sources;
use crate::syntax::{Loader, Origin};

/// The grammar that `text` defines, whose names must be in order.
pub(crate) fn grammar(text: &str) -> Grammar {
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let items = Loader::new(&mut sources, &mut diagnostics).load(Origin::text("g.descant", text));
    let rust = RustReader { sources: &sources, macro_tokens: None };
    let grammar = items.and_then(|items| grammar::resolve(&items, &rust, &mut diagnostics));
    assert_eq!(diagnostics.render(&sources, Severity::Error, Style::Plain), "");
    grammar.unwrap()
}
