//! What direct code does before the `match` on a token's first byte, whose jump is hard to predict.

use descant_automata::scanner::{Bytes, DirectCode, Exit, HotState, HotStateId, KeywordSet, Target};
use descant_grammar::{Grammar, TokenId};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::ModeWriter;
use super::runs::fits_vector;

/// The edges of the start state that a table tells apart, each with the token that stands for it there.
pub(super) struct FirstBytes<'a> {
    /// The edge on which most names and keywords begin.
    words: Shortcut<'a>,
    /// Those whose byte is a whole token.
    signs: Vec<Shortcut<'a>>,
}

struct Shortcut<'a> {
    bytes: &'a Bytes,
    to: HotStateId,
    token: TokenId,
}

impl<'a> FirstBytes<'a> {
    /// Only a mode with keywords gets a table: that is source code, in which tokens come in no regular order.
    pub(super) fn new(grammar: &Grammar, code: &'a DirectCode, keywords: &[KeywordSet]) -> Option<Self> {
        let (mut words, mut signs) = (None::<Shortcut<'_>>, Vec::new());
        for (bytes, to) in first_edges(code) {
            let state = &code.states[to];
            let Exit::Accept { outcome, back: 0 } = state.exit else { continue };
            let shortcut = Shortcut { bytes, to, token: outcome.token };
            if keywords.iter().any(|set| set.name == outcome.token) {
                if words.as_ref().is_none_or(|best| best.bytes.0.len() < bytes.0.len()) {
                    words = Some(shortcut);
                }
            } else if state.run.0.is_empty()
                && only_token(state).is_some_and(|token| !grammar.tokens[token].is_trivia)
            {
                signs.push(shortcut);
            }
        }
        Some(Self { words: words?, signs })
    }

    /// Whether the table takes the edge on these bytes.
    pub(super) fn takes(&self, bytes: &Bytes) -> bool {
        self.all().any(|shortcut| shortcut.bytes == bytes)
    }

    fn all(&self) -> impl Iterator<Item = &Shortcut<'a>> {
        [&self.words].into_iter().chain(&self.signs)
    }
}

impl ModeWriter<'_> {
    /// Passes what spaces it can before the first byte of a token is looked at.
    pub(super) fn spacing(&self) -> TokenStream {
        if let Some((index, state)) = spacing_arm(self.emitter.grammar, self.code)
            && let Some(arm) = self.emitter.hints.arm(index)
        {
            let set = self.set_name(state);
            return quote!(if const { ARMS & arm::#arm == 0 } { start = #set.skip_spacing(text, start); });
        }
        if !self.steps_over_space() {
            return quote!();
        }
        let second = self.reads_words_early().then(|| quote!(let second = start + 1;));
        quote! {
            #second
            if SKIPS_TRIVIA {
                start += usize::from(text.get(start) == Some(&b' '));
            }
        }
    }

    /// Where there are keywords, words need a space between them, and whether one follows is hard to predict.
    fn steps_over_space(&self) -> bool {
        self.code.can_step_over_space && !self.keywords.is_empty()
    }

    /// If the run of a word takes its first byte too, it can begin at the second byte from `start`, be the first a
    /// space or a letter. Then the vector need not wait until that is known.
    fn reads_words_early(&self) -> bool {
        self.steps_over_space()
            && self.first_bytes.as_ref().is_some_and(|FirstBytes { words, .. }| {
                words.bytes.0.iter().all(|byte| self.code.states[words.to].run.0.contains(byte))
            })
    }

    pub(super) fn first_byte_table(&self) -> Option<TokenStream> {
        let entries = self.first_bytes.as_ref()?.all().map(|shortcut| {
            let (bytes, kind) =
                (Literal::byte_string(&shortcut.bytes.0), self.emitter.token_kind(shortcut.token));
            quote!((#bytes, #kind))
        });
        let error = self.emitter.token_kind(TokenId::ERROR);
        Some(quote! {
            /// The bytes that start a word, and those that are a whole token.
            static FIRST_BYTES: rt::FirstBytes<TokenKind> = rt::FirstBytes::new(#error, &[#(#entries),*]);
        })
    }

    /// Takes the edges of the start state that are in the table of first bytes.
    pub(super) fn by_first_byte(&self, FirstBytes { words, signs }: &FirstBytes<'_>) -> TokenStream {
        let (name, error) = (self.emitter.token_kind(words.token), self.emitter.token_kind(TokenId::ERROR));
        let word = if self.reads_words_early() {
            let rest = self.go_to(HotStateId::START, words.to);
            quote!(at = second; #rest)
        } else {
            self.jump(HotStateId::START, Target::State(words.to), 1)
        };
        let sign = (!signs.is_empty())
            .then(|| quote!(if kind != #error { return Scanned::new(kind, start, at + 1); }));
        quote! {
            let Some(&first) = text.get(at) else { break 'tables };
            let kind = FIRST_BYTES.kind(first);
            if kind == #name { #word }
            #sign
        }
    }
}

/// The edge of the start state, by its index, on which a trivia token like `[ \t\n]+` begins, and the state behind it.
pub(in crate::emit) fn spacing_arm(grammar: &Grammar, code: &DirectCode) -> Option<(usize, HotStateId)> {
    let edges = &code.states[HotStateId::START].edges;
    let index = edges.iter().position(|(bytes, _)| bytes.0.contains(&b' '))?;
    let (bytes, Target::State(to)) = &edges[index] else { return None };
    let state = &code.states[*to];
    let is_plain = state.run == *bytes
        && fits_vector(bytes)
        && grammar.tokens[only_token(state)?].is_trivia
        && !code.line_starters.0.iter().any(|byte| bytes.0.contains(byte));
    is_plain.then_some((index, *to))
}

fn first_edges(code: &DirectCode) -> impl Iterator<Item = (&Bytes, HotStateId)> {
    code.states[HotStateId::START].edges.iter().filter_map(|(bytes, target)| match *target {
        Target::State(to) => Some((bytes, to)),
        Target::Tables => None,
    })
}

/// The token that ends after the state's run, whatever follows.
fn only_token(state: &HotState) -> Option<TokenId> {
    match state.exit {
        Exit::Accept { outcome, back: 0 } if state.edges.is_empty() && outcome.delimiter.is_none() => {
            Some(outcome.token)
        }
        _ => None,
    }
}
