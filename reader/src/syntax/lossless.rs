//! The lossless trees of grammar files, for the formatter and the language server.
//!
//! What calls the rules for trees is `#[inline]`, so that only its callers compile those, and a build script does not.

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::sources::Place;
use descant_runtime::Span;

use super::generated;
pub use super::generated::{NodeKind, Syntax, Token, TokenKind, Tree, tokens};
use super::outline::Outline;
pub use super::semicolons::{INDENTATION_KEYWORDS, PRECEDENCE_KEYWORDS, is_line_keyword};
use super::{extensions, reader, recovery};

pub type Node<'t> = descant_runtime::Node<'t, Syntax>;
pub type Leaf<'t> = descant_runtime::Leaf<'t, Syntax>;
pub type Child<'t> = descant_runtime::Child<'t, Syntax>;

/// What a build would say of the syntax of `text`, as the main file.
pub fn syntax_errors(text: &str) -> Diagnostics {
    let mut diagnostics = Diagnostics::default();
    reader::read(text, Place::START.file, &mut diagnostics);
    diagnostics
}

/// Whether [`tree`] would need no repair.
#[inline]
pub fn parses(text: &str) -> bool {
    generated::check_file_from(text, &extensions::tokens(text)).is_ok()
}

/// The tree of a file or of an item, repaired if need be. A block after `extend` may have an `=>` without text.
#[inline]
pub fn tree(text: &str) -> Tree<'_> {
    generated::tree_file_from(text, &extensions::tokens(text))
}

/// What a string in double quotes stands for.
pub fn string_value(literal: &str) -> Option<String> {
    syn::parse_str::<syn::LitStr>(literal).ok().map(|string| string.value())
}

/// Where the items of a file with syntax errors lie. Repairing each on its own keeps a mistake from spoiling the next.
pub fn item_spans(text: &str) -> Vec<Span> {
    let text = recovery::without_unclosed_strings(text);
    let outline = Outline::new(&text);
    let (mut spans, mut start) = (Vec::new(), 0);
    while start < outline.tokens.len() {
        let end = outline.item_end(start..outline.tokens.len());
        spans.push(outline.span(start..end));
        start = end;
    }
    spans
}
