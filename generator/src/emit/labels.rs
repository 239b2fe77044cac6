//! Names for the states and arms of the scanner's direct code, after the token at hand and the bytes that lead there.

use std::collections::VecDeque;

use descant_automata::scanner::{Bytes, DirectCode, Exit, HotStateId, Target};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::literal_name;
use descant_grammar::{TokenId, TokenSet};
use proc_macro2::Ident;

use super::names::{Lifetime, Names, distinct, snake_case};

/// The bytes that a comment shows of the way to a state. The last tell it from its neighbours.
const LONGEST_EXAMPLE: usize = 24;

pub(super) struct Labels {
    /// Such as `number_zero_dot`.
    names: IdVec<HotStateId, Ident>,
    /// For the bytes on which each state loops.
    runs: IdVec<HotStateId, Ident>,
    /// One of the shortest texts that lead to each state.
    examples: IdVec<HotStateId, Vec<u8>>,
}

impl Labels {
    pub(super) fn new(code: &DirectCode, names: &Names, mistakes: &TokenSet) -> Self {
        let mut ways: IdVec<HotStateId, Vec<&Bytes>> = IdVec::filled(Vec::new(), code.states.len());
        // States are numbered breadth first, so the first way that is found is a shortest.
        for (id, state) in code.states.entries() {
            for (bytes, target) in &state.edges {
                if let Target::State(next) = *target
                    && ways[next].is_empty()
                {
                    ways[next] = [&ways[id][..], &[bytes]].concat();
                }
            }
        }
        let wish = |(id, way): (HotStateId, &Vec<&Bytes>)| {
            let token = snake_case(&names.tokens[nearest_token(code, mistakes, id)].to_string());
            // `minus_minus` would suggest two of them.
            let token =
                if way.last().is_some_and(|bytes| word(bytes) == token) { "after".to_owned() } else { token };
            // The first byte tells apart the forms of a token, such as its two kinds of quote.
            let shown = way.iter().enumerate().filter(|(index, _)| *index == 0 || index + 2 >= way.len());
            let name = shown.fold(token, |name, (_, bytes)| format!("{name}_{}", word(bytes)));
            (u8::from(!code.states[id].is_section && !code.states[id].heads_loop), name)
        };
        let names: IdVec<HotStateId, Ident> = distinct(ways.entries().map(wish).collect_vec());
        let run = |name: &Ident| (0, name.to_string().to_ascii_uppercase() + "_RUN");
        Self {
            runs: distinct(names.iter().map(run).collect_vec()),
            names,
            examples: ways.iter().map(|way| way.iter().map(|bytes| example(bytes)).collect_vec()).collect(),
        }
    }

    pub(super) fn run(&self, state: HotStateId) -> &Ident {
        &self.runs[state]
    }

    pub(super) fn label(&self, state: HotStateId) -> Lifetime {
        Lifetime(self.names[state].clone())
    }

    /// Such as ``after text like `0.` ``.
    pub(super) fn describe(&self, state: HotStateId) -> String {
        let example = &self.examples[state];
        let cut = example.len().saturating_sub(LONGEST_EXAMPLE);
        let show = |&byte: &u8| match byte {
            b' '..=b'~' => char::from(byte).to_string(),
            _ => byte.escape_ascii().to_string(),
        };
        let shown: String = example[cut..].iter().map(show).collect();
        format!("after text like {}`{shown}`", if cut > 0 { "..." } else { "" })
    }
}

/// A constant's name for each edge of the start state, such as `NUMBER_MINUS`.
pub(super) fn arm_names(code: &DirectCode, names: &Names, mistakes: &TokenSet) -> Vec<Ident> {
    let edges = &code.states[HotStateId::START].edges;
    let token = |target| {
        if let Target::State(first) = target { nearest_token(code, mistakes, first) } else { TokenId::ERROR }
    };
    let tokens = edges.iter().map(|edge| token(edge.1)).collect_vec();
    let wish = |((bytes, _), &token): (&(Bytes, Target), &TokenId)| {
        let name = snake_case(&names.tokens[token].to_string());
        let is_only = tokens.iter().filter(|&&other| other == token).count() == 1;
        (0, if is_only { name } else { format!("{name}_{}", word(bytes)) }.to_ascii_uppercase())
    };
    distinct::<HotStateId>(edges.iter().zip(&tokens).map(wish).collect_vec()).to_vec()
}

/// The token that a state is most likely to be in: the nearest that is no mistake, or else any.
fn nearest_token(code: &DirectCode, mistakes: &TokenSet, state: HotStateId) -> TokenId {
    let (mut pending, mut seen, mut unused) = (VecDeque::from([state]), IdSet::default(), None);
    while let Some(id) = pending.pop_front() {
        if let Exit::Accept { outcome, back: 0 } | Exit::LookAhead { otherwise: Some((outcome, 0)), .. } =
            code.states[id].exit
        {
            if !mistakes.contains(outcome.token) {
                return outcome.token;
            }
            unused = unused.or(Some(outcome.token));
        }
        pending.extend(code.states[id].successors().filter(|&next| seen.insert(next)));
    }
    unused.unwrap_or(TokenId::ERROR)
}

/// The member of a set that a reader would think of.
fn example(Bytes(bytes): &Bytes) -> u8 {
    let liked =
        [u8::is_ascii_lowercase, u8::is_ascii_alphanumeric, u8::is_ascii_graphic, |byte: &u8| *byte == b' '];
    *liked.iter().find_map(|is_liked| bytes.iter().find(|byte| is_liked(byte))).unwrap_or(&bytes[0])
}

fn word(bytes: &Bytes) -> String {
    let all = |test: fn(&u8) -> bool| bytes.0.iter().all(test);
    let example = example(bytes);
    let class = match () {
        () if !example.is_ascii() => "beyond_ascii",
        () if bytes.0.iter().all(|byte| byte.eq_ignore_ascii_case(&example)) => {
            return match example {
                b'0' => "zero".to_owned(),
                _ if example.is_ascii_alphanumeric() => char::from(example).to_string(),
                _ => snake_case(&literal_name(&[example])),
            };
        }
        () if all(u8::is_ascii_digit) => "digit",
        () if all(|byte| matches!(byte, b'+' | b'-')) => "sign",
        () if all(|byte| matches!(byte, b'\t'..=b'\r' | b' ')) => "space",
        () if all(u8::is_ascii_hexdigit) => "hex",
        () if all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_') => "letter",
        () => "other",
    };
    class.to_owned()
}
