//! Damaged programs get errors with a place, or compile. They never crash the compiler.

use fastrand::Rng;

use crate::harness::Program;
use crate::{programs, random};

const PIECES: [&[u8]; 24] = [
    b"begin ",
    b" end",
    b"proc",
    b" var ",
    b"goto ",
    b" not ",
    b" fi",
    b"(",
    b")",
    b"[",
    b"]",
    b":",
    b";",
    b",",
    b"(*",
    b"*)",
    b"-",
    b"/",
    b".",
    b"99999999999",
    b"\r",
    b"\0",
    b"\xE4",
    b"\xF0\x9F\x98\x80",
];

fn mutate(source: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut words: Vec<&[u8]> =
        source.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric()).collect();
    let names: Vec<_> = words.iter().copied().filter(|word| word[0].is_ascii_alphanumeric()).collect();
    for _ in 0..random.u32(1..4) {
        let at = random.usize(..words.len());
        match random.u32(..8) {
            0 => _ = words.remove(at),
            1 => words.insert(at, PIECES[random.usize(..PIECES.len())]),
            2 => words.truncate(at.max(5)),
            // Swapping a name for another usually keeps the syntax, and so tries the later stages.
            _ => {
                if let Some(word) = words[at..].iter_mut().find(|word| word[0].is_ascii_alphanumeric()) {
                    *word = names[random.usize(..names.len())];
                }
            }
        }
    }
    words.concat()
}

#[test]
fn mutants_compile_or_get_an_error() {
    let sources = [programs::sources("examples"), programs::sources("tests/programs")].concat();
    let (mut compiled, mut refused) = (0, 0);
    for seed in random::seeds(240) {
        let mut random = Rng::with_seed(seed);
        let mutant = mutate(sources[random.usize(..sources.len())].as_bytes(), &mut random);
        let outcome =
            Program::new(&mutant).mmsc(["build", "build -O0", "emit ir --strict"][random.usize(..3)]);
        let is_explained =
            outcome.status == 1 && outcome.stderr.starts_with("error") && outcome.stderr.contains("p.mms:");
        assert!(
            outcome.status == 0 || is_explained,
            "seed {seed}: {outcome:?}\n{}",
            String::from_utf8_lossy(&mutant)
        );
        compiled += u32::from(outcome.status == 0);
        refused += u32::from(is_explained);
    }
    assert!(compiled > 10 && refused > 10, "{compiled} compiled and {refused} were refused");
}
