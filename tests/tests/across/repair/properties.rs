//! What holds for every input.

use descant_runtime::__internal::{Dynamic, Recovery};
use descant_runtime::{Error, Tree};

use super::{BLOCKS, INDENTATION, JSON, Parsers};
use crate::embedding::samples::STATEFUL;
use crate::interpreted::Interpreted;
use crate::judges::earley::Earley;
use crate::judges::pointer_tree;
use crate::models::grammars::TOKENS;
use crate::models::sentences::{Input, sentence};
use crate::models::{cases, growth};

/// The tree is sound and lossless, every error is repaired, and errors and repairs are in order.
fn verify(tree: &Tree<'_, Dynamic<'_>>) {
    pointer_tree::verify(tree);
    let text = String::from_utf8_lossy(tree.text());
    assert!(tree.errors().iter().all(|error| error.repair().is_some()), "{text:?}");
    let repairs: Vec<_> = tree.errors().iter().flat_map(Error::repairs).collect();
    assert!(tree.errors().is_sorted_by_key(|error| error.span().start), "{text:?}");
    assert!(repairs.is_sorted_by(|one, next| one.span().end <= next.span().start), "{text:?}");
    let missing = tree.walk().tokens().filter(|token| token.is_missing()).count();
    assert_eq!(missing, repairs.iter().map(|repair| repair.inserted().len()).sum::<usize>(), "{text:?}");
}

/// The tokens of `input` after the repairs that the errors state.
fn repaired(input: &Input, tree: &Tree<'_, Dynamic<'_>>) -> Vec<usize> {
    let mut tokens = input.tokens.clone();
    for repair in tree.errors().iter().flat_map(Error::repairs).rev() {
        let first = input.spans.partition_point(|span| span.start < repair.span().start as usize);
        let index_of = |kind: &String| TOKENS.iter().position(|(name, _)| name == kind).unwrap();
        tokens.splice(first..first + repair.deleted().len(), repair.inserted().iter().map(index_of));
    }
    tokens
}

#[test]
fn the_repaired_tokens_are_a_sentence() {
    let mut lr_count = 0;
    for (index, mut rng) in cases(40, 21).enumerate() {
        let mut grammar = growth::unambiguous(&mut rng);
        if index % 3 == 2 {
            grammar = growth::with_ends_for_tokens(grammar, &mut rng);
        }
        let (text, judge) = (grammar.to_string(), Earley::new(&grammar));
        // A grammar that needs more than one token of lookahead has no LR(1) tables.
        let lr = Interpreted::new_if_accepted(&format!("#![parser(lr1)] {text}"));
        lr_count += usize::from(lr.is_some());
        for parser in [Interpreted::new(&text)].into_iter().chain(lr) {
            for recovery in [Recovery::Best, Recovery::Best, Recovery::Escape].repeat(5) {
                let input = sentence(&grammar, &mut rng).input.mutated(&mut rng).mutated(&mut rng);
                let tree = parser.tree(input.text.as_bytes(), recovery);
                verify(&tree);
                assert_eq!(judge.recognize(&repaired(&input, &tree)), Ok(()), "{:?}\n{text}", input.text);
            }
        }
    }
    assert!(lr_count > 0);
}

#[test]
fn any_bytes_give_a_whole_tree_and_errors_that_can_be_shown() {
    const PIECES: &str = "[|]|{|}|(|)|,|:|=|\"|'|\\|/*|\n|\n  |\r\n| | |\t|a|if |then |end |1|é|\0|\"a\"";
    let pieces: Vec<&[u8]> =
        PIECES.split('|').map(str::as_bytes).chain([&b"\xFF"[..], b"\xC3", b"\x80"]).collect();
    for (stream, grammar) in [(41, JSON), (42, BLOCKS), (43, INDENTATION)] {
        let parsers = Parsers::new(grammar);
        for mut rng in cases(stream, 120) {
            let text =
                (0..rng.usize(..24)).map(|_| pieces[rng.usize(..pieces.len())]).collect::<Vec<_>>().concat();
            let tree = parsers.0[rng.usize(..2)].tree(&text, Recovery::Best);
            verify(&tree);
            assert!(
                !tree
                    .errors()
                    .render("input", &text)
                    .contains(|shown: char| shown.is_control() && shown != '\n')
            );
        }
    }
}

#[test]
fn scanning_anew_after_a_repair_loses_no_text_and_moves_no_first_error() {
    const PIECES: &str = "a|a|/|/a/|(|)|{|}|`|`|${|$|if a:\n  |say |:|\n|\n|\n  |\n    |\r\n| |#|é";
    const VALID: &str = "if a / /b/:\n  say (`\n#x\n  `a${ {b} / (`c`\n) }`\n  if {}:\n    /}/\nb\n";
    let (pieces, parsers) = (PIECES.split('|').collect::<Vec<_>>(), Parsers::new(STATEFUL.grammar));
    assert!(parsers.errors(VALID).is_empty());
    for mut rng in cases(44, 300) {
        let mut text: Vec<char> = VALID.chars().collect();
        for _ in 0..rng.usize(1..5) {
            let start = rng.usize(..=text.len());
            let end = text.len().min(start + rng.usize(..3));
            let piece = if rng.bool() { pieces[rng.usize(..pieces.len())] } else { "" };
            text.splice(start..end, piece.chars());
        }
        let text = String::from_iter(text);
        let first_error =
            |tree: &Tree<'_, Dynamic<'_>>| tree.errors().first().map(|error| error.span().start);
        let unrepaired =
            parsers.agreed(&text, |parser| first_error(&parser.tree(text.as_bytes(), Recovery::None)));
        for (parser, recovery) in
            parsers.0.iter().flat_map(|it| [(it, Recovery::Best), (it, Recovery::Escape)])
        {
            let tree = parser.tree(text.as_bytes(), recovery);
            verify(&tree);
            assert_eq!(first_error(&tree), unrepaired, "{text:?}");
        }
    }
}

#[test]
fn input_that_stops_inside_brackets_has_one_error_at_its_end() {
    const TEXT: &str = "if a:\n  b(c,\n\nd(e\n      ),\n f(\n)\n  )";
    let parsers = Parsers::new(INDENTATION);
    assert!(parsers.errors(TEXT).is_empty());
    for end in TEXT.find('(').unwrap() + 1..TEXT.len() {
        let errors = parsers.errors(&TEXT[..end]);
        assert_eq!((errors.len(), errors[0].span().range()), (1, end..end), "{errors}");
        assert!(errors[0].message().ends_with("found end of input"), "{errors}");
    }
}

/// The search runs out of steps on these, and the escape route must carry on to the end.
#[test]
fn a_flood_of_errors_is_repaired_to_the_end_at_any_depth() {
    let nested = "[".repeat(20_000) + &"1 : ,".repeat(2000) + "1" + &"]".repeat(20_000);
    for (parser, text) in Parsers::new(JSON).0.iter().zip([nested, r#"[{:]1 ,}"a""#.repeat(300)]) {
        let tree = parser.tree(text.as_bytes(), Recovery::Best);
        assert!(tree.errors().omitted() > 100);
        assert!(tree.root().children().all(|child| child.node().is_some()), "the parse was abandoned");
    }
}
