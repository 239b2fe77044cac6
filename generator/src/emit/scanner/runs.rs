//! Passes the bytes on which a state loops: with vectors, or one by one where those would not pay.

use descant_automata::scanner::{Bytes, Exit, HotStateId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{ModeWriter, byte, pattern};
use crate::emit::number;

/// A vector takes about three instructions for each range, so a run over more than this is cheaper byte by byte.
const MOST_VECTOR_RANGES: usize = 8;
/// A token that starts with a run of so few different bytes, such as digits, is mostly too short for a vector to pay.
/// If it is trivia, it is mostly one byte or else many.
const NARROW_RUN: usize = 16;

impl ModeWriter<'_> {
    pub(super) fn run(&self, id: HotStateId) -> TokenStream {
        let run = &self.code.states[id].run;
        if run.0.is_empty() {
            quote!()
        } else if self.has_vectors(id) {
            let (set, skip) =
                (self.set_name(id), if self.is_narrow(id) { quote!(skip_if_any) } else { quote!(skip) });
            quote!(at = #set.#skip(text, at);)
        } else {
            let pattern = pattern(run);
            quote!(while let Some(#pattern) = text.get(at) { at += 1; })
        }
    }

    /// A constant for each set of bytes that vectors pass.
    pub(super) fn run_sets(&self) -> TokenStream {
        let firsts = self.code.states.ids().filter(|&id| self.has_vectors(id) && self.first_alike(id) == id);
        let constants = firsts.map(|id| {
            let (constructor, ranges) = cheaper_ranges(&self.code.states[id].run);
            let (name, count) = (self.set_name(id), number(ranges.len()));
            let (lows, highs) =
                (ranges.iter().map(|range| byte(range.0)), ranges.iter().map(|range| byte(range.1)));
            quote!(const #name: ByteSet<#count> = ByteSet::#constructor([#((#lows, #highs)),*]);)
        });
        quote!(#(#constants)*)
    }

    /// The constant for the run of a state that has vectors.
    pub(super) fn set_name(&self, id: HotStateId) -> &Ident {
        self.labels.run(self.first_alike(id))
    }

    /// The first state with vectors for the same bytes.
    fn first_alike(&self, id: HotStateId) -> HotStateId {
        let states = &self.code.states;
        states
            .ids()
            .find(|&other| states[other].run == states[id].run && self.has_vectors(other))
            .unwrap_or(id)
    }

    fn has_vectors(&self, id: HotStateId) -> bool {
        let (state, tokens) = (&self.code.states[id], &self.emitter.grammar.tokens);
        let is_trivia = matches!(state.exit, Exit::Accept { outcome, .. } if tokens[outcome.token].is_trivia);
        !state.run.0.is_empty() && fits_vector(&state.run) && (is_trivia || !self.is_narrow(id))
    }

    fn is_narrow(&self, id: HotStateId) -> bool {
        self.code.states[id].run.0.len() <= NARROW_RUN
            && self.code.states[HotStateId::START].successors().any(|first| first == id)
    }
}

pub(super) fn fits_vector(bytes: &Bytes) -> bool {
    cheaper_ranges(bytes).1.len() <= MOST_VECTOR_RANGES
}

/// A constructor of the runtime's `ByteSet`, and its ranges: those of the set, or those of all other bytes.
fn cheaper_ranges(bytes: &Bytes) -> (TokenStream, Vec<(u8, u8)>) {
    let instructions = |ranges: &[(u8, u8)]| -> usize {
        ranges.iter().map(|(low, high)| if low == high { 2 } else { 3 }).sum()
    };
    let (inside, outside) = (bytes.ranges(), bytes.complement().ranges());
    if instructions(&inside) < instructions(&outside) {
        (quote!(of), inside)
    } else {
        (quote!(all_but), outside)
    }
}
