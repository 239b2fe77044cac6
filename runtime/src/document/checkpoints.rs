//! Parses a valid text again after an edit: from a checkpoint before it, to one after it that the parse passes as it
//! did before.
//!
//! ```text
//! old   ●────────●────────●────────●────────●
//!                    ▲ edit
//! new            ●───────────○────────●           at ○ the stacks differ, and at the next one they are equal
//! ```
//!
//! From equal stacks and scanner states, equal text parses alike. Only the *marks* differ, which say where the open
//! nodes began, and a table of those tells how the rest of the tree attaches to the new part.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::change::Replacement;
use crate::interpreter::{Configuration, Engine, Frame, Listener, Stack, State};
use crate::scanner::{Cursor, Nesting, PieceScanner};
use crate::tables::Tables;
use crate::text::BYTE_ORDER_MARK;
use crate::token::{END, RawToken};
use crate::tree::Record;

/// The tokens between two checkpoints, unless the stack is deeper than that. An edit parses about so many again, and
/// moves all later checkpoints.
const SPACING: usize = 128;

#[derive(Clone)]
pub(super) struct Checkpoints {
    /// The first is at the start of the text.
    pub(super) list: Vec<Checkpoint>,
    pub(super) nesting: Nesting,
}

/// A configuration just after a token.
#[derive(Clone)]
pub(super) struct Checkpoint {
    pub(super) cursor: Cursor,
    /// The scans since the checkpoint before it have examined no byte from here on.
    examined: usize,
    /// The elements of the tree before it.
    pub(super) elements: u32,
    position: u32,
    /// From the top down.
    frames: Vec<Frame>,
}

/// What parsing again has found.
pub(super) struct Patch {
    /// The index of the checkpoint where it began, and of the one that it joined, unless it ran to the end.
    resumed: usize,
    joined: Option<usize>,
    /// The elements between those, in the old tree. The range is open if it ran to the end.
    pub(super) elements: Range<u32>,
    /// The same in the old text.
    pub(super) text: Range<u32>,
    pub(super) records: Vec<Record>,
    pub(super) trivia: Vec<RawToken>,
    checkpoints: Vec<Checkpoint>,
    marks: Marks,
}

/// The old and the new mark of each node that is open where a parse has joined the old one, in falling order.
#[derive(Default)]
pub(super) struct Marks(Vec<(u32, u32)>);

impl Marks {
    #[inline]
    pub(super) fn moved(&self, mark: u32) -> u32 {
        self.0.binary_search_by(|(old, _)| mark.cmp(old)).map_or(mark, |index| self.0[index].1)
    }
}

impl Patch {
    /// Where a node begins that began at `mark`, and closes after the patch.
    #[inline]
    pub(super) fn moved(&self, mark: u32) -> u32 {
        if mark >= self.elements.end {
            return mark - self.elements.end + self.elements.start + self.records.len() as u32;
        }
        self.marks.moved(mark)
    }

    #[inline]
    pub(super) fn keeps_marks(&self) -> bool {
        self.marks.0.iter().all(|(old, new)| old == new)
    }
}

impl Checkpoints {
    #[inline]
    pub(super) fn new(tables: &Tables, entry: usize) -> Self {
        let State { position, .. } = tables.parser.start(entry);
        let start =
            Checkpoint { cursor: Cursor::default(), examined: 0, elements: 0, position, frames: Vec::new() };
        Self { list: alloc::vec![start], nesting: Nesting::default() }
    }

    /// `None` at a syntax error, or if that takes more than `most_tokens`.
    #[inline]
    pub(super) fn parse_again(
        &self,
        scanner: &mut PieceScanner<'_>,
        edit: Replacement,
        most_tokens: usize,
    ) -> Option<Patch> {
        let resumed = self.last_before(edit);
        let first = &self.list[resumed];
        let (mut configuration, mut recorder) = (first.configuration(), Recorder::new(first.elements));
        let (mut trivia, mut checkpoints, mut examined) = (Vec::new(), Vec::<Checkpoint>::new(), 0);
        let (mut candidate, mut due) =
            (self.first_clear_of(edit, scanner.tables, scanner.text), first.spacing());
        let mut count_at_last = 0;
        let join = loop {
            let next = configuration.scan(scanner);
            examined = examined.max(scanner.examination.end);
            if next.is_trivia { &mut trivia } else { &mut recorder.tokens }.push(next.token);
            let count = recorder.tokens.len();
            let fits = configuration.take_by(scanner, next, |prefix, symbol, engine, stack| {
                prefix.shifted_telling(symbol, engine, stack, &mut recorder)
            });
            if !fits || count > most_tokens {
                return None;
            } else if next.token.kind == END {
                break None;
            } else if next.is_trivia || configuration.prefix.unsettled() > 0 {
                continue;
            }
            let (offset, moved) =
                (next.after.offset, |old: &Checkpoint| old.cursor.offset.wrapping_add(edit.growth()));
            candidate += self.list[candidate..].iter().take_while(|old| moved(old) < offset).count();
            let old = self.list.get(candidate).filter(|old| moved(old) == offset);
            if old.is_none() && count < due {
                continue;
            }
            let mut here = Checkpoint::of(&configuration, examined, recorder.count());
            let old = old.filter(|old| scanner.are_in_one_state(old.cursor, here.cursor));
            if let Some(marks) =
                old.and_then(|old| old.marks_if_in(configuration.prefix.state(), &configuration.stack))
            {
                // Typing in one place must not leave a checkpoint for each token.
                if let Some(last) = checkpoints.pop_if(|_| count - count_at_last < SPACING / 2) {
                    here.examined = here.examined.max(last.examined);
                }
                checkpoints.push(here);
                break Some((candidate, marks));
            } else if count >= due {
                // That frees the frames of all earlier states.
                configuration = here.configuration();
                (due, count_at_last, examined) = (count + here.spacing(), count, 0);
                checkpoints.push(here);
            }
        };
        let (joined, marks) = join.unzip();
        let (end, text_end) =
            joined.map_or((u32::MAX, u32::MAX), |at| (self.list[at].elements, self.list[at].cursor.offset));
        let (elements, text, marks) =
            (first.elements..end, first.cursor.offset..text_end, marks.unwrap_or_default());
        Some(Patch { resumed, joined, elements, text, records: recorder.records, trivia, checkpoints, marks })
    }

