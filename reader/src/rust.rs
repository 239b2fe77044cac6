//! Reads the Rust inside a grammar, and adapts its paths and lifetimes to the generated code.

use descant_grammar::Rust;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::lists::CollectVec;
use descant_grammar::sorted::SortedMap;
use descant_grammar::sources::{FileId, Place, Sources};
use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;

use crate::syntax::errors;

/// How deep Rust may nest. `syn` recurses at every level, and at every operator of a chain.
const MOST_DEPTH: usize = 600;

/// The tokens of a macro call, each with its end, by their offsets in its text.
pub type MacroTokens = SortedMap<u32, (u32, TokenTree)>;

/// Turns places in a grammar into Rust.
pub(crate) struct RustReader<'a> {
    pub(crate) sources: &'a Sources,
    /// If the main file is the text of a macro call: its tokens, so that rustc's errors point into it.
    pub(crate) macro_tokens: Option<&'a MacroTokens>,
}

impl RustReader<'_> {
    pub(crate) fn block(&self, place: Place) -> Result<Rust, Diagnostic> {
        self.read(place, "block", |tokens| syn::parse2::<syn::Block>(tokens.clone()).map(|_| tokens))
    }

    pub(crate) fn rust_type(&self, place: Place) -> Result<Rust, Diagnostic> {
        self.read(place, "type", |tokens| syn::parse2::<syn::Type>(tokens.clone()).map(|_| tokens))
    }

    pub(crate) fn import(&self, place: Place) -> Result<Rust, Diagnostic> {
        self.read(place, "import", |tokens| {
            syn::parse2::<syn::ItemUse>(quote::quote!(use #tokens;)).map(|_| tokens)
        })
    }

    /// The expressions of a parenthesised list.
    pub(crate) fn arguments(&self, place: Place) -> Result<Vec<Rust>, Diagnostic> {
        let parser = |input: ParseStream<'_>| {
            let inside;
            syn::parenthesized!(inside in input);
            Punctuated::<_, syn::Token![,]>::parse_terminated_with(&inside, expression_tokens)
        };
        let list = parser.parse2(self.tokens(place, "argument list")?);
        let list = list.map_err(|cause| errors::bad_rust(place, "argument list", cause))?;
        Ok(list.into_iter().map(|tokens| Rust { tokens, place }).collect_vec())
    }

    fn read(
        &self,
        place: Place,
        what: &str,
        check: fn(TokenStream) -> syn::Result<TokenStream>,
    ) -> Result<Rust, Diagnostic> {
        let tokens =
            check(self.tokens(place, what)?).map_err(|cause| errors::bad_rust(place, what, cause))?;
        Ok(Rust { tokens, place })
    }

    fn tokens(&self, place: Place, what: &str) -> Result<TokenStream, Diagnostic> {
        let tokens = match self.macro_tokens {
            Some(tokens) if place.file == FileId(0) => {
                let next_from = |offset: u32| {
                    tokens.entries().get(tokens.rank(&offset)).filter(|(start, _)| *start < place.span.end)
                };
                let outermost =
                    std::iter::successors(next_from(place.span.start), |(_, (end, _))| next_from(*end));
                outermost.map(|(_, (_, token))| token.clone()).collect()
            }
            _ => self
                .sources
                .text(place)
                .parse()
                .map_err(|_| errors::bad_rust(place, what, "a token in it is malformed"))?,
        };
        if depth(&tokens) > MOST_DEPTH {
            return Err(errors::rust_too_deep(place, MOST_DEPTH));
        }
        Ok(rewrite(tokens, &relocate))
    }
}

/// Reads an expression, and returns its tokens as they were written.
fn expression_tokens(input: ParseStream<'_>) -> syn::Result<TokenStream> {
    let (mut cursor, mut tokens) = (input.cursor(), TokenStream::new());
    input.parse::<syn::Expr>()?;
    while cursor < input.cursor()
        && let Some((token, rest)) = cursor.token_tree()
    {
        tokens.extend([token]);
        cursor = rest;
    }
    Ok(tokens)
}

/// A bound on the depth of the syntax tree: brackets, and the marks and words since the last `,` or `;`.
fn depth(tokens: &TokenStream) -> usize {
    let (mut deepest, mut pending) = (0, vec![(tokens.clone(), 0)]);
    while let Some((stream, outer)) = pending.pop() {
        let (mut chain, mut open_angles) = (0, 0usize);
        for token in stream {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == ';' => (chain, open_angles) = (0, 0),
                TokenTree::Punct(mark) if mark.as_char() == ',' => chain = open_angles * 4,
                TokenTree::Punct(mark) if mark.as_char() == '<' => {
                    (chain, open_angles) = (chain + 4, open_angles + 1);
                }
                TokenTree::Punct(mark) if mark.as_char() == '>' => {
                    open_angles = open_angles.saturating_sub(1);
                }
                TokenTree::Group(group) => {
                    chain += usize::from(group.delimiter() != Delimiter::Brace);
                    pending.push((group.stream(), outer + chain + 4));
                }
                _ => chain += 1,
            }
            deepest = deepest.max(outer + chain);
        }
    }
    deepest
}

