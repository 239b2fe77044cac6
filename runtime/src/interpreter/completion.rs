//! What can come at a place in an input: the body of `expected_` functions.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::borrow::Borrow;

use super::diagnose::Place;
use super::engine::{Engine, Stack};
use super::segment::Segment;
use super::tape::{Origin, Tape};
use super::{Interpreter, Recovery};
use crate::errors::Errors;
use crate::gap::Gap;
use crate::language::{Kind, Language};
use crate::parser::Input;
use crate::repair::{Certainty, Expected, LastMistake};
use crate::scanner::{Cursor, Nesting, PieceScanner, Scanner};
use crate::tables::{ParserTables, Tables};
use crate::text::{Editable, Span, lines};
use crate::token::{END, ERROR, LONGEST_INPUT, RawToken};

/// What can be written at a place in an input.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// use lists::TokenKind::{LBracket, Name};
///
/// let completion = lists::expected_list("[a, bcd]", 6);
/// assert_eq!(completion.kinds(), [Name, LBracket]);
/// assert_eq!(completion.word().range(), 4..7);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion<TokenKind> {
    kinds: Vec<TokenKind>,
    word: Span,
}

impl<TokenKind> Completion<TokenKind> {
    /// The kinds that can stand in place of [`word`](Self::word), in the order of their enum. None inside a comment.
    #[must_use]
    pub fn kinds(&self) -> &[TokenKind] {
        &self.kinds
    }

    /// The token that is being typed, with any part of it after the place. If there is none, this is the empty span there.
    #[must_use]
    pub fn word(&self) -> Span {
        self.word
    }
}

/// What can come at `offset`, which is first moved back to a place in the input.
#[doc(hidden)]
pub fn completion<L: Language>(
    language: L,
    source: &L::Source,
    entry: usize,
    offset: usize,
) -> Completion<L::TokenKind> {
    let (tables, text) = (language.tables(), source.as_ref());
    if text.len() >= LONGEST_INPUT - PROBE.len() {
        return Completion { kinds: Vec::new(), word: Span::default() };
    }
    let caret = Caret::new(text, source.floor_boundary(offset));
    let ask = |source: &L::Source| {
        let mut tape = Scanner::new(language, source).tape(&language, None);
        let (kinds, index) =
            Interpreter::new(entry, Recovery::Best).expected_at(tables, source.as_ref(), &mut tape, caret);
        let word =
            tape.scanned.tokens.get(index).map(|token| token.span).filter(|word| word.start < caret.offset);
        (!caret.is_in_comment(language, source, &tape, index)).then_some((kinds, word))
    };
    let here = Span::new(caret.offset, caret.offset);
    let Some((mut kinds, word)) = ask(source) else { return Completion { kinds: Vec::new(), word: here } };
    // Indents and dedents come with the first token of a line, so a line that has none yet is given one.
    let starts_line = || lines::line_before(text, caret.offset as usize).trim_ascii().is_empty();
    if tables.scanner.layout.is_some() && word.is_none() && starts_line() {
        let mut probed = source.to_owned();
        let probe = L::Source::from_text(PROBE);
        L::Source::replace(&mut probed, caret.offset as usize..caret.offset as usize, probe);
        kinds = ask(probed.borrow()).unwrap_or_default().0;
    }
    let word = word.unwrap_or(here);
    Completion { kinds: kinds.into_iter().map(Kind::from_index).collect(), word }
}

/// Text that is hardly trivia in any language.
const PROBE: &str = "\u{1} ";

/// The place that is asked about.
#[derive(Clone, Copy)]
struct Caret {
    offset: u32,
    follows_word_character: bool,
}

impl Caret {
    #[inline]
    fn new(text: &[u8], offset: usize) -> Self {
        let last = text[offset.saturating_sub(4)..offset].utf8_chunks().last();
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let follows_word_character =
            last.is_some_and(|chunk| chunk.invalid().is_empty() && chunk.valid().ends_with(is_word));
        Self { offset: offset as u32, follows_word_character }
    }

    /// Whether `token` comes before it, and is not being typed.
    #[inline]
    fn follows(self, tables: &Tables, text: &[u8], RawToken { kind, span }: RawToken) -> bool {
        if span.end != self.offset || kind == END {
            return span.end < self.offset && kind != END;
        } else if span.is_empty() {
            // The off-side rule ends lines and blocks at the end of input, but the text may go on.
            return (span.end as usize) < text.len();
        }
        let token = tables.token(kind);
        let is_word = self.follows_word_character && (token.literal.is_empty() || token.is_keyword());
        !is_word && kind != ERROR && !token.is_mistake
    }

