//! Finds the longest sentence at the start of a text, of which only a part may be known so far.
//!
//! It takes no token that more text could change. So whatever it finds, it would find in any longer text too.

use alloc::vec::Vec;

use crate::errors::{Error, Expectation, Found};
use crate::interpreter::{Configuration, Origin, Retry};
use crate::language::Kind;
use crate::repair::Expected;
use crate::scanner::{Cursor, PieceScanner};
use crate::tables::{ParserTables, Tables};
use crate::text::Span;
use crate::token::{END, ERROR, RawToken, Token};

/// A misfit is reported with the rest of its line, up to so many bytes. An error token ends there at the latest.
const LONGEST_REST_OF_LINE: usize = 4096;
/// The tokens of a shortest completion that are looked at. An item that nests deeper is skipped by its lines.
const LONGEST_ROUTE: usize = 1024;

pub(crate) struct Search {
    pub(crate) configuration: Configuration,
    /// Those that were taken.
    pub(crate) tokens: Vec<RawToken>,
    longest: Option<Sentence>,
    is_item: bool,
}

/// The first of the tokens that were taken, and then any that have since been scanned otherwise.
struct Sentence {
    count: usize,
    replaced: Vec<RawToken>,
}

pub(crate) enum Outcome {
    /// The `tokens` are now those of the longest sentence.
    Found,
    /// There is none.
    Misfit(Misfit),
    NeedsMore,
}

/// The first token that cannot continue a sentence.
#[derive(Clone, Copy)]
pub(crate) struct Misfit {
    pub(crate) token: RawToken,
    /// The end of the text that shows it.
    pub(crate) shown_until: usize,
}

impl Search {
    /// For the start of a text, which may be a sentence without tokens.
    #[inline]
    pub(crate) fn for_prefix(tables: &Tables, entry: usize) -> Self {
        let mut configuration = Configuration::new(tables, entry, Cursor::default());
        let longest = configuration.can_end(tables).then(|| Sentence { count: 0, replaced: Vec::new() });
        Self { configuration, tokens: Vec::new(), longest, is_item: false }
    }

    /// For an item of a stream, whose text starts with a token.
    #[inline]
    pub(crate) fn for_item(tables: &Tables, entry: usize, cursor: Cursor) -> Self {
        Self {
            configuration: Configuration::new(tables, entry, cursor),
            tokens: Vec::new(),
            longest: None,
            is_item: true,
        }
    }

    /// Goes on in the scanner's text, which starts like the last one. If it `is_whole`, nothing can follow it.
    #[inline]
    pub(crate) fn resume(&mut self, scanner: &mut PieceScanner<'_>, is_whole: bool) -> Outcome {
        let (tables, configuration) = (scanner.tables, &mut self.configuration);
        let misfit = loop {
            let (next, gap) = (configuration.scan(scanner), configuration.gap);
            let is_open = scanner.is_open() && !is_whole;
            if !is_open && next.token.kind != END && configuration.take(scanner, next) {
                if !next.is_trivia {
                    self.tokens.push(next.token);
                    if configuration.can_end(tables) && next.token.span.end > self.tokens[0].span.start {
                        self.longest = Some(Sentence { count: self.tokens.len(), replaced: Vec::new() });
                    }
                } else if self.is_item && self.tokens.is_empty() {
                    configuration.gap = gap;
                }
                continue;
            }
            // A sentence that nothing can continue is certain without the next token.
            let is_sentence =
                self.longest.as_ref().is_some_and(|sentence| sentence.count == self.tokens.len());
            let may_retry = tables.scanner.context.is_some();
            if is_sentence
                && (next.token.kind == END && !is_open
                    || (is_open || may_retry) && !configuration.can_go_on(tables))
            {
                break next.token;
            } else if is_open {
                return Outcome::NeedsMore;
            }
            match configuration.retry(scanner, next.token, is_whole) {
                Retry::WentBack(count) => {
                    let kept = self.tokens.len() - count;
                    if let Some(sentence) = self.longest.as_mut().filter(|sentence| sentence.count > kept) {
                        sentence.replaced.splice(..0, self.tokens[kept..sentence.count].iter().copied());
                        sentence.count = kept;
                    }
                    self.tokens.truncate(kept);
                }
                Retry::Open => return Outcome::NeedsMore,
                Retry::Failed => break next.token,
            }
        };
        if let Some(Sentence { count, replaced }) =
            self.longest.take().filter(|_| !configuration.is_exhausted())
        {
            self.tokens.splice(count.., replaced);
            return Outcome::Found;
        }
        // A retry has used the scanner since.
        configuration.scan(scanner);
        Misfit::new(scanner, configuration.cursor, misfit, is_whole)
            .map_or(Outcome::NeedsMore, Outcome::Misfit)
    }

