//! JSON values by hand-written recursive descent over logos.

use harness::json::{self, Member, Value};
use logos::{Lexer, Logos};

use crate::token::Token;

pub(crate) fn parse(text: &str) -> Option<Value<'_>> {
    let mut parser = Parser(Token::lexer(text));
    let first = parser.next()?;
    let value = parser.value(first)?;
    parser.0.next().is_none().then_some(value)
}

struct Parser<'src>(Lexer<'src, Token>);

impl<'src> Parser<'src> {
    #[inline]
    fn next(&mut self) -> Option<Token> {
        self.0.next()?.ok()
    }

    fn value(&mut self, first: Token) -> Option<Value<'src>> {
        Some(match first {
            Token::LBrace => Value::Object(self.list(Token::RBrace, Self::member)?),
            Token::LBracket => Value::Array(self.list(Token::RBracket, Self::value)?),
            Token::String => Value::String(json::string(self.0.slice())),
            Token::Number => json::number(self.0.slice()),
            Token::KwTrue => Value::Bool(true),
            Token::KwFalse => Value::Bool(false),
            Token::KwNull => Value::Null,
            _ => return None,
        })
    }

    #[inline]
    fn member(&mut self, first: Token) -> Option<Member<'src>> {
        let key = (first == Token::String).then(|| json::string(self.0.slice()))?;
        if self.next()? != Token::Colon {
            return None;
        }
        let first = self.next()?;
        Some((key, self.value(first)?))
    }

    #[inline]
    fn list<T>(&mut self, closer: Token, item: impl Fn(&mut Self, Token) -> Option<T>) -> Option<Vec<T>> {
        let (mut items, mut first) = (Vec::new(), self.next()?);
        if first == closer {
            return Some(items);
        }
        loop {
            items.push(item(self, first)?);
            match self.next()? {
                Token::Comma => first = self.next()?,
                token => return (token == closer).then_some(items),
            }
        }
    }
}
