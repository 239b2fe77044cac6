//! Lua's tokens for logos: [`Bare`] skips trivia, and [`Token`] keeps it, as lelwel needs.
//!
//! Like examples/lua, both read bytes and check escapes. Unlike it, they do not tell the kinds of bad strings apart.

use logos::{Lexer, Logos, Skip};

macro_rules! tokens {
    ($(#[$attribute:meta])* $name:ident { $($trivia:tt)* }) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq)]
        #[logos(utf8 = false)]
        #[logos(subpattern number = r"(?x) ([0-9]+(\.[0-9]*)? | \.[0-9]+) ([eE][+-]?[0-9]+)?
            | 0[xX] ([0-9a-fA-F]+(\.[0-9a-fA-F]*)? | \.[0-9a-fA-F]+) ([pP][+-]?[0-9]+)?")]
        #[logos(subpattern escape = r#"(?x) \\ ([abfnrtv\\"'] | \n\r? | \r\n? | z[\x20\t-\r]* | x[0-9a-fA-F]{2}
            | [01][0-9][0-9] | 2[0-4][0-9] | 25[0-5] | u\{0*[1-7]?[0-9a-fA-F]{1,7}\})"#)]
        #[logos(subpattern short = r"(\\[0-9][0-9]?)*")]
        $(#[$attribute])*
        pub enum $name {
            $($trivia)*
            #[regex(r"[A-Za-z_][A-Za-z0-9_]*")] Name,
            #[regex(r"(?&number)", priority = 9)] Number,
            #[regex(r"(?&number)[A-Za-z0-9_.]+", priority = 1)] MalformedNumber,
            #[regex(r#""([0-9]|(?&short)((?-u:[^"\\\n\r0-9])|(?&escape)))*(?&short)""#)]
            #[regex(r"'([0-9]|(?&short)((?-u:[^'\\\n\r0-9])|(?&escape)))*(?&short)'")]
            String,
            #[regex(r"\[=*\[", |lexer| close_bracket(lexer, "[["))] LongString,
            #[token("and")] KwAnd,
            #[token("break")] KwBreak,
            #[token("do")] KwDo,
            #[token("else")] KwElse,
            #[token("elseif")] KwElseif,
            #[token("end")] KwEnd,
            #[token("false")] KwFalse,
            #[token("for")] KwFor,
            #[token("function")] KwFunction,
            #[token("goto")] KwGoto,
            #[token("if")] KwIf,
            #[token("in")] KwIn,
            #[token("local")] KwLocal,
            #[token("nil")] KwNil,
            #[token("not")] KwNot,
            #[token("or")] KwOr,
            #[token("repeat")] KwRepeat,
            #[token("return")] KwReturn,
            #[token("then")] KwThen,
            #[token("true")] KwTrue,
            #[token("until")] KwUntil,
            #[token("while")] KwWhile,
            #[token("const")] KwConst,
            #[token("close")] KwClose,
            #[token("+")] Plus,
            #[token("-")] Minus,
            #[token("*")] Star,
            #[token("/")] Slash,
            #[token("//")] SlashSlash,
            #[token("%")] Percent,
            #[token("^")] Caret,
            #[token("#")] Pound,
            #[token("&")] Amp,
            #[token("~")] Tilde,
            #[token("|")] Pipe,
            #[token("<<")] LtLt,
            #[token(">>")] GtGt,
            #[token("==")] EqEq,
            #[token("~=")] TildeEq,
            #[token("<=")] LtEq,
            #[token(">=")] GtEq,
            #[token("<")] Lt,
            #[token(">")] Gt,
            #[token("=")] Eq,
            #[token("(")] LParen,
            #[token(")")] RParen,
            #[token("{")] LBrace,
            #[token("}")] RBrace,
            #[token("[")] LBracket,
            #[token("]")] RBracket,
            #[token("::")] ColonColon,
            #[token(";")] Semicolon,
            #[token(":")] Colon,
            #[token(",")] Comma,
            #[token(".")] Dot,
            #[token("..")] DotDot,
            #[token("...")] DotDotDot,
            Error,
        }
    };
}

// A line comment is `--` and the rest of the line, unless that begins with a long bracket.
tokens! {
    #[logos(skip r"[ \t-\r]+")]
    #[logos(skip r"(?-u)--([^\[\n\r][^\n\r]*|\[=*([^=\[\n\r][^\n\r]*)?)?")]
    #[logos(skip(r"--\[=*\[", |lexer| if close_bracket(lexer, "--[[") { Ok(Skip) } else { Err(()) }))]
    Bare {}
}

tokens! {
    Token {
        EOF,
        #[regex(r"[ \t-\r]+")] Space,
        #[regex(r"(?-u)--([^\[\n\r][^\n\r]*|\[=*([^=\[\n\r][^\n\r]*)?)?")] Comment,
        #[regex(r"--\[=*\[", |lexer| close_bracket(lexer, "--[["))] LongComment,
    }
}

impl Token {
    #[inline]
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Space | Self::Comment | Self::LongComment)
    }
}

/// Extends the token over the closing bracket with as many `=` as its opener has, if there is one.
fn close_bracket<'src, T: Logos<'src, Source = [u8]>>(
    lexer: &mut Lexer<'src, T>,
    plain_opener: &str,
) -> bool {
    let (level, rest) = (lexer.span().len() - plain_opener.len(), lexer.remainder());
    let is_closer = |&at: &usize| {
        rest.get(at + level + 1) == Some(&b']') && rest[at + 1..][..level].iter().all(|&byte| byte == b'=')
    };
    let closer = memchr::memchr_iter(b']', rest).find(is_closer);
    lexer.bump(closer.map_or(rest.len(), |at| at + level + 2));
    closer.is_some()
}
