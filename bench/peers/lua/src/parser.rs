//! The generated parser, and the callbacks that it needs.
#![allow(clippy::all, clippy::pedantic)]

use codespan_reporting::diagnostic::Label;
use logos::Logos;

use crate::lexer::Token;

pub type Diagnostic = codespan_reporting::diagnostic::Diagnostic<()>;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));

/// What the latest prefix expression can be used as.
#[derive(Default, PartialEq)]
pub enum Prefix {
    #[default]
    Value,
    Variable,
    Statement,
}

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = Diagnostic;
    type Context = Prefix;

    fn create_tokens(_: &mut Prefix, text: &'a str, errors: &mut Vec<Diagnostic>) -> (Vec<Token>, Vec<Span>) {
        let (mut kinds, mut spans) = (Vec::new(), Vec::new());
        for (token, span) in Token::lexer(text.as_bytes()).spanned() {
            kinds.push(token.unwrap_or_else(|()| {
                errors.push(error(span.clone(), "invalid token".into()));
                Token::Error
            }));
            spans.push(span);
        }
        (kinds, spans)
    }

    fn create_diagnostic(&self, span: Span, message: String) -> Diagnostic {
        error(span, message)
    }

    fn action_prefixexp_1(&mut self, _: &mut Vec<Diagnostic>) {
        self.context = Prefix::Variable;
    }

    fn action_prefixexp_2(&mut self, _: &mut Vec<Diagnostic>) {
        self.context = Prefix::Value;
    }

    fn action_prefixexp_3(&mut self, _: &mut Vec<Diagnostic>) {
        self.context = Prefix::Statement;
    }

    fn action_assignment_1(&mut self, _: &mut Vec<Diagnostic>) {
        self.context = Prefix::Statement;
    }

    fn predicate_assignment_1(&self) -> bool {
        self.context == Prefix::Variable
    }

    fn assertion_assignment_1(&self) -> Option<Diagnostic> {
        (self.context != Prefix::Variable).then(|| error(self.span(), "expected a variable".into()))
    }

    fn assertion_assignment_2(&self) -> Option<Diagnostic> {
        (self.context != Prefix::Statement)
            .then(|| error(self.span(), "expected a call or an assignment".into()))
    }

    /// The separator is not the trailing one.
    fn predicate_table_1(&self) -> bool {
        self.peek(1) != Token::RBrace
    }

    /// The name is a key.
    fn predicate_field_1(&self) -> bool {
        self.peek(1) == Token::Eq
    }
}

#[cold]
fn error(span: Span, message: String) -> Diagnostic {
    Diagnostic::error().with_message(message).with_label(Label::primary((), span))
}