    /// Whether it lies in trivia other than white space, between the token `index` and the one before it.
    fn is_in_comment<L: Language>(
        self,
        language: L,
        source: &L::Source,
        tape: &Tape<'_>,
        index: usize,
    ) -> bool {
        let (tables, text, scanned) = (language.tables(), source.as_ref(), &tape.scanned);
        let mut pieces = PieceScanner::new::<L>(tables, source, Nesting::default());
        let mut offset = scanned.tokens[..index]
            .iter()
            .rfind(|token| !token.span.is_empty())
            .map_or(0, |last| last.span.end);
        while offset < self.offset {
            let mode = scanned.around.modes.at(RawToken::new(END, Span::new(offset, offset)));
            let piece = pieces.matched(Cursor::at(offset).in_mode(mode)).span;
            if scanned.tokens.get(index).is_some_and(|token| token.span.start == offset) {
                // A comment that is never closed is an error token.
                let unclosed =
                    pieces.examination.unclosed.and_then(|it| tables.scanner.delimiter(it.outcome));
                return unclosed.is_some_and(|delimiter| tables.token(delimiter.kind).is_trivia);
            } else if piece.end >= self.offset {
                let written = str::from_utf8(&text[piece.start as usize..self.offset as usize]);
                let is_blank =
                    written.is_ok_and(|text| text.trim_start_matches('\u{FEFF}').trim().is_empty());
                return !is_blank && (piece.end > self.offset || takes_a_letter(tables, mode, text, piece));
            } else if piece.is_empty() {
                break;
            }
            offset = piece.end;
        }
        false
    }
}

/// Whether a letter after the trivia at `span` would become a part of it, as at the end of a line's comment.
#[inline]
fn takes_a_letter(tables: &Tables, mode: u16, text: &[u8], span: Span) -> bool {
    let (scanner, start) = (&tables.scanner, span.start as usize);
    let longer = [&text[span.range()], b"y"].concat();
    let Some(found) = scanner.match_once(scanner.start_state(mode, &text[..start]), &longer, 0) else {
        return false;
    };
    match scanner.delimiter(found.outcome) {
        Some(_) => {
            scanner.close(found.outcome, &longer, 0..found.end).is_none_or(|(_, end)| end == longer.len())
        }
        None => found.end == longer.len(),
    }
}

impl Interpreter {
    /// The kinds that can come after the tokens before `caret`, and the index of the first other token. Errors among
    /// those tokens are repaired as for a tree. Later ones are not, since their repairs may reach back.
    #[inline]
    fn expected_at(
        self,
        tables: &Tables,
        text: &[u8],
        tape: &mut Tape<'_>,
        caret: Caret,
    ) -> (Vec<u16>, usize) {
        let (engine, count) = (&tables.parser, tape.scanned.tokens.len());
        let mut stack = match engine {
            ParserTables::Ordered(ordered) => {
                super::ordered::prepare(ordered, self.entry, tables, text, tape)
            }
            _ => Stack::new(count),
        };
        let mut segment = Segment::new(engine.start(self.entry), count);
        let mut last_mistake = LastMistake::default();
        let is_before = |token: &RawToken| caret.follows(tables, text, *token);
        while let Err(index) = tape.parse(&mut segment, tables, &mut stack)
            && is_before(&tape.scanned.tokens[index])
        {
            let place = Place { tables, text, segment: &segment, index, earlier: &[] };
            let Some(finding) = self.repair(
                place,
                tape,
                &mut stack,
                Certainty::Proof,
                &mut Errors::default(),
                &mut last_mistake,
            ) else {
                return (Vec::new(), tape.scanned.tokens.iter().take_while(|token| is_before(token)).count());
            };
            tape.go_on_after(&finding, &mut segment, engine);
        }
        let index = tape.scanned.tokens.iter().take_while(|token| is_before(token)).count();
        let prefix = segment.prefix(index.max(segment.tail), tape.scanned.symbols(), engine, &mut stack);
        let (before, after) = tape.scanned.tokens.split_at(index);
        let trivia = before.last().map_or(0, |last| last.span.end)
            ..after.first().map_or(caret.offset, |next| next.span.start.min(caret.offset));
        let gap = if tables.has_gaps() {
            Gap::of(&text[trivia.start as usize..trivia.end as usize])
        } else {
            Gap::Any
        };
        (
            Expected::instead_of(
                gap.before(ERROR),
                &prefix,
                tables,
                &Origin::Scanner.kinds(tables),
                &mut stack,
            )
            .kinds,
            index,
        )
    }
}
