//! Finds the end of a token that the DFA has only begun, for a scanner that does not know its language: by the
//! grammar's `extend` blocks, or by a search for a closer.

use core::ops::Range;

use super::dfa::Failures;
use super::{Delimiter, ScannerTables};
use crate::language::{Language, Source};

type Run = fn(u16, &[u8], Option<&str>, Range<usize>) -> Option<usize>;
type Close = fn(&Delimiter, &ScannerTables, &[u8], Range<usize>, &mut Failures) -> Option<usize>;

/// [`Language::extend`] for one input, and [`Delimiter::end`] if the language needs it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extender<'src> {
    /// The input, if it is text. Checking its bytes again for each token would take quadratic time.
    text: Option<&'src str>,
    run: Run,
    pub(super) close: Close,
}

impl<'src> Extender<'src> {
    #[inline]
    pub(crate) fn new<L: Language>(source: &'src L::Source) -> Self {
        let close: Close = if L::HAS_DELIMITERS { Delimiter::end } else { |_, _, _, _, _| None };
        Self { text: source.as_checked_text(), run: run::<L>, close }
    }

    /// The end of the token whose pattern has this outcome at `matched`, unless that is no place in the input.
    pub(super) fn end(self, outcome: u16, bytes: &[u8], matched: Range<usize>) -> Option<usize> {
        let end = matched.end.checked_add((self.run)(outcome, bytes, self.text, matched.clone())?)?;
        self.text.map_or(end <= bytes.len(), |text| text.is_char_boundary(end)).then_some(end)
    }
}

fn run<L: Language>(outcome: u16, bytes: &[u8], text: Option<&str>, matched: Range<usize>) -> Option<usize> {
    let rest = L::Source::part(bytes, text, matched.end..bytes.len())?;
    L::extend(outcome, L::Source::part(bytes, text, matched)?, rest)
}
