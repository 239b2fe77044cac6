//! The scanner's direct code: a function for each mode, in which states are blocks and never call one another.

mod runs;
mod shortcuts;

use std::cmp::Ordering;

use descant_automata::scanner::{Bytes, DirectCode, Exit, HotState, HotStateId, KeywordSet, Outcome, Target};
use descant_grammar::lists::CollectVec;
use descant_grammar::{ModeId, TokenId};
use descant_runtime::__internal::sort;
use proc_macro2::{Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

use self::shortcuts::FirstBytes;
pub(super) use self::shortcuts::spacing_arm;
use super::labels::Labels;
use super::names::snake_case;
use super::{Emitter, code_span, docs, number};

impl Emitter<'_> {
    pub(super) fn scanner(&self) -> TokenStream {
        let modes = || self.grammar.modes.ids();
        let functions = modes().map(|mode| ModeWriter::new(self, mode).function());
        let (numbers, names) = (
            modes().skip(1).map(|mode| number(mode.0)),
            modes().skip(1).map(|mode| self.mode_function(mode)),
        );
        let (main, arm) = (self.mode_function(ModeId::MAIN), self.hints.arm(0).map(|_| quote!(arm,)));
        let mut call = quote!(#main::<SKIPS_TRIVIA, ARMS>(text, start));
        if modes().nth(1).is_some() {
            call =
                quote!(match mode { #(#numbers => #names::<SKIPS_TRIVIA, ARMS>(text, start),)* _ => #call });
        }
        quote! {
            /// The common tokens, as code. The error kind leaves a token to the tables.
            ///
            /// A token begins at `start`, and `at` is the byte to look at next. Labels stand for `goto`, so their
            /// blocks are not indented: `break 'x` goes on at `} // 'x`, and `continue 'x` at `'x: loop`.
            mod scanner {
                use super::{TABLES, TokenKind, #arm rt};
                use rt::{ByteSet, Scanned};

                /// The token at `start`. With `SKIPS_TRIVIA`, the first from there on that is not trivia.
                #[cfg_attr(not(debug_assertions), inline(always))]
                pub(super) fn scan<const SKIPS_TRIVIA: bool, const ARMS: u64>(text: &[u8], start: usize, mode: u16) -> Scanned<TokenKind> {
                    #call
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
    first_bytes: Option<FirstBytes<'a>>,
    labels: Labels,
}

impl<'a> ModeWriter<'a> {
    fn new(emitter: &'a Emitter<'a>, mode: ModeId) -> Self {
        let scanner = &emitter.compiled.scanner;
        let code = &emitter.direct_code[mode];
        let labels = Labels::new(code, &emitter.names, &emitter.mistakes);
        let keywords = &scanner.keywords[mode];
        // With hints, each place has a `match` of its own, which is short and easy to predict.
        let has_hints = emitter.hints.arm(0).is_some();
        let first_bytes = FirstBytes::new(emitter.grammar, code, keywords).filter(|_| !has_hints);
        Self { emitter, mode, code, keywords, first_bytes, labels }
    }

    fn function(&self) -> TokenStream {
        let (name, body) = (self.emitter.mode_function(self.mode), self.state(HotStateId::START));
        let keywords = (0..self.keywords.len()).map(|index| self.keyword_table(index));
        let (first_bytes, sets, spacing) = (self.first_byte_table(), self.run_sets(), self.spacing());
        let first_column = (!self.code.line_starters.0.is_empty()).then(|| {
let starters = pattern(&self.code.line_starters);
quote!(if let Some(#starters) = text.get(start) { if rt::starts_line(text, start) { break 'tables; } })
});
        let error = self.emitter.token_kind(TokenId::ERROR);
        let by_tables = self.emitter.comment("a rare token, a mistake, or the end of the text");
        quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #name<const SKIPS_TRIVIA: bool, const ARMS: u64>(text: &[u8], mut start: usize) -> Scanned<TokenKind> {
                #(#keywords)*
                #first_bytes
                #sets
                'tables: {
                    'token: loop {
                        #first_column
                        #spacing
                        let mut at = start;
                        #body
                    }
                }
                #by_tables
                Scanned::new(#error, start, start)
            }
        }
    }

    fn keyword_table(&self, index: usize) -> TokenStream {
        let set = &self.keywords[index];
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
            (hexadecimal(hash.multiplier), number(hash.bits), number(1u32 << hash.bits));
        let (displacements, is_wide, folds_case) =
            (hash.displacements.iter().copied().map(number), hash.is_wide, hash.folds_case);
        let ([hash, table], name) = (self.keyword_names(index), self.emitter.token_kind(set.name));
        let docs =
            docs([format!("The keywords that {} matches too.", code_span(&grammar.tokens[set.name].name))]);
        quote! {
            /// A perfect hash: each keyword has a slot of its own.
            const #hash: rt::keywords::Hash<'static> =
                rt::keywords::Hash { multiplier: #multiplier, bits: #bits, displacements: &[#(#displacements),*], is_wide: #is_wide, folds_case: #folds_case };
            #docs
            static #table: rt::Keywords<TokenKind, #slots> = rt::Keywords::new(#hash, #name, &[#(#exact),*], &[#(#any_case),*]);
        }
    }

    /// The hash and the table of a set of keywords.
    fn keyword_names(&self, index: usize) -> [Ident; 2] {
        let stem = |set: &KeywordSet| {
            snake_case(&self.emitter.names.tokens[set.name].to_string()).to_ascii_uppercase()
        };
        let own = stem(&self.keywords[index]);
        let rivals = self.keywords[..index].iter().filter(|set| stem(set) == own).count();
        let number = if rivals == 0 { String::new() } else { (rivals + 1).to_string() };
        [format_ident!("{own}_HASH{number}"), format_ident!("{own}_KEYWORDS{number}")]
    }

    /// The code of a state and of all that it dominates. It never runs off its end.
    fn state(&self, id: HotStateId) -> TokenStream {
        let state = &self.code.states[id];
        let shortcuts = self.first_bytes_of(id).map(|first_bytes| self.by_first_byte(first_bytes));
        let (run, branch) = (self.run(id), self.branch(id, state));
        let inner = state.sections.iter().fold(quote!(#shortcuts #branch), |inner, &section| {
            let (label, comment) =
                (self.labels.label(section), self.emitter.comment(&self.labels.describe(section)));
            let after = self.state(section);
            quote!(#label: { #inner } #comment #after)
        });
        let (code, label) = (quote!(#run #inner), self.labels.label(id));
        if state.heads_loop { quote!(#label: loop { #code }) } else { code }
    }

    fn first_bytes_of(&self, state: HotStateId) -> Option<&FirstBytes<'a>> {
        self.first_bytes.as_ref().filter(|_| state == HotStateId::START)
    }

    fn branch(&self, id: HotStateId, state: &HotState) -> TokenStream {
        let exit = self.exit(state.exit, 0);
        if state.edges.is_empty() {
            return exit;
        }
        let (word, last) = self.word(id);
        if let ([_, _, ..], [(_, target)]) = (&word[..], &self.code.states[last].edges[..]) {
            let (length, next, word) =
                (number(word.len()), self.jump(last, *target, word.len()), Literal::byte_string(&word));
            return quote!(if text.get(at..at + #length) != Some(#word) { break 'tables; } #next);
        }
        if let [(bytes, target @ Target::State(_))] = &state.edges[..] {
            let (pattern, next) = (pattern(bytes), self.jump(id, *target, 1));
            return quote!(let Some(#pattern) = text.get(at) else { #exit }; #next);
        }
        let is_first = id == HotStateId::START && self.mode == ModeId::MAIN;
        let mut edges = state.edges.iter().enumerate().collect_vec();
        edges.retain(|(_, edge)| edge.1 != Target::Tables || state.exit != Exit::Tables);
        if let Some(first_bytes) = self.first_bytes_of(id) {
            edges.retain(|(_, edge)| !first_bytes.takes(&edge.0));
        }
        // An edge on "anything else" is written as that, and the bytes that end the token are listed in its place.
        let mut taken =
            edges.iter().flat_map(|(_, edge)| &edge.0.0).chain(&state.run.0).copied().collect_vec();
        sort::ascending(&mut taken);
        let ends = Bytes(taken).complement();
        let is_rest = |bytes: &Bytes| {
            !is_first
                && bytes.0.len() > bytes.complement().0.len()
                && bytes.ranges().len() > ends.ranges().len()
        };
        let rest =
            edges.iter().position(|(_, edge)| is_rest(&edge.0)).map(|position| edges.remove(position).1.1);
        let arms = edges.into_iter().map(|(index, (bytes, target))| {
            let bit =
                self.emitter.hints.arm(index).filter(|_| is_first && *target != Target::Tables).into_iter();
            let (pattern, next) = (pattern(bytes), arm(self.jump(id, *target, 1)));
            quote!(Some(#pattern) #(if const { ARMS & arm::#bit != 0 })* => #next)
        });
        let exit = arm(exit);
        let Some(rest) = rest else { return quote!(match text.get(at) { #(#arms)* _ => #exit }) };
        let (ends, rest) =
            ((!ends.0.is_empty()).then(|| pattern(&ends)).into_iter(), arm(self.jump(id, rest, 1)));
        quote!(match text.get(at) { #(#arms)* None #(| Some(#ends))* => #exit Some(_) => #rest })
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
            let is_plain =
                |state: &HotState| state.run.0.is_empty() && !state.is_section && !state.heads_loop;
            next = if let Target::State(next) = *target {
                Some(next).filter(|&next| is_plain(&self.code.states[next]))
            } else {
                None
            };
        }
        (word, last)
    }

    /// Passes `length` bytes, and goes on at `target`.
    fn jump(&self, from: HotStateId, target: Target, length: usize) -> TokenStream {
        let Target::State(to) = target else { return quote!(break 'tables;) };
        let state = &self.code.states[to];
        if !state.is_section && state.edges.is_empty() && state.run.0.is_empty() {
            return self.exit(state.exit, length);
        }
        let (distance, rest) = (number(length), self.go_to(from, to));
        quote!(at += #distance; #rest)
    }

    fn go_to(&self, from: HotStateId, to: HotStateId) -> TokenStream {
        let label = self.labels.label(to);
        match &self.code.states[to] {
            state if state.order <= self.code.states[from].order => quote!(continue #label;),
            state if state.is_section => quote!(break #label;),
            _ => self.state(to),
        }
    }

    /// Ends the token, in a state that is `ahead` bytes after `at`.
    fn exit(&self, exit: Exit, ahead: usize) -> TokenStream {
        let end = |back: usize| {
            let distance = number(ahead.abs_diff(back));
            match ahead.cmp(&back) {
                Ordering::Less => quote!(at - #distance),
                Ordering::Equal => quote!(at),
                Ordering::Greater => quote!(at + #distance),
            }
        };
        match exit {
            Exit::Tables => quote!(break 'tables;),
            Exit::Accept { outcome, back } => self.accept(outcome, end(back)),
            Exit::LookAhead { state, otherwise } => {
                let conditional = &self.emitter.compiled.scanner.minimal.conditional[state];
                let trials = conditional.iter().map(|&outcome| self.accept_if_ahead(outcome, &end(0)));
                let otherwise = self.exit(
                    otherwise.map_or(Exit::Tables, |(outcome, back)| Exit::Accept { outcome, back }),
                    ahead,
                );
                quote!(#(#trials)* #otherwise)
            }
        }
    }

    /// Ends the token at `end` if its look-aheads hold there, and else runs on.
    fn accept_if_ahead(&self, outcome: Outcome, end: &TokenStream) -> TokenStream {
        let scanner = &self.emitter.compiled.scanner;
        scanner.nfa.tests(outcome).iter().rev().fold(self.accept(outcome, end.clone()), |accept, test| {
            let Some(index) = test.look_ahead else { return quote!(if #end == text.len() { #accept }) };
            let (start, not) =
                (number(scanner.minimal.starts.look_aheads[index].0), test.is_negated.then(|| quote!(!)));
            quote! {
                let Some(follows) = TABLES.scanner.peek(#start, text, #end) else { break 'tables };
                if #not follows { #accept }
            }
        })
    }

    fn accept(&self, outcome: Outcome, mut end: TokenStream) -> TokenStream {
        let (grammar, mut kind) = (self.emitter.grammar, self.emitter.token_kind(outcome.token));
        let mut close = None;
        if outcome.delimiter.is_some() {
            let (comment, outcome) = (
                self.emitter.comment("That was the opener. Find its closer."),
                number(outcome.number(grammar)),
            );
            close = Some(quote! {
                #comment
                let closed = TABLES.scanner.close(#outcome, text, start..#end);
                let Some((_, end)) = closed else { break 'tables };
            });
            end = quote!(end);
        } else if let Some(index) = self.keywords.iter().position(|set| set.name == outcome.token) {
            let [hash, table] = self.keyword_names(index);
            close = Some(quote!(let kind = #table.find(#hash, #kind, text, start, #end);));
            kind = quote!(kind);
        }
        let skip = grammar.tokens[outcome.token].is_trivia.then(|| {
            quote!(if SKIPS_TRIVIA {
                start = #end;
                continue 'token;
            })
        });
        quote!(#close #skip return Scanned::new(#kind, start, #end);)
    }
}

fn hexadecimal(value: u64) -> Literal {
    format!("0x{value:X}").parse().unwrap_or_else(|_| number(value))
}

/// Statements as the body of an arm. A lone jump loses its `;`, so that a file can show it without braces.
fn arm(statements: TokenStream) -> TokenStream {
    let tokens = statements.into_iter().collect_vec();
    match &tokens[..] {
        [jump @ TokenTree::Ident(word), operand @ .., _]
            if word == "break" || word == "continue" || word == "return" =>
        {
            quote!({ #jump #(#operand)* })
        }
        _ => quote!({ #(#tokens)* }),
    }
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
