//! One typed character in a long Lua file, for a document, for a full parse and for tree-sitter.

use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use cpu_time::ThreadTime;
use descant_runtime::Document;
use fastrand::Rng;
use tree_sitter::{InputEdit, Parser, Point};

#[allow(dead_code)]
mod lua {
    descant_runtime::include_grammar!("lua");
}

use lua::TokenKind;

const SIZES: [usize; 2] = [150_000, 1_400_000];
const PLACES: usize = 21;
/// The time at each place is the best of so many.
const ROUNDS: usize = 5;

/// What is typed, and at the start of which kind of token.
struct Keystroke {
    name: &'static str,
    byte: u8,
    before: TokenKind,
    /// What has just been typed at the same place.
    earlier: &'static [u8],
    /// Whether the text has had an error elsewhere since it was opened.
    is_broken_before: bool,
    is_broken_after: bool,
}

const KEYSTROKES: [Keystroke; 5] = [
    Keystroke {
        name: "a letter in a name",
        byte: b'x',
        before: TokenKind::Name,
        earlier: b"",
        is_broken_before: false,
        is_broken_after: false,
    },
    Keystroke {
        name: "`-` before a number",
        byte: b'-',
        before: TokenKind::Number,
        earlier: b"",
        is_broken_before: false,
        is_broken_after: false,
    },
    Keystroke {
        name: "`)` that breaks the text",
        byte: b')',
        before: TokenKind::Name,
        earlier: b"",
        is_broken_before: false,
        is_broken_after: true,
    },
    Keystroke {
        name: "a letter after that `)`",
        byte: b'x',
        before: TokenKind::Name,
        earlier: b")",
        is_broken_before: false,
        is_broken_after: true,
    },
    Keystroke {
        name: "a letter in a text that was opened broken",
        byte: b'x',
        before: TokenKind::Name,
        earlier: b"",
        is_broken_before: true,
        is_broken_after: true,
    },
];

pub fn run(folder: &Path) -> Result<(), String> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_lua::LANGUAGE.into()).map_err(|error| error.to_string())?;
    println!(
        "| Bytes | Typed | `edit`, µs | `tree_chunk` | tree-sitter | Ratio |\n|--:|---|--:|--:|--:|--:|"
    );
    for size in SIZES {
        let text = joined_files(folder, size, &mut parser)?;
        for keystroke in &KEYSTROKES {
            let [ours, full, theirs] =
                keystroke.medians(&text, &mut parser).map(|time| time.as_secs_f64() * 1e6);
            println!(
                "| {} | {} | {ours:.0} | {full:.0} | {theirs:.0} | {:.2} |",
                text.len(),
                keystroke.name,
                theirs / ours
            );
        }
        let first = [
            best(|| time(|| lua::document_chunk(text.clone()))),
            best(|| time(|| lua::tree_chunk(&text))),
            best(|| time(|| parser.parse(&text, None))),
        ];
        let [ours, full, theirs] = first.map(|time| time.as_secs_f64() * 1e6);
        println!(
            "| {} | the first parse | {ours:.0} | {full:.0} | {theirs:.0} | {:.2} |",
            text.len(),
            theirs / ours
        );
    }
    Ok(())
}

/// Files that both sides accept, each in a block of its own since it may end in `return`.
fn joined_files(folder: &Path, size: usize, parser: &mut Parser) -> Result<Vec<u8>, String> {
    let mut text = Vec::new();
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten() {
        if entry.file_type().is_file() && entry.path().extension().is_some_and(|extension| extension == "lua")
        {
            let file = std::fs::read(entry.path()).map_err(|error| error.to_string())?;
            let block = [b"do\n", &file[..], b"\nend\n"].concat();
            let is_valid = parser.parse(&block, None).is_some_and(|tree| !tree.root_node().has_error());
            if is_valid && lua::check_chunk(&block).is_ok() && text.len() + block.len() <= size {
                text.extend(block);
            }
        }
    }
    if text.len() < size * 9 / 10 {
        Err(format!("the folder has less than {size} bytes of Lua"))
    } else {
        Ok(text)
    }
}

