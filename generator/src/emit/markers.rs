//! What a printed file has and tokens cannot hold: comments, and the user's Rust as it was written.
//!
//! The emitter leaves a marker for each, `$(kind file start end ...)`. Nothing else that it writes has a `$`.

use descant_grammar::Rust;
use descant_grammar::sources::{FileId, Place};
use proc_macro2::{Delimiter, Group, Literal, Punct, Spacing, TokenStream, TokenTree};
use quote::quote;

use super::{Destination, Emitter, number};

/// What a piece of the user's Rust is, in Rust's own grammar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fragment {
    Block,
    Expression,
    Type,
    /// An import's path, or several arguments.
    Other,
}

pub(super) enum Marker {
    /// A statement that becomes a line comment.
    Comment(String),
    /// Rust that comes from a place in the grammar.
    Rust(Fragment, Place, TokenStream),
}

impl Marker {
    /// Reads the group that follows a `$`.
    pub(super) fn read(group: &Group) -> Option<Self> {
        let mut tokens = group.stream().into_iter();
        let first = tokens.next()?;
        let Ok(fragment) = first.to_string().parse::<usize>() else {
            return Some(Self::Comment(syn::parse2::<syn::LitStr>(first.into()).ok()?.value()));
        };
        let mut next = || tokens.next()?.to_string().parse().ok();
        let place = Place { file: FileId(next()?), span: descant_runtime::Span::new(next()?, next()?) };
        let fragments = [Fragment::Block, Fragment::Expression, Fragment::Type, Fragment::Other];
        Some(Self::Rust(*fragments.get(fragment)?, place, tokens.collect()))
    }
}

impl Emitter<'_> {
    /// A statement that a file shows as a comment.
    pub(super) fn comment(&self, text: &str) -> Option<TokenStream> {
        let marker = self.marker(Literal::string(text), quote!())?;
        Some(quote!(#marker;))
    }

    /// `tokens`, with the grammar's file and line beside them in a file. rustc shows that in its errors.
    pub(super) fn placed(&self, fragment: Fragment, place: Place, tokens: &TokenStream) -> TokenStream {
        let numbers = [place.file.0, place.span.start, place.span.end].map(number);
        self.marker(number(fragment as u8), quote!(#(#numbers)* #tokens)).unwrap_or_else(|| tokens.clone())
    }

    pub(super) fn written(&self, fragment: Fragment, rust: &Rust) -> TokenStream {
        self.placed(fragment, rust.place, &rust.tokens)
    }

    fn marker(&self, kind: Literal, rest: TokenStream) -> Option<TokenStream> {
        let inside = std::iter::once(TokenTree::from(kind)).chain(rest).collect();
        let (dollar, group) = (Punct::new('$', Spacing::Alone), Group::new(Delimiter::Parenthesis, inside));
        matches!(self.destination, Destination::File).then(|| quote!(#dollar #group))
    }
}
