//! What `#[highlight]` and `#[outline]` tell editors. No parser depends on it.

use super::{Element, Grammar, RuleId};

/// The classes of `#[highlight]`: the Language Server Protocol's types of semantic tokens.
#[rustfmt::skip]
pub const HIGHLIGHT_CLASSES: [&str; 23] = [
    "namespace", "type", "class", "enum", "interface", "struct", "type_parameter", "parameter", "variable",
    "property", "enum_member", "event", "function", "method", "macro", "keyword", "modifier", "comment", "string",
    "number", "regexp", "operator", "decorator",
];

/// The kinds of `#[outline]`: the protocol's kinds of symbols, in the order of their numbers.
#[rustfmt::skip]
pub const OUTLINE_KINDS: [&str; 26] = [
    "file", "module", "namespace", "package", "class", "method", "property", "field", "constructor", "enum",
    "interface", "function", "variable", "constant", "string", "number", "boolean", "array", "object", "key", "null",
    "enum_member", "struct", "event", "operator", "type_parameter",
];

/// An alternative whose nodes are listed in an outline.
#[derive(Clone, Debug)]
pub struct Outline {
    pub rule: RuleId,
    pub alternative: usize,
    /// An index into [`OUTLINE_KINDS`].
    pub kind: u8,
    /// That of the elements whose text is shown.
    pub name: String,
}

impl Element {
    /// Its label, or else the name of its rule or token.
    pub fn name<'a>(&'a self, grammar: &'a Grammar) -> Option<&'a str> {
        let rule = self.called_rule().map(|rule| &grammar.rules[rule].base_name);
        let token = self.token().map(|token| &grammar.tokens[token].name);
        self.label.as_ref().map(|label| &label.text).or(rule).or(token).map(String::as_str)
    }
}