impl Keystroke {
    /// Over random places: the time of a document, of a full parse, and of tree-sitter.
    fn medians(&self, text: &[u8], parser: &mut Parser) -> [Duration; 3] {
        let (mut text, mut rng) = (text.to_vec(), Rng::with_seed(1));
        if self.is_broken_before {
            let middle = lua::tokens(&text)
                .find(|it| it.kind == TokenKind::Name && it.span.range().start > text.len() / 2);
            text.insert(middle.unwrap().span.range().start, b')');
        }
        let mut places: Vec<_> =
            lua::tokens(&text).filter(|it| it.kind == self.before).map(|it| it.span.range().start).collect();
        rng.shuffle(&mut places);
        let typed = |offset: usize| [&text[..offset], self.earlier, &[self.byte], &text[offset..]].concat();
        let (mut document, tree) = (lua::document_chunk(text.clone()), parser.parse(&text, None).unwrap());
        let fitting = places
            .into_iter()
            .filter(|&offset| lua::check_chunk(&typed(offset)).is_err() == self.is_broken_after);
        let mut times = [const { Vec::new() }; 3];
        for place in fitting.take(PLACES) {
            let (after, offset, mut tree) = (typed(place), place + self.earlier.len(), tree.clone());
            let edit = input_edit(&after, offset, 1);
            if !self.earlier.is_empty() {
                document.edit(place..place, self.earlier).unwrap();
                tree.edit(&input_edit(&text, place, self.earlier.len()));
                tree = parser.parse(document.text(), Some(&tree)).unwrap();
            }
            document.edit(offset..offset, &[self.byte]).unwrap();
            assert_is_fresh(&document);
            document.edit(offset..offset + 1, b"").unwrap();
            times[0].push(best(|| {
                let taken = time(|| document.edit(offset..offset, &[self.byte]));
                document.edit(offset..offset + 1, b"").unwrap();
                taken
            }));
            times[1].push(best(|| time(|| lua::tree_chunk(&after))));
            times[2].push(best(|| {
                let mut old = tree.clone();
                time(|| {
                    old.edit(&edit);
                    parser.parse(&after, Some(&old))
                })
            }));
            document.edit(place..offset, b"").unwrap();
        }
        times.map(|mut times| {
            times.sort();
            times[times.len() / 2]
        })
    }
}

fn assert_is_fresh(document: &Document<lua::Syntax>) {
    let (ours, fresh) = (document.tree(), lua::tree_chunk(document.text()));
    assert_eq!(ours.errors(), fresh.errors());
    assert!(
        ours.walk()
            .tokens()
            .map(|it| (it.kind(), it.text()))
            .eq(fresh.walk().tokens().map(|it| (it.kind(), it.text())))
    );
    assert!(
        ours.walk()
            .nodes()
            .map(|it| (it.kind(), it.children().count()))
            .eq(fresh.walk().nodes().map(|it| (it.kind(), it.children().count())))
    );
}

fn input_edit(text: &[u8], offset: usize, length: usize) -> InputEdit {
    let mut lines = text[..offset].rsplit(|&byte| byte == b'\n');
    let (column, row) = (lines.next().map_or(0, <[u8]>::len), lines.count());
    InputEdit {
        start_byte: offset,
        old_end_byte: offset,
        new_end_byte: offset + length,
        start_position: Point { row, column },
        old_end_position: Point { row, column },
        new_end_position: Point { row, column: column + length },
    }
}

/// Processor time. Dropping the result is not counted.
fn time<T>(job: impl FnOnce() -> T) -> Duration {
    let start = ThreadTime::now();
    let _result = black_box(job());
    start.elapsed()
}

fn best(mut job: impl FnMut() -> Duration) -> Duration {
    (0..ROUNDS).map(|_| job()).min().unwrap_or_default()
}
