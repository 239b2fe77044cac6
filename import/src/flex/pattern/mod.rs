//! Parses flex's patterns.

mod classes;
mod references;

use std::collections::HashMap;
use std::rc::Rc;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits::REPEAT_COUNT;
use descant_grammar::sources::{FileId, Place};
use descant_runtime::Span;

use super::regex::{Definition, Regex, Unit, class_of};
use crate::limits;
use crate::{c, errors};

/// What `(?isx:...)` sets.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Flags {
    pub(super) ignores_case: bool,
    dot_matches_all: bool,
    ignores_space: bool,
}

/// The older readings of patterns that `%option` can ask for.
#[derive(Default)]
pub(super) struct Dialect {
    /// Under `lex-compat`, a definition stands for its text without parentheses, and counts are as in POSIX.
    pub(super) follows_lex: bool,
    /// Under `posix-compat`, a count repeats all of the sequence before it.
    pub(super) follows_posix: bool,
}

/// A rule's pattern.
pub(super) struct Pattern {
    pub(super) regex: Regex,
    pub(super) starts_line: bool,
    pub(super) context: Option<Regex>,
    /// The anchors and trailing contexts of the definitions that it names, which are left out.
    pub(super) contexts: Vec<&'static str>,
    pub(super) doubts: Vec<Diagnostic>,
    pub(super) end: usize,
}

