//! Lets generated code find the end of a sentence, which is several times as fast as a search.
//!
//! A parser that decides by one token stops at the first that cannot continue a sentence. If the tokens before it are
//! one, that is the longest. The scanner must also be one that reads this part alike without the text around it.

use core::ops::Range;

use crate::interpreter::Engine;
use crate::language::{Language, Source};
use crate::parser::{Input, Parser, Sink, Stop};
use crate::scanner::{Cursor, Nesting, PieceScanner, Scanner};
use crate::tables::ParserTables;
use crate::text::{BYTE_ORDER_MARK, Span};

type Recognizer<L> = for<'src> fn(&mut Parser<Scanner<'src, L>, LastEnd>) -> Result<(), Stop>;

/// An entry point of a language.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Entry<L: Language> {
    pub(crate) language: L,
    pub(crate) index: usize,
    /// Its generated rule, if that can find the end of a sentence.
    recognizer: Option<Recognizer<L>>,
}

/// The sink that knows where the last token ended.
#[doc(hidden)]
pub struct LastEnd(usize);

impl Sink for LastEnd {
    #[inline(always)]
    fn token(&mut self, _kind: u16, _start: usize, end: usize) {
        self.0 = end;
    }
}

pub(crate) enum Guess {
    /// The longest sentence, without the trivia around it.
    Found(Range<usize>),
    /// A search would need more text too.
    NeedsMore,
    /// Only a search can tell.
    Unsure,
}

impl<L: Language> Entry<L> {
    #[inline]
    pub fn new(language: L, index: usize, recognizer: Recognizer<L>) -> Self {
        let (scanner, parser) = (&language.tables().scanner, &language.tables().parser);
        let is_plain = parser.lookahead() == 1
            && !matches!(parser, ParserTables::Ordered(_))
            && scanner.layout.is_none()
            && scanner.context.is_none()
            && scanner.mode_changes.is_empty()
            && scanner.trials.is_empty()
            && scanner.line_starts.is_empty()
            && scanner.initial == scanner.starts[0]
            && !scanner.has_extensions();
        Self { language, index, recognizer: is_plain.then_some(recognizer) }
    }

    /// One whose generated code is of no help, or that has none.
    pub fn interpreted(language: L, index: usize) -> Self {
        Self { language, index, recognizer: None }
    }

    /// If `source` `is_whole`, nothing can follow it.
    #[inline]
    pub(crate) fn guess(&self, source: &L::Source, is_whole: bool) -> Guess {
        let Some(recognizer) = self.recognizer.filter(|_| !source.as_ref().starts_with(BYTE_ORDER_MARK))
        else {
            return Guess::Unsure;
        };
        let run = |source| {
            Parser::run_from_start(Scanner::new(self.language, source), self.index, LastEnd(0), recognizer)
        };
        let (start, has_returned, scanner, LastEnd(end)) = run(source);
        if end <= start {
            return Guess::Unsure;
        }
        // An LR parser accepts only at the end of input.
        let is_sentence = has_returned
            || matches!(self.language.tables().parser, ParserTables::Lr(_))
                && run(source.slice(Span::new(0, end as u32))).1;
        if is_sentence && (is_whole || scanner.has_settled(end)) {
            Guess::Found(start..end)
        } else if !is_sentence && !is_whole && self.is_open(source, scanner.current().start) {
            Guess::NeedsMore
        } else {
            Guess::Unsure
        }
    }

    #[cold]
    fn is_open(&self, source: &L::Source, offset: usize) -> bool {
        let mut scanner = PieceScanner::new::<L>(self.language.tables(), source, Nesting::default());
        scanner.scan(Cursor::at(offset as u32), &mut |_| true);
        scanner.is_open()
    }
}
