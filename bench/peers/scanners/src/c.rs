//! Tokens like those of C, with Unicode identifiers.

use logos::Logos;

use crate::skip_past;

macro_rules! tokens {
    ($($mark:ident $symbols:literal)*; $($keyword:ident $letters:literal)*) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq)]
        #[logos(skip r"[ \t-\r]+")]
        #[logos(skip(r"//[^\n]*", allow_greedy = true))]
        #[logos(skip(r"/\*", |lexer| skip_past(lexer, *b"*/")))]
        pub(crate) enum Token {
            #[regex(r"[_\p{XID_Start}]\p{XID_Continue}*")] Name,
            #[regex(r"([0-9]+|0[xX][0-9a-fA-F]+)[uUlL]*")] Integer,
            #[regex(r"([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?[fFlL]?")] Real,
            #[regex(r#""([^"\\\n]|\\.)*""#)] String,
            #[regex(r"'([^'\\\n]|\\.)+'")] Character,
            $(#[token($symbols)] $mark,)*
            $(#[token($letters)] $keyword,)*
            Error,
        }
    };
}

tokens! {
    LBracket "[" RBracket "]" LParen "(" RParen ")" LBrace "{" RBrace "}" Dot "." MinusGt "->" PlusPlus "++"
    MinusMinus "--" Amp "&" Star "*" Plus "+" Minus "-" Tilde "~" Bang "!" Slash "/" Percent "%" LtLt "<<"
    GtGt ">>" Lt "<" Gt ">" LtEq "<=" GtEq ">=" EqEq "==" BangEq "!=" Caret "^" Pipe "|" AmpAmp "&&"
    PipePipe "||" Question "?" Colon ":" Semicolon ";" DotDotDot "..." Eq "=" StarEq "*=" SlashEq "/="
    PercentEq "%=" PlusEq "+=" MinusEq "-=" LtLtEq "<<=" GtGtEq ">>=" AmpEq "&=" CaretEq "^=" PipeEq "|="
    Comma "," Pound "#" PoundPound "##";

    KwAuto "auto" KwBreak "break" KwCase "case" KwChar "char" KwConst "const" KwContinue "continue"
    KwDefault "default" KwDo "do" KwDouble "double" KwElse "else" KwEnum "enum" KwExtern "extern"
    KwFloat "float" KwFor "for" KwGoto "goto" KwIf "if" KwInline "inline" KwInt "int" KwLong "long"
    KwRegister "register" KwRestrict "restrict" KwReturn "return" KwShort "short" KwSigned "signed"
    KwSizeof "sizeof" KwStatic "static" KwStruct "struct" KwSwitch "switch" KwTypedef "typedef"
    KwUnion "union" KwUnsigned "unsigned" KwVoid "void" KwVolatile "volatile" KwWhile "while"
}
