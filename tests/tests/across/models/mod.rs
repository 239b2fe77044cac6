//! Random token sets and grammars as plain data, which judges can read without Descant's help.
//!
//! The build script compiles some of them, and includes this folder to do so. All is seeded. For a longer search,
//! set `DESCANT_TEST_SCALE` to a factor for the number of cases, and `DESCANT_TEST_SEED` to another number.

pub(crate) mod ambiguous;
pub(crate) mod chosen_tokens;
pub(crate) mod contextual;
pub(crate) mod grammars;
pub(crate) mod growth;
pub(crate) mod operators;
pub(crate) mod random_tokens;
pub(crate) mod sentences;
pub(crate) mod tokens;

use std::ops::Range;

use descant_reader::Project;
use fastrand::Rng;

use self::ambiguous::Order;
use self::grammars::Grammar;
use self::tokens::TokenSet;

pub(crate) const SETTINGS: [&str; 2] = ["DESCANT_TEST_SEED", "DESCANT_TEST_SCALE"];

/// A generator for each of `count` cases. Different `stream`s have no case in common.
pub(crate) fn cases(stream: u64, count: u64) -> impl Iterator<Item = Rng> {
    let setting = |name| std::env::var(name).map_or(1, |text| text.parse().expect("a number"));
    let [seed, scale]: [u64; 2] = SETTINGS.map(setting);
    (0..count * scale).map(move |case| Rng::with_seed(seed << 40 | stream << 32 | case))
}

pub(crate) fn compiled_token_sets() -> impl Iterator<Item = TokenSet> {
    chosen_tokens::all().into_iter().chain(cases(0, 10).map(|mut rng| random_tokens::token_set(&mut rng)))
}

pub(crate) fn compiled_grammars() -> impl Iterator<Item = Grammar> {
    (cases(1, 8).map(|mut rng| growth::unambiguous(&mut rng)))
        .chain(cases(2, 4).map(|mut rng| growth::resolved(&mut rng)))
        .chain(cases(3, 6).map(|mut rng| operators::Operators::new(&mut rng).grammar()))
        .chain(cases(4, 4).map(|mut rng| growth::bottom_up(&mut rng)))
        .chain(
            cases(5, 3).map(|mut rng| growth::with_empty_rules(growth::one_token_ahead(&mut rng), &mut rng)),
        )
        .chain(cases(6, 2).map(|mut rng| growth::with_empty_rules(growth::bottom_up(&mut rng), &mut rng)))
        .chain(cases(7, 2).map(|mut rng| growth::with_ends_anywhere(growth::unambiguous(&mut rng), &mut rng)))
        .chain(cases(8, 2).map(|mut rng| {
            let grammar = growth::with_empty_rules(growth::bottom_up(&mut rng), &mut rng);
            growth::with_ends_anywhere(grammar, &mut rng)
        }))
        .chain(cases(10, 4).map(|mut rng| growth::with_cycles(growth::sapling(&mut rng), &mut rng)))
        .chain(
            cases(11, 1)
                .map(|mut rng| operators::spread(operators::Operators::new(&mut rng).grammar(), &mut rng)),
        )
        .chain(
            cases(12, 1).map(|mut rng| operators::with_twin(operators::Operators::new(&mut rng).grammar())),
        )
}

pub(crate) fn compiled_contextual() -> impl Iterator<Item = contextual::Contextual> {
    cases(9, 6).map(|mut rng| contextual::Contextual::new(&mut rng))
}

pub(crate) fn compiled_ambiguous() -> impl Iterator<Item = Grammar> {
    let sorts = [
        (Order::Everywhere, false),
        (Order::Everywhere, true),
        (Order::InPlaces, true),
        (Order::Nowhere, true),
    ];
    let judged = cases(13, 4).zip(sorts.into_iter().cycle());
    (judged.map(|(mut rng, (order, has_guards))| ambiguous::grammar(order, has_guards, &mut rng)))
        .chain(cases(14, 1).map(|mut rng| ambiguous::resolved(&mut rng)))
}

pub(crate) fn compiled_ambiguous_contextual() -> impl Iterator<Item = contextual::Contextual> {
    cases(15, 2).map(|mut rng| ambiguous::contextual(&mut rng))
}

pub(crate) fn is_accepted(grammar: &str) -> bool {
    let mut project = Project::from_text("g.descant", grammar);
    project.run(descant_automata::check);
    !project.has_errors()
}

/// Joins the texts whose flags are set.
fn those_set<const N: usize>(flags: [(bool, &str); N]) -> String {
    flags.into_iter().filter_map(|(is_set, text)| is_set.then_some(text)).collect()
}

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[size(rng, 0..choices.len())].clone()
}

/// `Rng::usize` gives other numbers on a 32-bit target than in the build script that compiles for it.
fn size(rng: &mut Rng, range: Range<usize>) -> usize {
    rng.u64(range.start as u64..range.end as u64) as usize
}
