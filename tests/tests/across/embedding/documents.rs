//! After any series of edits, a document is what a fresh parse gives.

use std::cell::Cell;
use std::ops::Range;

use descant_runtime::__internal::{Dynamic, Interpreter, ParserTables, Recovery, Scanner, Tables};
use descant_runtime::{Document, EditError, Event, Language, Span, Tree};
use fastrand::Rng;

use super::interface::{lalr, ll};
use super::samples::{self, FILE, LOOKING_AHEAD, PLAIN, check};
use crate::interpreted::Interpreted;
use crate::judges::pointer_tree;
use crate::models::sentences::sentence;
use crate::models::{cases, growth};

thread_local!(static FULL_PARSES: Cell<usize> = const { Cell::new(0) });

type Parse<'a> = dyn Fn(&[u8]) -> Tree<'_, Dynamic<'a>> + 'a;
type Interpreting<'a> = Document<Dynamic<'a>, &'a Parse<'a>>;

/// The search for repairs takes most of the time. A document makes its own only where the tokens are a list.
fn parse<'t, 'a>(tables: &'a Tables, text: &'t [u8]) -> Tree<'t, Dynamic<'a>> {
    let Tables { scanner, parser, .. } = tables;
    let is_list = scanner.context.is_none() && scanner.layout.is_none() && scanner.mode_changes.is_empty();
    let is_ordered = matches!(parser, ParserTables::Ordered(_));
    let recovery = if is_list && !is_ordered { Recovery::Best } else { Recovery::Escape };
    Interpreter::new(FILE, recovery).tree(&Scanner::new(Dynamic(tables), text))
}

fn open<'a>(parser: &'a Interpreted, text: Vec<u8>) -> Interpreting<'a> {
    let counted: Box<Parse<'a>> = Box::new(|text| {
        FULL_PARSES.set(FULL_PARSES.get() + 1);
        parse(&parser.0, text)
    });
    Document::new(Dynamic(&parser.0), FILE, Box::leak(counted), text)
}

/// What a walk meets, and where. None of this asks for a parent, which would change the tree's links.
fn events<L: Language>(tree: &Tree<'_, L>) -> Vec<(String, Option<Span>)> {
    let event = |event: Event<'_, L>| match event {
        Event::Enter(node) => (format!("({:?}", node.kind()), None),
        Event::Leave(node) => (format!("{:?})", node.kind()), None),
        Event::Token(leaf) => (
            format!("{:?} {}", leaf.kind(), leaf.is_missing()),
            (!leaf.text().as_ref().is_empty()).then(|| leaf.span()),
        ),
    };
    tree.walk().map(event).collect()
}

/// Edits a document, and holds it and the span that it reports against fresh trees.
fn edit<'a>(
    document: &mut Interpreting<'a>,
    parser: &'a Interpreted,
    range: Range<usize>,
    piece: &str,
    rng: &mut Rng,
) {
    let fresh = |text| parse(&parser.0, text);
    let (old_text, mut text) = (document.text().to_vec(), document.text().to_vec());
    text.splice(range.clone(), piece.bytes());
    let changed = document.edit(range.clone(), piece.as_bytes()).unwrap();
    let about = || format!("{range:?} {piece:?} in {:?}", String::from_utf8_lossy(&old_text));
    assert_eq!(document.text(), text);
    let (expected, tree) = (fresh(&text), document.tree());
    assert_eq!(tree.errors(), expected.errors(), "{}", about());
    assert_eq!(tree.errors().is_incomplete(), expected.errors().is_incomplete(), "{}", about());
    if rng.u8(..6) == 0 {
        pointer_tree::verify(&tree);
        assert!(format!("{tree:#?}") == format!("{expected:#?}"), "{}", about());
        let pieces = |tree: &Tree<'_, Dynamic<'_>>| {
            tree.walk().with_trivia().tokens().map(|it| (it.kind(), it.span())).collect::<Vec<_>>()
        };
        assert!(pieces(&tree) == pieces(&expected), "{}", about());
    }
    let (old, new) = (events(&fresh(&old_text)), events(&expected));
    assert!(events(&document.clone().tree()) == new, "{}", about());

    assert!(changed.range().start <= range.start && range.start + piece.len() <= changed.range().end);
    let before = new
        .iter()
        .rposition(|event| event.1.is_some_and(|span| span.end <= changed.start))
        .map_or(0, |last| last + 1);
    assert!(old[..before] == new[..before], "{changed} after {}", about());
    let after = new
        .iter()
        .position(|event| event.1.is_some_and(|span| span.start >= changed.end))
        .unwrap_or(new.len());
    let from_end = |events: &[(String, Option<Span>)], length: usize| {
        let moved = |(name, span): &(String, Option<Span>)| {
            (name.clone(), span.map(|span| (length - span.start as usize, span.len())))
        };
        events.iter().rev().take(new.len() - after).map(moved).collect::<Vec<_>>()
    };
    assert!(from_end(&old, old_text.len()) == from_end(&new, text.len()), "{changed} after {}", about());
    if rng.u8(..10) == 0 {
        // A copy of a tree that has not been linked yet gives a tree without links again.
        *document = if rng.bool() { document.clone() } else { open(parser, text) };
    }
}

