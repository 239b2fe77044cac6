//! Runs the parser that is generated from `descant.descant`, and does what its actions ask.

use std::collections::HashMap;

use descant_runtime::Span;

use super::ast::{Argument, Atom, Attribute, Expression, ExpressionKind, Item, ItemKind, Name};
use super::generated::{self, Lexeme, TokenKind};
use super::{errors, lexical};
use crate::diagnostic::Diagnostics;
use crate::limits;
use crate::sources::{FileId, Place};

/// The items of a file, or none if its syntax is wrong.
pub(super) fn read(text: &str, file: FileId, diagnostics: &mut Diagnostics) -> Vec<Item> {
    let errors_before = diagnostics.error_count();
    let docs = lexical::inspect(text, file, diagnostics);
    if diagnostics.error_count() > errors_before {
        return Vec::new();
    }
    let mut reader = Reader { file, docs: docs.outer, diagnostics };
    match generated::parse_file(text, &mut reader) {
        Ok(items) => docs
            .inner
            .into_iter()
            .map(|line| Item { attributes: Vec::new(), kind: ItemKind::Setting(line) })
            .chain(items)
            .collect(),
        Err(list) => {
            for error in &list {
                let bare_action = || {
                    lexical::repetition_around(text, error.span().start)
                        .map(|brace| errors::syntax_in_braces(error, Place { file, span: brace }))
                };
                if let Some(mistake) = errors::foreign_rule(error, file).or_else(bare_action) {
                    diagnostics.push(mistake);
                    break;
                }
                diagnostics.push(errors::syntax(error, text, file));
            }
            Vec::new()
        }
    }
}

/// The context of the actions.
pub(crate) struct Reader<'a> {
    file: FileId,
    /// The `///` comments that are not yet claimed, by the offset of the token that they describe.
    docs: HashMap<u32, Vec<Attribute>>,
    diagnostics: &'a mut Diagnostics,
}

impl Reader<'_> {
    pub(super) fn place(&self, span: Span) -> Place {
        Place { file: self.file, span }
    }

    pub(super) fn attribute(
        &self,
        (name, arguments): (Name, Option<Vec<Argument>>),
        span: Span,
    ) -> Attribute {
        Attribute { name, arguments: arguments.unwrap_or_default(), place: self.place(span) }
    }

    /// Adds the doc comments before and among the attributes of what stands at `span`.
    pub(super) fn with_docs(&mut self, mut attributes: Vec<Attribute>, span: Span) -> Vec<Attribute> {
        let ends: Vec<u32> = attributes.iter().map(|attribute| attribute.place.span.end).collect();
        for offset in std::iter::once(span.start).chain(ends) {
            attributes.extend(self.docs.remove(&offset).into_iter().flatten());
        }
        attributes
    }

    /// Applies `?`, `*` or `+`. Suffixes are read in a loop, so the parser's own limit does not bound their depth.
    pub(super) fn suffixed(
        &self,
        body: Expression,
        span: Span,
        kind: impl FnOnce(Box<Expression>) -> ExpressionKind,
    ) -> Result<Expression, String> {
        let inner = std::iter::successors(Some(&body), |outer| match &outer.kind {
            ExpressionKind::Optional(body) | ExpressionKind::Repeat { body, .. } => Some(body),
            _ => None,
        });
        if inner.count() > limits::SUFFIXES {
            return Err(format!("more than the limit of {} suffixes in a row", limits::SUFFIXES));
        }
        Ok(Expression::new(kind(Box::new(body)), self.place(span)))
    }

    pub(super) fn import(&mut self, path: Lexeme<'_>) -> ItemKind {
        let place = self.place(path.span);
        ItemKind::Import {
            path: if let Atom::Text(path) = self.literal(path) { path } else { path.text.to_owned() },
            place,
        }
    }

    pub(super) fn literal(&mut self, literal: Lexeme<'_>) -> Atom {
        let place = self.place(literal.span);
        let error = match syn::parse_str(literal.text) {
            Ok(syn::Lit::Str(text)) if literal.kind == TokenKind::RawText => {
                return Atom::Regex(text.value());
            }
            Ok(syn::Lit::Str(text)) => return Atom::Text(text.value()),
            Ok(syn::Lit::ByteStr(bytes)) if literal.kind == TokenKind::Text => {
                return Atom::Bytes(bytes.value());
            }
            Ok(syn::Lit::Int(number)) if number.suffix().is_empty() => {
                return Atom::Number(number.base10_parse().unwrap_or(usize::MAX));
            }
            Ok(syn::Lit::Char(character)) => errors::character_literal(place, character.value()),
            Err(_) if literal.kind == TokenKind::Text => {
                errors::bad_escape(self.place(bad_escape(literal).unwrap_or(literal.span)))
            }
            _ => errors::unusable_literal(place),
        };
        self.diagnostics.push(error);
        Atom::Text(String::new())
    }
}

/// The first escape of a string that Rust would refuse.
fn bad_escape(literal: Lexeme<'_>) -> Option<Span> {
    let opener = &literal.text[..=literal.find('"')?];
    let mut start = 0;
    loop {
        start += literal[start..].find('\\')?;
        let rest = &literal[start..literal.len() - 1];
        let length = match rest[1..].chars().next()? {
            'u' if rest[2..].starts_with('{') => rest.find('}').map_or(2, |end| end + 1),
            'x' => 2 + rest[2..].bytes().take(2).take_while(u8::is_ascii_hexdigit).count(),
            other => 1 + other.len_utf8(),
        };
        if syn::parse_str::<syn::Lit>(&format!("{opener}{}\"", &rest[..length])).is_err() {
            return Some(Span::new(
                literal.span.start + start as u32,
                literal.span.start + (start + length) as u32,
            ));
        }
        start += length;
    }
}
