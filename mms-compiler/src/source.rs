//! Reads a program's text, in any encoding that people save it in.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use descant_runtime::{DecodeError, decode_text_allowing_latin1};

use crate::syntax;

/// In bytes. Below it, no count can overflow a class file.
const LARGEST_FILE: u64 = 100_000_000;

pub(crate) struct Source {
    /// The path as it was given.
    pub name: String,
    pub text: String,
}

impl Source {
    /// Takes UTF-8, UTF-16 with a byte-order mark, and Latin-1 inside comments.
    pub(crate) fn decode(name: String, bytes: Vec<u8>) -> Result<Self, DecodeError> {
        Ok(Self { name, text: decode_text_allowing_latin1(bytes, syntax::comments)? })
    }
}

pub(crate) fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(io::Error::other(format!(
            "it is larger than the limit of {} MB",
            LARGEST_FILE / 1_000_000
        )));
    }
    Ok(bytes)
}