    /// The index of the last checkpoint up to which no scan has looked at the edit.
    #[inline]
    pub(super) fn last_before(&self, edit: Replacement) -> usize {
        self.list[1..].iter().take_while(|it| it.examined <= edit.start as usize).count()
    }

    /// The index of the first checkpoint from which on no scan looks back at the edit.
    #[inline]
    pub(super) fn first_clear_of(&self, edit: Replacement, tables: &Tables, text: &[u8]) -> usize {
        let mut distance = BYTE_ORDER_MARK.len() + 1;
        if tables.scanner.layout.is_some() {
            let rest = &text[edit.new_end as usize..];
            distance += rest.iter().position(|byte| b"\n\r".contains(byte)).unwrap_or(rest.len());
        }
        self.list.partition_point(|old| {
            (old.cursor.offset as usize) < (edit.old_end as usize).saturating_add(distance)
        })
    }

    /// Takes over the checkpoints of `patch`, and moves the later ones.
    #[inline]
    pub(super) fn apply(&mut self, patch: &mut Patch, edit: Replacement) {
        let end = patch.joined.map_or(self.list.len(), |joined| joined + 1);
        let are_marks_kept = patch.keeps_marks() && patch.elements.len() == patch.records.len();
        for later in &mut self.list[end..] {
            later.cursor.offset = later.cursor.offset.wrapping_add(edit.growth());
            later.examined = later.examined - edit.old_end as usize + edit.new_end as usize;
            if !are_marks_kept {
                later.elements = patch.moved(later.elements);
                later.frames.iter_mut().for_each(|frame| frame.mark = patch.moved(frame.mark));
            }
        }
        self.list.splice(patch.resumed + 1..end, mem::take(&mut patch.checkpoints));
    }
}

impl Checkpoint {
    #[inline]
    fn of(configuration: &Configuration, examined: usize, elements: u32) -> Self {
        let State { position, frame } = configuration.prefix.state();
        let mut frames = configuration.stack.frames_from(frame);
        frames.shrink_to_fit();
        Self { cursor: configuration.cursor, examined, elements, position, frames }
    }

    #[inline]
    pub(super) fn configuration(&self) -> Configuration {
        let (stack, frame) = Stack::with_frames(&self.frames, 4 * SPACING);
        Configuration::resume(stack, State { position: self.position, frame }, self.cursor)
    }

    /// A deep stack is copied seldom, so that all copies together are no larger than the tree.
    #[inline]
    fn spacing(&self) -> usize {
        SPACING.max(self.frames.len())
    }

    /// Its marks, each with that in `state`, if the parser goes on alike from both.
    #[inline]
    pub(super) fn marks_if_in(&self, state: State, stack: &Stack) -> Option<Marks> {
        let key = |frame: &Frame| (frame.position, frame.level);
        let frames = (self.position == state.position).then(|| stack.frames_from(state.frame))?;
        if !self.frames.iter().map(key).eq(frames.iter().map(key)) {
            return None;
        }
        let mut marks: Vec<_> =
            self.frames.iter().zip(frames).map(|(old, new)| (old.mark, new.mark)).collect();
        marks.dedup();
        // The nodes that began together must still do so, since the tree does not say which frame made which.
        let is_function = marks.is_sorted_by(|inner, outer| inner.0 > outer.0);
        (is_function && marks.first().is_none_or(|&(old, _)| old < self.elements)).then_some(Marks(marks))
    }
}

/// Notes the elements that a parse makes.
struct Recorder {
    tokens: Vec<RawToken>,
    shifted: u32,
    /// The index of the first of `records`.
    first: u32,
    records: Vec<Record>,
}

impl Recorder {
    #[inline]
    fn new(first: u32) -> Self {
        Self { tokens: Vec::new(), shifted: 0, first, records: Vec::new() }
    }

    #[inline]
    fn count(&self) -> u32 {
        self.first + self.records.len() as u32
    }
}

impl Listener for Recorder {
    #[inline]
    fn mark(&mut self) -> u32 {
        self.count()
    }

    #[inline]
    fn shift(&mut self) {
        let token = self.tokens[self.shifted as usize];
        self.shifted += 1;
        self.records.extend((token.kind != END).then(|| Record::token(token)));
    }

    fn close(&mut self, node: u16, mark: impl FnOnce() -> u32) {
        self.records.extend((node != 0).then(|| Record::node(node, mark())));
    }

    #[inline]
    fn save(&self) -> [u32; 2] {
        [self.records.len() as u32, self.shifted]
    }

    #[inline]
    fn restore(&mut self, [records, shifted]: [u32; 2]) {
        self.records.truncate(records as usize);
        self.shifted = shifted;
    }
}
