//! Makes one token of a string, or the like, that is never closed or holds something that it must not.
//!
//! The longest match would cut it into an error, some words and a quote that opens the next string. The DFA knows
//! better: it was inside a *body*, a part of a token where ordinary text may stand, when it could not go on.

use alloc::vec::Vec;

use super::ScannerTables;
use crate::tables::Tables;
use crate::text::{Span, lines, next_boundary};
use crate::token::{ERROR, RawToken};

/// The search for a closer gives up after this many states. Real closers are a few bytes long.
const MOST_STATES: usize = 32;
/// The bytes at the end of an unclosed token that are scanned again: about a line.
const LONGEST_SWALLOWED: u32 = 120;

/// What is wrong with a token.
pub(crate) enum Damage {
    /// With `closer`, it would be of this kind.
    Unclosed { kind: u16, closer: Vec<u8>, opener: Opener, may_span_lines: bool },
    /// But for `flaw`, it would be of this kind.
    Flawed { kind: u16, flaw: Span },
}

/// The start of an unclosed token, and the mode in which it was scanned.
#[derive(Clone, Copy)]
pub(crate) struct Opener {
    pub(crate) span: Span,
    mode: u16,
}

impl Damage {
    /// Also recognises the tokens that a grammar defines for these mistakes.
    /// `mode` is the one in which `token` was scanned.
    pub(crate) fn of(tables: &ScannerTables, mode: u16, text: &[u8], token: RawToken) -> Option<Self> {
        let (start, end) = (token.span.start as usize, token.span.end as usize);
        let reading = Reading::new(tables, tables.start_state(mode, &text[..start]), &text[..end], start);
        let body = reading.body.filter(|_| reading.end == end)?;
        match (reading.flaw, tables.outcome(reading.state)) {
            (Some(flaw), Some(kind)) => Some(Self::Flawed { kind, flaw }),
            // It is whole, and only what follows it is wrong.
            (None, Some(_)) if token.kind == ERROR => None,
            _ if !is_line_end(text, end) => None,
            _ => closer(tables, body, token.kind).map(|(kind, closer)| Self::Unclosed {
                kind,
                closer,
                opener: Opener { span: Span::new(token.span.start, reading.opener_end as u32), mode },
                may_span_lines: may_span_lines(tables, body),
            }),
        }
        .filter(|damage| damage.kind() < tables.first_delimiter)
        .filter(|damage| !is_whole_rival(tables, damage.kind(), &text[start..end]))
    }

    pub(crate) fn kind(&self) -> u16 {
        match *self {
            Self::Unclosed { kind, .. } | Self::Flawed { kind, .. } => kind,
        }
    }
}

/// Finds where damaged tokens end, in the order of the input.
#[derive(Default)]
pub(super) struct Extents {
    /// No closer was found up to here. Remembering that keeps time linear.
    searched: usize,
}

impl Extents {
    /// The end of the damaged token that starts like the error token at `span`, or else that of `span`.
    #[cold]
    pub(super) fn end_of(&mut self, tables: &ScannerTables, mode: u16, text: &[u8], span: Span) -> usize {
        let (start, end) = (span.start as usize, span.end as usize);
        let line_end = || lines::line_end(text, start);
        if span.is_empty() || end == text.len() {
            return end;
        }
        let limit = if start < self.searched { line_end() } else { text.len() };
        let reading = Reading::new(tables, tables.start_state(mode, &text[..start]), &text[..limit], start);
        if reading.body.is_none() {
            end
        } else if tables.outcome(reading.state).is_some() || reading.end < text.len() {
            reading.end.max(end)
        } else {
            // A token that may span lines must not take the whole rest of the input with it.
            self.searched = reading.end;
            line_end().max(end)
        }
    }
}

/// A run of the DFA that steps over what does not fit in a body, except for a line end that no body can hold.
struct Reading {
    state: u16,
    end: usize,
    /// The last state in a body.
    body: Option<u16>,
    opener_end: usize,
    /// The first stretch that did not fit.
    flaw: Option<Span>,
}

