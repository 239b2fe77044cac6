//! What cannot be judged in a program with syntax errors.
//!
//! A repair is a guess. `a[1 2]` may lack a `+` and not a `,`, and `x: integer` among statements may be a declaration. So
//! nothing is said of the phrase around a repair, nor of the names that it may have declared.

use descant_runtime::{Error, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::{Token, TokenKind};

#[derive(Default)]
pub(crate) struct Doubts<'src> {
    /// The phrases around repairs.
    phrases: Vec<Span>,
    /// Names whose declarations may be other than they seem.
    unclear: FxHashSet<&'src str>,
    /// Names that may have a declaration which the tree does not show where it is needed.
    maybe_declared: FxHashSet<&'src str>,
}

impl<'src> Doubts<'src> {
    /// `tokens` are all those of `text`, and `lost` has the spans of the stand-ins.
    pub(super) fn new<'a>(
        text: &'src str,
        tokens: &[Token],
        errors: impl Iterator<Item = &'a Error>,
        lost: &[Span],
    ) -> Self {
        let (mut doubts, mut are_blocks_unclear) = (Self::default(), false);
        for error in errors {
            let at_error = Span::new(error.span().start, error.span().start);
            for repair in error.repairs() {
                let (deleted, inserted) = (repair.deleted(), repair.inserted());
                let mut changed = deleted.iter().chain(inserted).map(|word| word.trim_matches('"'));
                are_blocks_unclear |= changed.clone().any(|word| matches!(word, "begin" | "end" | "proc"));
                // These only part phrases, and leave each as it was written.
                if !deleted.is_empty() || !changed.all(|word| matches!(word, ";" | "." | "end" | "fi" | "od"))
                {
                    doubts.add_phrase(text, tokens, at_error);
                    doubts.add_phrase(text, tokens, repair.span());
                }
            }
        }
        for &span in lost {
            doubts.unclear.extend(declared_names(text, &tokens[indices(tokens, span)]));
        }
        if are_blocks_unclear {
            let mut counts = FxHashMap::<_, usize>::default();
            declared_names(text, tokens).for_each(|name| *counts.entry(name).or_default() += 1);
            doubts.maybe_declared.extend(counts.keys());
            doubts.unclear.extend(counts.into_iter().filter(|&(_, count)| count > 1).map(|(name, _)| name));
        }
        doubts
    }

    /// Widens `span` to the simple statement, the condition or the declaration around it.
    fn add_phrase(&mut self, text: &'src str, tokens: &[Token], span: Span) {
        use TokenKind::{
            Colon, KwArray, KwBegin, KwBoolean, KwDo, KwElse, KwEnd, KwFi, KwInteger, KwOd, KwProc, KwReal,
            KwThen, KwVar, Semicolon,
        };
        let parts = |token: &Token| {
            matches!(token.kind, Semicolon | KwBegin | KwEnd | KwDo | KwOd | KwThen | KwElse | KwFi)
        };
        let inside = indices(tokens, span);
        let start = tokens[..inside.start].iter().rposition(parts).map_or(0, |before| before + 1);
        let end =
            tokens[inside.end..].iter().position(parts).map_or(tokens.len(), |after| inside.end + after);
        let phrase = &tokens[start..end];
        self.phrases.push(phrase.iter().fold(span, |span, token| span.to(token.span)));

        // Text that is no token, such as an unclosed comment, may hold names too.
        let is_separator = |character: char| !character.is_alphanumeric() && character != '_';
        let words = phrase.iter().flat_map(|token| text[token.span.range()].split(is_separator));
        let declares = |token: &Token| {
            matches!(token.kind, KwVar | KwProc | Colon | KwArray | KwInteger | KwReal | KwBoolean)
        };
        if phrase.iter().any(declares) { &mut self.unclear } else { &mut self.maybe_declared }.extend(words);
    }

    /// Whether a complaint about `span` may be due to a repair.
    pub(crate) fn cover(&self, span: Span) -> bool {
        self.phrases.iter().any(|phrase| phrase.start <= span.end && span.start <= phrase.end)
    }

    pub(crate) fn is_unclear(&self, name: &str) -> bool {
        self.unclear.contains(name)
    }

    pub(crate) fn may_be_declared(&self, name: &str) -> bool {
        self.maybe_declared.contains(name)
    }
}

/// Those of the tokens inside `span`.
fn indices(tokens: &[Token], span: Span) -> std::ops::Range<usize> {
    let before = |offset| tokens.partition_point(|token| token.span.start < offset);
    before(span.start)..before(span.end)
}

/// The names that stand as they would in a declaration, or as a label.
fn declared_names<'src>(text: &'src str, tokens: &[Token]) -> impl Iterator<Item = &'src str> {
    tokens.windows(2).filter_map(move |pair| match (pair[0].kind, pair[1].kind) {
        (TokenKind::Ident, TokenKind::Colon) => Some(&text[pair[0].span.range()]),
        (TokenKind::KwProc, TokenKind::Ident) => Some(&text[pair[1].span.range()]),
        _ => None,
    })
}
