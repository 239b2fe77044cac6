//! A text that owns its tree, and keeps it up to date as it is edited.
//!
//! A valid text is parsed again only around the edit (`checkpoints`), and the tree is patched in place. While the text
//! has errors, the last valid tree is kept. Each new tree copies its two ends (`broken`), and the edit that mends the
//! text patches it.

mod broken;
mod change;
mod checkpoints;

use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::ops::Range;
use core::{fmt, mem};

use change::{Common, Replacement, Side, changed_elements};
use checkpoints::{Checkpoints, Patch};

use crate::errors::Errors;
use crate::language::Language;
use crate::scanner::PieceScanner;
use crate::tables::{ParserTables, Tables};
use crate::text::{Editable, Span};
use crate::token::LONGEST_INPUT;
use crate::tree::{Parts, Record, Storage, Tree, splice_trivia};

/// An edit is first followed for so many tokens, and one more for every so many elements of the tree. Further on it has
/// most likely broken the text, which a quicker parse finds out sooner.
const TRIAL_TOKENS: usize = 1024;
const ELEMENTS_PER_TRIAL_TOKEN: usize = 128;

type Text<L> = <<L as Language>::Source as ToOwned>::Owned;
type Parse<L> = for<'src> fn(&'src <L as Language>::Source) -> Tree<'src, L>;

/// A text and its [`Tree`], which an edit changes together. For a generated language it is `Send`, `Sync` and `'static`.
///
/// `F` parses a whole text. It is the caller's own only where `tree_r` takes contexts.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let mut document = lists::document_list("[a, [b], c]".to_owned());
/// let changed = document.edit(6..6, ", d")?;
/// assert_eq!(&document.text()[changed.range()], ", d");
/// assert_eq!(format!("{:?}", document.tree()), r#"(list "[" "a" "," (list "[" "b" "," "d" "]") "," "c" "]")"#);
/// # Ok::<(), descant_runtime::EditError>(())
/// ```
#[derive(Clone)]
pub struct Document<L: Language, F = Parse<L>> {
    language: L,
    entry: usize,
    parse: F,
    text: Text<L>,
    tree: Parts,
    /// Those of `tree`, or else of `last_valid`. Without them, all is parsed in full.
    checkpoints: Option<Checkpoints>,
    /// Whether checkpoints are of no use for this language.
    parses_in_full: bool,
    /// Present while the text has errors, if it had none before.
    last_valid: Option<LastValid>,
}

#[derive(Clone)]
struct LastValid {
    tree: Parts,
    /// What has been done to its text.
    edits: Replacement,
    /// With the present tree.
    common: Common,
}

/// Why an edit was refused. The document is then as it was.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let error = lists::document_list("[a]".to_owned()).edit(2..9, "").unwrap_err();
/// assert_eq!(error.to_string(), "the edit's range 2..9 is not a range of the text, which has 3 bytes");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// The range ends before it starts, or after the text.
    OutOfBounds {
        /// That of the edit.
        range: Range<usize>,
        /// That of the text, in bytes.
        length: usize,
    },
    /// An end of the range lies inside a character.
    InsideCharacter {
        /// That end.
        offset: usize,
    },
    /// The text would pass the limit of 4 GiB.
    TooLong,
}

