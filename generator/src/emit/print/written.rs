//! The text for a piece of the user's Rust: the user's own, comments and all, wherever that says what its tokens do.

use descant_grammar::sources::{Place, Sources};
use descant_reader::syntax::{Piece, pieces};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::page::{Origin, Page};
use super::tokens::Tokenizer;
use super::{layout, outline};

/// Rust from the grammar.
pub(super) struct Quotation {
    pub(super) text: String,
    pub(super) origin: Origin,
    pub(super) is_block: bool,
    /// Whether its lines are those of the grammar.
    pub(super) is_verbatim: bool,
}

impl Quotation {
    /// `tokens` are what has become of the text at `place`.
    pub(super) fn new(sources: &Sources, place: Place, tokens: &TokenStream, origin: Origin) -> Self {
        let plain = tokens.to_string();
        let has_these_tokens = |text: &String| {
            text.parse()
                .is_ok_and(|read: TokenStream| read.to_string().replace(' ', "") == plain.replace(' ', ""))
        };
        let verbatim = Some(relocated(sources.text(place))).filter(has_these_tokens);
        let is_verbatim = verbatim.is_some();
        // The layout drops and adds commas and braces, which a macro might mind, and it takes `$` for a marker.
        let laid_out = || (!plain.contains('$')).then(|| formatted(sources, tokens)).filter(has_these_tokens);
        let text = verbatim.or_else(laid_out).unwrap_or(plain);
        let mut trees = tokens.clone().into_iter();
        let is_block = matches!((trees.next(), trees.next()), (Some(TokenTree::Group(only)), None) if only.delimiter() == Delimiter::Brace);
        Self { text, origin, is_block, is_verbatim }
    }
}

/// For tokens that the grammar does not have in this form, such as a type whose lifetimes were filled in.
fn formatted(sources: &Sources, tokens: &TokenStream) -> String {
    let mut page = Page::new(sources, String::new());
    layout::fragment(&mut page, &outline::items(Tokenizer::new(sources).tokens(tokens.clone())).0);
    page.text
}

/// Actions live two modules below the one that `self::` and `super::` refer to.
fn relocated(text: &str) -> String {
    let (mut output, mut rest) = (String::new(), text);
    for (kind, piece) in pieces(text) {
        rest = &rest[piece.len()..];
        let starts_path = kind == Piece::Code && rest.starts_with("::") && !output.ends_with("::");
        output.push_str(match piece {
            "self" if starts_path => "super::super",
            "super" if starts_path => "super::super::super",
            _ => piece,
        });
    }
    output
}
