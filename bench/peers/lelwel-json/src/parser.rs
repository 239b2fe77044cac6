//! The generated parser, and the callbacks that it needs.
#![allow(clippy::all, clippy::pedantic)]

use codespan_reporting::diagnostic::Label;
use logos::Logos;

use crate::lexer::Token;

pub type Diagnostic = codespan_reporting::diagnostic::Diagnostic<()>;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = Diagnostic;
    type Context = ();

    fn create_tokens(_: &mut (), text: &'a str, errors: &mut Vec<Diagnostic>) -> (Vec<Token>, Vec<Span>) {
        let (mut kinds, mut spans) = (Vec::new(), Vec::new());
        for (token, span) in Token::lexer(text).spanned() {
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
}

#[cold]
fn error(span: Span, message: String) -> Diagnostic {
    Diagnostic::error().with_message(message).with_label(Label::primary((), span))
}
