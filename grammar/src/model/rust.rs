//! The Rust inside a grammar: actions, types, arguments and imports.

use std::borrow::Cow;

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;

use super::errors;
use crate::diagnostic::Diagnostic;
use crate::sorted::SortedMap;
use crate::sources::{FileId, Place, Sources};

/// How deep Rust may nest. `syn` and `prettyplease` recurse at every level, and at every operator of a chain.
const MOST_DEPTH: usize = 600;

/// A piece of Rust that is known to parse. Its paths are relative to the module that holds the actions.
#[derive(Clone, Debug)]
pub struct Rust {
    pub tokens: TokenStream,
    pub place: Place,
}

impl Rust {
    /// Whether the code may use the variable `name`, be it only inside a format string.
    pub fn mentions(&self, name: &str) -> bool {
        self.mention(name).is_some()
    }

    /// Where it may use the variable `name`.
    pub fn mention(&self, name: &str) -> Option<Span> {
        let (name, mut span) = (variable_name(name), None);
        self.any(|token| {
            let is_mention = match token {
                TokenTree::Ident(ident) => ident.to_string().trim_start_matches("r#") == name,
                TokenTree::Literal(literal) => {
                    let text = literal.to_string();
                    text.contains(&format!("{{{name}")) || text.contains(&format!("{name}$"))
                }
                _ => false,
            };
            span = is_mention.then(|| token.span());
            is_mention
        });
        span
    }

    /// Whether it has this word or keyword.
    pub fn has_word(&self, word: &str) -> bool {
        self.any(|token| matches!(token, TokenTree::Ident(ident) if ident == word))
    }

    /// A type with `'src` for each lifetime that `&` or `'_` leaves out. Those in a function's type are its own.
    pub(crate) fn borrowing_from_input(self) -> Self {
        if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|word| self.has_word(word)) {
            return self;
        }
        Self { tokens: name_lifetimes(self.tokens), ..self }
    }

    /// The names of the lifetimes in it, without their quotes.
    pub fn lifetimes(&self) -> Vec<String> {
        let (mut names, mut follows_quote) = (Vec::new(), false);
        self.any(|token| {
            if follows_quote {
                names.push(token.to_string());
            }
            follows_quote = matches!(token, TokenTree::Punct(mark) if mark.as_char() == '\'');
            false
        });
        names
    }

    /// Whether any token, at any depth, passes the test.
    pub fn any(&self, mut test: impl FnMut(&TokenTree) -> bool) -> bool {
        let mut pending = vec![self.tokens.clone()];
        while let Some(stream) = pending.pop() {
            for token in stream {
                if test(&token) {
                    return true;
                }
                if let TokenTree::Group(group) = token {
                    pending.push(group.stream());
                }
            }
        }
        false
    }

    /// The code with the identifiers that `replacement` knows replaced.
    pub(crate) fn substitute(&self, replacement: &impl Fn(&Ident) -> Option<TokenStream>) -> Self {
        let tokens = rewrite(self.tokens.clone(), &|before, ident, _| {
            replacement(ident).filter(|_| !ends_in_path_separator(before))
        });
        Self { tokens, place: self.place }
    }
}

/// What Rust calls a name of the grammar: a word that cannot be a raw identifier gets a `_` after it.
pub fn variable_name(name: &str) -> Cow<'_, str> {
    if matches!(name, "_" | "Self" | "crate" | "self" | "super") {
        format!("{name}_").into()
    } else {
        name.into()
    }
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

/// The tokens of a macro call, each with its end, by their offsets in its text.
pub type MacroTokens = SortedMap<u32, (u32, TokenTree)>;

/// Turns places in a grammar into Rust.
pub struct RustReader<'a> {
    pub sources: &'a Sources,
    /// If the main file is the text of a macro call: its tokens, so that rustc's errors point into it.
    pub macro_tokens: Option<&'a MacroTokens>,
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
        Ok(list.into_iter().map(|tokens| Rust { tokens, place }).collect())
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
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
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
