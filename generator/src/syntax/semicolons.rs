//! Finds the `;` that a grammar's author forgot.
//!
//! No word is reserved, so the next item reads as more of this one for a while. The error then shows far from its
//! cause, or not at all.

use descant_runtime::{Errors, Span};

use super::ast::{Atom, Item, ItemKind};
use super::generated::{Token, TokenKind};

/// The places that are tried before one error. Each try reads the whole file.
const MOST_TRIES: usize = 8;
/// The words that start a line of a `precedence` or an `indentation` block.
const LINE_KEYWORDS: [&str; 8] =
    ["left", "right", "nonassoc", "level", "newline", "indent", "dedent", "brackets"];

/// Text with one more `;`, which has taken the place of white space, so that all offsets stay.
pub(super) struct Mended {
    pub(super) text: String,
    pub(super) offset: u32,
    /// Those that are left.
    pub(super) errors: Errors,
}

/// Tries a `;` where an item might start, from the first of `errors` backwards, until `errors_in` finds fewer.
pub(super) fn mend(
    text: &str,
    tokens: &[Token],
    errors: &Errors,
    errors_in: &dyn Fn(&str) -> Errors,
) -> Option<Mended> {
    use TokenKind::{KwContext, KwFragment, KwImport, KwMode, KwPub, KwSkip, KwToken, KwUse};
    let error = errors.first()?.span().start;
    let may_end_item = |pair: &&[Token]| {
        let gap = &text[pair[0].span.end as usize..pair[1].span.start as usize];
        let is_keyword = matches!(
            pair[1].kind,
            KwContext | KwFragment | KwImport | KwMode | KwPub | KwSkip | KwToken | KwUse
        );
        pair[1].span.start <= error
            && !matches!(pair[0].kind, TokenKind::Semicolon | TokenKind::LBrace)
            && gap.starts_with([' ', '\t', '\n'])
            && (is_keyword || gap.contains('\n'))
    };
    tokens.windows(2).rev().filter(may_end_item).take(MOST_TRIES).find_map(|pair| {
        let (mut text, offset) = (text.to_owned(), pair[0].span.end);
        text.replace_range(offset as usize..=offset as usize, ";");
        let left = errors_in(&text);
        let is_better =
            left.len() < errors.len() && left.first().is_none_or(|next| next.span().start > error);
        is_better.then_some(Mended { text, offset, errors: left })
    })
}

/// The places in blocks where one line runs into the next.
pub(super) fn missing_in_blocks(text: &str, items: &[Item]) -> Vec<Span> {
    let mut places = Vec::new();
    for item in items {
        let (ItemKind::Precedence(lines) | ItemKind::Indentation { lines, .. }) = &item.kind else {
            continue;
        };
        for line in lines {
            for three in line.atoms.windows(3) {
                let (end, next) = (three[0].1.span.end, three[1].1.span.start);
                if matches!(&three[1].0, Atom::Name(name) if LINE_KEYWORDS.contains(&name.as_str()))
                    && text[end as usize..next as usize].contains('\n')
                {
                    places.push(Span::new(end, end));
                }
            }
        }
    }
    places
}
