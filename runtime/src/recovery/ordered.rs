//! Traces for a grammar with guards, predicates or ordered decisions, whose first reading a search has to find.

use alloc::vec::Vec;

use super::outline::{Step, Trace};
use super::sentence::Sentence;
use crate::gap::{Gap, kind_of};
use crate::ordered::{Event, OrderedTables, Outcomes, Search, Start, Verdict};
use crate::tables::{Table, Tables};

impl Trace {
    /// The reading that a search has found.
    #[inline]
    pub(crate) fn of(search: &Search, tables: &OrderedTables) -> Self {
        let (mut trace, mut position) = (Self::default(), 0);
        for event in search.derivation() {
            match event {
                Event::Shift(_) => position += 1,
                Event::Role(role) => {
                    trace.steps.push(Step { role, position, choices: trace.choices.len() as u32 });
                }
                _ => trace.choices.extend(event.choice(tables)),
            }
        }
        trace
    }
}

/// Searches sentences. The steps of all its searches count towards one limit.
pub(super) struct Reader {
    pub(super) roles: &'static Table,
    pub(super) entry: usize,
    pub(super) steps: u64,
    pub(super) is_exhausted: bool,
}

impl Reader {
    /// The search that has found the first reading, if there is one.
    #[inline]
    pub(super) fn read(
        &mut self,
        tables: (&Tables, &OrderedTables),
        sentence: &Sentence,
        outcomes: &Outcomes,
    ) -> Option<Search> {
        let mut search = Search::after_steps(tables.1, self.steps).with_roles(Some(self.roles));
        let verdict =
            search.run(tables, &mut sentence.tokens.as_slice(), outcomes, &Start::Entry(self.entry));
        (self.steps, self.is_exhausted) = (search.steps(), verdict.is_err());
        matches!(verdict, Ok(Verdict::Fits)).then_some(search)
    }

    /// Gives each inserted token a real gap before it. The interpreter lets any guard accept such a token, but generated
    /// code must get one answer. Each guard has taken the smallest gap that suits it, so the largest may suit them all.
    #[inline]
    pub(super) fn settle_gaps(
        &mut self,
        tables: (&Tables, &OrderedTables),
        sentence: &mut Sentence,
    ) -> Option<()> {
        let (search, mut position) = (self.read(tables, sentence, &Outcomes::default())?, 0);
        let mut gaps: Vec<Gap> = alloc::vec![Gap::Adjacent; sentence.tokens.len()];
        for event in search.derivation() {
            match event {
                Event::Shift(_) => position += 1,
                Event::Gap(gap) if gap as u8 > gaps[position] as u8 => gaps[position] = gap,
                _ => {}
            }
        }
        for (token, gap) in sentence.tokens.iter_mut().zip(gaps) {
            if Gap::in_symbol(token.kind) == Gap::Any {
                token.kind = gap.before(kind_of(token.kind));
            }
        }
        Some(())
    }
}
