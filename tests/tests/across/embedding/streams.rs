//! A stream gives the same items and errors however it is cut, and loses nothing to trouble.

use std::io::{self, Read};

use descant_runtime::__internal::{Dynamic, Entry};
use descant_runtime::{ErrorKind, Errors, Fed, Language, Stream};
use fastrand::Rng;

use super::interface::{lalr, ll};
use super::samples::{self, ITEM, PLAIN};
use crate::interpreted::Interpreted;
use crate::models::cases;

/// The offset and the bytes of an item, and its errors.
type Item = (u64, Vec<u8>, Result<(), Errors>);

fn take<L: Language>(stream: &mut Stream<L>) -> Vec<Item> {
    let next = || {
        let result = stream.next_with(|_, _| Ok(()))?;
        Some((stream.offset(), stream.bytes().into_owned(), result))
    };
    std::iter::from_fn(next).collect()
}

/// Feeds chunks of up to `most` bytes.
fn items<L: Language>(stream: &mut Stream<L>, mut bytes: &[u8], most: usize, rng: &mut Rng) -> Vec<Item> {
    let mut all = Vec::new();
    while !bytes.is_empty() {
        stream.feed(bytes.split_off(..rng.usize(..=most).min(bytes.len())).unwrap());
        all.extend(take(stream));
    }
    stream.finish();
    all.extend(take(stream));
    all
}

fn interpreted(parser: &Interpreted) -> Stream<Dynamic<'_>> {
    Stream::new(Entry::interpreted(Dynamic(&parser.0), ITEM), Fed)
}

#[test]
fn valid_items_come_out_as_they_went_in() {
    for sample in samples::ALL {
        for parser in sample.parsers() {
            for mut rng in cases(70, 6) {
                let (mut text, mut expected) = (String::new(), Vec::new());
                for _ in 0..8 {
                    let item = sample.item(&mut rng);
                    expected.push((text.len() as u64, item.as_bytes().to_vec(), Ok(())));
                    text = text + item + sample.gap(&mut rng);
                }
                let most = [1, 7, 999][rng.usize(..3)];
                assert_eq!(
                    items(&mut interpreted(&parser), text.as_bytes(), most, &mut rng),
                    expected,
                    "{text:?}"
                );
            }
        }
    }
}

