//! A set of tokens, and its text as a grammar. Token `i` is called `Ti`.

use std::fmt;

#[derive(Clone, Default)]
pub(crate) struct TokenSet {
    pub(crate) is_bytes: bool,
    pub(crate) tokens: Vec<Token>,
    /// Inputs are made of these.
    pub(crate) snippets: Vec<Vec<u8>>,
}

#[derive(Clone)]
pub(crate) struct Token {
    pub(crate) pattern: Pattern,
    pub(crate) is_trivia: bool,
    pub(crate) ignores_case: bool,
    pub(crate) is_initial: bool,
    pub(crate) modes: Vec<&'static str>,
    pub(crate) change: Option<Change>,
}

#[derive(Clone)]
pub(crate) enum Pattern {
    Literal(String),
    Regex(String),
    /// A regex, and then all up to the closer.
    Until(&'static str, &'static str),
    /// `open mark* open until(close marks close)`.
    Echo {
        open: &'static str,
        mark: &'static str,
        close: &'static str,
    },
    Nested(&'static str, &'static str),
}

#[derive(Clone, Copy)]
pub(crate) enum Change {
    Push(&'static str),
    Pop,
    Switch(&'static str),
}

impl Token {
    pub(crate) fn new(pattern: Pattern) -> Self {
        Self {
            pattern,
            is_trivia: false,
            ignores_case: false,
            is_initial: false,
            modes: vec!["main"],
            change: None,
        }
    }
}

/// The entry point `all` takes any tokens, so that the scanner is also run as a parser runs it.
impl fmt::Display for TokenSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}mode Inner {{}}", if self.is_bytes { "#![bytes]\n" } else { "" })?;
        for (index, token) in self.tokens.iter().enumerate() {
            match token.change {
                Some(Change::Push(mode)) => write!(out, "#[push({mode})] ")?,
                Some(Change::Pop) => write!(out, "#[pop] ")?,
                Some(Change::Switch(mode)) => write!(out, "#[switch({mode})] ")?,
                None => {}
            }
            let flags = [(token.ignores_case, "#[ignore_case] "), (token.is_initial, "#[start_of_input] ")];
            flags.iter().filter(|flag| flag.0).try_for_each(|flag| out.write_str(flag.1))?;
            let keyword = if token.is_trivia { "skip" } else { "token" };
            writeln!(out, "#[modes({})] {keyword} T{index} = {};", token.modes.join(", "), token.pattern)?;
        }
        let visible = self.tokens.iter().enumerate().filter(|(_, token)| !token.is_trivia);
        let names: Vec<String> = visible.map(|(index, _)| format!("T{index}")).collect();
        writeln!(out, "pub all = ({})*;", names.join(" | "))
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(text) => write!(out, "{text:?}"),
            Self::Regex(regex) => write!(out, "r#\"{regex}\"#"),
            Self::Until(opener, closer) => write!(out, "r#\"{opener}\"# until({closer:?})"),
            Self::Echo { open, mark, close } => {
                write!(out, "{open:?} marks:{mark:?}* {open:?} until({close:?} marks {close:?})")
            }
            Self::Nested(open, close) => write!(out, "nested({open:?}, {close:?})"),
        }
    }
}
