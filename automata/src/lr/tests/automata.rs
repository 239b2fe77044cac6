//! States, lookaheads and classes.

use std::collections::{BTreeMap, BTreeSet};

use descant_grammar::TokenSet;

use super::random::plain_grammar;
use super::{CANONICAL, LALR, LR1, SLR, analysis, grammar};
use crate::lr::automaton::StateId;
use crate::lr::canonical::Canonical;
use crate::lr::resolution::Annotations;
use crate::lr::{Construction, lookahead};

/// States, shift/reduce and reduce/reduce conflicts.
fn counts(text: &str, construction: Construction) -> (usize, usize, usize) {
    let summary = analysis(&grammar(text)).summary(construction).unwrap();
    (summary.states, summary.shift_reduce, summary.reduce_reduce)
}

#[test]
fn textbook_grammars_have_their_known_tables() {
    assert_eq!(
        counts("pub s = x y | s x y; x = 'a' | 'a' 'a' 'b'; y = 'b' | 'b' 'b' 'a';", LALR),
        (12, 0, 0)
    );
    let beyond_slr = "pub s = 'b' x 'b' | x 'a'; x = 'b';";
    assert_eq!([SLR, LALR].map(|method| counts(beyond_slr, method)), [(8, 1, 0), (8, 0, 0)]);
    let beyond_lalr = "pub s = 'd' x 'b' | 'd' y 'a' | x 'a' | y 'b'; x = 'c'; y = 'c';";
    assert_eq!(
        [LALR, LR1, CANONICAL].map(|method| counts(beyond_lalr, method)),
        [(12, 0, 2), (13, 0, 0), (13, 0, 0)]
    );
    let nested = "pub s = s 'a' s 'b' | ;";
    assert_eq!([LALR, LR1, CANONICAL].map(|method| counts(nested, method).0), [5, 5, 8]);
}

#[test]
fn each_class_is_larger_than_the_last() {
    let grammars = [
        "pub s = s 'a' | 'b';",
        "pub s = 'a' s | 'a';",
        "pub s = 'b' x 'b' | x 'a'; x = 'b';",
        "pub s = 'd' x 'b' | 'd' y 'a' | x 'a' | y 'b'; x = 'c'; y = 'c';",
        "pub s = 'a' x 'a' 'a' | 'b' x 'b' 'a'; x = 'b' | ;",
        "pub s = x 'a' 'a' 'b' | y 'a' 'a' 'c'; x = 'd'; y = 'd';",
        "precedence { left '+'; } pub s = s '+' s | 'a';",
    ];
    for (first_class, text) in grammars.into_iter().enumerate() {
        let grammar = grammar(text);
        let analysis = analysis(&grammar);
        let others = [SLR, LALR, LR1, Construction::Canonical(2), Construction::Canonical(3)];
        let classes =
            [analysis.is_lr0()].into_iter().chain(others.map(|class| analysis.is_in_class(class).unwrap()));
        assert!(classes.eq((0..6).map(|class| class >= first_class)), "{text}");
    }
}

#[test]
fn lalr_lookaheads_are_those_of_merged_canonical_states() {
    for seed in 0..600 {
        let grammar = grammar(&plain_grammar(seed));
        let builder = analysis(&grammar).builder;
        let canonical = Canonical::new(&builder.rules, &builder.lr0, 1).unwrap();
        let mut merged = BTreeMap::new();
        for (state, lookaheads) in canonical.automaton.iter().zip(canonical.lookaheads().iter()) {
            let sets =
                merged.entry(&state.kernel).or_insert_with(|| vec![TokenSet::default(); lookaheads.len()]);
            sets.iter_mut().zip(lookaheads).for_each(|(set, more)| _ = set.union_with(more));
        }
        let lalr = lookahead::lalr(&builder.rules, &builder.lr0);
        for (id, state) in builder.lr0.entries() {
            assert_eq!(lalr[id], merged[&state.kernel], "{}", plain_grammar(seed));
        }
    }
}

