//! Splits C, and the languages like it, into tokens: enough to find where an action ends and what it returns.

/// An apostrophe opens a literal only if that ends within so many characters. That holds the longest escape, and keeps
/// a stray one from swallowing the code after it.
const LONGEST_CHARACTER: usize = 16;
/// The most characters that C++ allows in the tag of a raw string.
const LONGEST_TAG: usize = 16;
/// The marks of several characters that bear on what an action does.
const OPERATORS: [&str; 19] = [
    "...", "::", "->", "##", "&&", "||", "==", "!=", "<=", ">=", "++", "--", "+=", "-=", "*=", "/=", "|=",
    "&=", "^=",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in super::super) enum Kind {
    Word,
    Number,
    Character,
    String,
    Comment,
    LineEnd,
    Mark,
}

#[derive(Clone, Copy, Debug)]
pub(in super::super) struct Token<'a> {
    pub(in super::super) kind: Kind,
    pub(in super::super) text: &'a str,
    pub(in super::super) start: usize,
}

impl Token<'_> {
    pub(in super::super) fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// How many of a pair of brackets are open after this token, if `depth` are before it.
    pub(in super::super) fn depth_after(&self, depth: usize, [open, close]: [&str; 2]) -> usize {
        (depth + usize::from(self.text == open)).saturating_sub(usize::from(self.text == close))
    }
}

/// The tokens of `text` from an offset on. Nothing is an error: what is left open ends with its line or the text.
pub(in super::super) fn tokens(text: &str, mut offset: usize) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        let mut rest = &text[offset..];
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
            let Some(next_line) = rest.strip_prefix("\\\n") else { break };
            rest = next_line;
        }
        let start = text.len() - rest.len();
        let (kind, length) = first_token(rest)?;
        offset = start + length;
        Some(Token { kind, text: &rest[..length], start })
    })
}

fn first_token(rest: &str) -> Option<(Kind, usize)> {
    let first = rest.chars().next()?;
    let run = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
    Some(match first {
        '\n' => (Kind::LineEnd, 1),
        '/' if rest.starts_with("//") => (Kind::Comment, run(|c| c != '\n')),
        '/' if rest.starts_with("/*") => {
            (Kind::Comment, rest[2..].find("*/").map_or(rest.len(), |at| at + 4))
        }
        '"' | '`' => (Kind::String, quoted_length(rest).unwrap_or_else(|line_end| line_end)),
        // An apostrophe may also stand in `#error` text, or in a lifetime.
        '\'' => quoted_length(prefix(rest, LONGEST_CHARACTER))
            .map_or((Kind::Mark, 1), |length| (Kind::Character, length)),
        '0'..='9' => (Kind::Number, run(|c| c.is_ascii_alphanumeric() || matches!(c, '.' | '\''))),
        _ if first.is_alphabetic() || first == '_' => {
            let word = run(|c| c.is_alphanumeric() || c == '_');
            raw_string_length(rest, word).map_or((Kind::Word, word), |length| (Kind::String, length))
        }
        _ => {
            let operator = OPERATORS.iter().find(|&&operator| rest.starts_with(operator));
            (Kind::Mark, operator.map_or(first.len_utf8(), |operator| operator.len()))
        }
    })
}

/// At most so many characters of `text`.
fn prefix(text: &str, characters: usize) -> &str {
    &text[..text.char_indices().nth(characters).map_or(text.len(), |(offset, _)| offset)]
}

/// The length of C++'s `R"tag(...)tag"`, if the word at the start of `rest` opens one.
fn raw_string_length(rest: &str, word: usize) -> Option<usize> {
    let after = rest[word..]
        .strip_prefix('"')
        .filter(|_| matches!(&rest[..word], "R" | "LR" | "uR" | "UR" | "u8R"))?;
    let tag = &after[..prefix(after, LONGEST_TAG + 1).find('(')?];
    let closer = format!("){tag}\"");
    Some(after.find(&closer).map_or(rest.len(), |at| word + 1 + at + closer.len()))
}

/// The length of the literal that opens `rest`, or else the offset at which its line ends.
pub(in super::super) fn quoted_length(rest: &str) -> Result<usize, usize> {
    let (bytes, mut offset) = (rest.as_bytes(), 1);
    while let Some(&byte) = bytes.get(offset) {
        match byte {
            b'\n' => return Err(offset),
            b'\\' => offset += 2,
            _ if byte == bytes[0] => return Ok(offset + 1),
            _ => offset += 1,
        }
    }
    Err(rest.len())
}

/// The offset after the brace that closes the one at `open`.
pub(in super::super) fn block_end(text: &str, open: usize) -> Option<usize> {
    let mut depth = 0_usize;
    tokens(text, open).find_map(|token| {
        depth = token.depth_after(depth, ["{", "}"]);
        (depth == 0).then(|| token.end())
    })
}

/// The offset after the `%}` that closes the `%{` at `open`.
pub(in super::super) fn verbatim_end(text: &str, open: usize) -> Option<usize> {
    let closer = tokens(text, open + 2).find(|token| text[token.start..].starts_with("%}"))?;
    Some(closer.start + 2)
}

/// The value and the length of the escape that follows a backslash. An unknown one stands for its character.
pub(in super::super) fn escape(rest: &str) -> Option<(char, usize)> {
    let number = |skip: usize, radix: u32, most: usize| {
        let digits = rest[skip..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let value = u32::from_str_radix(&rest[skip..skip + digits], radix).ok()?;
        Some((char::from_u32(value)?, skip + digits))
    };
    let first = rest.chars().next()?;
    let known = match first {
        '0'..='7' => number(0, 8, 3),
        'x' => number(1, 16, 2),
        _ => "abfnrtv".find(first).map(|index| (char::from(b"\x07\x08\x0C\n\r\t\x0B"[index]), 1)),
    };
    known.or(Some((first, first.len_utf8())))
}

/// The text that a closed literal stands for.
pub(in super::super) fn unquote(literal: &str) -> String {
    let (mut text, mut rest) = (String::new(), &literal[1..literal.len() - 1]);
    while let Some((before, after)) = rest.split_once('\\') {
        let (character, length) = universal_name(after).or_else(|| escape(after)).unwrap_or(('\\', 0));
        text.push_str(before);
        text.push(character);
        rest = &after[length..];
    }
    text + rest
}

/// `u20AC` or `U0001F600`, which C has and flex has not.
fn universal_name(rest: &str) -> Option<(char, usize)> {
    let length = match rest.chars().next()? {
        'u' => "u20AC".len(),
        'U' => "U0001F600".len(),
        _ => return None,
    };
    Some((char::from_u32(u32::from_str_radix(rest.get(1..length)?, 16).ok()?)?, length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_in_literals_and_comments_do_not_end_a_block() {
        let block = "{ puts(\"}\\\"}\"); c = '}'; /* } don't */ // }\n n = 1'000; s = R\"x(})\")x\"; { } }";
        assert_eq!(block_end(&format!("{block} }} rest"), 0), Some(block.len()));
        assert_eq!(block_end("{ /* } ", 0), None);
    }

    #[test]
    fn escapes_have_their_values() {
        assert_eq!(unquote(r#""\n\101\x41\u20AC\\\q\0""#), "\nAA€\\q\0");
    }
}
