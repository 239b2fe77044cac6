//! The sizes at which an import stops. `docs/limits.md` lists them for users.

/// Rules of a flex file.
pub(super) const IMPORTED_PATTERNS: usize = 10_000;
/// Start conditions of a flex file.
pub(super) const IMPORTED_MODES: usize = 250;
/// Levels of groups, repetitions and definitions in a flex pattern, and of macros, statements and calls in an action.
pub(super) const IMPORTED_NESTING: usize = 100;
/// Parts of all patterns of a flex file, once definitions and counts are written out.
pub(super) const IMPORTED_PATTERN_PARTS: usize = 1_000_000;
/// Words of C that are looked at to follow the actions of a file. Past it, each action gets a thousandth of that.
pub(super) const IMPORTED_CODE_WORDS: usize = 3_000_000;
/// Ways in which the preprocessor can leave one action or function.
pub(super) const IMPORTED_CODE_READINGS: usize = 256;
/// The automaton that compares the rules of a flex file.
pub(super) const IMPORTED_AUTOMATON_BYTES: usize = 32 << 20;
