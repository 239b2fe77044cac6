//! Warns of what is valid, but more likely a habit from another notation than what its author means.

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sources::Sources;

use super::errors;
use crate::syntax::ast::{Atom, Expression, ExpressionKind, Item, ItemKind, Name, Sequence, Token};

/// A rule, a token or a fragment.
struct Definition<'a> {
    name: &'a Name,
    alternatives: &'a [Sequence],
    is_rule: bool,
}

pub(super) fn report(items: &[Item], sources: &Sources, diagnostics: &mut Diagnostics) {
    let (mut wrapped, mut uses_ebnf) = (Vec::new(), false);
    for definition in items.iter().flat_map(Item::flattened).filter_map(definition) {
        let whole = only_element(definition.alternatives).filter(|only| only.label.is_none());
        for expression in descendants(definition.alternatives) {
            let is_whole = whole.is_some_and(|whole| std::ptr::eq(whole, expression));
            // A suffix starts where its body does, and a bracket before it.
            let is_bracketed = |body: &Expression| {
                sources.text(expression.place).starts_with(['{', '['])
                    && body.place.span.start > expression.place.span.start
            };
            match &expression.kind {
                ExpressionKind::Repeat { body, .. } if is_whole && is_bracketed(body) => {
                    wrapped.push((definition.name, expression.place, is_one_name(body)));
                }
                ExpressionKind::Repeat { body, .. } | ExpressionKind::Optional(body) => {
                    uses_ebnf |= is_bracketed(body);
                }
                ExpressionKind::Literal(Atom::Text(text)) if looks_like_regex(text, definition.is_rule) => {
                    let written = sources.text(expression.place);
                    if !written.starts_with(r#""\u"#) && !written.starts_with(r#""\x"#) {
                        diagnostics.push(errors::literal_like_regex(
                            expression.place,
                            written,
                            text,
                            definition.is_rule,
                        ));
                    }
                }
                _ => {}
            }
        }
    }
    // Who writes `[a]` or `{a}` elsewhere knows what they mean, and `list = { item };` is common in EBNF.
    if !uses_ebnf && wrapped.iter().any(|&(.., is_one_name)| !is_one_name) {
        for (name, braces, _) in wrapped {
            diagnostics.push(errors::braces_around_body(name, braces));
        }
    }
}

fn definition(item: &Item) -> Option<Definition<'_>> {
    match &item.kind {
        ItemKind::Rule(rule) => {
            Some(Definition { name: &rule.name, alternatives: &rule.alternatives, is_rule: true })
        }
        ItemKind::Token(Token { name, pattern: Some(pattern), .. })
        | ItemKind::Fragment { name, pattern } => {
            Some(Definition { name, alternatives: alternatives(pattern), is_rule: false })
        }
        _ => None,
    }
}

fn alternatives(group: &Expression) -> &[Sequence] {
    if let ExpressionKind::Group(alternatives) = &group.kind { alternatives } else { &[] }
}

fn only_element(alternatives: &[Sequence]) -> Option<&Expression> {
    if let [only] = alternatives
        && let [element] = &only.elements[..]
    {
        Some(element)
    } else {
        None
    }
}

fn is_one_name(group: &Expression) -> bool {
    only_element(alternatives(group))
        .is_some_and(|only| matches!(only.kind, ExpressionKind::Reference { .. }))
}

/// What follows `extend` may be Rust, and is left out.
fn elements(sequence: &Sequence) -> &[Expression] {
    match &sequence.elements[..] {
        [before @ .., Expression { kind: ExpressionKind::Reference { name, .. }, .. }, _]
            if name.text == "extend" =>
        {
            before
        }
        all => all,
    }
}

fn descendants(alternatives: &[Sequence]) -> impl Iterator<Item = &Expression> {
    let mut pending = alternatives.iter().flat_map(elements).collect_vec();
    std::iter::from_fn(move || {
        let expression = pending.pop()?;
        match &expression.kind {
            ExpressionKind::Group(inner) => {
                pending.extend(inner.iter().flat_map(elements));
            }
            ExpressionKind::Reference { arguments: parts, .. } | ExpressionKind::Tuple(parts) => {
                pending.extend(parts);
            }
            ExpressionKind::Optional(body) | ExpressionKind::Guard { body, .. } => pending.push(body),
            ExpressionKind::Repeat { body, separator, .. }
            | ExpressionKind::Counted { body, separator, .. } => {
                pending.push(body);
                pending.push_all(separator.as_ref().map(|separator| &*separator.expression));
            }
            ExpressionKind::Literal(_) | ExpressionKind::Action(_) | ExpressionKind::Predicate(_) => {}
        }
        Some(expression)
    })
}

/// Operators such as `[]`, `++`, `.*` and `[*]` are made of the same marks, so this asks for what no operator has.
fn looks_like_regex(text: &str, is_in_rule: bool) -> bool {
    /// Longer text is data, and searching it from each bracket would be slow.
    const LONGEST: usize = 500;
    if text.len() > LONGEST || !text.contains(['[', '+', '*', '|']) {
        return false;
    }
    let is_repeated = |rest: &str| rest.starts_with(['+', '*']);
    let has_class =
        text.match_indices('[').filter_map(|(at, _)| text[at + 1..].split_once(']')).any(|(class, rest)| {
            has_range(class)
                || class.len() > 1
                    && (class.starts_with('^') || is_repeated(rest) || class.contains(['\t', '\n', '\\']))
                || !is_in_rule && matches!(class, "+-" | "-+" | "*/" | "eE")
        });
    let has_repeated_shorthand =
        [r"\d", r"\w", r"\s", r"\S"].iter().any(|shorthand| text.split(shorthand).skip(1).any(is_repeated));
    let is_repeated_space =
        text.strip_suffix(['+', '*']).is_some_and(|space| !space.is_empty() && space.trim().is_empty());
    let is_line_comment =
        text.strip_suffix(".*").is_some_and(|opener| matches!(opener, "//" | "#" | "--" | ";" | "%"));
    let is_word = |word: &str| !word.is_empty() && word.chars().all(char::is_alphanumeric);
    let is_choice_of_words = text.contains('|') && text.split('|').all(is_word);
    let is_quoted_anything = ["\".*\"", "'.*'"].contains(&text);
    (has_class
        || has_repeated_shorthand
        || is_line_comment
        || is_choice_of_words
        || is_quoted_anything
        || is_repeated_space && !is_in_rule)
        && regex_syntax::ast::parse::Parser::new().parse(text).is_ok()
}

/// Whether the inside of a class has a range like `a-z` or `1-9`, and not just a hyphen as in `[re-run]`.
fn has_range(class: &str) -> bool {
    ["a-z", "A-Z", "0-9"].iter().any(|range| class.contains(range))
        || matches!(class.as_bytes(), [low, b'-', high, ..] if low < high && low.is_ascii_alphanumeric() && high.is_ascii_alphanumeric() && (class.len() == 3 || low.is_ascii_digit() || *low | 0x20 == b'a' && high | 0x20 == b'f'))
}
