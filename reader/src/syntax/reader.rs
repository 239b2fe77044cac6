//! Runs the parser that is generated from `descant.descant`, and does what its actions ask.

use std::collections::HashMap;

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::{FileId, Place};
use descant_runtime::{Errors, Span};

use super::ast::{
    Argument, Atom, Attribute, Count, Expression, ExpressionKind, Item, ItemKind, Name, Separator,
};
use super::generated::{self, Lexeme, TokenKind};
use super::{errors, extensions, lexical, recovery, semicolons};

/// The items of a file.
pub(super) fn read(text: &str, file: FileId, diagnostics: &mut Diagnostics) -> Vec<Item> {
    read_flawless(text, file).unwrap_or_else(|| {
        let errors_before = diagnostics.error_count();
        let items = recovery::read(text, file, diagnostics);
        // Items that are each in order may not be so together, as when a mode is nested to the limit.
        if diagnostics.error_count() == errors_before
            && let Err(list) = parse(text, &mut Reader::new(file, HashMap::new()))
        {
            diagnostics.push(errors::syntax(&list[0], file, true));
        }
        items
    })
}

fn read_flawless(text: &str, file: FileId) -> Option<Vec<Item>> {
    let (docs, lexical_errors) = lexical::inspect(text, file);
    let mut reader = Reader::new(file, docs.outer);
    let items = parse(text, &mut reader).ok()?;
    let is_flawless = lexical_errors.is_empty()
        && reader.errors.is_empty()
        && semicolons::missing_in_blocks(text, file, &items).is_empty();
    let settings = docs.inner.into_iter().map(|line| Item::new(ItemKind::Setting(line)));
    is_flawless.then(|| settings.chain(items).collect_vec())
}

fn parse(text: &str, reader: &mut Reader) -> Result<Vec<Item>, Errors> {
    generated::parse_file_from(text, &extensions::tokens(text), reader)
}

/// The context of the actions.
pub(crate) struct Reader {
    file: FileId,
    /// The `///` comments that are not yet claimed, by the offset of the token that they describe.
    docs: HashMap<u32, Vec<Attribute>>,
    /// What is wrong with literals.
    pub(super) errors: Vec<Diagnostic>,
}

impl Reader {
    pub(super) fn new(file: FileId, docs: HashMap<u32, Vec<Attribute>>) -> Self {
        Self { file, docs, errors: Vec::new() }
    }

    pub(super) fn place(&self, span: Span) -> Place {
        Place { file: self.file, span }
    }

    pub(super) fn attribute(
        &self,
        (name, arguments, block): (Name, Option<Vec<Argument>>, Option<Place>),
        span: Span,
    ) -> Attribute {
        Attribute { name, arguments: arguments.unwrap_or_default(), block, place: self.place(span) }
    }