#[test]
fn edits_of_any_text_give_the_tree_and_errors_of_a_fresh_parse() {
    for sample in samples::ALL {
        for (parser, mut rng) in sample.trials(60, 1) {
            let mut valid = sample.file(50, &mut rng);
            let mut document = open(&parser, valid.clone().into_bytes());
            assert!(document.errors().is_empty(), "{:?} {valid}", document.errors());
            for _ in 0..24 {
                let text = String::from_utf8(document.text().to_vec()).unwrap();
                if !document.errors().is_empty() && rng.bool() {
                    let (range, piece) = difference(&text, &valid);
                    edit(&mut document, &parser, range, piece, &mut rng);
                    continue;
                }
                let tries = if document.errors().is_empty() && rng.u8(..5) > 0 { 20 } else { 1 };
                let mut edits: Vec<_> = (0..tries).map(|_| sample.edit(&text, &mut rng)).collect();
                let keeps_valid = |(range, piece): &(Range<usize>, &str)| {
                    check(
                        &parser,
                        FILE,
                        [&text[..range.start], piece, &text[range.end..]].concat().as_bytes(),
                    )
                    .is_ok()
                };
                let (range, piece) = edits.swap_remove(edits.iter().position(keeps_valid).unwrap_or(0));
                edit(&mut document, &parser, range, piece, &mut rng);
                if document.errors().is_empty() {
                    valid = String::from_utf8(document.text().to_vec()).unwrap();
                }
            }
        }
    }
}

/// The texts are long enough for parsing to start well after their beginning, and to end well before their end.
#[test]
fn mistakes_in_a_long_text_seldom_need_a_full_parse() {
    let (mut broken, mut full_parses) = (0, 0);
    for sample in [&PLAIN, &LOOKING_AHEAD] {
        for (parser, mut rng) in sample.trials(63, 1) {
            let valid = sample.file(400, &mut rng);
            let mut document = open(&parser, valid.clone().into_bytes());
            for _ in 0..6 {
                // Typing mostly stays in one place.
                let near = rng.usize(..valid.len());
                for _ in 0..rng.usize(1..4) {
                    let text = String::from_utf8(document.text().to_vec()).unwrap();
                    let edits = (0..rng.choice([1, 200]).unwrap()).map(|_| sample.edit(&text, &mut rng));
                    let (range, piece) = edits.min_by_key(|(range, _)| range.start.abs_diff(near)).unwrap();
                    let (mut copy, before) = (document.clone(), FULL_PARSES.get());
                    copy.edit(range.clone(), piece.as_bytes()).unwrap();
                    broken += usize::from(!copy.errors().is_empty());
                    full_parses += FULL_PARSES.get() - before;
                    edit(&mut document, &parser, range, piece, &mut rng);
                }
                let text = String::from_utf8(document.text().to_vec()).unwrap();
                let (range, piece) = difference(&text, &valid);
                edit(&mut document, &parser, range, piece, &mut rng);
            }
        }
    }
    assert!(full_parses * 2 < broken, "{full_parses} full parses for {broken} broken texts");
}

/// The message names the opener, and the indentation says where its closer belongs.
#[test]
fn a_repair_can_reach_far_back_from_an_edit() {
    let (items, long) = ("  a + b;\n".repeat(400), "x".repeat(70_000));
    let valid = format!("\"{long}\";\n{{\n{items}}}\n[{}1];\n{items}\"{long}\";", "1, ".repeat(700));
    for (parser, mut rng) in PLAIN.parsers().zip(cases(64, 2)) {
        let mut document = open(&parser, valid.clone().into_bytes());
        for (old, new) in [("}", ""), ("]", ""), ("1];", "1 1];")] {
            let at = valid.find(old).unwrap();
            edit(&mut document, &parser, at..at + old.len(), new, &mut rng);
            assert_eq!(document.errors().len(), 1);
            edit(&mut document, &parser, at..at + new.len(), old, &mut rng);
        }
    }
}

/// The shortest edit that makes `new` of `old`.
fn difference<'a>(old: &str, new: &'a str) -> (Range<usize>, &'a str) {
    let same = |pairs: &mut dyn Iterator<Item = (char, char)>| {
        pairs.take_while(|(one, other)| one == other).map(|it| it.0.len_utf8()).sum()
    };
    let start: usize = same(&mut old.chars().zip(new.chars()));
    let end: usize = same(&mut old[start..].chars().rev().zip(new[start..].chars().rev()));
    (start..old.len() - end, &new[start..new.len() - end])
}