impl Reading {
    fn new(tables: &ScannerTables, state: u16, text: &[u8], start: usize) -> Self {
        let mut reading = Self { state, end: start, body: None, opener_end: start, flaw: None };
        let mut left_body_at = start;
        while let Some(&byte) = text.get(reading.end) {
            if let Some(next) = tables.next(reading.state, byte) {
                (reading.state, reading.end) = (next, reading.end + 1);
            } else if let Some(body) = reading.body
                && tables.outcome(reading.state).is_none()
                && (!is_line_end(text, reading.end) || may_span_lines(tables, body))
            {
                let after =
                    if tables.is_bytes { reading.end + 1 } else { next_boundary(text, reading.end + 1) };
                reading.flaw.get_or_insert(Span::new(left_body_at as u32, after as u32));
                // The byte gets a second chance, since it may be the closer.
                if reading.state == body || tables.next(body, byte).is_none() {
                    reading.end = after;
                }
                reading.state = body;
            } else {
                break;
            }
            if is_body(tables, reading.state) {
                if reading.body.replace(reading.state).is_none() {
                    reading.opener_end = reading.end;
                }
                left_body_at = reading.end;
            }
        }
        reading
    }
}

/// Whether `text` lacks nothing to be a contextual token of this kind. It has then only lost to another.
fn is_whole_rival(tables: &ScannerTables, kind: u16, text: &[u8]) -> bool {
    let rival =
        tables.context.as_ref().and_then(|context| context.rivals.iter().find(|rival| rival.kind == kind));
    let state = rival.and_then(|rival| tables.after(rival.start, text));
    state.is_some_and(|state| tables.outcome(state).is_some())
}

/// A space and a letter must be alike. After the digits of a date, each goes on with a token of its own.
fn is_body(tables: &ScannerTables, state: u16) -> bool {
    let space = tables.next(state, b' ');
    space.is_some() && space == tables.next(state, b'y') && tables.next(state, b'7').is_some()
}

fn may_span_lines(tables: &ScannerTables, body: u16) -> bool {
    tables.next(body, b'\n').is_some_and(|next| is_body(tables, next))
}

fn is_line_end(text: &[u8], at: usize) -> bool {
    matches!(text.get(at), None | Some(b'\n' | b'\r'))
}

/// The shortest text that ends a token from `state`, and the kind of that token, which is not `own`.
fn closer(tables: &ScannerTables, state: u16, own: u16) -> Option<(u16, Vec<u8>)> {
    // A breadth-first search. Each state that it has seen has the text that leads there.
    let (mut seen, mut paths, mut index) = (alloc::vec![state], alloc::vec![Vec::new()], 0);
    while index < seen.len() && seen.len() < MOST_STATES {
        for byte in (b'!'..=b'~').chain(b'\n'..=b'\n') {
            let Some(next) = tables.next(seen[index], byte).filter(|next| !seen.contains(next)) else {
                continue;
            };
            let path = [&paths[index][..], &[byte]].concat();
            if let Some(kind) = tables.outcome(next)
                && kind != own
            {
                return Some((kind, path));
            }
            seen.push(next);
            paths.push(path);
        }
        index += 1;
    }
    None
}

/// The last tokens in what an unclosed token holds after its `opener`. They may have been meant to follow it.
pub(crate) fn swallowed(tables: &Tables, text: &[u8], opener: Opener, end: u32) -> Vec<RawToken> {
    let (scanner, text, mut tokens) = (&tables.scanner, &text[..end as usize], Vec::new());
    let mut at = opener.span.end.max(end.saturating_sub(LONGEST_SWALLOWED)) as usize;
    while at < text.len() {
        let (kind, end) = scanner
            .match_once(scanner.start_state(opener.mode, &text[..at]), text, at)
            .filter(|found| found.outcome < scanner.first_delimiter)
            .map_or((ERROR, at + 1), |found| (found.outcome, found.end));
        if !tables.token(kind).is_trivia {
            tokens.push(RawToken::new(kind, Span::new(at as u32, end as u32)));
        }
        at = end;
    }
    tokens
}
