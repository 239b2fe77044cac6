//! The text for a piece of the user's Rust: the user's own, comments and all, wherever that says what its tokens do.

use descant_reader::syntax::{Piece, pieces};
use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::markers::Fragment;

/// `text`, with its paths moved as those of `tokens` are. `None` if the two differ in more than that.
pub(super) fn verbatim(text: &str, tokens: &TokenStream) -> Option<String> {
    let squeezed = |tokens: &TokenStream| tokens.to_string().replace(' ', "");
    let text = relocated(text);
    (squeezed(&text.parse().ok()?) == squeezed(tokens)).then_some(text)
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

/// For tokens that the grammar does not have in this form, such as a type whose lifetimes were filled in.
pub(super) fn formatted(fragment: Fragment, tokens: &TokenStream) -> String {
    let item = match fragment {
        Fragment::Block | Fragment::Expression => quote!(const C: T = #tokens;),
        Fragment::Type => quote!(type T = #tokens;),
        Fragment::Other => return tokens.to_string(),
    };
    let printed = syn::parse2(item).map(|file| prettyplease::unparse(&file)).unwrap_or_default();
    let inside = printed.split_once('=').and_then(|(_, rest)| rest.trim().strip_suffix(';'));
    inside.map_or_else(|| tokens.to_string(), str::to_owned)
}
