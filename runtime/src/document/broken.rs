//! Makes the tree of a text with errors from the last valid tree, and parses only around the edits since.
//!
//! The interpreter does that (`interpreter/precedent.rs`). It gets its tokens and the two ends of its tree from here.

use alloc::vec::Vec;

use super::change::{Common, Replacement};
use super::checkpoints::{Checkpoint, Checkpoints};
use crate::interpreter::{Interpreter, Origin, Precedent, Recovery, Stack, Start, State, TokenList};
use crate::language::Language;
use crate::partial::can_be_completed;
use crate::scanner::{Nesting, PieceScanner, Scanner};
use crate::text::Span;
use crate::token::{END, RawToken};
use crate::tree::{Builder, Parts, Tree, splice_trivia};

/// Parsing starts so many checkpoints before the edits. A repair seldom asks about an earlier token, which takes a full
/// parse.
const RUN_UP: usize = 8;
/// Room for what a repair adds to the tree.
const SPARE_ELEMENTS: usize = 256;

/// The last valid tree, and the `edit` that has been made to its text.
struct Earlier<'a> {
    tree: &'a Parts,
    edit: Replacement,
    /// The checkpoints that the edit has no bearing on, before it and after it. There is at least one before.
    before: &'a [Checkpoint],
    after: &'a [Checkpoint],
    /// So many of its last elements are in the new tree.
    tail: u32,
}

/// The tree of `source`, and what that has in common with the `valid` one. `None` if it takes a full parse.
pub(super) fn repaired<L: Language>(
    language: L,
    entry: usize,
    source: &L::Source,
    (valid, checkpoints): (&mut Parts, &Checkpoints),
    edit: Replacement,
) -> Option<(Parts, Common)> {
    let (tables, text, mut scanner) = (language.tables(), source.as_ref(), Scanner::new(language, source));
    if scanner.depends_on_parser() {
        return None;
    }
    valid.storage.unlink();
    let before = &checkpoints.list[..=checkpoints.last_before(edit)];
    let after = &checkpoints.list[checkpoints.first_clear_of(edit, tables, text)..];
    let (mut earlier, resumed) = (Earlier { tree: valid, edit, before, after, tail: 0 }, before.last()?);
    let list = earlier.tokens(&mut scanner, resumed);

    let room = valid.storage.len() as usize + (edit.new_end - edit.start) as usize + SPARE_ELEMENTS;
    let mut builder = Builder::with_capacity(text.len(), room);
    builder.copy_head(&valid.storage, resumed.elements);
    let (interpreter, tape) = (Interpreter::new(entry, Recovery::Best), scanner.tape_of(&language, list));
    let (errors, trivia) = interpreter.passes_after(&mut earlier, tables, text, tape, &mut builder)?;
    let errors = errors.judge_completeness_by(|misfit| {
        let mut pieces = PieceScanner::new::<L>(tables, source, Nesting::default());
        !scanner.has_settled(misfit) && can_be_completed::<L>(&mut pieces, resumed.configuration(), misfit)
    });
    let common = Common { head: earlier.first().elements, tail: earlier.tail };
    Some((Parts::of(Tree::new(language, source, builder, trivia, errors)), common))
}

impl Earlier<'_> {
    /// Where parsing starts.
    #[inline]
    fn first(&self) -> &Checkpoint {
        &self.before[self.before.len().saturating_sub(RUN_UP + 1)]
    }

    /// Where one of the checkpoints after the edit lies in the new text.
    #[inline]
    fn offset_of(&self, checkpoint: &Checkpoint) -> u32 {
        checkpoint.cursor.offset.wrapping_add(self.edit.growth())
    }

    /// The first of those from `offset` on.
    #[inline]
    fn checkpoint_from(&self, offset: u32) -> Option<&Checkpoint> {
        self.after.get(self.after.partition_point(|it| self.offset_of(it) < offset))
    }

    /// Those of the new text. They are scanned from `resumed` on, until one ends at a checkpoint.
    fn tokens<L: Language>(&self, scanner: &mut Scanner<'_, L>, resumed: &Checkpoint) -> TokenList {
        let (storage, growth) = (&self.tree.storage, self.edit.growth());
        let (mut tokens, mut joined) = (Vec::with_capacity(storage.len() as usize), None);
        storage.list_tokens(0..resumed.elements, 0, &mut tokens);
        let pieces = scanner.scan_until(&mut tokens, |token| {
            joined = self.checkpoint_from(token.span.end).filter(|it| self.offset_of(it) == token.span.end);
            joined.is_some()
        });
        if let Some(joined) = joined {
            storage.list_tokens(joined.elements..storage.len(), growth, &mut tokens);
            let end = storage.input_length.wrapping_add(growth);
            tokens.push(RawToken::new(END, Span::new(end, end)));
        }
        let trivia = self.tree.trivia.clone().zip(pieces).map(|(mut trivia, pieces)| {
            let middle = resumed.cursor.offset..joined.map_or(u32::MAX, |it| it.cursor.offset);
            splice_trivia(&mut trivia, middle, pieces, growth);
            trivia
        });
        TokenList { tokens, trivia, origin: Origin::Scanner }
    }
}

impl Precedent for Earlier<'_> {
    #[inline]
    fn start(&self) -> Start {
        let (first, configuration) = (self.first(), self.first().configuration());
        let (offset, state) = (first.cursor.offset, configuration.prefix.state());
        Start { offset, elements: first.elements, stack: configuration.stack, state }
    }

    #[inline]
    fn next_junction(&self, earliest: u32) -> Option<u32> {
        self.checkpoint_from(earliest).map(|checkpoint| self.offset_of(checkpoint))
    }

    #[inline]
    fn join(&mut self, junction: u32, state: State, stack: &Stack, builder: &mut Builder) -> bool {
        let Some(checkpoint) = self.checkpoint_from(junction) else { return false };
        let Some(marks) = checkpoint.marks_if_in(state, stack) else { return false };
        builder
            .copy_tail(&self.tree.storage, checkpoint.elements, self.edit.growth(), |mark| marks.moved(mark));
        self.tail = self.tree.storage.len() - checkpoint.elements;
        true
    }
}