#[test]
fn valid_edits_in_random_grammars_need_no_full_parse() {
    for (index, mut rng) in cases(61, 8).enumerate() {
        let grammar = [growth::unambiguous, growth::bottom_up][index % 2](&mut rng);
        let grammar = if index % 4 < 2 { growth::with_empty_rules(grammar, &mut rng) } else { grammar };
        let text = grammar.to_string().replace("pub r0", "pub file = (r0 \"§\")*; r0");
        let Some(parser) = Interpreted::new_if_accepted(&text) else { continue };
        let item = |rng: &mut Rng| sentence(&grammar, rng).input.text + "§";
        let mut items = Vec::new();
        while items.iter().map(String::len).sum::<usize>() < 1200 {
            items.push(item(&mut rng));
        }
        let mut document = open(&parser, items.concat().into_bytes());
        for _ in 0..10 {
            let (old, start) = (items.concat(), rng.usize(..=items.len()));
            let replacement: Vec<_> = (0..rng.usize(..3)).map(|_| item(&mut rng)).collect();
            items.splice(start..items.len().min(start + rng.usize(..3)), replacement);
            let new = items.concat();
            let (range, piece) = difference(&old, &new);
            let before = FULL_PARSES.get();
            document.clone().edit(range.clone(), piece.as_bytes()).unwrap();
            assert_eq!(FULL_PARSES.get(), before, "{text}");
            edit(&mut document, &parser, range, piece, &mut rng);
        }
    }
}

/// Open nodes then begin elsewhere, or a token before the edit has looked at it.
#[test]
fn an_edit_can_reach_across_many_checkpoints() {
    let (sum, list) = ("a + ".repeat(200), "1, ".repeat(200));
    let long = format!("\"{}\"", "x".repeat(70_000));
    let steps = [
        format!("{sum} b * [{list} c] * d; e;"),
        format!("{sum} b + [{list} c] * d; e;"),
        format!("{sum} b + [{list} c] + d; e;"),
        format!("{sum} b .. [{list} c] + d; {long};"),
        format!("{sum} b .. [{list} {long}] + d; {long};"),
        format!("{sum} b * x + [{list} {long}] + d; {long};"),
        format!("{sum} b /* x + [{list} c] + d; e;"),
        format!("{sum} b /* x + [{list} c] */ + d; e;"),
        format!("{sum} b / x + [{list} c] + d; e;"),
    ];
    for (parser, mut rng) in PLAIN.parsers().zip(cases(62, 2)) {
        for is_linked in [false, true] {
            let mut document = open(&parser, steps[0].clone().into_bytes());
            for pair in steps.windows(2) {
                if is_linked {
                    assert!(document.tree().token_at(0).unwrap().parent().parent().is_some());
                }
                let (range, piece) = difference(&pair[0], &pair[1]);
                edit(&mut document, &parser, range, piece, &mut rng);
            }
        }
    }
}

#[test]
fn a_document_owns_its_text_and_reports_a_narrow_change() {
    fn keep<T: Send + Sync + Clone + 'static>(value: T) -> T {
        value
    }
    let text = "a + b;\n".repeat(300);
    let (mut one, mut other) = (keep(ll::document_file(text.clone())), keep(lalr::document_file(text)));
    // A longer name, a comment that breaks the text, its end, and an operator that takes the sum before it.
    for (range, piece, changed) in
        [(705..705, "c", " bc"), (707..707, "(*", ""), (716..716, "*)", ""), (706..706, "..d", "\na + bc..d")]
    {
        let span = one.edit(range.clone(), piece).unwrap();
        assert_eq!(other.edit(range, piece), Ok(span));
        assert!(
            changed.is_empty() || &one.text()[span.range()] == changed,
            "{:?}",
            &one.text()[span.range()]
        );
        assert_eq!(format!("{:#?}", one.tree()), format!("{:#?}", ll::tree_file(one.text())));
        assert_eq!(format!("{:#?}", other.tree()), format!("{:#?}", lalr::tree_file(other.text())));
        assert_eq!(one.errors(), ll::tree_file(one.text()).errors());
    }
}

#[test]
#[expect(clippy::reversed_empty_ranges)]
fn a_bad_range_is_refused_and_changes_nothing() {
    let mut document = ll::document_file("\"é\";".to_owned());
    assert_eq!(document.edit(4..6, ""), Err(EditError::OutOfBounds { range: 4..6, length: 5 }));
    assert_eq!(document.edit(3..1, ""), Err(EditError::OutOfBounds { range: 3..1, length: 5 }));
    assert_eq!(document.edit(2..3, "x"), Err(EditError::InsideCharacter { offset: 2 }));
    assert_eq!(document.edit(1..2, "x"), Err(EditError::InsideCharacter { offset: 2 }));
    assert_eq!(
        (document.text(), format!("{:?}", document.tree())),
        ("\"é\";", format!("{:?}", ll::tree_file("\"é\";")))
    );
}
