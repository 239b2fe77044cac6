//! The body of `prefix_` functions.

use alloc::vec::Vec;

use super::incomplete::is_incomplete;
use super::{Entry, Guess, Outcome, Search};
use crate::errors::{Error, Errors};
use crate::language::{Language, Source};
use crate::scanner::{Nesting, PieceScanner};
use crate::text::{Editable, Span};
use crate::token::{LONGEST_INPUT, Token};

/// The scanner sees so many bytes at first, and then ever more. What follows the sentence may be one endless token.
const FIRST_WINDOW: usize = 1024;
const WINDOW_GROWTH: usize = 4;

/// The value and the end of the longest sentence at the start of `source`. `evaluate` gets its text, and its tokens
/// unless scanning that text alone gives them.
///
/// # Errors
/// One syntax error if there is no such sentence, or else those of `evaluate`.
#[doc(hidden)]
pub fn prefix<'src, L: Language, T, E>(
    entry: Entry<L>,
    source: &'src L::Source,
    evaluate: impl FnOnce(&'src L::Source, Option<&[Token<L::TokenKind>]>) -> Result<T, Errors<E>>,
) -> Result<(T, usize), Errors<E>> {
    let (end, tokens) = longest(entry, source).map_err(Errors::typed)?;
    Ok((evaluate(source.slice(Span::new(0, end as u32)), tokens.as_deref())?, end))
}

type Sentence<L> = (usize, Option<Vec<Token<<L as Language>::TokenKind>>>);

fn longest<L: Language>(entry: Entry<L>, source: &L::Source) -> Result<Sentence<L>, Errors> {
    let (tables, length) = (entry.language.tables(), source.as_ref().len());
    // Nobody knows how far an `extend` block reads.
    let mut size = if tables.scanner.has_extensions() { length } else { FIRST_WINDOW };
    let (mut search, mut nesting) = (None, None);
    loop {
        let window = source.slice(Span::new(0, source.floor_boundary(size.min(LONGEST_INPUT)) as u32));
        let is_whole = window.as_ref().len() == length;
        match if search.is_none() { entry.guess(window, is_whole) } else { Guess::Unsure } {
            Guess::Found(range) => return Ok((range.end, None)),
            Guess::NeedsMore => {}
            Guess::Unsure => {
                let search = search.get_or_insert_with(|| Search::for_prefix(tables, entry.index));
                let mut scanner =
                    PieceScanner::new::<L>(tables, window, nesting.take().unwrap_or_else(Nesting::default));
                match search.resume(&mut scanner, is_whole) {
                    Outcome::Found => {
                        let end = search.end().unwrap_or(0);
                        return Ok((end, search.tokens_in(tables, 0, end)));
                    }
                    Outcome::Misfit(misfit) => {
                        let mut errors = Errors::from(search.error(tables, window.as_ref(), 0, misfit));
                        errors.is_incomplete = is_whole
                            && is_incomplete(
                                entry.language,
                                window,
                                entry.index,
                                misfit.token.span.start as usize,
                            );
                        return Err(errors);
                    }
                    Outcome::NeedsMore => nesting = Some(scanner.into_nesting()),
                }
            }
        }
        if size >= LONGEST_INPUT {
            return Err(Error::input_too_long().into());
        }
        size = size.saturating_mul(WINDOW_GROWTH);
    }
}
