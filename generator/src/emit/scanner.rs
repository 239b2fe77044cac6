//! The scanner's direct code: a function for each mode, in which states are blocks and never call one another.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::Lifetime;

use super::{Emitter, docs, number};
use crate::grammar::{ModeId, TokenId};
use crate::scanner::{Bytes, DirectCode, Exit, HotState, HotStateId, KeywordSet, Outcome, Target};

/// A run over more ranges than this is cheaper byte by byte.
const MOST_VECTOR_RANGES: usize = 8;
/// A token that starts with a run of so few different bytes, such as digits, is mostly too short for a vector to pay.
/// If it is trivia, it is mostly one byte or else many.
const NARROW_RUN: usize = 16;

impl Emitter<'_> {
    pub(super) fn scanner(&self) -> TokenStream {
        let modes = || self.grammar.modes.ids();
        let functions = modes().map(|mode| ModeWriter::new(self, mode).function());
        let (numbers, names) = (
            modes().skip(1).map(|mode| number(mode.0)),
            modes().skip(1).map(|mode| self.mode_function(mode)),
        );
        let main = self.mode_function(ModeId::MAIN);
        quote! {
            /// The common tokens, as code. The error kind leaves a token to the tables.
            mod scanner {
                use super::{TABLES, TokenKind, rt};
                use rt::{ByteSet, Scanned};

                #[cfg_attr(not(debug_assertions), inline(always))]
                pub(super) fn scan<const SKIPS_TRIVIA: bool, const ARMS: u64>(text: &[u8], start: usize, mode: u16) -> Scanned<TokenKind> {
                    match mode {
                        #(#numbers => #names::<SKIPS_TRIVIA, ARMS>(text, start),)*
                        _ => #main::<SKIPS_TRIVIA, ARMS>(text, start),
                    }
                }

                #(#functions)*
            }
        }
    }

    fn mode_function(&self, mode: ModeId) -> Ident {
        format_ident!("in_{}", self.grammar.modes[mode].text)
    }

    fn token_kind(&self, token: TokenId) -> TokenStream {
        let name = &self.names.tokens[token];
        quote!(TokenKind::#name)
    }
}

struct ModeWriter<'a> {
    emitter: &'a Emitter<'a>,
    mode: ModeId,
    code: &'a DirectCode,
    keywords: &'a [KeywordSet],
}

impl<'a> ModeWriter<'a> {
    fn new(emitter: &'a Emitter<'a>, mode: ModeId) -> Self {
        let scanner = &emitter.compiled.scanner;
        Self { emitter, mode, code: &emitter.direct_code[mode], keywords: &scanner.keywords[mode] }
    }

