//! What a printed file has and tokens cannot hold: comments, and the user's Rust as it was written.
//!
//! The emitter leaves a marker for each, `$("comment")` or `$(file start end ...)`. Nothing else that it writes has a `$`.

use descant_grammar::Rust;
use descant_grammar::sources::{FileId, Place};
use proc_macro2::{Delimiter, Group, Punct, Spacing, TokenStream};
use quote::quote;

use super::{Destination, Emitter, number};

pub(super) enum Marker {
    /// A line comment, between statements.
    Comment(String),
    /// Rust that comes from a place in the grammar.
    Rust(Place, TokenStream),
}

impl Marker {
    /// Reads the group that follows a `$`.
    pub(super) fn read(group: &Group) -> Option<Self> {
        if let Ok(text) = syn::parse2::<syn::LitStr>(group.stream()) {
            return Some(Self::Comment(text.value()));
        }
        let mut tokens = group.stream().into_iter();
        let mut next = || tokens.next()?.to_string().parse().ok();
        let place = Place { file: FileId(next()?), span: descant_runtime::Span::new(next()?, next()?) };
        Some(Self::Rust(place, tokens.collect()))
    }
}

impl Emitter<'_> {
    /// What a file shows as a comment. It must stand where a statement could.
    pub(super) fn comment(&self, text: &str) -> Option<TokenStream> {
        self.marker(quote!(#text))
    }

    /// `tokens`, with the grammar's file and line beside them in a file. rustc shows that in its errors.
    pub(super) fn placed(&self, place: Place, tokens: &TokenStream) -> TokenStream {
        let [file, start, end] = [place.file.0, place.span.start, place.span.end].map(number);
        self.marker(quote!(#file #start #end #tokens)).unwrap_or_else(|| tokens.clone())
    }

    pub(super) fn written(&self, rust: &Rust) -> TokenStream {
        self.placed(rust.place, &rust.tokens)
    }

    fn marker(&self, inside: TokenStream) -> Option<TokenStream> {
        let (dollar, group) = (Punct::new('$', Spacing::Alone), Group::new(Delimiter::Parenthesis, inside));
        matches!(self.destination, Destination::File).then(|| quote!(#dollar #group))
    }
}
