//! The tokens that can follow a prefix, found by trying each.

use alloc::vec::Vec;

use crate::gap::{Gap, kind_of};
use crate::interpreter::{Listener, Origin, Prefix, Probe, Stack, State};
use crate::tables::Tables;
use crate::token::END;

/// What could have come in place of a token.
pub(crate) struct Expected {
    pub(crate) kinds: Vec<u16>,
    /// The described rules that could have begun.
    pub(crate) phrases: Vec<u16>,
}

/// Collects the described rules that the last token begins. A run may take earlier tokens again before that one.
#[derive(Default)]
struct Announcements {
    shifted: Vec<u16>,
    pending: Vec<u16>,
}

impl Listener for Announcements {
    #[inline]
    fn arrive(&mut self, _: usize, _: State, _: &mut Stack) {
        core::mem::swap(&mut self.shifted, &mut self.pending);
        self.pending.clear();
    }

    #[inline]
    fn announce(&mut self, phrase: u16) {
        self.pending.push(phrase);
    }

    fn save(&self) -> [u32; 2] {
        [self.pending.len() as u32, 0]
    }

    fn restore(&mut self, [count, _]: [u32; 2]) {
        self.pending.truncate(count as usize);
    }
}

impl Expected {
    /// What can follow `prefix` other than the symbol `found`, after the same gap. `kinds` are those that the input can
    /// have, and others are named only if none of them fits.
    pub(crate) fn instead_of(
        found: u16,
        prefix: &Prefix,
        tables: &Tables,
        kinds: &[u16],
        stack: &mut Stack,
    ) -> Self {
        let expected = Self::among(kinds, found, prefix, tables, stack);
        if expected.kinds.is_empty() {
            Self::among(&Origin::Caller.kinds(tables), found, prefix, tables, stack)
        } else {
            expected
        }
    }

    /// Tries the end of input, and `kinds`.
    fn among(kinds: &[u16], found: u16, prefix: &Prefix, tables: &Tables, stack: &mut Stack) -> Self {
        let mut heard = Announcements::default();
        let mut expected = Self { kinds: Vec::with_capacity(tables.tokens.len()), phrases: Vec::new() };
        for &kind in [END].iter().chain(kinds) {
            let symbol = Gap::in_symbol(found).before(kind);
            // A predicate may have refused the token that is there.
            if kind != kind_of(found)
                && prefix.probed(symbol, &tables.parser, stack, Probe::telling(&mut heard)).is_some()
            {
                expected.kinds.push(kind);
                for phrase in &heard.shifted {
                    if !expected.phrases.contains(phrase) {
                        expected.phrases.push(*phrase);
                    }
                }
            }
        }
        expected
    }
}
