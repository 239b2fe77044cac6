//! Runs the parser that is generated from `descant.descant`, and does what its actions ask.

use std::collections::HashMap;

use descant_runtime::{Errors, Span};

use super::ast::{Argument, Atom, Attribute, Expression, ExpressionKind, Item, ItemKind, Name};
use super::generated::{self, Lexeme, Token, TokenKind};
use super::{errors, lexical, semicolons};
use crate::diagnostic::Diagnostics;
use crate::limits;
use crate::sources::{FileId, Place};

/// So many forgotten semicolons of a file are sought. Others are left to the repairs of the parser.
const MOST_MENDED: usize = 5;

/// The items of a file, or none if its syntax is wrong.
pub(super) fn read(text: &str, file: FileId, diagnostics: &mut Diagnostics) -> Vec<Item> {
    let errors_before = diagnostics.error_count();
    let docs = lexical::inspect(text, file, diagnostics);
    if diagnostics.error_count() > errors_before {
        return Vec::new();
    }
    let mut reader = Reader { file, docs: docs.outer, diagnostics };
    let items = match generated::parse_file(text, &mut reader) {
        Ok(items) => items,
        Err(errors) => {
            explain(text.to_owned(), errors, file, diagnostics);
            return Vec::new();
        }
    };
    for span in semicolons::missing_in_blocks(text, &items) {
        diagnostics.push(errors::missing_semicolon_in_block(Place { file, span }));
    }
    let settings =
        docs.inner.into_iter().map(|line| Item { attributes: Vec::new(), kind: ItemKind::Setting(line) });
    settings.chain(items).collect()
}

/// Reports the parser's errors, or their causes where those are plain.
fn explain(mut text: String, mut list: Errors, file: FileId, diagnostics: &mut Diagnostics) {
    let errors_in = |text: &str| {
        let mut reader = Reader { file, docs: HashMap::new(), diagnostics: &mut Diagnostics::default() };
        generated::parse_file(text, &mut reader).err().unwrap_or_default()
    };
    let tokens: Vec<Token> = generated::tokens(&text).collect();
    for _ in 0..MOST_MENDED {
        let Some(mended) = semicolons::mend(&text, &tokens, &list, &errors_in) else { break };
        let place = Place { file, span: Span::new(mended.offset, mended.offset) };
        diagnostics.push(errors::missing_semicolon(place, list[0].span()));
        (text, list) = (mended.text, mended.errors);
    }
    let texts: Vec<&str> = tokens.iter().map(|token| &text[token.span.range()]).collect();
    for error in &list {
        let before = &texts[..tokens.partition_point(|token| token.span.start < error.span().start)];
        let bare_action = || {
            lexical::repetition_around(&text, error.span().start)
                .map(|brace| errors::syntax_in_braces(error, Place { file, span: brace }))
        };
        let cause = errors::known_slip(error, before, file)
            .or_else(|| errors::foreign_rule(error, file))
            .or_else(bare_action);
        match cause {
            // Later errors would follow from it.
            Some(cause) => return diagnostics.push(cause),
            None => diagnostics.push(errors::syntax(error, file)),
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
