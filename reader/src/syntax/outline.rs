//! Finds where items begin and end in a file with syntax errors, by its brackets, semicolons and lines alone.
//!
//! No word is reserved, so a parser takes the next item for more of a broken one, and errs far from the cause.

use std::ops::Range;

use descant_runtime::Span;

use super::generated::{Token, TokenKind};

/// The words that can stand before the name that an item defines.
const DEFINERS: [&str; 4] = ["token", "skip", "fragment", "pub"];

/// Stands for the rest of a line with an unclosed string, which has been reported.
pub(super) const BLANKED: &str = "\0";

/// The tokens of a file. Methods take their indices, and treat an index past the end as an empty token.
pub(super) struct Outline<'t> {
    pub(super) text: &'t str,
    pub(super) tokens: Vec<Token>,
    /// For each opening bracket that is closed, the index of its closer.
    closers: Vec<Option<usize>>,
    /// The indices of the `}` that close nothing.
    stray_braces: Vec<usize>,
}

impl<'t> Outline<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        let tokens: Vec<Token> = super::extensions::tokens(text);
        let (mut closers, mut stray_braces) = (vec![None; tokens.len()], Vec::new());
        // Each kind is matched on its own, so that a stray parenthesis does not upset the braces.
        for (opener, closer) in [
            (TokenKind::LParen, TokenKind::RParen),
            (TokenKind::LBracket, TokenKind::RBracket),
            (TokenKind::LBrace, TokenKind::RBrace),
        ] {
            let mut open = Vec::new();
            for (index, token) in tokens.iter().enumerate() {
                if token.kind == opener {
                    open.push(index);
                } else if token.kind == closer
                    && let Some(start) = open.pop()
                {
                    closers[start] = Some(index);
                } else if token.kind == closer && closer == TokenKind::RBrace {
                    stray_braces.push(index);
                }
            }
        }
        Self { text, tokens, closers, stray_braces }
    }

    pub(super) fn at(&self, index: usize) -> &'t str {
        self.tokens.get(index).map_or("", |token| &self.text[token.span.range()])
    }

    pub(super) fn span(&self, tokens: Range<usize>) -> Span {
        self.tokens[tokens.start].span.to(self.tokens[tokens.end - 1].span)
    }

    pub(super) fn closer(&self, opener: usize) -> Option<usize> {
        *self.closers.get(opener)?
    }

    /// The first of `tokens` outside brackets that `is_wanted`, or else their end.
    pub(super) fn seek(&self, tokens: Range<usize>, is_wanted: impl Fn(usize) -> bool) -> usize {
        let mut index = tokens.start;
        while index < tokens.end && !is_wanted(index) {
            index = self.closer(index).unwrap_or(index) + 1;
        }
        index.min(tokens.end)
    }

    pub(super) fn is_name(&self, index: usize) -> bool {
        let text = self.at(index);
        text.starts_with(|first: char| first.is_alphabetic() || first == '_') && !text.contains(['"', '\''])
    }

    /// The white space and comments before a token.
    pub(super) fn gap_before(&self, index: usize) -> &'t str {
        let start = index.checked_sub(1).map_or(0, |previous| self.tokens[previous].span.end);
        &self.text[start as usize..self.tokens[index].span.start as usize]
    }

    /// The indentation of a token that is the first of its line.
    fn indentation(&self, index: usize) -> Option<usize> {
        let gap = self.gap_before(index);
        gap.rfind('\n').map(|line_end| gap.len() - line_end - 1).or((index == 0).then_some(gap.len()))
    }

    /// The index after the attributes that start at `index`.
    pub(super) fn after_attributes(&self, mut index: usize) -> usize {
        while let Some(end) = self.attribute_end(index) {
            index = end;
        }
        index
    }

    /// One whose `]` is missing ends with its line.
    pub(super) fn attribute_end(&self, index: usize) -> Option<usize> {
        (self.at(index) == "#" && self.at(index + 1) == "[").then(|| self.bracket_or_line_end(index + 1))
    }

    fn bracket_or_line_end(&self, opener: usize) -> usize {
        let starts_line = |&index: &usize| self.at(index) == "#" || self.indentation(index).is_some();
        let line_end = || (opener + 1..self.tokens.len()).find(starts_line).unwrap_or(self.tokens.len());
        self.closer(opener).map_or_else(line_end, |closer| closer + 1)
    }

    /// The index after an action or a predicate that starts at `index`.
    pub(super) fn rust_end(&self, index: usize) -> Option<usize> {
        let is_mark = |token: &Token| token.kind == TokenKind::EqGt || self.at(index) == "&";
        let has_block = self.tokens.get(index).is_some_and(is_mark) && self.at(index + 1) == "{";
        self.closer(index + 1).filter(|_| has_block).map(|closer| closer + 1)
    }

    /// Whether the tokens at `index` can only be the start of an item.
    pub(super) fn is_heading(&self, index: usize) -> bool {
        let [first, second, third] = [0, 1, 2].map(|offset| self.at(index + offset));
        let is_named = self.is_name(index + 1);
        match (first, second, third) {
            ("#", "!", "[") | ("precedence" | "indentation", "{", _) => true,
            ("import", _, ";") => second.starts_with('"'),
            ("token" | "error", _, ";")
            | ("mode", _, "{")
            | ("context" | "use", _, ":")
            | ("pub", _, "<" | "(")
                if is_named =>
            {
                true
            }
            (_, _, "=" | ":" | "->") if DEFINERS.contains(&first) && is_named => true,
            (_, "=" | "->", _) | (_, ":", ":") => self.is_name(index),
            (_, "<" | "(", _) => self.is_name(index) && self.is_signature(index + 1),
            _ => false,
        }
    }

    /// Whether the parameters of a rule start at `index`, and not the arguments of a use.
    fn is_signature(&self, index: usize) -> bool {
        let last = self.closer(index).or_else(|| {
            let after =
                (index + 1..=self.tokens.len()).find(|&at| !self.is_name(at) && self.at(at) != ",")?;
            (self.at(after) == ">").then_some(after)
        });
        last.is_some_and(|last| matches!(self.at(last + 1), "=" | "->"))
    }

    /// Whether a rule in another notation starts at `index`: `name :`, `name <-` or `<name> ::=`.
    fn is_foreign_heading(&self, index: usize) -> bool {
        match [0, 1, 2, 3].map(|offset| self.at(index + offset)) {
            [_, ":", ..] | [_, "<", "-", _] => self.is_name(index),
            ["<", _, ">", ":"] | ["[", _, "]", _] => self.at(index + 4) == ":",
            _ => false,
        }
    }

    /// The index of the `=` of the item in `tokens`, or of what another notation has in its place.
    pub(super) fn sign(&self, tokens: Range<usize>) -> Option<usize> {
        let mut index = self.after_attributes(tokens.start);
        while index < tokens.end {
            match (self.at(index), self.at(index + 1)) {
                ("=" | ":", _) | ("<", "-") => return Some(index),
                (";" | "{" | "|", _) => return None,
                _ => index = self.closer(index).unwrap_or(index) + 1,
            }
        }
        None
    }

    /// The end of the item that starts at `tokens.start`.
    pub(super) fn item_end(&self, tokens: Range<usize>) -> usize {
        let start = tokens.start;
        if [0, 1, 2].map(|offset| self.at(start + offset)) == ["#", "!", "["] {
            return self.bracket_or_line_end(start + 2).min(tokens.end);
        }
        let (name, margin) = (self.after_attributes(start), self.indentation(start).unwrap_or(0));
        // The index up to which brackets are open.
        let mut nested_until = 0;
        let (mut sign, mut index) = (None, name);
        while index < tokens.end {
            let (text, is_nested) = (self.at(index), index < nested_until);
            if index > name && self.starts_next_item(index, margin, sign, is_nested) {
                return index;
            }
            match text {
                ";" if !is_nested && !matches!(self.at(index + 1), "|" | ")") => return index + 1,
                "=" | ":" | "<" if !is_nested && sign != Some("=") => sign = Some(text),
                "{" if !is_nested && sign.is_none() && self.closer(index).is_some() => {
                    return self.bracket_or_line_end(index).min(tokens.end);
                }
                // After a brace that is never closed, or that was blanked out, a `;` may well be Rust's.
                "{" | BLANKED => nested_until = nested_until.max(self.closer(index).unwrap_or(tokens.end)),
                _ => nested_until = nested_until.max(self.closer(index).unwrap_or(0)),
            }
            // If a later `}` closes nothing, one too many may have cut this action short.
            if text == "=>" && self.indentation(start).is_some() {
                let stray = self.stray_braces.get(self.stray_braces.partition_point(|&stray| stray < index));
                nested_until = nested_until.max(stray.copied().unwrap_or(0));
            }
            if text == "=" && index > name && self.at(index - 1) == ":" {
                sign = Some(":");
            }
            let is_attribute = text == "#" && self.closer(index + 1).is_some();
            index = self
                .rust_end(index)
                .unwrap_or(if is_attribute { self.after_attributes(index) } else { index })
                .max(index + 1);
        }
        tokens.end
    }

    /// Whether an item that has had `sign` so far, and is indented by `margin`, gives way to another at `index`.
    fn starts_next_item(&self, index: usize, margin: usize, sign: Option<&str>, is_nested: bool) -> bool {
        let name = self.after_attributes(index);
        if DEFINERS.contains(&self.at(index - 1)) && self.indentation(index - 1).is_some() {
            return false;
        }
        match self.indentation(index) {
            Some(own) if own <= margin && self.at(index - 1) == ";" && self.is_name(name) => true,
            // Under Descant's own `=`, `name:` is a label.
            Some(own) if own <= margin => {
                self.is_heading(name) || sign != Some("=") && self.is_foreign_heading(name)
            }
            _ if is_nested || sign != Some("=") => false,
            Some(_) => self.is_heading(name),
            // `label=element`, `-> command` and `::` may all stand inside a rule of another notation.
            None => {
                self.is_heading(name)
                    && match self.at(name + 1) {
                        "=" => !self.gap_before(name + 1).is_empty(),
                        "->" | ":" => false,
                        _ => true,
                    }
            }
        }
    }
}
