//! A grammar over a fixed set of tokens, and its text. Rule `i` is called `ri`, and `r0` is the entry point.
//!
//! Each action writes down its node, span and labelled values; its rule has that as its value, and the context
//! `log` gets a copy.

use std::fmt;

/// Each token's name, and a text for it.
pub(crate) const TOKENS: [(&str, &str); 12] = [
    ("Name", "iffy"),
    ("Number", "42"),
    ("\"if\"", "if"),
    ("\"in\"", "in"),
    ("\"+\"", "+"),
    ("\"++\"", "++"),
    ("\"-\"", "-"),
    ("\"<\"", "<"),
    ("\"(\"", "("),
    ("\")\"", ")"),
    ("\",\"", ","),
    ("\"é\"", "é"),
];

const PRELUDE: &str = r##"use crate::parsers::shown::*;
context log: &mut Vec<String>;
token Name = r"[a-z]+";
token Number = r"[0-9]+(\.[0-9]+)?";
skip Space = r"[ \n]+";
skip Comment = r"#[^\n]*";
every_literal = "if" "in" "+" "++" "-" "<" "(" ")" "," "é";
pair<A, B> -> String = a:A b:B => { node(log, "pair", span, &[&a, &b]) };
"##;

#[derive(Clone, Default)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate setting")]
pub(crate) struct Grammar {
    pub(crate) rules: Vec<Rule>,
    /// Loosest first: a keyword, and tokens. Level `i` also has the name `li`.
    pub(crate) levels: Vec<(&'static str, Vec<usize>)>,
    /// Whether precedence or `#[greedy]` may choose among several trees, or rule out sentences.
    pub(crate) is_resolved: bool,
    /// Whether the method is `lr1` instead of `ll`.
    pub(crate) is_bottom_up: bool,
    /// Whether `ll` must decide by one token.
    pub(crate) has_one_lookahead: bool,
    pub(crate) is_ordered: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Rule {
    pub(crate) alternatives: Vec<Alternative>,
    pub(crate) is_inline: bool,
    pub(crate) is_greedy: bool,
    pub(crate) is_ordered: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Alternative {
    pub(crate) elements: Vec<Element>,
    pub(crate) node: Option<String>,
    pub(crate) level: Option<usize>,
    /// Decides which elements have a label and what it is, so that shared prefixes disagree about both.
    pub(crate) labelling: usize,
}

#[derive(Clone)]
pub(crate) enum Element {
    Token(usize),
    /// `EndOfInput`.
    End,
    Rule(usize),
    Group(Vec<Vec<Self>>),
    Optional(Box<Self>),
    List {
        item: Box<Self>,
        least: usize,
        separator: Option<usize>,
        may_trail: bool,
    },
    /// A use of the template `pair`.
    Pair(Box<[Self; 2]>),
    /// `#[ordered]` on an element.
    Ordered(Box<Self>),
    Gap(Gap),
    /// `&body` or `!body`.
    Ahead {
        body: Box<Self>,
        is_negative: bool,
    },
}

#[derive(Clone, Copy)]
pub(crate) enum Gap {
    Adjacent,
    SameLine,
    NewLine,
}

impl Alternative {
    /// Whether it starts with `rule`, and its other elements.
    pub(crate) fn after_left_operand(&self, rule: usize) -> (bool, &[Element]) {
        match &self.elements[..] {
            [Element::Rule(first), rest @ ..] if *first == rule => (true, rest),
            all => (false, all),
        }
    }

    pub(crate) fn label(&self, position: usize) -> Option<String> {
        let number = self.labelling + position;
        (!number.is_multiple_of(4) && self.elements[position].has_value()).then(|| format!("x{number}"))
    }
}

impl Element {
    pub(crate) fn is_guard(&self) -> bool {
        matches!(self, Self::Gap(_) | Self::Ahead { .. })
    }

    /// Whether the alternatives of every group in it agree on a type.
    pub(crate) fn has_value(&self) -> bool {
        match self {
            Self::Token(_) | Self::End | Self::Rule(_) => true,
            Self::Group(choices) => choices.iter().all(|choice| {
                let parts: Vec<&Self> = choice.iter().filter(|part| !part.is_guard()).collect();
                if choices.len() == 1 {
                    (1..=3).contains(&parts.len()) && parts.iter().all(|part| part.has_value())
                } else {
                    matches!(parts[..], [Self::Token(_) | Self::End])
                }
            }),
            Self::Optional(item) | Self::List { item, .. } | Self::Ordered(item) => item.has_value(),
            Self::Gap(_) | Self::Ahead { .. } => false,
            Self::Pair(pair) => pair.iter().all(Self::has_value),
        }
    }
}

impl Grammar {
    /// The name of an alternative's node, if it makes one.
    pub(crate) fn node(&self, rule: usize, alternative: &Alternative) -> Option<String> {
        alternative.node.clone().or_else(|| (!self.rules[rule].is_inline).then(|| format!("r{rule}")))
    }

    /// The grammar's text without its Rust, which has no bearing on conflicts. It is quicker to check.
    pub(crate) fn outline(&self) -> String {
        let without_action = |line: &str| match (line.find("=> {"), line.rfind('}')) {
            (Some(start), Some(end)) => [&line[..start], &line[end + 1..]].concat(),
            _ => line.to_owned(),
        };
        let lines: Vec<String> =
            self.to_string().replace("-> String", "").lines().skip(2).map(without_action).collect();
        // With an inherited attribute, a conflict draws no search for an LR method that fits.
        lines.join("\n") + if self.is_bottom_up { "" } else { "only_for_ll(unused: u8) = ;" }
    }

    fn alternative(&self, rule: usize, alternative: &Alternative) -> String {
        let mut words: Vec<String> =
            alternative.level.iter().map(|level| format!("#[prec(l{level})]")).collect();
        let mut values = Vec::new();
        for (position, element) in alternative.elements.iter().enumerate() {
            let label = alternative.label(position);
            words.push(
                label.as_ref().map_or_else(|| element.to_string(), |label| format!("{label}:{element}")),
            );
            values.extend(label.map(|label| format!("&{label}")));
        }
        if alternative.elements.is_empty() {
            words.push("()".to_owned());
        }
        let name = self.node(rule, alternative).unwrap_or_default();
        words.push(format!("=> {{ node(log, {name:?}, span, &[{}]) }}", values.join(", ")));
        words.extend(alternative.node.iter().map(|node| format!("@{node}")));
        words.join(" ")
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(PRELUDE)?;
        if self.is_bottom_up {
            writeln!(out, "#![parser(lr1)]")?;
        }
        if self.has_one_lookahead {
            writeln!(out, "#![lookahead(1)]")?;
        }
        if self.is_ordered {
            writeln!(out, "#![ordered]")?;
        }
        for (index, (keyword, tokens)) in self.levels.iter().enumerate() {
            let tokens: Vec<&str> = tokens.iter().map(|&token| TOKENS[token].0).collect();
            writeln!(out, "precedence {{ {keyword} l{index} {}; }}", tokens.join(" "))?;
        }
        for (index, rule) in self.rules.iter().enumerate() {
            let flags = [
                (rule.is_inline, "#[inline] "),
                (rule.is_greedy, "#[greedy] "),
                (rule.is_ordered, "#[ordered] "),
                (index == 0, "pub "),
            ];
            flags.iter().filter(|flag| flag.0).try_for_each(|flag| out.write_str(flag.1))?;
            let alternatives: Vec<String> =
                rule.alternatives.iter().map(|alternative| self.alternative(index, alternative)).collect();
            writeln!(out, "r{index} -> String\n    = {};", alternatives.join("\n    | "))?;
        }
        Ok(())
    }
}

impl fmt::Display for Element {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Token(token) => out.write_str(TOKENS[*token].0),
            Self::End => out.write_str("EndOfInput"),
            Self::Rule(rule) => write!(out, "r{rule}"),
            Self::Group(choices) => {
                // A label keeps a literal in the group's value.
                let part = |(position, part): (usize, &Self)| {
                    if part.is_guard() { part.to_string() } else { format!("part{position}:{part}") }
                };
                let sequence =
                    |parts: &Vec<Self>| parts.iter().enumerate().map(part).collect::<Vec<_>>().join(" ");
                write!(out, "({})", choices.iter().map(sequence).collect::<Vec<_>>().join(" | "))
            }
            Self::Optional(item) => write!(out, "({item})?"),
            Self::List { item, least, separator, may_trail } => {
                write!(out, "({item}){}", ["*", "+"][*least])?;
                let sign = if *may_trail { "%%" } else { "%" };
                separator.iter().try_for_each(|&token| write!(out, " {sign} {}", TOKENS[token].0))
            }
            Self::Pair(pair) => write!(out, "pair<{}, {}>", pair[0], pair[1]),
            Self::Ordered(inner) => write!(out, "(#[ordered] ({inner}))"),
            Self::Gap(Gap::Adjacent) => out.write_str("#[adjacent] ()"),
            Self::Gap(Gap::SameLine) => out.write_str("#[same_line] ()"),
            Self::Gap(Gap::NewLine) => out.write_str("#[new_line] ()"),
            Self::Ahead { body, is_negative } => {
                write!(out, "{}({})", if *is_negative { '!' } else { '&' }, without_labels(&body.to_string()))
            }
        }
    }
}

/// No token has a colon in it, and each label is `part` and a number.
fn without_labels(text: &str) -> String {
    let mut pieces = text.split("part");
    let first = pieces.next();
    first
        .into_iter()
        .chain(pieces.map(|piece| piece.split_once(':').map_or(piece, |parts| parts.1)))
        .collect()
}
