//! Reads the words of standard input for `in`. `jvm/support/input.rs` does the same, step for step.
//!
//! Valid words are ASCII, so nothing is decoded: any other byte or UTF-16 unit joins the word as `\xNN`.
//! That is also how a byte-order mark is noticed, without reading ahead of someone who is typing.

use std::fmt::Write as _;
use std::io::{self, BufReader, Read, Write};

use super::{BUFFER_BYTES, Result, Stop, Word};
use crate::fault::{Fault, LONGEST_QUOTE, LONGEST_WORD, expected_input};
use crate::language::Scalar;

const TAB: u16 = 0x09;
const CARRIAGE_RETURN: u16 = 0x0D;
const SPACE: u16 = 0x20;
const DELETE: u16 = 0x7F;

pub(super) struct Input<'a> {
    bytes: BufReader<&'a mut dyn Read>,
    encoding: Encoding,
    word: String,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16LittleEndian,
    Utf16BigEndian,
}

impl<'a> Input<'a> {
    pub(super) fn new(bytes: &'a mut dyn Read) -> Self {
        Self {
            bytes: BufReader::with_capacity(BUFFER_BYTES, bytes),
            encoding: Encoding::Utf8,
            word: String::new(),
        }
    }

    /// Reads a value. `output` is flushed before any wait, so that a question shows before its answer is due.
    pub(super) fn read(&mut self, ty: Scalar, line: u32, output: &mut dyn Write) -> Result<Word> {
        self.next_word(output)?;
        let word = self.word.as_str();
        parse(word, ty).ok_or_else(|| {
            let fault = match word {
                "" => Fault::MissingInput,
                _ if word.contains("\\x") => Fault::InputNotAscii,
                _ => Fault::MalformedInput,
            };
            let quote = match word.split_at_checked(LONGEST_QUOTE as usize) {
                Some((start, rest)) if !rest.is_empty() => format!("{start}..."),
                _ => word.to_owned(),
            };
            Stop::at(line, fault, &[&expected_input(ty), &quote])
        })
    }

    fn next_word(&mut self, output: &mut dyn Write) -> io::Result<()> {
        self.word.clear();
        while self.word.len() <= LONGEST_WORD as usize {
            match self.next_unit(output)? {
                Some(TAB..=CARRIAGE_RETURN | SPACE) if self.word.is_empty() => {}
                Some(TAB..=CARRIAGE_RETURN | SPACE) | None => break,
                Some(unit @ SPACE..DELETE) => self.word.push(char::from(unit as u8)),
                Some(unit) => {
                    _ = write!(self.word, "\\x{unit:02X}");
                    self.drop_byte_order_mark();
                }
            }
        }
        Ok(())
    }

    fn drop_byte_order_mark(&mut self) {
        self.encoding = match self.word.as_str() {
            r"\xEF\xBB\xBF" => Encoding::Utf8,
            r"\xFF\xFE" => Encoding::Utf16LittleEndian,
            r"\xFE\xFF" => Encoding::Utf16BigEndian,
            _ => return,
        };
        self.word.clear();
    }

    fn next_unit(&mut self, output: &mut dyn Write) -> io::Result<Option<u16>> {
        let Some(first) = self.next_byte(output)? else { return Ok(None) };
        let join = match self.encoding {
            Encoding::Utf8 => return Ok(Some(first.into())),
            Encoding::Utf16LittleEndian => u16::from_le_bytes,
            Encoding::Utf16BigEndian => u16::from_be_bytes,
        };
        Ok(self.next_byte(output)?.map(|second| join([first, second])))
    }

    /// Input that cannot be read counts as ended, so this fails only if flushing the output does.
    fn next_byte(&mut self, output: &mut dyn Write) -> io::Result<Option<u8>> {
        if self.bytes.buffer().is_empty() {
            output.flush()?;
        }
        Ok(self.bytes.by_ref().bytes().next().and_then(io::Result::ok))
    }
}

fn parse(word: &str, ty: Scalar) -> Option<Word> {
    match ty {
        _ if word.len() > LONGEST_WORD as usize => None,
        Scalar::Integer => word.parse::<i32>().ok().map(Word::from),
        // Over these characters, Rust and Java both take exactly the reals of MMS.
        Scalar::Real if word.bytes().all(|byte| b"0123456789+-.eE".contains(&byte)) => {
            word.parse::<f64>().ok().map(Word::from)
        }
        Scalar::Real => None,
        Scalar::Boolean => word.parse::<bool>().ok().map(Word::from),
    }
}