#[test]
fn lr1_acts_wherever_and_however_the_canonical_table_does() {
    let mut splits = 0;
    for seed in 0..1500 {
        let text = plain_grammar(seed);
        let grammar = grammar(&text);
        let analysis = analysis(&grammar);
        let [small, full] =
            [LR1, CANONICAL].map(|method| analysis.table(method, Annotations::Honoured).unwrap().0);
        let (mut pending, mut seen) = (vec![(StateId(0), StateId(0))], BTreeSet::new());
        while let Some((ours, theirs)) = pending.pop() {
            if seen.insert((ours, theirs)) {
                for token in grammar.tokens.ids().filter(|&token| full.action(theirs, token).is_some()) {
                    assert_eq!(small.action(ours, token), full.action(theirs, token), "{text}");
                }
                pending.extend(small.automaton[ours].successors().zip(full.automaton[theirs].successors()));
            }
        }
        let is_lr1 = analysis.table(CANONICAL, Annotations::Ignored).unwrap().0.conflicts.is_empty();
        assert_eq!(analysis.is_in_class(LR1), Ok(is_lr1), "{text}");
        if analysis.is_in_class(LALR) == Ok(true) {
            assert_eq!(small.automaton.len(), analysis.builder.lr0.len(), "{text}");
        }
        splits += usize::from(small.automaton.len() > analysis.builder.lr0.len());
    }
    assert!(splits > 50, "only {splits} grammars needed a split");
}

#[test]
fn options_and_lists_add_no_conflicts() {
    let options: Vec<String> = (0..30).map(|index| format!("'t{index}'?")).collect();
    let options = options.join(" ");
    for text in [
        "pub s = 'a'? 'b' 'c' | 'b' 'd' | 'a' 'b' 'e';",
        "pub s = 'x'* 'a' | 'x'+ 'b' | 'c';",
        "pub s = '(' 'x'* %% ',' ')' | '(' 'x'+ % ',' ';' ')';",
        &format!("pub s = {options} 'a' | {options} 'b' | 't3' 't29' 'c';"),
    ] {
        let (states, shift_reduce, reduce_reduce) = counts(text, LALR);
        assert!(states < 1000 && shift_reduce + reduce_reduce == 0, "{text}");
    }
}

#[test]
fn greedy_settles_the_conflicts_of_what_it_marks() {
    for text in [
        "pub s = 'if' s GREEDY ('else' s)? | 'x';",
        "GREEDY pub s = 'if' s ('else' s)? | 'x';",
        "GREEDY pub s = 'if' s | 'if' s 'else' s | 'x';",
        "pub s = 'if' s tail | 'x'; GREEDY tail = 'else' s | ;",
        "pub s = 'if' s GREEDY ('else' s)? end | 'x'; end = ;",
        "pub s = word+; word = GREEDY 'a'+;",
        "pub s = 'f' GREEDY s+ % ',' | 'x';",
        "pub s = GREEDY 'a'? 'a'? 'b';",
        "GREEDY pub e = e '+' e | 'x';",
        "pub s = t*; t = e; GREEDY e = e '(' e ')' | '(' e ')' | 'x';",
    ] {
        let conflicts = |mark| {
            let (_, shift_reduce, reduce_reduce) = counts(&text.replace("GREEDY", mark), LALR);
            shift_reduce + reduce_reduce
        };
        assert!(conflicts("") > 0 && conflicts("#[greedy]") == 0, "{text}");
    }
    assert_eq!(counts("pub s = 'if' s #[greedy] ('else' s)? | s '!' | 'x';", LALR).1, 2);
}

#[test]
fn an_operator_without_a_level_has_that_of_its_alternative_unless_conflicts_are_counted() {
    let text = "precedence { left '+'; left product; left call; }
        pub e = e '+' e | #[prec(product)] e times e | #[prec(call)] e '(' ')' | 'x'; times = '*' | '/';";
    assert_eq!(counts(text, LALR).1, 0);
    assert_eq!(counts(&format!("#![parser(lalr)] #![expect(shift_reduce = 6)] {text}"), LALR).1, 6);
}
