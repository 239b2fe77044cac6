//! Random programs give the same results on both back ends, optimised or not.

use std::env;
use std::ops::Range;

use crate::generator::{Indices, generate};
use crate::harness::Program;

/// `count` seeds, or that many times `MMS_TEST_EFFORT` for a longer search.
pub(crate) fn seeds(count: u64) -> Range<u64> {
    0..count * env::var("MMS_TEST_EFFORT").map_or(1, |effort| effort.parse().unwrap())
}

#[test]
fn all_four_ways_agree() {
    for seed in seeds(2) {
        let outcome = Program::new(generate(seed, 30, Indices::InBounds)).run("");
        assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""), "seed {seed}");
        assert!(outcome.stdout.lines().count() > 500, "seed {seed} does too little");
    }
}

#[test]
fn all_four_ways_meet_the_same_error_first() {
    let mut faults = 0;
    for seed in seeds(30) {
        let program = Program::new(generate(seed, 2, Indices::SometimesOutside));
        let outcome = if seed % 15 == 0 { program.run("") } else { program.interpret("") };
        assert!(
            outcome.status == 0 || outcome.stderr.contains("runtime error: index"),
            "seed {seed}: {outcome:?}"
        );
        faults += u32::from(outcome.status == 3);
    }
    assert!(faults > 10);
}