    /// Where the last token with text ends.
    #[inline]
    pub(crate) fn end(&self) -> Option<usize> {
        self.tokens.iter().rfind(|token| !token.span.is_empty()).map(|last| last.span.end as usize)
    }

    /// The tokens, for the text from `start` to `end`. The off-side rule may have put the last ones beyond it.
    /// `None` if the first reading may scan other tokens than those that were found for all readings together.
    pub(crate) fn tokens_in<K: Kind>(
        &self,
        tables: &Tables,
        start: usize,
        end: usize,
    ) -> Option<Vec<Token<K>>> {
        let moved = |offset: u32| ((offset as usize).clamp(start, end) - start) as u32;
        let token = |token: &RawToken| {
            Token::new(K::from_index(token.kind), Span::new(moved(token.span.start), moved(token.span.end)))
        };
        let may_differ =
            matches!(tables.parser, ParserTables::Ordered(_)) && tables.scanner.context.is_some();
        (!may_differ).then(|| self.tokens.iter().map(token).collect())
    }

    /// The start of a shortest completion of the tokens.
    #[inline]
    pub(crate) fn route(&mut self, tables: &Tables) -> Vec<u16> {
        let Configuration { prefix, stack, .. } = &mut self.configuration;
        tables.parser.route(prefix.state(), stack, LONGEST_ROUTE)
    }

    /// The error at `misfit`, in the part of `text` from `start` on.
    #[inline]
    #[cold]
    pub(crate) fn error(&mut self, tables: &Tables, text: &[u8], start: usize, misfit: Misfit) -> Error {
        let (text, Span { start: first, end }) = (&text[start..misfit.shown_until], misfit.token.span);
        let found = RawToken::new(misfit.token.kind, Span::new(first - start as u32, end - start as u32));
        if self.configuration.is_exhausted() {
            return Error::too_ambiguous(text, found.span);
        }
        let likeliest = self.route(tables).first().copied().unwrap_or(END);
        let Configuration { prefix, stack, cursor, gap, .. } = &mut self.configuration;
        let Expected { kinds, phrases } = Expected::instead_of(
            gap.before(found.kind),
            prefix,
            tables,
            &Origin::Scanner.kinds(tables),
            stack,
        );
        let found = Found { token: found, mode: cursor.mode(), is_joined: false, stands_for_end: false };
        Error::unexpected(
            tables,
            text,
            found,
            &Expectation { kinds: &kinds, phrases: &phrases, likeliest, ..Expectation::default() },
        )
    }
}

impl Misfit {
    /// For the `token` that was last scanned, at `cursor`. `None` while the rest of its line is not known.
    #[inline]
    pub(crate) fn new(
        scanner: &PieceScanner<'_>,
        cursor: Cursor,
        mut token: RawToken,
        is_whole: bool,
    ) -> Option<Self> {
        let (text, start) = (scanner.text, token.span.start as usize);
        let is_continued = |&at: &usize| {
            !scanner.tables.scanner.is_bytes
                && text.get(at).is_some_and(|&byte| crate::text::is_continuation(byte))
        };
        let most =
            (start + LONGEST_REST_OF_LINE..text.len()).find(|at| !is_continued(at)).unwrap_or(text.len());
        let line_end =
            text[start..most.min(text.len())].iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        let end = match line_end {
            Some(distance) => start + distance + 1,
            None if most < text.len() => most,
            None => is_whole.then_some(text.len())?,
        };
        if token.kind == ERROR && !token.span.is_empty() && scanner.examination.unclosed.is_none() {
            token.span.end = scanner.tables.scanner.end_of_error(&text[..end], cursor);
        }
        Some(Self { token, shown_until: end.max(token.span.end as usize) })
    }
}
