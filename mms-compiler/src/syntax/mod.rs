//! The front end. All scanning and parsing is generated from `mms.descant`.

pub(crate) mod ast;
mod print;

mod grammar {
    descant_runtime::include_grammar!("mms");
}

use std::fmt::{self, Display};

use descant_runtime::{Lexeme, Span};

use self::grammar::TokenKind;
use crate::diagnostic::Errors;

pub(crate) fn parse(text: &str) -> Result<ast::Program<'_>, Errors> {
    grammar::parse_program(text).map_err(Errors::Syntax)
}

/// The spans of a text's comments, in order.
pub(crate) fn comments(text: &str) -> Vec<Span> {
    let tokens = grammar::tokens(text).with_trivia();
    tokens.filter(|token| token.kind == TokenKind::Comment).map(|token| token.span).collect()
}

/// A text's tokens. They print a line each: span, kind and text.
pub(crate) struct Tokens<'src>(pub &'src str);

impl Tokens<'_> {
    /// Fails if some text is not a token of MMS. The parser supplies the messages.
    pub(crate) fn check(&self) -> Result<(), Errors> {
        use TokenKind::{Error, MalformedIdent, MalformedReal};
        if grammar::tokens(self.0).any(|token| matches!(token.kind, Error | MalformedIdent | MalformedReal)) {
            parse(self.0).map(drop)
        } else {
            Ok(())
        }
    }
}

impl Display for Tokens<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        grammar::tokens(self.0).try_for_each(|token| {
            writeln!(f, "{} {:?} {:?}", token.span, token.kind, &self.0[token.span.range()])
        })
    }
}

impl<'src> From<Lexeme<'src, TokenKind>> for ast::Name<'src> {
    fn from(lexeme: Lexeme<'src, TokenKind>) -> Self {
        Self { text: lexeme.text, span: lexeme.span }
    }
}
