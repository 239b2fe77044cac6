//! MMS's tokens, as the compiler's grammar has them.

use logos::Logos;

use crate::skip_past;

macro_rules! tokens {
    ($($mark:ident $symbols:literal)*; $($keyword:ident $letters:literal)*) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq)]
        #[logos(skip r"[ \t-\r]+")]
        #[logos(skip(r"\(\*", |lexer| skip_past(lexer, *b"*)")))]
        pub(crate) enum Token {
            #[regex(r"[A-Za-z](_?[A-Za-z0-9])*")] Name,
            #[regex(r"[0-9]+")] Integer,
            #[regex(r"[0-9]+\.[0-9]*|\.[0-9]+")] Real,
            $(#[token($symbols)] $mark,)*
            $(#[token($letters)] $keyword,)*
            Error,
        }
    };
}

tokens! {
    LParen "(" RParen ")" Star "*" Plus "+" Comma "," Minus "-" Dot "." Slash "/" Colon ":" ColonEq ":="
    Semicolon ";" Lt "<" LtEq "<=" LtGt "<>" Eq "=" EqGt "=>" Gt ">" GtEq ">=" LBracket "[" RBracket "]";

    KwAnd "and" KwArray "array" KwBegin "begin" KwBoolean "boolean" KwDo "do" KwElse "else" KwEnd "end"
    KwFalse "false" KwFi "fi" KwGoto "goto" KwIf "if" KwIn "in" KwInteger "integer" KwNot "not" KwOd "od"
    KwOf "of" KwOr "or" KwOut "out" KwProc "proc" KwProgram "program" KwReal "real" KwThen "then"
    KwTrue "true" KwVar "var" KwWhile "while"
}
