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
/// Steps of work on the patterns that loops over `input()` and trailing contexts call for, in all.
pub(super) const IMPORTED_REWRITING_STEPS: usize = 30_000_000;
/// States of one automaton for that work.
pub(super) const IMPORTED_REWRITING_STATES: usize = 1000;
/// Parts of one pattern that it results in.
pub(super) const IMPORTED_REWRITTEN_PARTS: usize = 2000;
/// Rules of an ANTLR grammar.
pub(super) const IMPORTED_RULES: usize = 16_000;
/// Levels of parentheses in one of them.
pub(super) const IMPORTED_BLOCKS: usize = 40;
/// Levels of a lexer rule with the rules that it names. Each rule and each group is about three.
pub(super) const IMPORTED_LEXER_NESTING: usize = 300;
/// Levels of a recursive lexer rule that are written out, and modes that one token goes through by `more`.
pub(super) const IMPORTED_RECURSION: usize = 6;