impl<L: Language, F: Fn(&L::Source) -> Tree<'_, L>> Document<L, F> {
    /// `parse` builds the tree for the entry point with the index `entry`.
    #[doc(hidden)]
    pub fn new(language: L, entry: usize, parse: F, text: Text<L>) -> Self {
        let tree = Parts::of(parse(text.borrow()));
        // An `extend` block may read all the rest of the text, and so may a guard or an ordered decision.
        let Tables { scanner, parser, .. } = language.tables();
        let parses_in_full = scanner.has_extensions() || matches!(parser, ParserTables::Ordered(_));
        let mut document =
            Self { language, entry, parse, text, tree, checkpoints: None, parses_in_full, last_valid: None };
        document.set_checkpoints();
        document
    }

    /// The text as it is now.
    #[inline]
    pub fn text(&self) -> &L::Source {
        self.text.borrow()
    }

    /// The tree that `tree_r` would give for the text. It is lent, in constant time.
    #[inline]
    pub fn tree(&self) -> Tree<'_, L> {
        self.tree.lend(self.language, self.text())
    }

    /// The syntax errors of the text.
    #[inline]
    pub fn errors(&self) -> &Errors {
        &self.tree.errors
    }

    /// Replaces a range of the text, in bytes, and returns the span of the new text in which the tree has changed.
    ///
    /// That span holds the new text. Before and after it, a walk meets the same nodes and tokens as it did.
    ///
    /// # Errors
    /// If `range` is not a range of the text, or if the text would get too long.
    pub fn edit(&mut self, range: Range<usize>, text: &L::Source) -> Result<Span, EditError> {
        let edit = self.replacement(range.clone(), text.as_ref().len())?;
        L::Source::replace(&mut self.text, range, text);
        let last_valid = self.last_valid.take();
        let since_valid = last_valid.as_ref().map_or(edit, |last| last.edits.then(edit));
        let most_tokens = TRIAL_TOKENS + self.tree.storage.len() as usize / ELEMENTS_PER_TRIAL_TOKEN;
        let elements = match (self.parse_again(since_valid, most_tokens), last_valid) {
            (Some(patch), None) => apply(&mut self.tree, patch, edit),
            (Some(patch), Some(LastValid { mut tree, common, .. })) => {
                let tail = tree.storage.len().saturating_sub(patch.elements.end);
                let common = common.and(Common { head: patch.elements.start, tail });
                apply(&mut tree, patch, since_valid);
                self.replace_tree(tree, common, edit).1
            }
            (None, last_valid) => self.make_tree(last_valid, since_valid, edit),
        };
        Ok(self.tree.storage.text_around(elements).to(Span::new(edit.start, edit.new_end)))
    }

    fn replacement(&self, range: Range<usize>, inserted: usize) -> Result<Replacement, EditError> {
        let (text, length) = (self.text(), self.text().as_ref().len());
        if range.start > range.end || range.end > length {
            return Err(EditError::OutOfBounds { range, length });
        } else if let Some(offset) =
            [range.start, range.end].into_iter().find(|&at| text.floor_boundary(at) != at)
        {
            return Err(EditError::InsideCharacter { offset });
        } else if length > LONGEST_INPUT || inserted > LONGEST_INPUT - (length - range.len()) {
            return Err(EditError::TooLong);
        }
        Ok(Replacement {
            start: range.start as u32,
            old_end: range.end as u32,
            new_end: (range.start + inserted) as u32,
        })
    }

    /// For a text that no patch gives the tree of. Returns the elements that differ from before the last `edit`.
    fn make_tree(
        &mut self,
        mut last_valid: Option<LastValid>,
        since_valid: Replacement,
        edit: Replacement,
    ) -> Range<u32> {
        let valid = last_valid.as_mut().map_or(&mut self.tree, |last| &mut last.tree);
        let repaired = self.checkpoints.as_ref().and_then(|checkpoints| {
            broken::repaired(self.language, self.entry, self.text.borrow(), (valid, checkpoints), since_valid)
        });
        let (tree, common) =
            repaired.unwrap_or_else(|| (Parts::of((self.parse)(self.text())), Common::default()));
        let with_old = last_valid.as_ref().map_or(common, |last| last.common.and(common));
        let (old, elements) = self.replace_tree(tree, with_old, edit);
        if self.errors().is_empty() {
            if self.parse_again(since_valid, usize::MAX).is_none() {
                self.set_checkpoints();
            }
        } else if self.checkpoints.is_some() {
            let tree = last_valid.map_or(old, |last| last.tree);
            self.last_valid = Some(LastValid { tree, edits: since_valid, common });
        }
        elements
    }

    /// Returns the old tree, and the elements of the new one that differ from it.
    fn replace_tree(&mut self, tree: Parts, common: Common, edit: Replacement) -> (Parts, Range<u32>) {
        let old = mem::replace(&mut self.tree, tree);
        let elements = changed_elements(common, &whole(&old.storage), &whole(&self.tree.storage), edit);
        (old, elements)
    }

    /// Makes them anew, where they can be of use.
    fn set_checkpoints(&mut self) {
        if self.parses_in_full || !self.errors().is_empty() {
            return;
        }
        self.checkpoints = Some(Checkpoints::new(self.language.tables(), self.entry));
        let all = Replacement { start: 0, old_end: 0, new_end: self.tree.storage.input_length };
        // That fails on a valid text only where the ways of a decision must each scan for themselves.
        if self.parse_again(all, usize::MAX).is_none() {
            (self.checkpoints, self.parses_in_full) = (None, true);
        }
    }

    /// If this gives a patch, the checkpoints are those of the present text.
    fn parse_again(&mut self, edit: Replacement, most_tokens: usize) -> Option<Patch> {
        let checkpoints = self.checkpoints.as_mut()?;
        let nesting = mem::take(&mut checkpoints.nesting);
        let mut scanner = PieceScanner::new::<L>(self.language.tables(), self.text.borrow(), nesting);
        let mut patch = checkpoints.parse_again(&mut scanner, edit, most_tokens);
        checkpoints.nesting = scanner.into_nesting();
        if let Some(patch) = &mut patch {
            checkpoints.apply(patch, edit);
        }
        // Each edit leaves some of the scanner's stacks behind. Starting again frees them, and is paid for by then.
        if checkpoints.nesting.len() > 2 * self.text.borrow().as_ref().len() + TRIAL_TOKENS {
            self.checkpoints = None;
            return None;
        }
        patch
    }
}