#[test]
fn chunks_change_no_item_and_no_error() {
    for sample in samples::ALL {
        for parser in sample.parsers() {
            for mut rng in cases(71, 25) {
                let text = sample.broken(sample.file(8, &mut rng), 4, &mut rng);
                let limit = [16, 40, usize::MAX, usize::MAX][rng.usize(..4)];
                let [whole, bytewise, chunked] = [usize::MAX, 1, 12].map(|most| {
                    let mut stream = interpreted(&parser);
                    stream.set_limit(limit);
                    if most == usize::MAX {
                        stream.feed(text.as_bytes());
                    }
                    items(&mut stream, if most == usize::MAX { b"" } else { text.as_bytes() }, most, &mut rng)
                });
                assert_eq!(whole, bytewise, "{text:?} {limit}");
                let are_incomplete = |all: &[Item]| {
                    all.iter().map(|it| it.2.as_ref().is_err_and(Errors::is_incomplete)).collect::<Vec<_>>()
                };
                assert_eq!(are_incomplete(&whole), are_incomplete(&bytewise), "{text:?} {limit}");
                assert_eq!(whole, chunked, "{text:?} {limit}");
                for (offset, bytes, result) in whole {
                    assert!(text.as_bytes()[offset as usize..].starts_with(&bytes));
                    let Err(errors) = result else { continue };
                    let place = descant_runtime::LineIndex::new(&text).line_column(
                        offset as u32 + errors[0].span().start,
                        descant_runtime::ColumnUnit::Characters,
                    );
                    assert_eq!(
                        (errors[0].line(), errors[0].column()),
                        (place.line, place.column),
                        "{text:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn generated_code_cuts_as_the_interpreter_does_also_inside_characters() {
    let parser = PLAIN.parsers().next().unwrap();
    for mut rng in cases(72, 12) {
        let mut bytes = PLAIN.broken(PLAIN.file(120, &mut rng), 5, &mut rng).into_bytes();
        let expected = items(&mut interpreted(&parser), &bytes, usize::MAX, &mut rng);
        assert_eq!(items(&mut ll::feed_item(), &bytes, 900, &mut rng), expected);
        assert_eq!(items(&mut lalr::feed_item(), &bytes, 900, &mut rng), expected);
        for _ in 0..20 {
            bytes.insert(rng.usize(..=bytes.len()), [0xFF, 0xC3, 0xE2, 0x82][rng.usize(..4)]);
        }
        let expected = items(&mut ll::feed_item(), &bytes, usize::MAX, &mut rng);
        assert_eq!(items(&mut ll::feed_item(), &bytes, 2, &mut rng), expected);
        assert!(expected.iter().all(|(offset, item, _)| bytes[*offset as usize..].starts_with(item)));
    }
}

/// The values and errors of a whole text.
fn read(text: &[u8]) -> Vec<String> {
    let (mut stream, mut all) = (ll::stream_item(text), Vec::new());
    while let Some(item) = stream.next(&mut Vec::new()).unwrap() {
        all.push(
            item.map_or_else(|errors| format!("{}:{}", errors[0].line(), errors[0].column()), str::to_owned),
        );
    }
    all
}

#[test]
fn a_broken_item_is_one_error_and_takes_no_other_with_it() {
    assert_eq!(read(b"a; b c; d;"), ["a", "1:6", "d"]);
    assert_eq!(read(b"{ a b; { c; } } d;"), ["1:5", "d"]);
    assert_eq!(read(b"[a, b\nc;\n"), ["2:1", "c"]);
    assert_eq!(read(b"{\n  a b;\n  c;\n}\nd;"), ["2:5", "d"]);
    assert_eq!(read(b"\"a;\n$ $\n) b;\r\n999;\rc; d"), ["1:1", "2:1", "3:1", "b", "4:1", "c", "5:5"]);
    assert_eq!(read("\u{FEFF}a b;\n".as_bytes()), ["1:3"]);
    assert_eq!(read(b" // a\n"), [""; 0]);
}

#[test]
fn an_item_is_handed_over_as_soon_as_it_is_certain_and_its_actions_run_once() {
    let (mut stream, mut log) = (lalr::feed_item(), Vec::new());
    for byte in *b" { a; b; " {
        stream.feed(&[byte]);
        assert_eq!(stream.next(&mut log), None);
    }
    assert!(log.is_empty());
    stream.feed(b"}");
    assert_eq!(stream.next(&mut log), Some(Ok("block")));
    assert_eq!(log, ["a 2..4", "b 5..7"]);
    stream.feed(b"c d\n");
    assert_eq!(
        stream.next(&mut log).unwrap().unwrap_err().render("input", stream.text()).lines().nth(1),
        Some(" --> input:1:13")
    );
}

/// Gives its parts one at a time.
struct Parts(Vec<io::Result<&'static [u8]>>);

impl Read for Parts {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() { Ok(0) } else { self.0.remove(0)?.read(buffer) }
    }
}

#[test]
fn reading_goes_on_where_a_reader_failed() {
    let [interrupted, blocked] =
        [io::ErrorKind::Interrupted, io::ErrorKind::WouldBlock].map(|kind| Err(kind.into()));
    let (mut stream, log) = (
        ll::stream_item(Parts(vec![Ok(b"a;"), interrupted, Ok(b"\"\xC3"), blocked, Ok(b"\xA9\";")])),
        &mut Vec::new(),
    );
    assert_eq!(stream.next(log).unwrap(), Some(Ok("a")));
    assert_eq!(stream.next(log).unwrap_err().kind(), io::ErrorKind::WouldBlock);
    assert_eq!(stream.rest(), b"\"\xC3");
    assert_eq!(stream.next(log).unwrap(), Some(Ok("\"é\"")));
    assert_eq!(stream.next(log).unwrap(), None);
}

#[test]
fn an_item_that_is_not_utf8_is_an_error_that_keeps_its_bytes() {
    let (mut stream, log) = (ll::stream_item(&b"a;\n\"caf\xE9\"; b; \xE2\x82"[..]), &mut Vec::new());
    assert_eq!(stream.next(log).unwrap(), Some(Ok("a")));
    let errors = stream.next(log).unwrap().unwrap().unwrap_err();
    assert_eq!(errors.to_string(), r"2:5: `\xE9` is not UTF-8; convert the input to that encoding");
    assert_eq!(
        (errors[0].kind(), &*stream.bytes(), log.len()),
        (ErrorKind::Encoding, &b"\"caf\xE9\";"[..], 1)
    );
    assert_eq!(stream.next(log).unwrap(), Some(Ok("b")));
    assert_eq!(stream.offset(), 11);
    assert_eq!(stream.next(log).unwrap().unwrap().unwrap_err()[0].kind(), ErrorKind::Encoding);
    assert_eq!(*stream.bytes(), *b"\xE2\x82");
}

#[test]
fn an_item_past_the_limit_is_tried_again_under_a_higher_one_or_else_skipped() {
    let text = format!("a;\n[{0}1]; b;\n\"{0}\"; c;\nd;\n[{0}1];", "1,".repeat(40));
    let (mut stream, log) = (ll::stream_item(text.as_bytes()), &mut Vec::new());
    stream.set_limit(50);
    let mut all = Vec::new();
    for _ in 0..6 {
        all.push(
            stream
                .next(log)
                .unwrap()
                .unwrap()
                .map_or_else(|errors| format!("{:?} {}", errors[0].kind(), errors[0].line()), str::to_owned),
        );
    }
    assert_eq!(all, ["a", "Limit 2", "b", "Limit 3", "d", "Limit 5"]);
    assert_eq!(stream.rest().len(), 84);
    stream.set_limit(100);
    assert_eq!(stream.next(log).unwrap(), Some(Ok("list")));
}

#[test]
fn memory_does_not_grow_with_the_stream() {
    let peak = |start: &str, repeated: &str, chunks: usize| {
        let (mut stream, chunk) = (ll::feed_item(), repeated.repeat(2000 / repeated.len()));
        stream.set_limit(5000);
        let measured = allocation_counter::measure(|| {
            for bytes in [start].into_iter().chain(std::iter::repeat_n(&*chunk, chunks)) {
                stream.feed(bytes.as_bytes());
                while stream.next_with(|_, _| Ok::<_, Errors>(())).is_some() {}
            }
        });
        measured.bytes_max
    };
    for (start, repeated) in [
        ("", "[\"a long string, and then\", 1];\n"),
        ("a;", "\n"),
        ("a;", "// a comment\n"),
        ("{ a b", " ccccccc"),
        ("\"", "a"),
    ] {
        let (short, long) = (peak(start, repeated, 10), peak(start, repeated, 60));
        assert!(long <= short + short / 4, "{start}{repeated}: {short} bytes, and then {long}");
    }
}
