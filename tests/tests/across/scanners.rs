//! Compiled scanners and the interpreter of their tables, against `regex-automata`.

use descant_runtime::{Language, Span, Token, Tokens, Tree};

use crate::interpreted::Interpreted;
use crate::judges::longest_match::{Judge, Piece};
use crate::models::tokens::TokenSet;
use crate::models::{cases, compiled_token_sets, random_tokens};

/// A generated module.
struct Compiled {
    /// Without trivia, and with it.
    tokens: fn(&[u8]) -> [Vec<Piece>; 2],
    /// The tokens and trivia of the tree.
    leaves: fn(&[u8]) -> Vec<Piece>,
}

macro_rules! compiled {
    ($module:ident) => {
        Compiled {
            tokens: |text| both_ways($module::tokens(Text::from_bytes(text)), |kind| kind.name()),
            leaves: |text| leaves(&$module::tree_all(Text::from_bytes(text)), |kind| kind.name()),
        }
    };
}

const COMPILED: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/scanners.rs"));

trait Text {
    fn from_bytes(bytes: &[u8]) -> &Self;
}

impl Text for str {
    fn from_bytes(bytes: &[u8]) -> &Self {
        str::from_utf8(bytes).unwrap()
    }
}

impl Text for [u8] {
    fn from_bytes(bytes: &[u8]) -> &Self {
        bytes
    }
}

fn piece(name: &str, span: Span) -> Piece {
    (name.to_owned(), span.range())
}

fn both_ways<'a, L: Language>(
    tokens: Tokens<'_, L>,
    name: impl Fn(L::TokenKind) -> &'a str,
) -> [Vec<Piece>; 2] {
    let piece = |token: Token<_>| piece(name(token.kind), token.span);
    [tokens.clone().map(piece).collect(), tokens.with_trivia().map(piece).collect()]
}

fn leaves<L: Language>(tree: &Tree<'_, L>, name: fn(L::TokenKind) -> &'static str) -> Vec<Piece> {
    let leaves = tree.walk().with_trivia().tokens().filter(|leaf| !leaf.is_missing());
    leaves.map(|leaf| piece(name(leaf.kind()), leaf.span())).collect()
}

fn compare(set: &TokenSet, compiled: Option<&Compiled>, inputs: impl Iterator<Item = Vec<u8>>) {
    let (mut judge, interpreted) = (Judge::new(set), Interpreted::new(&set.to_string()));
    for text in inputs {
        let all = judge.scan(&text);
        let expected = [all.iter().filter(|piece| !judge.is_trivia(&piece.0)).cloned().collect(), all];
        let case = || format!("on \"{}\" with\n{set}", text.escape_ascii());
        let by_tables = both_ways(interpreted.tokens(&text), |kind| &interpreted.0.token(kind).name);
        assert_eq!(by_tables, expected, "the tables, {}", case());
        if let Some(compiled) = compiled {
            assert_eq!((compiled.tokens)(&text), expected, "direct code, {}", case());
            // Repairs take long, and are not what is tested here.
            if expected[0].iter().all(|piece| piece.0 != "ERROR") {
                assert_eq!((compiled.leaves)(&text), expected[1], "the tree, {}", case());
            }
        }
    }
}

#[test]
fn the_tables_of_random_token_sets_find_the_longest_match() {
    for mut rng in cases(10, 120) {
        let set = random_tokens::token_set(&mut rng);
        compare(&set, None, (0..60).map(|_| random_tokens::input(&set, &mut rng)));
    }
}

#[test]
fn compiled_scanners_find_the_longest_match() {
    for ((set, compiled), mut rng) in compiled_token_sets().zip(COMPILED).zip(cases(11, 100)) {
        compare(&set, Some(compiled), (0..600).map(|_| random_tokens::input(&set, &mut rng)));
    }
}

/// The first token of an input goes to the tables, and the last 16 bytes to a slower loop, so both are padded.
#[test]
fn every_chosen_snippet_is_scanned_at_the_start_in_the_middle_and_at_the_end() {
    for (set, compiled) in crate::models::chosen_tokens::all().iter().zip(COMPILED) {
        let paddings = [("", ""), ("a ", ""), ("a ", " a                 ")];
        let padded = |snippet: &Vec<u8>| {
            paddings.map(|(before, after)| [before.as_bytes(), snippet, after.as_bytes()].concat())
        };
        compare(set, Some(compiled), set.snippets.iter().flat_map(padded));
    }
}

#[test]
fn runs_end_at_every_offset_around_a_vector_and_at_the_end_of_input() {
    let runs = [
        ("a", "b", "."),
        ("1", "2", "x"),
        ("\"", "a", "\""),
        ("\"", "é", "\""),
        ("//", "→", "\n"),
        ("/*", "*", "*/"),
        ("\n", " ", "x"),
    ];
    let inputs = runs.into_iter().flat_map(|(opener, filler, closer)| {
        let tails = [String::new(), closer.to_owned(), closer.to_owned() + &" x".repeat(9)];
        (0..52).flat_map(move |length| {
            tails.clone().map(|tail| format!(".{opener}{}{tail}", filler.repeat(length)))
        })
    });
    compare(&crate::models::chosen_tokens::all()[0], Some(&COMPILED[0]), inputs.map(Vec::from));
}
