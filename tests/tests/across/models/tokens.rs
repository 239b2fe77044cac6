//! A set of tokens, and its text as a grammar. Token `i` is called `Ti`.

use std::fmt;

use super::those_set;

#[derive(Clone, Default)]
pub(crate) struct TokenSet {
    pub(crate) is_bytes: bool,
    pub(crate) tokens: Vec<Token>,
    /// Inputs are made of these.
    pub(crate) snippets: Vec<Vec<u8>>,
}

#[derive(Clone)]
#[allow(
    clippy::struct_excessive_bools,
    reason = "each is an attribute that a token may have, whatever the others"
)]
pub(crate) struct Token {
    pub(crate) pattern: Pattern,
    pub(crate) is_trivia: bool,
    pub(crate) ignores_case: bool,
    pub(crate) is_initial: bool,
    pub(crate) starts_line: bool,
    /// Only after a literal or a regex.
    pub(crate) look_aheads: Vec<LookAhead>,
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
    BackReference {
        open: &'static str,
        mark: &'static str,
        close: &'static str,
    },
    Nested(&'static str, &'static str),
    /// `"0" first:r"[ak]*" "0" second:r"b?" until(ways, escape)`.
    Closed {
        ways: Vec<Way>,
        escape: Option<&'static str>,
    },
}

pub(crate) const LABELLED_OPENER: &str = "0[ak]*0b?";

/// Regexes that are each followed by the first or the second label, and then the rest.
#[derive(Clone)]
pub(crate) struct Way {
    pub(crate) labelled: Vec<(&'static str, usize)>,
    pub(crate) last: &'static str,
    pub(crate) look_aheads: Vec<LookAhead>,
}

/// `regex`, and after it `inner`; or else perhaps the end of input.
#[derive(Clone)]
pub(crate) struct LookAhead {
    pub(crate) is_negated: bool,
    pub(crate) regex: String,
    pub(crate) inner: Vec<LookAhead>,
    pub(crate) or_end: bool,
}

impl fmt::Display for LookAhead {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (not, end) =
            (if self.is_negated { "not_" } else { "" }, if self.or_end { " | EndOfInput" } else { "" });
        write!(out, " {not}followed_by(r#\"{}\"#{}{end})", self.regex, all(&self.inner))
    }
}

impl fmt::Display for Way {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (regex, label) in &self.labelled {
            write!(out, "r\"{regex}\" {} ", ["first", "second"][*label])?;
        }
        write!(out, "r\"{}\"{}", self.last, all(&self.look_aheads))
    }
}

fn all(look_aheads: &[LookAhead]) -> String {
    look_aheads.iter().map(LookAhead::to_string).collect()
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
            starts_line: false,
            look_aheads: Vec::new(),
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
            let flags = those_set([
                (token.ignores_case, "#[ignore_case] "),
                (token.is_initial, "#[start_of_input] "),
                (token.starts_line, "#[start_of_line] "),
            ]);
            let keyword = if token.is_trivia { "skip" } else { "token" };
            writeln!(
                out,
                "{flags}#[modes({})] {keyword} T{index} = {}{};",
                token.modes.join(", "),
                token.pattern,
                all(&token.look_aheads)
            )?;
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
            Self::BackReference { open, mark, close } => {
                write!(out, "{open:?} marks:{mark:?}* {open:?} until({close:?} marks {close:?})")
            }
            Self::Nested(open, close) => write!(out, "nested({open:?}, {close:?})"),
            Self::Closed { ways, escape } => {
                let ways = ways.iter().map(Way::to_string).collect::<Vec<_>>().join(" | ");
                let escape = escape.map(|escape| format!(", r\"{escape}\"")).unwrap_or_default();
                write!(out, r#""0" first:r"[ak]*" "0" second:r"b?" until({ways}{escape})"#)
            }
        }
    }
}
