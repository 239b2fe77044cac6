//! Tells an input that stops early from one that is wrong.
//!
//! An error at the end of input is the plain case. In all others, more text must change a token at or before the
//! error into one that fits: `"ab` into a string, `1.` into a number, or `/` into a comment.

use alloc::vec::Vec;

use crate::errors::{ErrorKind, Errors};
use crate::interpreter::{Configuration, Retry};
use crate::language::Language;
use crate::parser::Input;
use crate::scanner::{Cursor, Nesting, PieceScanner};

impl Errors {
    /// These syntax errors of `input`, with the answer for [`Errors::is_incomplete`].
    pub(crate) fn judge_completeness<'src, I: Input<'src>>(self, input: &I, entry: usize) -> Self {
        self.judge_completeness_by(|misfit| input.may_be_mended(entry, misfit))
    }

    /// `may_be_mended` says whether more text can mend an error at an offset before the end.
    pub(crate) fn judge_completeness_by(mut self, may_be_mended: impl FnOnce(usize) -> bool) -> Self {
        let Some(first) = self.first().filter(|first| first.kind() == ErrorKind::Syntax) else { return self };
        self.is_incomplete = first.is_at_end() || may_be_mended(first.span().start as usize);
        self
    }
}

/// For an input whose first error is at the offset `misfit`.
#[cold]
pub(crate) fn is_incomplete<L: Language>(
    language: L,
    source: &L::Source,
    entry: usize,
    misfit: usize,
) -> bool {
    can_be_completed::<L>(
        &mut PieceScanner::new::<L>(language.tables(), source, Nesting::default()),
        Configuration::new(language.tables(), entry, Cursor::default()),
        misfit,
    )
}

/// Like `is_incomplete`, from a `configuration` before which no token is open.
pub(crate) fn can_be_completed<L: Language>(
    scanner: &mut PieceScanner<'_>,
    mut configuration: Configuration,
    misfit: usize,
) -> bool {
    let tables = scanner.tables;
    // Many tokens may be open in one state, and a search from there takes time.
    let (mut attempts, mut kinds) = (None, Vec::new());
    loop {
        let (next, offset) = (configuration.scan(scanner), configuration.cursor.offset as usize);
        if offset > misfit {
            // A predicate has refused a token that the tables take.
            return false;
        } else if offset == scanner.text.len() {
            return configuration.can_go_on_after(tables, &[]);
        } else if scanner.is_open() {
            let examination = &scanner.examination;
            if !examination.has_only_attempts() || attempts.as_ref() != Some(&examination.attempts) {
                kinds = examination.possible_kinds(&tables.scanner);
                attempts = examination.has_only_attempts().then(|| examination.attempts.clone());
            }
            if kinds.iter().any(|&kind| configuration.would_pass(scanner, kind)) {
                return true;
            }
        }
        let goes_on = configuration.take(scanner, next)
            || L::IS_CONTEXTUAL
                && matches!(configuration.retry(scanner, next.token, true), Retry::WentBack(_));
        if !goes_on {
            return false;
        }
    }
}
