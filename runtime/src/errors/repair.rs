//! The change to an input after which parsing went on.

use alloc::string::String;
use alloc::vec::Vec;

use super::messages::names_of;
use crate::interpreter::Edit;
use crate::tables::Tables;
use crate::text::Span;
use crate::token::RawToken;

/// Tokens that the parser skipped, and tokens that it assumed in their place.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let errors = lists::check_list("[a, b)").unwrap_err();
/// let repair = errors[0].repair().unwrap();
/// assert_eq!(repair.span().range(), 5..6);
/// assert_eq!(repair.deleted(), [")"]);
/// assert_eq!(repair.inserted(), [r#""]""#]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    span: Span,
    deleted: Vec<String>,
    inserted: Vec<String>,
}

impl Repair {
    pub(crate) fn new(tables: &Tables, text: &[u8], tokens: &[RawToken], edit: &Edit) -> Self {
        let after_previous =
            tokens[..edit.index].last().map_or(tokens[0].span.start, |previous| previous.span.end);
        let (mut span, mut deleted) =
            (Span::new(after_previous, after_previous), Vec::with_capacity(edit.deleted));
        for token in &tokens[edit.index..edit.end()] {
            span = if deleted.is_empty() { token.span } else { span.to(token.span) };
            deleted.push(String::from_utf8_lossy(&text[token.span.range()]).into_owned());
        }
        Self { span, deleted, inserted: names_of(tables, &edit.inserted) }
    }

    /// The part of the input that is replaced. It is empty if tokens are only inserted, and may lie before the error.
    #[must_use]
    pub fn span(&self) -> Span {
        self.span
    }

    /// The texts of the skipped tokens.
    #[must_use]
    pub fn deleted(&self) -> &[String] {
        &self.deleted
    }

    /// The kinds of the assumed tokens, as `TokenKind::name` writes them.
    #[must_use]
    pub fn inserted(&self) -> &[String] {
        &self.inserted
    }
}
