//! The sizes past which a grammar is refused. `docs/limits.md` lists them for users.

/// The bytes of one grammar file.
pub const GRAMMAR_BYTES: usize = 64 << 20;
/// Levels of groups, repetitions and template arguments in a rule or a pattern, fragments included.
pub const NESTING: usize = 200;
/// Suffixes such as `?` and `*` on one element.
pub const SUFFIXES: usize = 4;
/// Token kinds; and, apart from them, node kinds, each counted once for each rule that makes it.
/// A tree stores a kind in 14 bits.
pub const KINDS: usize = 16_000;
/// Scanner modes.
pub const MODES: usize = 1000;
/// `#[push]`, `#[pop]` and `#[switch]` on one token.
pub const MODE_CHANGES: usize = 16;
/// Rules with a `#[describe]`. The tables number them in 16 bits.
pub const DESCRIBED_RULES: usize = 16_000;
/// Templates instantiated from within templates.
pub const TEMPLATE_DEPTH: usize = 32;
/// Instances of templates.
pub const TEMPLATE_INSTANCES: usize = 20_000;
/// Elements in all rules together, once templates are expanded.
pub const ELEMENTS: usize = 1_000_000;
/// Elements that `ll` copies into the functions of other rules, for left recursion through rules.
pub const FAMILY_ELEMENTS: usize = 200_000;
/// The count in a rule's `{n}` or `{n,m}`. Each round is a copy.
pub const RULE_COUNT: usize = 1000;
/// The rounds from `n` to `m` in a rule's `{n,m}`. Each is nested in the one before.
pub const OPTIONAL_ROUNDS: usize = 100;
/// The count in a pattern's `{n}` or `{n,m}`.
pub const REPEAT_COUNT: u32 = 10_000;
/// Uses of labels in one closer, once its alternatives and counts are multiplied out.
pub const CLOSER_LABELS: usize = 64;
/// Parts of all patterns together, once fragments are expanded.
pub const PATTERN_PARTS: usize = 2_000_000;
/// States of the scanner's NFA.
pub const NFA_STATES: usize = 2_000_000;
/// States of the scanner's DFA before minimisation.
pub const DFA_STATES: usize = 60_000;
/// NFA states held by all DFA states together, which bounds the subset construction's time and memory.
pub const DFA_WORK: usize = 100_000_000;
/// Tokens that an `ll` decision may inspect.
pub const LOOKAHEAD: usize = 8;
/// Steps spent on looking beyond one token, for a whole grammar.
pub const LOOKAHEAD_WORK: usize = 20_000_000;
/// Steps spent on working out the accessors of the typed views. Past it they are left out, with a warning.
pub const VIEW_WORK: usize = 2_000_000;
/// Tokens of a generated file. Printing takes some hundreds of bytes for each.
pub const PRINTED_TOKENS: usize = 4_500_000;
/// Precedence levels.
pub const LEVELS: usize = 10_000;
/// Symbols handled while options and groups are multiplied out into plain productions.
pub const BNF_SYMBOLS: usize = 10_000_000;
/// States of an LR automaton.
pub const LR_STATES: usize = 200_000;
/// Transitions and items handled while an LR automaton is built.
pub const LR_WORK: usize = 20_000_000;
/// Steps spent on finding examples for a grammar's LR conflicts. Later conflicts are reported without one.
pub const LR_EXAMPLE_WORK: usize = 1_000_000;
