//! A grammar over a fixed set of tokens, and its text. Rule `i` is called `ri`, and `r0` is the entry point.
//!
//! Each action writes down its node, span and labelled values; its rule has that as its value, and the context
//! `log` gets a copy.

use std::fmt;

use super::those_set;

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

const RUST_ITEMS: &str = "use crate::parsers::shown::*;\ncontext log: &mut Vec<String>;\n";

const DECLARED_TOKENS: &str = r#"token Name = r"[a-z]+";
token Number = r"[0-9]+(\.[0-9]+)?";
"#;

const TRIVIA_AND_LITERALS: &str = r##"skip Space = r"[ \n]+";
skip Comment = r"#[^\n]*";
every_literal = "if" "in" "+" "++" "-" "<" "(" ")" "," "é";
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

    /// Inside a guard, nothing has a label.
    pub(crate) fn text(&self, has_labels: bool) -> String {
        let text = |element: &Self| element.text(has_labels);
        match self {
            Self::Token(token) => TOKENS[*token].0.to_owned(),
            Self::End => "EndOfInput".to_owned(),
            Self::Rule(rule) => format!("r{rule}"),
            Self::Group(choices) => {
                // A label keeps a literal in the group's value.
                let part = |(position, part): (usize, &Self)| {
                    if has_labels && !part.is_guard() {
                        format!("part{position}:{}", text(part))
                    } else {
                        text(part)
                    }
                };
                let sequence =
                    |parts: &Vec<Self>| parts.iter().enumerate().map(part).collect::<Vec<_>>().join(" ");
                format!("({})", choices.iter().map(sequence).collect::<Vec<_>>().join(" | "))
            }
            Self::Optional(item) => format!("({})?", text(item)),
            Self::List { item, least, separator, may_trail } => {
                let sign = if *may_trail { "%%" } else { "%" };
                let separator =
                    separator.map(|token| format!(" {sign} {}", TOKENS[token].0)).unwrap_or_default();
                format!("({}){}{separator}", text(item), ["*", "+"][*least])
            }
            Self::Pair(pair) => format!("pair<{}, {}>", text(&pair[0]), text(&pair[1])),
            Self::Ordered(inner) => format!("(#[ordered] ({}))", text(inner)),
            Self::Gap(Gap::Adjacent) => "#[adjacent] ()".to_owned(),
            Self::Gap(Gap::SameLine) => "#[same_line] ()".to_owned(),
            Self::Gap(Gap::NewLine) => "#[new_line] ()".to_owned(),
            Self::Ahead { body, is_negative } => {
                format!("{}({})", if *is_negative { '!' } else { '&' }, body.text(false))
            }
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
        // With an inherited attribute, a conflict draws no search for an LR method that fits.
        self.text(DECLARED_TOKENS, false) + if self.is_bottom_up { "" } else { "only_for_ll(unused: u8) = ;" }
    }

    /// The grammar's text with these declarations of tokens.
    pub(super) fn text(&self, tokens: &str, has_rust: bool) -> String {
        let rust = |text| if has_rust { text } else { "" };
        let (ty, action) = (rust(" -> String"), rust(r#" => { node(log, "pair", span, &[&a, &b]) }"#));
        let mut lines = vec![format!(
            "{}{tokens}{TRIVIA_AND_LITERALS}pair<A, B>{ty} = a:A b:B{action};",
            rust(RUST_ITEMS)
        )];
        lines.push(those_set([
            (self.is_bottom_up, "#![parser(lr1)] "),
            (self.has_one_lookahead, "#![lookahead(1)] "),
            (self.is_ordered, "#![ordered] "),
        ]));
        for (index, (keyword, tokens)) in self.levels.iter().enumerate() {
            let tokens: Vec<&str> = tokens.iter().map(|&token| TOKENS[token].0).collect();
            lines.push(format!("precedence {{ {keyword} l{index} {}; }}", tokens.join(" ")));
        }
        for (index, rule) in self.rules.iter().enumerate() {
            let flags = those_set([
                (rule.is_inline, "#[inline] "),
                (rule.is_greedy, "#[greedy] "),
                (rule.is_ordered, "#[ordered] "),
                (index == 0, "pub "),
            ]);
            let alternatives: Vec<String> =
                rule.alternatives.iter().map(|it| self.alternative(index, it, has_rust)).collect();
            lines.push(format!("{flags}r{index}{ty}\n    = {};", alternatives.join("\n    | ")));
        }
        lines.join("\n") + "\n"
    }

    fn alternative(&self, rule: usize, alternative: &Alternative, has_rust: bool) -> String {
        let mut words: Vec<String> =
            alternative.level.iter().map(|level| format!("#[prec(l{level})]")).collect();
        let mut values = Vec::new();
        for (position, element) in alternative.elements.iter().enumerate() {
            let label = alternative.label(position);
            let text = element.text(true);
            words.push(label.as_ref().map_or_else(|| text.clone(), |label| format!("{label}:{text}")));
            values.extend(label.map(|label| format!("&{label}")));
        }
        if alternative.elements.is_empty() {
            words.push("()".to_owned());
        }
        let name = self.node(rule, alternative).unwrap_or_default();
        words.extend(
            has_rust.then(|| format!("=> {{ node(log, {name:?}, span, &[{}]) }}", values.join(", "))),
        );
        words.extend(alternative.node.iter().map(|node| format!("@{node}")));
        words.join(" ")
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text(DECLARED_TOKENS, true))
    }
}