/// Actions live two modules below the one that includes the grammar, to which `self::` and `super::` refer.
fn relocate(before: &[TokenTree], ident: &Ident, after: &[TokenTree]) -> Option<TokenStream> {
    let starts_path = starts_with_path_separator(after) && !ends_in_path_separator(before);
    match ident {
        _ if starts_path && ident == "self" => Some(quote_spanned!(ident.span()=> super::super)),
        _ if starts_path && ident == "super" => Some(quote_spanned!(ident.span()=> super::super::super)),
        _ => None,
    }
}

fn starts_with_path_separator(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Punct(first), TokenTree::Punct(second), ..]
        if first.as_char() == ':' && first.spacing() == Spacing::Joint && second.as_char() == ':')
}

fn ends_in_path_separator(tokens: &[TokenTree]) -> bool {
    starts_with_path_separator(&tokens[tokens.len().saturating_sub(2)..])
}

/// rustc forgets the invisible brackets around a `$value:expr` once a procedural macro has passed them on.
fn lasting_delimiter(group: &Group) -> Delimiter {
    use syn::Expr::{Binary, Cast, Range, Unary};
    let is_loose = || matches!(syn::parse2(group.stream()), Ok(Binary(_) | Cast(_) | Range(_) | Unary(_)));
    if group.delimiter() == Delimiter::None && is_loose() {
        Delimiter::Parenthesis
    } else {
        group.delimiter()
    }
}

/// Replaces identifiers at any depth. `replacement` also sees the tokens before and after each.
fn rewrite(
    tokens: TokenStream,
    replacement: &impl Fn(&[TokenTree], &Ident, &[TokenTree]) -> Option<TokenStream>,
) -> TokenStream {
    let tokens = tokens.into_iter().collect_vec();
    let mut result: Vec<TokenTree> = Vec::with_capacity(tokens.len());
    for (index, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => {
                let mut inner = Group::new(lasting_delimiter(group), rewrite(group.stream(), replacement));
                inner.set_span(group.span());
                result.push(inner.into());
            }
            TokenTree::Ident(ident) => match replacement(&tokens[..index], ident, &tokens[index + 1..]) {
                Some(replaced) => result.extend(replaced),
                None => result.push(token.clone()),
            },
            _ => result.push(token.clone()),
        }
    }
    result.into_iter().collect()
}

/// The code with the identifiers that `replacement` knows replaced.
pub(crate) fn substitute(rust: &Rust, replacement: &impl Fn(&Ident) -> Option<TokenStream>) -> Rust {
    let tokens = rewrite(rust.tokens.clone(), &|before, ident, _| {
        replacement(ident).filter(|_| !ends_in_path_separator(before))
    });
    Rust { tokens, place: rust.place }
}

/// A type with `'src` for each lifetime that `&` or `'_` leaves out. Those in a function's type are its own.
pub(crate) fn borrowing_from_input(rust: Rust) -> Rust {
    if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|word| rust.has_word(word)) {
        return rust;
    }
    Rust { tokens: name_lifetimes(rust.tokens), ..rust }
}

fn name_lifetimes(tokens: TokenStream) -> TokenStream {
    let is_mark =
        |token: &TokenTree, wanted| matches!(token, TokenTree::Punct(mark) if mark.as_char() == wanted);
    let (mut tokens, mut result) = (tokens.into_iter().peekable(), Vec::new());
    while let Some(token) = tokens.next() {
        let source = TokenTree::from(Ident::new("src", token.span()));
        match token {
            // The length of an array, like a block, is an expression.
            _ if is_mark(&token, ';') => result.extend(std::iter::once(token).chain(&mut tokens)),
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                let mut inner = Group::new(group.delimiter(), name_lifetimes(group.stream()));
                inner.set_span(group.span());
                result.push(inner.into());
            }
            TokenTree::Ident(name)
                if name == "_" && result.last().is_some_and(|last| is_mark(last, '\'')) =>
            {
                result.push(source);
            }
            _ if is_mark(&token, '&') && !tokens.peek().is_some_and(|next| is_mark(next, '\'')) => {
                result.extend([
                    Punct::new('&', Spacing::Alone).into(),
                    Punct::new('\'', Spacing::Joint).into(),
                    source,
                ]);
            }
            _ => result.push(token),
        }
    }
    result.into_iter().collect()
}