    /// Adds the doc comments before and among the attributes of what stands at `span`.
    pub(super) fn with_docs(&mut self, mut attributes: Vec<Attribute>, span: Span) -> Vec<Attribute> {
        let ends = attributes.iter().map(|attribute| attribute.place.span.end).collect_vec();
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
            ExpressionKind::Optional(body)
            | ExpressionKind::Repeat { body, .. }
            | ExpressionKind::Counted { body, .. } => Some(body),
            _ => None,
        });
        if inner.count() > limits::SUFFIXES {
            return Err(format!("more than the limit of {} suffixes in a row", limits::SUFFIXES));
        }
        Ok(Expression::new(kind(Box::new(body)), self.place(span)))
    }

    /// `{ body }`, or a count. Until [`Self::with_counts`] gives a count its body, that is its first number.
    #[expect(clippy::option_option, reason = "the comma and the number after it are both optional")]
    pub(super) fn braces(
        &mut self,
        body: Expression,
        most: Option<Option<Atom>>,
        separator: Option<Separator>,
        span: Span,
    ) -> ExpressionKind {
        let number = match &body.kind {
            ExpressionKind::Group(sequences) if sequences.len() == 1 && sequences[0].node.is_none() => {
                match &sequences[0].elements[..] {
                    [
                        only @ Expression {
                            kind: ExpressionKind::Literal(Atom::Number(least)),
                            label: None,
                            ..
                        },
                    ] if only.attributes.is_empty() => Some((*least, only.clone())),
                    _ => None,
                }
            }
            _ => None,
        };
        let (least, most, number) = match (number, most) {
            (None, None) if separator.is_none() => {
                return ExpressionKind::Repeat { body: Box::new(body), at_least_one: false, separator: None };
            }

            (Some((least, number)), None) => (least, Some(least), number),
            (Some((least, number)), Some(None)) => (least, None, number),
            (Some((least, number)), Some(Some(Atom::Number(most)))) => (least, Some(most), number),
            _ => {
                self.errors.push(errors::bad_count(self.place(span)));
                return body.kind;
            }
        };
        ExpressionKind::Counted {
            body: Box::new(number),
            count: Count { least, most, place: self.place(span) },
            separator,
        }
    }

    /// Makes each count a suffix of the element before it. The parser cannot tell it from `{ a }` soon enough.
    pub(super) fn with_counts(&self, written: Vec<Expression>) -> Result<Vec<Expression>, String> {
        let mut elements: Vec<Expression> = Vec::with_capacity(written.len());
        for mut element in written {
            let is_bare = element.label.is_none() && element.attributes.is_empty();
            if let Some(start) = elements.last().filter(|_| is_bare).map(|last| last.place.span.start)
                && let Some(slot) = awaited_body(&mut element, start)
                && let Some(mut body) = elements.pop()
            {
                let (label, attributes) = (body.label.take(), std::mem::take(&mut body.attributes));
                let span = body.place.span;
                // This only checks the number of suffixes.
                if let ExpressionKind::Optional(body) =
                    self.suffixed(body, span, ExpressionKind::Optional)?.kind
                {
                    *slot = *body;
                }
                (element.label, element.attributes) = (label, attributes);
            }
            elements.push(element);
        }
        elements.iter_mut().for_each(lift_guard);
        Ok(elements)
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
        self.errors.push(error);
        Atom::Text(String::new())
    }
}

/// Makes `!(a*)` of `!a*`, which the parser has read as `(!a)*`.
fn lift_guard(outer: &mut Expression) {
    let (ExpressionKind::Optional(operand)
    | ExpressionKind::Repeat { body: operand, .. }
    | ExpressionKind::Counted { body: operand, .. }) = &mut outer.kind
    else {
        return;
    };
    lift_guard(operand);
    let nothing = || ExpressionKind::Group(Vec::new());
    match std::mem::replace(&mut operand.kind, nothing()) {
        ExpressionKind::Guard { body, is_negative } => {
            let place = Place { span: Span::new(body.place.span.start, outer.place.span.end), ..outer.place };
            *operand = body;
            let mut suffixed = Expression::new(std::mem::replace(&mut outer.kind, nothing()), place);
            lift_guard(&mut suffixed);
            outer.kind = ExpressionKind::Guard { body: Box::new(suffixed), is_negative };
        }
        other => operand.kind = other,
    }
}

/// Where the body belongs, if `element` is a count with any further suffixes. They then all begin at `start`.
fn awaited_body(element: &mut Expression, start: u32) -> Option<&mut Expression> {
    let own_start = element.place.span.start;
    let slot = match &mut element.kind {
        ExpressionKind::Counted { body, count, .. } if count.place.span.start == own_start => {
            Some(&mut **body)
        }
        ExpressionKind::Optional(body) | ExpressionKind::Repeat { body, .. }
            if body.place.span.start == own_start =>
        {
            awaited_body(body, start)
        }
        _ => None,
    }?;
    element.place.span.start = start;
    Some(slot)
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
