//! Turns literals and regular expressions into `regex-syntax`'s high-level form, refusing what a DFA cannot honour.

use descant_grammar::Settings;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_runtime::Span;
use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::errors;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Flags {
    is_bytes: bool,
    ignores_case: bool,
}

impl Flags {
    pub(super) fn new(settings: &Settings, ignores_case: bool) -> Self {
        Self { is_bytes: settings.is_bytes, ignores_case }
    }
}

pub(super) fn literal(bytes: &[u8], flags: Flags) -> Hir {
    if !flags.ignores_case {
        return Hir::literal(bytes);
    }
    let fold_byte = |byte: u8| {
        let mut class = ClassBytes::new([ClassBytesRange::new(byte, byte)]);
        class.case_fold_simple();
        Hir::class(Class::Bytes(class))
    };
    let fold_character = |character: char| {
        if flags.is_bytes && character.is_ascii() {
            return fold_byte(character as u8);
        }
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
        class.case_fold_simple();
        Hir::class(Class::Unicode(class))
    };
    let parts = bytes.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(fold_character).chain(chunk.invalid().iter().copied().map(fold_byte))
    });
    Hir::concat(parts.collect_vec())
}

/// Parses the contents of the raw string at `place`.
pub(super) fn parse(text: &str, place: Place, flags: Flags) -> Result<Hir, Diagnostic> {
    // The contents are centred in the literal, but for its `r`.
    let contents_start = place.span.start + (place.span.len().saturating_sub(text.len()) as u32).div_ceil(2);
    let locate = |span: &ast::Span| {
        let offset = |position: ast::Position| place.span.end.min(contents_start + position.offset as u32);
        Place { span: Span::new(offset(span.start), offset(span.end)), ..place }
    };
    let tree = ast::parse::Parser::new()
        .parse(text)
        .map_err(|error| errors::bad_regex(locate(error.span()), error.kind()))?;
    ast::visit(&tree, Restrictions { locate: &locate })?;
    let mut builder = TranslatorBuilder::new();
    builder.utf8(!flags.is_bytes).unicode(!flags.is_bytes).case_insensitive(flags.ignores_case);
    builder
        .build()
        .translate(text, &tree)
        .map_err(|error| errors::untranslatable_regex(locate(error.span()), error.kind()))
}

struct Restrictions<'a> {
    locate: &'a dyn Fn(&ast::Span) -> Place,
}

impl ast::Visitor for Restrictions<'_> {
    type Output = ();
    type Err = Diagnostic;

    fn finish(self) -> Result<(), Diagnostic> {
        Ok(())
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Diagnostic> {
        let flags = match tree {
            Ast::Assertion(assertion) => {
                return Err(errors::regex_assertion((self.locate)(&assertion.span), &assertion.kind));
            }
            Ast::Repetition(repetition) => return self.check_repetition(repetition),
            Ast::Flags(set) => Some(&set.flags),
            Ast::Group(group) => group.flags(),
            _ => None,
        };
        match flags {
            Some(flags) if flags.flag_state(ast::Flag::SwapGreed) == Some(true) => {
                Err(errors::lazy_regex((self.locate)(&flags.span)))
            }
            _ => Ok(()),
        }
    }
}

impl Restrictions<'_> {
    fn check_repetition(&self, repetition: &ast::Repetition) -> Result<(), Diagnostic> {
        use RepetitionRange::{AtLeast, Bounded, Exactly};
        let place = (self.locate)(&repetition.op.span);
        match repetition.op.kind {
            _ if !repetition.greedy => Err(errors::lazy_regex(place)),
            RepetitionKind::Range(Exactly(count) | AtLeast(count) | Bounded(_, count))
                if count > limits::REPEAT_COUNT =>
            {
                Err(errors::repeat_count_too_large(place))
            }
            _ => Ok(()),
        }
    }
}

/// About how much memory a copy takes, in parts.
pub(super) fn size(regex: &Hir) -> usize {
    let own = match regex.kind() {
        HirKind::Literal(literal) => literal.0.len() / 32,
        HirKind::Class(Class::Unicode(class)) => class.ranges().len() / 8,
        _ => 0,
    };
    1 + own + regex.kind().subs().iter().map(size).sum::<usize>()
}

/// One class for a choice among characters and classes. `Hir` joins either kind, but not both, and hundreds of
/// alternatives for an alphabet would make each step of the subset construction as large.
pub(super) fn one_class(choices: &[Hir]) -> Option<Hir> {
    let mut ranges = Vec::new();
    for choice in choices {
        match choice.kind() {
            HirKind::Class(Class::Unicode(class)) => ranges.extend_from_slice(class.ranges()),
            HirKind::Literal(literal) => {
                let only = std::str::from_utf8(&literal.0).ok()?.parse().ok()?;
                ranges.push(ClassUnicodeRange::new(only, only));
            }
            _ => return None,
        }
    }
    Some(Hir::class(Class::Unicode(ClassUnicode::new(ranges))))
}
