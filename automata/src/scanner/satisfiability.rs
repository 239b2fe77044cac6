//! Finds out whether some text can follow a match so that a token wins, where look-aheads have a say.
//!
//! The token's own look-aheads must hold, those of the tokens before it must not, and no longer match may succeed. That is
//! a Boolean formula about the rest of the input. Its Brzozowski derivative by a byte is the formula that the text after
//! that byte must meet, so it is satisfiable if some chain of derivatives leads to one that holds at the end of input.
//!
//! ```text
//! token A = "a" !"b";
//! token B = "a" &"c";    B wins if the rest starts with `b`, so that A fails, and with `c`.
//!                        The derivative of that by any byte is false, so B is never scanned.
//! ```

use std::collections::HashSet;

use descant_grammar::TokenSet;
use descant_runtime::__internal::sort;

use super::dfa::{Dfa, DfaState, Outcome};
use super::nfa::Nfa;

/// The steps for a whole grammar, since derivatives can be exponentially many. Past them, every token is taken to win.
const WORK: usize = 300_000;

/// A statement about the rest of the input.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Formula {
    Known(bool),
    AtEnd,
    /// The DFA accepts from this state after one byte or more.
    GoesOn(DfaState),
    Not(Box<Formula>),
    All(Vec<Formula>),
}

impl Formula {
    fn negated(self) -> Self {
        match self {
            Self::Known(holds) => Self::Known(!holds),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    fn all(formulas: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        for formula in formulas {
            match formula {
                Self::Known(true) => {}
                Self::Known(false) => return formula,
                Self::All(inner) => parts.extend(inner),
                other => parts.push(other),
            }
        }
        sort::ascending(&mut parts);
        parts.dedup();
        if parts.len() > 1 { Self::All(parts) } else { parts.pop().unwrap_or(Self::Known(true)) }
    }

    fn holds_at_end(&self) -> bool {
        match self {
            Self::Known(holds) => *holds,
            Self::AtEnd => true,
            Self::GoesOn(_) => false,
            Self::Not(inner) => !inner.holds_at_end(),
            Self::All(parts) => parts.iter().all(Self::holds_at_end),
        }
    }
}

struct Solver<'a> {
    nfa: &'a Nfa,
    dfa: &'a Dfa,
    /// One of each class.
    bytes: Vec<u8>,
    work_left: usize,
}

/// The tokens that win on some input.
pub(super) fn winners(nfa: &Nfa, dfa: &Dfa) -> TokenSet {
    let (plain, conditional): (Vec<DfaState>, Vec<DfaState>) =
        dfa.live_states().iter().partition(|&state| dfa.conditional[state].is_empty());
    let mut winners: TokenSet = plain.iter().filter_map(|&state| Some(dfa.outcomes[state]?.token)).collect();
    let mut solver = Solver { nfa, dfa, bytes: dfa.one_byte_of_each_class(), work_left: WORK };
    for state in conditional {
        let mut none_is_better = Formula::GoesOn(state).negated();
        for outcome in dfa.candidates(state) {
            let own = solver.condition(outcome);
            if !winners.contains(outcome.token)
                && solver.is_satisfiable(Formula::all([own.clone(), none_is_better.clone()]))
            {
                winners.insert(outcome.token);
            }
            none_is_better = Formula::all([none_is_better, own.negated()]);
        }
    }
    winners
}

impl Solver<'_> {
    fn is_satisfiable(&mut self, formula: Formula) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), std::collections::VecDeque::from([formula]));
        while let Some(formula) = pending.pop_front() {
            if formula.holds_at_end() || self.work_left == 0 {
                return true;
            }
            for byte in self.bytes.clone() {
                let next = self.derivative(&formula, byte);
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        false
    }

    /// Counts a step. Once none are left, all that is asked may be so.
    fn is_spent(&mut self) -> bool {
        self.work_left = self.work_left.saturating_sub(1);
        self.work_left == 0
    }

    fn condition(&mut self, outcome: Outcome) -> Formula {
        let (nfa, dfa) = (self.nfa, self.dfa);
        Formula::all(nfa.tests(outcome).iter().map(|test| {
            let formula =
                test.look_ahead.map_or(Formula::AtEnd, |index| self.accepts(dfa.starts.look_aheads[index]));
            if test.is_negated { formula.negated() } else { formula }
        }))
    }

    /// That the DFA accepts from `state`, here or later.
    fn accepts(&mut self, state: DfaState) -> Formula {
        if self.is_spent() || state == DfaState::DEAD {
            return Formula::Known(false);
        }
        let dfa = self.dfa;
        let ways =
            dfa.candidates(state).map(|outcome| self.condition(outcome)).chain([Formula::GoesOn(state)]);
        Formula::all(ways.map(Formula::negated)).negated()
    }

    /// What is left of a formula once `byte` has been read.
    fn derivative(&mut self, formula: &Formula, byte: u8) -> Formula {
        match formula {
            Formula::Known(_) => formula.clone(),
            Formula::AtEnd => Formula::Known(false),
            Formula::GoesOn(state) => self.accepts(self.dfa.next(*state, byte)),
            Formula::Not(inner) => self.derivative(inner, byte).negated(),
            Formula::All(parts) => Formula::all(parts.iter().map(|part| self.derivative(part, byte))),
        }
    }
}
