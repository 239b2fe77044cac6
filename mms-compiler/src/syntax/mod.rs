//! The front end. All scanning and parsing is generated from `mms.descant`.

pub(crate) mod ast;
mod doubts;
mod print;

mod grammar {
    descant_runtime::include_grammar!("mms");
}

use std::fmt::{self, Display};

use descant_runtime::{Lexeme, Span};

pub(crate) use self::doubts::Doubts;
use self::grammar::TokenKind;
use crate::diagnostic::Errors;

pub(crate) fn parse(text: &str) -> Result<ast::Program<'_>, Errors> {
    grammar::parse_program(text, &mut Vec::new()).map_err(|syntax| Errors { syntax, semantic: Vec::new() })
}

/// What is left of a program with these syntax errors, if anything is.
pub(crate) fn recover<'src>(
    text: &'src str,
    errors: &descant_runtime::Errors,
) -> Option<(ast::Program<'src>, Doubts<'src>)> {
    // A stray token between two statements would cost the whole list, so what the repairs delete is left out first.
    let deleted: Vec<Span> =
        errors.iter().flat_map(descant_runtime::Error::repairs).map(descant_runtime::Repair::span).collect();
    let is_kept =
        |token: &grammar::Token| !deleted.iter().any(|span| span.range().contains(&token.span.range().start));
    let (tokens, mut lost): (Vec<_>, _) = (grammar::tokens(text).collect(), Vec::new());
    let kept: Vec<_> = tokens.iter().copied().filter(is_kept).collect();
    let (program, others) = grammar::recover_program_from(text, &kept, &mut lost);
    // Past the hundredth error, the places of repairs are not known.
    let program = program.filter(|_| errors.omitted() + others.omitted() == 0)?;
    Some((program, Doubts::new(text, &tokens, errors.iter().chain(&others), &lost)))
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
