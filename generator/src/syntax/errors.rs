//! What can be wrong with a grammar's files and their syntax.

use std::fmt::Display;

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::sources::Place;

pub(super) fn unreadable_import(name: &str, place: Place, cause: impl Display) -> Diagnostic {
    Diagnostic::error(format!("cannot import `{name}`: {cause}"))
        .label(place, "")
        .note("the path is relative to the importing file, or to the crate's folder inside `grammar!`")
}

pub(super) fn bad_encoding(name: &str, cause: impl Display) -> Diagnostic {
    Diagnostic::error(format!("{name}: {cause}"))
}

pub(super) fn file_too_large(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} is larger than the limit of {} MiB", limits::GRAMMAR_BYTES >> 20))
        .help("check that this file is the grammar, and not its input")
}
