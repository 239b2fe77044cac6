//! Each automaton against the one before it and against `regex-automata`, and minimality against Moore's refinement.

use std::cmp::Reverse;
use std::collections::HashMap;

use descant_grammar::index::Id;
use descant_grammar::{Grammar, ModeId, TokenId};
use descant_reader::testing::grammar;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::{Anchored, Input, MatchKind};

use super::nfa::Closure;
use super::{Dfa, Scanner};

const FIRST_TOKEN: usize = 3;

/// Regexes that cannot match the empty string, with operators nested up to `depth`.
fn regexes(depth: u32) -> impl Strategy<Value = Vec<String>> {
    let atom = || prop::sample::select(&["a", "b", "é", "[ab]", "[^a]", "[b-→]"][..]).prop_map(str::to_owned);
    let any = atom().prop_recursive(depth, 12, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(one, other)| one + &other),
            (inner.clone(), inner.clone()).prop_map(|(one, other)| format!("({one}|{other})")),
            (inner, prop::sample::select(&["*", "+", "?", "{2}", "{0,2}", "{2,}"][..]))
                .prop_map(|(body, mark)| format!("({body}){mark}")),
        ]
    });
    prop::collection::vec(
        (any.clone(), atom(), any).prop_map(|parts| <[String; 3]>::from(parts).concat()),
        1..4,
    )
}

fn grammar_of(regexes: &[String]) -> Grammar {
    let tokens = regexes.iter().enumerate().map(|(index, regex)| format!("token T{index} = r\"{regex}\";"));
    grammar(&tokens.collect::<Vec<_>>().concat())
}

fn simulate(grammar: &Grammar, scanner: &Scanner, text: &str) -> Option<(TokenId, usize)> {
    let mut closure = Closure::new(&scanner.nfa);
    let (mut states, mut found) = (closure.of(scanner.nfa.starts(|_| true)), None);
    for (index, byte) in text.bytes().enumerate() {
        states = closure.after(&states, byte);
        found = closure.winners(grammar, &states).0.map(|outcome| (outcome.token, index + 1)).or(found);
    }
    found
}

/// Splits states by their outcome, and then by the blocks of their successors until nothing changes.
fn distinguishable_states(dfa: &Dfa) -> usize {
    let mut blocks: Vec<usize> =
        dfa.outcomes.iter().map(|outcome| outcome.map_or(0, |it| it.token.index())).collect();
    let mut count = 0;
    loop {
        let mut numbers = HashMap::new();
        let refined = dfa.outcomes.ids().map(|state| {
            let row: Vec<usize> =
                dfa.row(state).iter().chain([&state]).map(|next| blocks[next.index()]).collect();
            let next = numbers.len();
            *numbers.entry(row).or_insert(next)
        });
        blocks = refined.collect();
        if std::mem::replace(&mut count, numbers.len()) == count {
            return count;
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn all_automata_find_the_same_longest_match(regexes in regexes(4), texts in prop::collection::vec("[aabbé→😀]{0,9}", 20)) {
        let grammar = grammar_of(&regexes);
        let scanner = Scanner::build(&grammar).unwrap();
        let judge = |regex: &String| PikeVM::builder().configure(PikeVM::config().match_kind(MatchKind::All)).build(regex).unwrap();
        let judges: Vec<PikeVM> = regexes.iter().map(judge).collect();
        for text in &texts {
            let matches = judges.iter().enumerate().filter_map(|(index, judge)| {
                let found = judge.find(&mut judge.create_cache(), Input::new(text).anchored(Anchored::Yes))?;
                Some((TokenId::new(FIRST_TOKEN + index), found.end()))
            });
            let expected = matches.max_by_key(|&(token, end)| (end, Reverse(token)));
            prop_assert_eq!(simulate(&grammar, &scanner, text), expected);
            for dfa in [&scanner.dfa, &scanner.minimal] {
                let found = dfa.longest_match(dfa.starts.modes[ModeId::MAIN], text.as_bytes());
                prop_assert_eq!(found.map(|(outcome, end)| (outcome.token, end)), expected);
            }
        }
    }

    /// Where all ways pass a lazy repetition, the match is that of a backtracking matcher.
    #[test]
    fn a_lazy_repetition_ends_where_the_preferred_way_does(
        ways in prop::collection::vec((regexes(1), prop::sample::select(&["*", "+", "?"][..]), regexes(1)), 1..3),
        texts in prop::collection::vec("[aabbé→😀]{0,9}", 20),
    ) {
        let each = |spell: fn(&str, &str, &str) -> String| ways.iter().map(|(body, mark, rest)| spell(&body.join("|"), mark, &rest[0])).collect::<Vec<_>>().join("|");
        let pattern = each(|body, mark, rest| format!("#[lazy] r\"{body}\"{mark} r\"{rest}\""));
        let scanner = Scanner::build(&grammar(&format!("token T = {pattern};"))).unwrap();
        let judge = PikeVM::new(&each(|body, mark, rest| format!("({body}){mark}?{rest}"))).unwrap();
        for text in &texts {
            let expected = judge.find(&mut judge.create_cache(), Input::new(text).anchored(Anchored::Yes));
            let found = scanner.minimal.longest_match(scanner.minimal.starts.modes[ModeId::MAIN], text.as_bytes());
            prop_assert_eq!(found.map(|(_, end)| end), expected.map(|found| found.end()));
        }
    }

    #[test]
    fn the_minimal_dfa_has_a_state_for_each_class_of_equivalent_ones(regexes in regexes(4)) {
        let scanner = Scanner::build(&grammar_of(&regexes)).unwrap();
        prop_assert_eq!(scanner.minimal.outcomes.len(), distinguishable_states(&scanner.dfa));
    }
}
