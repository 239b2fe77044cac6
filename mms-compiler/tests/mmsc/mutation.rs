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

/// `emit ast` stops after parsing. The programs were right, so all that `check` could add would follow from a repair.
#[test]
fn a_syntax_error_causes_no_error_of_names_or_types() {
    const WORDS: &str =
        "begin end var proc if then else fi while do od goto out of real not : ; , := = ( ) [ ] + < . $ 1";
    let sources = [programs::sources("examples"), programs::sources("tests/programs")].concat();
    let mut broken = 0;
    for seed in random::seeds(200) {
        let mut random = Rng::with_seed(seed);
        let source = sources[random.usize(..sources.len())].as_bytes();
        let is_one_token = |a: &u8, b: &u8| {
            [a, b].iter().all(|byte| byte.is_ascii_alphanumeric() || **byte == b'_') || [*a, *b] == *b":="
        };
        let mut pieces: Vec<&[u8]> = source.chunk_by(is_one_token).collect();
        let tokens = (0..pieces.len()).filter(|&at| !pieces[at][0].is_ascii_whitespace());
        let at = random.choice(tokens.collect::<Vec<_>>()).unwrap();
        let word = format!(" {} ", random.choice(WORDS.split(' ').collect::<Vec<_>>()).unwrap());
        match random.u32(..3) {
            // Without the name of a declaration, its uses are rightly wrong.
            0 | 1
                if pieces[at][0].is_ascii_alphabetic()
                    && !WORDS.split(' ').any(|word| word.as_bytes() == pieces[at]) =>
            {
                continue;
            }
            0 => pieces[at] = b" ",
            1 => pieces[at] = word.as_bytes(),
            _ => pieces.insert(at, word.as_bytes()),
        }
        let (mutant, program) = (pieces.concat(), Program::new(pieces.concat()));
        let parsed = program.mmsc("emit ast");
        if parsed.status != 0 {
            assert_eq!(
                program.mmsc("check").stderr,
                parsed.stderr,
                "seed {seed}:\n{}",
                String::from_utf8_lossy(&mutant)
            );
            broken += 1;
        }
    }
    assert!(broken > 80, "only {broken} had a syntax error");
}
