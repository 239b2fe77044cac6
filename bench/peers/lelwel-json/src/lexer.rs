//! JSON's tokens, with white space, which lelwel keeps in its tree.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub enum Token {
    EOF,
    #[token("{")]
    LBrace,
    #[token("}")]
    RBrace,
    #[token("[")]
    LBracket,
    #[token("]")]
    RBracket,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("true")]
    KwTrue,
    #[token("false")]
    KwFalse,
    #[token("null")]
    KwNull,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    String,
    #[regex(r"[ \t\r\n]+")]
    Space,
    Error,
}

impl Token {
    #[inline]
    pub fn is_trivia(self) -> bool {
        self == Self::Space
    }
}
