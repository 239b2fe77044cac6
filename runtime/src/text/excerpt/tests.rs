//! Judges the drawing of excerpts by `annotate-snippets`.

use alloc::string::ToString;
use alloc::vec;

use annotate_snippets::{AnnotationKind, Group, Level, Patch, Renderer, Snippet};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::*;

fn render(text: &str, marked: &str) -> String {
    let document = Document::new("file", text.as_bytes());
    let start = text.find(marked).unwrap();
    let mut excerpt = Excerpt::new(Severity::Error, "title");
    excerpt.labels.push(document.label(start..start + marked.len(), "here"));
    excerpt.render(Style::Plain)
}

#[test]
fn the_mark_stands_under_its_text_after_tabs_and_wide_characters() {
    let expected = "error: title\n --> file:2:5\n  |\n2 |     你好 bad\n  |          ^^^ here\n\n";
    assert_eq!(render("a\r\n\t你好 bad\r\nc", "bad"), expected);
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let output = render(&("é".repeat(100_000) + "bad" + &"x".repeat(100_000)), "bad");
    assert!(output.contains("file:1:100001\n") && output.len() < 300, "{output}");
}

#[test]
fn control_characters_are_escaped() {
    let output = render("\u{1B}[2J\u{9B}\u{202E} bad", "bad");
    assert!(output.contains(r"\u{1b}[2J\u{9b}\u{202e} bad") && output.contains("file:1:8\n"), "{output}");
}

#[test]
fn the_gutter_fits_a_mark_at_the_very_start_of_its_last_line() {
    let text = "\n".repeat(8) + "a\nb";
    let document = Document::new("file", text.as_bytes());
    let mut excerpt = Excerpt::new(Severity::Error, "title");
    excerpt.labels = vec![document.label(10..10, ""), document.label(8..9, "")];
    assert!(excerpt.render(Style::Plain).ends_with(" 9 | a\n   | -\n10 | b\n   | ^\n\n"));
}

/// The same message by the judge, for a text that needs no cutting and no escapes.
fn judged(excerpt: &Excerpt<'_>, text: &str, style: Style) -> String {
    let level = [Level::ERROR, Level::WARNING, Level::NOTE][excerpt.severity as usize].clone();
    let mut message = Group::with_title(level.primary_title(&excerpt.title));
    for cluster in excerpt.clusters() {
        let document = cluster[0].document;
        let annotations = cluster.iter().map(|&label| {
            let is_primary = core::ptr::eq(label, &raw const excerpt.labels[0]);
            let kind = if is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(label.range.clone()).label((!label.text.is_empty()).then_some(&label.text))
        });
        let snippet = Snippet::source(text).line_start(document.origin.line).path(&document.name);
        message = message.element(snippet.annotations(annotations));
    }
    message = message.elements(excerpt.notes.iter().map(|note| Level::NOTE.message(note)));
    let mut groups = vec![message.elements(excerpt.helps.iter().map(|help| Level::HELP.message(help)))];
    if let Some((title, edit)) = &excerpt.suggestion {
        let snippet = Snippet::source(text).line_start(edit.document.origin.line).path(&edit.document.name);
        let patch = Patch::new(edit.range.clone(), &edit.text);
        groups.push(Level::HELP.secondary_title(title).element(snippet.patch(patch)));
    }
    let renderer = if style == Style::Colored { Renderer::styled() } else { Renderer::plain() };
    renderer.term_width(usize::from(u16::MAX)).render(&groups) + "\n\n"
}

fn texts() -> impl Strategy<Value = String> {
    let lines = prop::collection::vec("[ \t]{0,3}[ab( \t你é\u{301}]{0,14}", 1..7);
    (select(&[0, 0, 0, 24, 30][..]), lines).prop_map(|(indent, lines)| {
        lines.iter().flat_map(|line| [" ".repeat(indent), line.clone(), "\n".to_string()]).collect()
    })
}

/// Up to `length` characters of one line.
fn range_in(text: &str, (start, length): (Index, usize)) -> Range<usize> {
    let start = start.get(&text.char_indices().collect::<Vec<_>>()).0;
    let inside = text[start..].chars().take_while(|&character| character != '\n').take(length);
    start..start + inside.map(char::len_utf8).sum::<usize>()
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn messages_are_drawn_as_by_the_judge(
        text in texts(),
        first_line in select(&[1, 7, 98][..]),
        severity in select(&[Severity::Error, Severity::Warning, Severity::Note][..]),
        words in prop::collection::vec("[a-c]{1,4}(\n[a-c]{0,3})?", 2..6),
        labels in prop::collection::vec(((any::<Index>(), 0..6usize), "([a-cé]{1,9})?"), 0..6),
        elsewhere in prop::option::weighted(0.2, (any::<Index>(), 0..6usize)),
        edit in prop::option::of(((any::<Index>(), 0..4usize), "[ab( 你]{0,3}|a?\n {0,2}b")),
    ) {
        let document = |name| Document::new(name, text.as_bytes()).starting_at(Position { line: first_line, column: 1 });
        let (document, other) = (document("file"), document("other"));
        let mut excerpt = Excerpt::new(severity, &words[0]);
        excerpt.notes = words.iter().skip(2).take(1).cloned().collect();
        excerpt.helps = words.iter().skip(3).cloned().collect();
        excerpt.labels = labels.iter().map(|(place, label)| document.label(range_in(&text, *place), label)).collect();
        if !labels.is_empty() {
            excerpt.labels.extend(elsewhere.map(|place| other.label(range_in(&text, place), "there")));
            let edit = edit.map(|(place, new)| {
                let range = range_in(&text, place);
                // A closer gets a line of its own only after the end of a line.
                let end = range.end + text[range.end..].find('\n').unwrap();
                document.label(if new.contains('\n') { end..end } else { range }, new)
            });
            // No repair puts white space in place of anything, or removes only white space.
            let edit = edit.filter(|edit| match &edit.text[..] {
                "" => !text[edit.range.clone()].trim().is_empty(),
                new => !new.trim().is_empty() || edit.range.is_empty(),
            });
            excerpt.suggestion = edit.map(|edit| (words[1].clone(), edit));
        }
        // The judge makes its gutter too narrow for these.
        let ends_at_line_start = |label: &Label<'_>| label.range.end == document.lines.range(label.line).start;
        if !excerpt.labels.iter().any(|label| ends_at_line_start(label) && [10, 100].contains(&label.line_number())) {
            for style in [Style::Plain, Style::Colored] {
                let (ours, theirs) = (excerpt.render(style), judged(&excerpt, &text, style));
                prop_assert!(ours == theirs, "\n{ours}{theirs}{ours:?}\n{theirs:?}");
            }
        }
    }
}