    fn function(&self) -> TokenStream {
        let (name, body) = (self.emitter.mode_function(self.mode), self.state(HotStateId::START));
        let keywords = self.keywords.iter().enumerate().map(|(index, set)| self.keyword_table(index, set));
        // Where there are keywords, words need a space between them, and whether one follows is hard to predict.
        let step_over_space = (self.code.can_step_over_space && !self.keywords.is_empty()).then(|| {
            quote! {
                if SKIPS_TRIVIA {
                    start += usize::from(text.get(start) == Some(&b' '));
                }
            }
        });
        let error = self.emitter.token_kind(TokenId::ERROR);
        quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #name<const SKIPS_TRIVIA: bool, const ARMS: u64>(text: &[u8], mut start: usize) -> Scanned<TokenKind> {
                #(#keywords)*
                'token: loop {
                    #step_over_space
                    let mut at = start;
                    #body
                }
                Scanned::new(#error, start, start)
            }
        }
    }

    fn keyword_table(&self, index: usize, set: &KeywordSet) -> TokenStream {
        let (grammar, hash) = (self.emitter.grammar, set.hash());
        let entries = |ignores_case: bool| {
            set.keywords
                .iter()
                .filter(move |&&keyword| grammar.tokens[keyword].ignores_case == ignores_case)
                .map(|&keyword| {
                    let (text, kind) = (
                        Literal::byte_string(&KeywordSet::text(&grammar.tokens[keyword])),
                        self.emitter.token_kind(keyword),
                    );
                    quote!((#text, #kind))
                })
        };
        let (exact, any_case) = (entries(false), entries(true));
        let (multiplier, bits, slots) =
            (number(hash.multiplier), number(hash.bits), number(1u32 << hash.bits));
        let (displacements, is_wide, folds_case) =
            (hash.displacements.iter().copied().map(number), hash.is_wide, hash.folds_case);
        let ([hash, table], name) = (keyword_names(index), self.emitter.token_kind(set.name));
        let docs = docs([format!("The keywords that `{}` matches too.", grammar.tokens[set.name].name)]);
        quote! {
            const #hash: rt::keywords::Hash<'static> =
                rt::keywords::Hash { multiplier: #multiplier, bits: #bits, displacements: &[#(#displacements),*], is_wide: #is_wide, folds_case: #folds_case };
            #docs
            static #table: rt::Keywords<TokenKind, #slots> = rt::Keywords::new(#hash, #name, &[#(#exact),*], &[#(#any_case),*]);
        }
    }

    /// The code of a state and of all that it dominates. It never runs off its end.
    fn state(&self, id: HotStateId) -> TokenStream {
        let state = &self.code.states[id];
        let (run, branch) = (self.run(id), self.branch(id, state));
        let code = state.joins.iter().fold(quote!(#run #branch), |inner, &join| {
            let (label, after) = (label("to", join), self.state(join));
            quote!(#label: { #inner } #after)
        });
        let label = label("at", id);
        if state.heads_loop { quote!(#label: loop { #code }) } else { code }
    }

    /// Passes the bytes on which a state loops.
    fn run(&self, id: HotStateId) -> TokenStream {
        let run = &self.code.states[id].run;
        if run.0.is_empty() {
            return quote!();
        }
        let (inside, outside) = (run.ranges(), run.complement().ranges());
        let (constructor, ranges) = if inside.len() <= outside.len() && !outside.is_empty() {
            (quote!(of), inside)
        } else {
            (quote!(all_but), outside)
        };
        let is_trivia = matches!(self.code.states[id].exit, Exit::Accept { outcome, .. } if self.emitter.grammar.tokens[outcome.token].is_trivia);
        let is_first = self.code.states[HotStateId::START].successors().any(|first| first == id);
        let is_narrow = is_first && run.0.len() <= NARROW_RUN;
        if ranges.len() > MOST_VECTOR_RANGES || is_narrow && !is_trivia {
            let pattern = pattern(run);
            return quote!(while let Some(#pattern) = text.get(at) { at += 1; });
        }
        let skip = if is_narrow { quote!(skip_if_any) } else { quote!(skip) };
        let (lows, highs) =
            (ranges.iter().map(|range| byte(range.0)), ranges.iter().map(|range| byte(range.1)));
        quote!(at = ByteSet::#constructor([#((#lows, #highs)),*]).#skip(text, at);)
    }

    fn branch(&self, id: HotStateId, state: &HotState) -> TokenStream {
        let exit = self.exit(state.exit);
        if state.edges.is_empty() {
            return exit;
        }
        let (word, last) = self.word(id);
        if let ([_, _, ..], [(_, target)]) = (&word[..], &self.code.states[last].edges[..]) {
            let (length, word, next) =
                (number(word.len()), Literal::byte_string(&word), self.jump(last, *target));
            return quote! {
                if text.get(at..at + #length) != Some(#word) { break 'token; }
                at += #length;
                #next
            };
        }
        if let [(bytes, target @ Target::State(_))] = &state.edges[..] {
            let (pattern, next) = (pattern(bytes), self.jump(id, *target));
            return quote!(let Some(#pattern) = text.get(at) else { #exit }; at += 1; #next);
        }
        let arms = state.edges.iter().enumerate().map(|(index, (bytes, target))| {
            let (pattern, next) = (pattern(bytes), self.jump(id, *target));
            let bit =
                (id == HotStateId::START && index < u64::BITS as usize).then(|| number(index)).into_iter();
            match target {
                Target::Tables if state.exit == Exit::Tables => quote!(),
                Target::Tables => quote!(Some(#pattern) => break 'token,),
                Target::State(_) => {
                    quote!(Some(#pattern) #(if const { ARMS >> #bit & 1 == 1 })* => { at += 1; #next })
                }
            }
        });
        let exit = if state.exit == Exit::Tables { quote!(break 'token) } else { quote!({ #exit }) };
        quote!(match text.get(at) { #(#arms)* _ => #exit })
    }

    /// The bytes that must follow from a state on, so that they can be compared at once, and the state before the last.
    fn word(&self, first: HotStateId) -> (Vec<u8>, HotStateId) {
        let (mut word, mut last, mut next) = (Vec::new(), first, Some(first));
        while let Some(id) = next
            && let HotState { edges, exit: Exit::Tables, .. } = &self.code.states[id]
            && let [(Bytes(bytes), target)] = &edges[..]
            && let [byte] = bytes[..]
        {
            word.push(byte);
            last = id;
            let is_plain = |state: &HotState| state.run.0.is_empty() && !state.is_join && !state.heads_loop;
            next = if let Target::State(next) = *target {
                Some(next).filter(|&next| is_plain(&self.code.states[next]))
            } else {
                None
            };
        }
        (word, last)
    }

    fn jump(&self, from: HotStateId, target: Target) -> TokenStream {
        let Target::State(to) = target else { return quote!(break 'token;) };
        let (again, forward) = (label("at", to), label("to", to));
        match &self.code.states[to] {
            state if state.order <= self.code.states[from].order => quote!(continue #again;),
            state if state.is_join => quote!(break #forward;),
            _ => self.state(to),
        }
    }

    fn exit(&self, exit: Exit) -> TokenStream {
        let Exit::Accept { outcome, back } = exit else { return quote!(break 'token;) };
        let (back, accept) = ((back > 0).then(|| number(back)).into_iter(), self.accept(outcome));
        quote!(#(at -= #back;)* #accept)
    }

    fn accept(&self, outcome: Outcome) -> TokenStream {
        let (grammar, mut kind) = (self.emitter.grammar, self.emitter.token_kind(outcome.token));
        let close = outcome.delimiter.map(|_| {
            let outcome = number(outcome.number(grammar));
            quote!(let Some((_, at)) = TABLES.scanner.close(#outcome, text, start..at) else { break 'token };)
        });
        if let Some(index) =
            self.keywords.iter().position(|set| set.name == outcome.token && outcome.delimiter.is_none())
        {
            let [hash, table] = keyword_names(index);
            kind = quote!(#table.find(#hash, #kind, text, start, at));
        }
        let skip = grammar.tokens[outcome.token].is_trivia.then(|| {
            quote!(if SKIPS_TRIVIA {
                start = at;
                continue 'token;
            })
        });
        quote!(#close #skip return Scanned::new(#kind, start, at);)
    }
}

fn keyword_names(index: usize) -> [Ident; 2] {
    [format_ident!("HASH_{index}"), format_ident!("KEYWORDS_{index}")]
}

fn label(prefix: &str, state: HotStateId) -> Lifetime {
    Lifetime::new(&format!("'{prefix}_{}", state.0), Span::call_site())
}

fn pattern(bytes: &Bytes) -> TokenStream {
    let ranges = bytes
        .ranges()
        .into_iter()
        .map(|(low, high)| (byte(low), (high > low).then(|| byte(high)).into_iter()));
    let ranges = ranges.map(|(low, high)| quote!(#low #(..=#high)*));
    quote!(#(#ranges)|*)
}

fn byte(byte: u8) -> TokenStream {
    Literal::byte_character(byte).into_token_stream()
}