#[inline]
fn whole<'a>(storage: &'a Storage<'_>) -> Side<impl Fn(u32) -> Record + 'a> {
    Side { end: storage.len(), record: |index| storage.record(index) }
}

/// Changes `tree` by `patch`, and returns the elements that then differ.
#[inline]
fn apply(tree: &mut Parts, patch: Patch, edit: Replacement) -> Range<u32> {
    let (storage, records) = (&mut tree.storage, &patch.records);
    let run = patch.elements.start..patch.elements.end.min(storage.len());
    let old: Vec<Record> = run.clone().map(|index| storage.record(index)).collect();
    let is_same_shape = patch.keeps_marks()
        && old.len() == records.len()
        && old.iter().zip(records).all(|(old, new)| old.has_shape_of(*new));
    let across = if is_same_shape { Vec::new() } else { storage.nodes_across(run.end) };

    // The nodes that close later are compared as if nothing came before they do.
    let before: Vec<Record> = across.iter().map(|&node| storage.record(node)).collect();
    let after: Vec<Record> =
        before.iter().map(|&node| Record { start: patch.moved(node.start), ..node }).collect();
    let side = |records: Vec<Record>| Side {
        end: run.start + records.len() as u32,
        record: move |index| records[(index - run.start) as usize],
    };
    let (old_side, new_side) = (side([old, before].concat()), side([&records[..], &after].concat()));
    let changed = changed_elements(Common { head: run.start, tail: 0 }, &old_side, &new_side, edit);

    if is_same_shape {
        storage.overwrite(run.start, records, edit.growth());
    } else {
        let across: Vec<_> = across.into_iter().zip(after.iter().map(|node| node.start)).collect();
        storage.splice(run.clone(), records, &across, edit.growth());
    }
    let end = run.start + records.len() as u32;
    if let Some(trivia) = &mut tree.trivia {
        splice_trivia(trivia, patch.text, patch.trivia, edit.growth());
    }
    changed.start.min(end)..changed.end.min(end)
}

impl<L: Language, F> fmt::Debug for Document<L, F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree.lend(self.language, self.text.borrow()).fmt(formatter)
    }
}

impl fmt::Display for EditError {
    #[inline]
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfBounds { range, length } => {
                write!(
                    formatter,
                    "the edit's range {range:?} is not a range of the text, which has {length} bytes"
                )
            }
            Self::InsideCharacter { offset } => {
                write!(
                    formatter,
                    "the edit's offset {offset} lies inside a character; offsets count bytes of UTF-8"
                )
            }
            Self::TooLong => formatter.write_str("the edited text would be longer than the limit of 4 GiB"),
        }
    }
}

impl core::error::Error for EditError {}
