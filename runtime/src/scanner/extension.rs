//! Runs a grammar's `extend` blocks for a scanner that knows its input only as bytes.

use core::ops::Range;

use crate::language::{Language, Source};

type Run = fn(u16, &[u8], Option<&str>, Range<usize>) -> Option<usize>;

/// [`Language::extend`] for one input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extender<'src> {
    /// The input, if it is text. Checking its bytes again for each token would take quadratic time.
    text: Option<&'src str>,
    run: Run,
}

impl<'src> Extender<'src> {
    #[inline]
    pub(crate) fn new<L: Language>(source: &'src L::Source) -> Self {
        Self { text: source.as_checked_text(), run: run::<L> }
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
