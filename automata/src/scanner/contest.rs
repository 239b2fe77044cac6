//! Finds out whether some text can follow a match so that a token wins, where look-aheads have a say.
//!
//! The token's own look-aheads must hold, those of its betters must not, and no longer match may succeed. The search
//! runs all of these side by side over every continuation.

use std::collections::HashSet;

use descant_grammar::TokenSet;
use descant_runtime::__internal::sort;

use super::dfa::{Dfa, DfaState, Outcome};
use super::nfa::Nfa;

/// The steps for a whole grammar. Past them, every token gets the benefit of the doubt.
const WORK: usize = 300_000;

/// A claim about the rest of the input.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Claim {
    Known(bool),
    AtEnd,
    /// The DFA accepts from this state after one byte or more.
    GoesOn(DfaState),
    Not(Box<Claim>),
    All(Vec<Claim>),
}

impl Claim {
    fn negated(self) -> Self {
        match self {
            Self::Known(holds) => Self::Known(!holds),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    fn all(claims: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        for claim in claims {
            match claim {
                Self::Known(true) => {}
                Self::Known(false) => return claim,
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

struct Contest<'a> {
    nfa: &'a Nfa,
    dfa: &'a Dfa,
    /// One of each class.
    bytes: Vec<u8>,
    work_left: usize,
}

/// The tokens that win on some input.
pub(super) fn winners(nfa: &Nfa, dfa: &Dfa) -> TokenSet {
    let (plain, contested): (Vec<DfaState>, Vec<DfaState>) =
        dfa.live_states().iter().partition(|&state| dfa.conditional[state].is_empty());
    let mut winners: TokenSet = plain.iter().filter_map(|&state| Some(dfa.outcomes[state]?.token)).collect();
    let mut contest = Contest { nfa, dfa, bytes: dfa.one_byte_of_each_class(), work_left: WORK };
    for state in contested {
        let mut unbeaten = Claim::GoesOn(state).negated();
        for outcome in dfa.candidates(state) {
            let own = contest.condition(outcome);
            if !winners.contains(outcome.token)
                && contest.can_hold(Claim::all([own.clone(), unbeaten.clone()]))
            {
                winners.insert(outcome.token);
            }
            unbeaten = Claim::all([unbeaten, own.negated()]);
        }
    }
    winners
}

impl Contest<'_> {
    fn can_hold(&mut self, claim: Claim) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), std::collections::VecDeque::from([claim]));
        while let Some(claim) = pending.pop_front() {
            if claim.holds_at_end() || self.work_left == 0 {
                return true;
            }
            for byte in self.bytes.clone() {
                let next = self.after(&claim, byte);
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

    fn condition(&mut self, outcome: Outcome) -> Claim {
        let (nfa, dfa) = (self.nfa, self.dfa);
        Claim::all(nfa.tests(outcome).iter().map(|test| {
            let claim =
                test.look_ahead.map_or(Claim::AtEnd, |index| self.accepts(dfa.starts.look_aheads[index]));
            if test.is_negated { claim.negated() } else { claim }
        }))
    }

    /// That the DFA accepts from `state`, here or later.
    fn accepts(&mut self, state: DfaState) -> Claim {
        if self.is_spent() || state == DfaState::DEAD {
            return Claim::Known(false);
        }
        let dfa = self.dfa;
        let ways = dfa.candidates(state).map(|outcome| self.condition(outcome)).chain([Claim::GoesOn(state)]);
        Claim::all(ways.map(Claim::negated)).negated()
    }

    /// What is left of a claim once `byte` has been read.
    fn after(&mut self, claim: &Claim, byte: u8) -> Claim {
        match claim {
            Claim::Known(_) => claim.clone(),
            Claim::AtEnd => Claim::Known(false),
            Claim::GoesOn(state) => self.accepts(self.dfa.next(*state, byte)),
            Claim::Not(inner) => self.after(inner, byte).negated(),
            Claim::All(parts) => Claim::all(parts.iter().map(|part| self.after(part, byte))),
        }
    }
}