pub(super) struct Parser<'a> {
    text: &'a str,
    file: FileId,
    unit: Unit,
    /// Whether a pattern tells bytes above 127 apart, so that it cannot be read as one for characters.
    pub(super) needs_bytes: bool,
    /// Those that `%option` sets.
    pub(super) file_flags: Flags,
    pub(super) dialect: Dialect,
    /// The rank and offset of each definition.
    definitions: HashMap<&'a str, (usize, usize)>,
    /// `None` while it is being parsed.
    parsed: HashMap<(&'a str, Flags), Option<Rc<Definition>>>,
    /// The anchors and trailing contexts in definitions.
    named_contexts: HashMap<&'a str, Vec<&'static str>>,
    contexts: Vec<&'static str>,
    /// Where the pattern at hand may not be what flex makes of it.
    doubts: Vec<Diagnostic>,
    /// Whether a pattern has been seen in which Descant folds more cases than flex.
    has_wider_case: bool,
    /// Where to go on after each definition whose text is being read in the place of its name.
    resumptions: Vec<usize>,
    offset: usize,
    depth: usize,
    total_size: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, file: FileId, unit: Unit) -> Self {
        Self {
            text,
            file,
            unit,
            needs_bytes: false,
            file_flags: Flags::default(),
            definitions: HashMap::new(),
            parsed: HashMap::new(),
            named_contexts: HashMap::new(),
            contexts: Vec::new(),
            dialect: Dialect::default(),
            doubts: Vec::new(),
            has_wider_case: false,
            resumptions: Vec::new(),
            offset: 0,
            depth: 0,
            total_size: 0,
        }
    }

    pub(super) fn define(&mut self, name: &'a str, offset: usize) {
        self.definitions.insert(name, (self.definitions.len(), offset));
    }

    pub(super) fn pattern(&mut self, start: usize) -> Result<Pattern, Diagnostic> {
        self.offset = start;
        let (starts_line, regex, context) = self.with_contexts(self.file_flags)?;
        if !self.is_at_end() {
            return Err(errors::expected("`(` before this `)`", self.since(self.offset)));
        }
        for part in context.iter().chain([&regex]) {
            // Ruling out the empty text can square a pattern's size.
            let size = part.size().saturating_pow(1 + u32::from(part.matches_empty()));
            self.total_size = self.total_size.saturating_add(size);
        }
        self.check_size(self.total_size, start)?;
        let (contexts, doubts) = (std::mem::take(&mut self.contexts), std::mem::take(&mut self.doubts));
        Ok(Pattern { regex, starts_line, context, contexts, doubts, end: self.offset })
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn since(&self, start: usize) -> Place {
        Place { file: self.file, span: Span::new(start.min(self.offset) as u32, self.offset as u32) }
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        self.offset += if is_next { text.len() } else { 0 };
        is_next
    }

    fn is_at_end(&self) -> bool {
        ends_pattern(self.rest())
    }

    /// Whether there is a `^`, the pattern, and what must follow it.
    fn with_contexts(&mut self, flags: Flags) -> Result<(bool, Regex, Option<Regex>), Diagnostic> {
        let starts_line = self.eat("^");
        let regex = self.choice(flags)?;
        let mut context = self.eat("/").then(|| self.choice(flags)).transpose()?;
        if self.eat("$") {
            context = Some(Regex::sequence(context.into_iter().chain([Regex::text("\n")])));
        }
        Ok((starts_line, regex, context))
    }

    fn choice(&mut self, flags: Flags) -> Result<Regex, Diagnostic> {
        let start = self.offset;
        self.depth += 1;
        self.check_depth(self.depth, start)?;
        let mut options = vec![self.sequence(flags)?];
        while self.eat("|") {
            options.push(self.sequence(flags)?);
        }
        self.depth -= 1;
        let regex = Regex::choice(options);
        let extent = regex.extent();
        self.check_depth(extent.depth, start)?;
        self.check_size(extent.size, start)?;
        Ok(regex)
    }

    fn check_size(&self, size: usize, start: usize) -> Result<(), Diagnostic> {
        if size > limits::IMPORTED_PATTERN_PARTS {
            Err(errors::past_limit(
                "parts in all patterns",
                limits::IMPORTED_PATTERN_PARTS,
                self.since(start),
            ))
        } else {
            Ok(())
        }
    }

    fn check_depth(&self, depth: usize, start: usize) -> Result<(), Diagnostic> {
        if depth > limits::IMPORTED_NESTING {
            Err(errors::past_limit("levels of nesting", limits::IMPORTED_NESTING, self.since(start)))
        } else {
            Ok(())
        }
    }

    fn sequence(&mut self, flags: Flags) -> Result<Regex, Diagnostic> {
        let mut parts = Vec::new();
        loop {
            self.skip_layout(flags);
            let rest = self.rest();
            if self.is_at_end()
                || rest.starts_with(['|', ')', '/'])
                || rest.strip_prefix('$').is_some_and(ends_pattern)
            {
                return Ok(Regex::sequence(parts));
            }
            let start = self.offset;
            let mut part = self.atom(flags)?;
            if self.splice(&part, start)? {
                continue;
            }
            let is_wide = !self.text[start..].starts_with(['"', '(', '[', '{'])
                && self.text[start..].trim_start_matches('\\').starts_with(|c: char| !c.is_ascii());
            loop {
                self.skip_layout(flags);
                let repeats_all =
                    (self.dialect.follows_lex || self.dialect.follows_posix) && self.rest().starts_with('{');
                let Some((least, most)) = self.repetition()? else { break };
                if repeats_all {
                    part = Regex::sequence(parts.drain(..).chain([part]));
                } else if is_wide {
                    self.doubts.push(errors::wide_character_as_one());
                }
                part = part.repeat(least, most);
                self.check_depth(part.extent().depth, start)?;
            }
            parts.push(part);
        }
    }

    /// Passes over `(?#...)`, under `(?x:...)` over white space and comments, and over the end of a spliced text.
    fn skip_layout(&mut self, flags: Flags) {
        loop {
            let is_over = if flags.ignores_space { self.rest().starts_with('\n') } else { self.is_at_end() };
            if let Some(offset) = self.resumptions.pop_if(|_| is_over) {
                self.offset = offset;
                continue;
            }
            let rest = if flags.ignores_space { self.rest().trim_start() } else { self.rest() };
            let comment = rest
                .strip_prefix("/*")
                .filter(|_| flags.ignores_space)
                .and_then(|inner| inner.split_once("*/"));
            let comment = comment.or_else(|| rest.strip_prefix("(?#")?.split_once(')'));
            self.offset = self.text.len() - comment.map_or(rest, |(_, after)| after).len();
            if comment.is_none() {
                return;
            }
        }
    }

    fn repetition(&mut self) -> Result<Option<(u32, Option<u32>)>, Diagnostic> {
        let start = self.offset;
        for (mark, bounds) in [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))] {
            if self.eat(mark) {
                return Ok(Some(bounds));
            }
        }
        if !matches!(self.rest().as_bytes(), [b'{', b'0'..=b'9', ..]) {
            return Ok(None);
        }
        let counts = self.braced()?;
        let count = |digits: &str| match digits.trim().parse::<u64>() {
            Ok(count) if count <= REPEAT_COUNT.into() => Ok(count as u32),
            Ok(_) => Err(errors::past_limit("repetitions", REPEAT_COUNT as usize, self.since(start))),
            Err(_) => Err(errors::expected("`{n}`, `{n,}` or `{n,m}`", self.since(start))),
        };
        let (least, most) = counts.split_once(',').unwrap_or((counts, counts));
        let (least, most) = (count(least)?, (!most.is_empty()).then(|| count(most)).transpose()?);
        if most.is_some_and(|most| most < least) {
            return Err(errors::backwards("count", self.since(start)));
        }
        Ok(Some((least, most)))
    }

    /// What stands between the `{` that is next and its `}`.
    fn braced(&mut self) -> Result<&'a str, Diagnostic> {
        let (rest, start) = (self.rest(), self.offset);
        self.offset += 1;
        let end = rest.find(['}', '\n']).filter(|&end| rest[end..].starts_with('}'));
        let end = end.ok_or_else(|| errors::unclosed("brace", "}", self.since(start)))?;
        self.offset += end;
        Ok(&rest[1..end])
    }

    fn atom(&mut self, flags: Flags) -> Result<Regex, Diagnostic> {
        let start = self.offset;
        if self.eat("(") {
            let inner = self.flags(flags);
            let regex = self.choice(inner)?;
            return if self.eat(")") {
                Ok(regex)
            } else {
                Err(errors::unclosed("group", ")", self.since(start)))
            };
        }
        if self.eat("\"") {
            let mut quoted = String::new();
            while !self.eat("\"") {
                quoted +=
                    &self.literal().ok_or_else(|| errors::unclosed("literal", "\"", self.since(start)))?;
            }
            return Ok(self.text(&quoted, flags));
        }
        if self.eat(".") {
            let mut class = self.unit.all();
            if !flags.dot_matches_all {
                class.difference(&class_of('\n', false));
            }
            return Ok(Regex::Class(class));
        }
        match self.rest().as_bytes() {
            [b'[', ..] => self.classes(flags),
            [b'{', ..] => self.reference(flags),
            [b'*' | b'+' | b'?', ..] => {
                Err(errors::expected("something to repeat before this", self.since(start)))
            }
            _ => match self.literal() {
                Some(text) => Ok(self.text(&text, flags)),
                None => Err(errors::expected("a character after `\\`", self.since(start))),
            },
        }
    }

    /// Flex ignores the case of ASCII letters only.
    fn text(&mut self, text: &str, flags: Flags) -> Regex {
        let folds_wider =
            flags.ignores_case && self.unit == Unit::Character && text.contains(['k', 'K', 's', 'S']);
        if folds_wider && !std::mem::replace(&mut self.has_wider_case, true) {
            self.doubts.push(errors::wider_case());
        }
        let part = |c: char| Regex::Text {
            text: c.into(),
            ignores_case: flags.ignores_case && c.is_ascii_alphabetic(),
        };
        Regex::sequence(text.chars().map(part))
    }

    /// The flags inside a group that has just been opened.
    fn flags(&mut self, mut flags: Flags) -> Flags {
        let Some(rest) = self.rest().strip_prefix('?') else { return flags };
        let after = rest.trim_start_matches(['i', 's', 'x', '-']);
        if after.starts_with(':') {
            let mut is_on = true;
            for letter in rest[..rest.len() - after.len()].chars() {
                match letter {
                    'i' => flags.ignores_case = is_on,
                    's' => flags.dot_matches_all = is_on,
                    'x' => flags.ignores_space = is_on,
                    _ => is_on = false,
                }
            }
            self.offset = self.text.len() - after.len() + 1;
        }
        flags
    }

    /// The next character, and whether it is a byte above 127. `None` at the end of the line.
    fn character(&mut self) -> Option<(char, bool)> {
        let first = self.rest().chars().next().filter(|&first| first != '\n')?;
        let (character, length) = if first == '\\' { c::escape(&self.rest()[1..])? } else { (first, 0) };
        let is_number = first == '\\' && self.rest()[1..].starts_with(|c: char| c.is_ascii());
        self.offset += first.len_utf8() + length;
        Some(if is_number {
            (char::from(character as u8), character as u8 > 0x7F)
        } else {
            (character, false)
        })
    }

    /// One character outside a class, in the units of the result.
    fn literal(&mut self) -> Option<String> {
        let (character, is_byte) = self.character()?;
        Some(match (self.unit, is_byte) {
            (Unit::Byte, false) => character.to_string().bytes().map(char::from).collect(),
            (Unit::Character, true) => {
                // Bytes in a row may spell one character, as `\xEF\xBB\xBF` does.
                let mut bytes = vec![character as u8];
                while bytes.len() < bytes[0].leading_ones() as usize && self.rest().starts_with('\\') {
                    bytes.push(self.character()?.0 as u8);
                }
                let text =
                    String::from_utf8(bytes).ok().filter(|_| !self.rest().starts_with(['*', '+', '?', '{']));
                self.needs_bytes |= text.is_none();
                text.unwrap_or_else(|| character.to_string())
            }
            _ => character.to_string(),
        })
    }
}

fn ends_pattern(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with([' ', '\t', '\n'])
}
