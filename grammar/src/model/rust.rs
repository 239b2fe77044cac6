//! The Rust inside a grammar: actions, types, arguments and imports.

use std::borrow::Cow;

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::sources::Place;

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
}

/// What Rust calls a name of the grammar: a word that cannot be a raw identifier gets a `_` after it.
pub fn variable_name(name: &str) -> Cow<'_, str> {
    if matches!(name, "_" | "Self" | "crate" | "self" | "super") {
        format!("{name}_").into()
    } else {
        name.into()
    }
}
