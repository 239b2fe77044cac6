//! The minimal DFA in the runtime's format.

use descant_grammar::lists::PushAll;
use descant_grammar::{Closer, Grammar, Indentation, ModeChange, TokenId, Way};
use descant_runtime::__internal as runtime;

use super::dfa::{DfaState, Outcome};
use super::{Scanner, shadows};

impl Outcome {
    /// The runtime's number for it: kinds come first, then openers.
    pub fn number(self, grammar: &Grammar) -> u16 {
        self.delimiter.map_or(self.token.0 as u16, |index| (grammar.tokens.len() + index) as u16)
    }
}

impl Scanner {
    pub fn tables(&self, grammar: &Grammar) -> runtime::ScannerTables {
        let dfa = &self.minimal;
        let (entries, trials) = self.trials(grammar).unwrap_or_default();
        let mut rows = Vec::with_capacity(2 * (dfa.transitions.len() + dfa.outcomes.len()));
        for (state, entry) in entries.entries() {
            for next in dfa.row(state) {
                rows.push(next.0 as u8);
                rows.push((next.0 >> 8) as u8);
            }
            rows.extend(entry.to_le_bytes());
        }
        runtime::ScannerTables {
            classes: dfa.classes.to_vec().into(),
            stride: dfa.class_count + 1,
            rows: rows.into(),
            first_accepting: dfa.outcomes.ids().take_while(|&state| !dfa.may_accept(state)).count() as u16,
            first_delimiter: grammar.tokens.len() as u16,
            starts: dfa.starts.modes.iter().map(|start| start.0 as u16).collect(),
            initial: dfa.starts.initial[0].0 as u16,
            line_starts: dfa.starts.lines.iter().map(|start| start.0 as u16).collect(),
            trials: trials.into(),
            delimiters: delimiters(grammar, &dfa.starts.closer_parts).into(),
            mode_changes: mode_changes(grammar).into(),
            context: self.context.tables(grammar, dfa, || self.provisional_tokens(grammar)),
            layout: grammar.indentation.as_ref().map(layout),
            is_bytes: grammar.settings.is_bytes,
        }
    }
}

fn delimiters(grammar: &Grammar, closer_parts: &[DfaState]) -> Vec<runtime::Delimiter> {
    let mut parts = closer_parts.iter().map(|start| start.0 as u16);
    let mut delimiters = Vec::new();
    for (id, token) in grammar.tokens.entries() {
        for closer in token.patterns.iter().filter_map(|pattern| pattern.closer.clone()) {
            let closer = match closer {
                Closer::Extension(_) => runtime::Closer::Extension,
                Closer::Fixed(text) => runtime::Closer::Fixed(text.into()),
                Closer::BackReference { before, after, .. } => runtime::Closer::BackReference {
                    before: before.into(),
                    after: after.into(),
                    parts: [(); 3].map(|()| parts.next().unwrap_or(0)),
                },
                Closer::Nested { open, close } => {
                    runtime::Closer::Nested { open: open.into(), close: close.into() }
                }
                Closer::Pattern { ways, labels, .. } => {
                    runtime::Closer::Pattern(pattern_closer(&ways, labels.len(), || {
                        parts.next().unwrap_or(0)
                    }))
                }
            };
            delimiters.push(runtime::Delimiter {
                kind: id.0 as u16,
                ignores_case: token.ignores_case,
                closer,
            });
        }
    }
    delimiters
}

/// `next_start` gives the start states in the order of `Nfa::closer_parts`.
fn pattern_closer(
    ways: &[Way],
    label_count: usize,
    mut next_start: impl FnMut() -> u16,
) -> runtime::PatternCloser {
    let (mut parts, mut example) = (Vec::new(), Vec::new());
    for (index, way) in ways.iter().enumerate() {
        let last = way
            .last
            .iter()
            .filter_map(shadows::sample_in_context)
            .min_by_key(|text| (text.is_empty(), text.len()));
        let labelled = way.labelled.iter().map(|(regex, label)| (shadows::sample(regex), Some(*label)));
        for (text, label) in labelled.chain([(last, None)]) {
            example.push_all(text.filter(|_| index == 0).unwrap_or_default());
            parts.push(runtime::CloserPart { start: next_start(), label, example_end: example.len() });
        }
    }
    let labels = (0..label_count).map(|_| [(); 3].map(|()| next_start())).collect();
    runtime::PatternCloser { parts: parts.into(), labels, escape: next_start(), example: example.into() }
}

/// One for each kind, and then those of the tokens that have several. None at all if no token has any.
fn mode_changes(grammar: &Grammar) -> Vec<runtime::ModeChange> {
    let convert = |change: &ModeChange| match change {
        ModeChange::Push(mode) => runtime::ModeChange::Push(mode.0 as u16),
        ModeChange::Pop => runtime::ModeChange::Pop,
        ModeChange::Switch(mode) => runtime::ModeChange::Switch(mode.0 as u16),
    };
    let mut table = Vec::new();
    for (kind, token) in grammar.tokens.iter().enumerate().filter(|(_, token)| !token.mode_changes.is_empty())
    {
        table.resize(table.len().max(grammar.tokens.len()), runtime::ModeChange::Stay);
        if let [only] = &token.mode_changes[..] {
            table[kind] = convert(only);
        } else {
            table[kind] = runtime::ModeChange::Several {
                first: table.len() as u32,
                count: token.mode_changes.len() as u16,
            };
            table.extend(token.mode_changes.iter().map(convert));
        }
    }
    table
}

fn layout(indentation: &Indentation) -> runtime::Layout {
    let kind = |token: TokenId| token.0 as u16;
    runtime::Layout {
        newline: kind(indentation.newline),
        indent: kind(indentation.indent),
        dedent: kind(indentation.dedent),
        openers: indentation.brackets.iter().map(|pair| kind(pair.0)).collect(),
        closers: indentation.brackets.iter().map(|pair| kind(pair.1)).collect(),
    }
}
