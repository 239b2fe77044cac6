//! Reads the three sections of a flex file, in which the start of a line decides what the line is.

use std::collections::HashMap;

use descant_grammar::ModeId;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::{FileId, Place};
use descant_runtime::Span;

use super::options::{self, Setting};
use super::pattern::Parser;
use super::{Condition, EndRule, Flex, Regex, Rule, Unit, bytewise};
use crate::c::{self, Kind};
use crate::errors;
use crate::limits;
use crate::losses::Losses;

/// Reads the patterns as ones for characters, unless they tell bytes above 127 apart.
pub(in super::super) fn read(text: &str, file: FileId, losses: &mut Losses) -> Result<Flex, Diagnostic> {
    let mut reader = Reader::new(text, file, Unit::Character).file()?;
    if reader.parser.needs_bytes {
        reader = Reader::new(text, file, Unit::Byte).file()?;
    }
    for (warning, place) in reader.losses {
        losses.add(warning, place);
    }
    Ok(reader.flex)
}

struct Reader<'a> {
    text: &'a str,
    file: FileId,
    offset: usize,
    parser: Parser<'a>,
    modes: HashMap<&'a str, ModeId>,
    has_default_rule: bool,
    /// The first of the rules that have no action yet, because theirs is `|`.
    first_without_action: usize,
    /// The same among the `<<EOF>>` rules.
    first_end_without_action: usize,
    flex: Flex,
    losses: Vec<(Diagnostic, Place)>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, file: FileId, unit: Unit) -> Self {
        let conditions = vec![Condition {
            name: "INITIAL".to_owned(),
            is_exclusive: false,
            place: Place { file, ..Place::START },
        }]
        .into();
        Self {
            text,
            file,
            offset: 0,
            parser: Parser::new(text, file, unit),
            modes: HashMap::from([("INITIAL", ModeId::MAIN), ("0", ModeId::MAIN)]),
            has_default_rule: true,
            first_without_action: 0,
            first_end_without_action: 0,
            flex: Flex {
                conditions,
                rules: Vec::new(),
                end_rules: Vec::new(),
                unit,
                default_rule: None,
                heading: Vec::new(),
                code: Vec::new(),
                entry_code: Vec::new(),
                prefix: None,
                patterns: Vec::new(),
            },
            losses: Vec::new(),
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or_default()
    }

    /// Passes over so many bytes, and returns their place.
    fn take(&mut self, length: usize) -> Place {
        let place = self.ahead(length);
        self.offset += length;
        place
    }

    fn ahead(&self, length: usize) -> Place {
        Place { file: self.file, span: Span::new(self.offset as u32, (self.offset + length) as u32) }
    }

    /// Passes over white space, and returns whether what follows is indented.
    fn skip_space(&mut self) -> bool {
        self.offset = self.text.len() - self.rest().trim_start().len();
        self.offset > 0 && !self.text[..self.offset].ends_with('\n')
    }

    fn skip_blanks(&mut self) {
        self.offset = self.text.len() - self.rest().trim_start_matches([' ', '\t']).len();
    }

    fn file(mut self) -> Result<Self, Diagnostic> {
        self.skip_space();
        while let Some(comment) = self.comment()? {
            self.flex.heading.push(comment);
            self.skip_space();
        }
        self.definitions()?;
        self.flex.default_rule = Some(self.take(self.line().len())).filter(|_| self.has_default_rule);
        self.rules()?;
        self.take(self.line().len());
        self.skip_space();
        if !self.rest().is_empty() {
            self.code(self.rest().len());
        }
        Ok(self)
    }

    fn comment(&mut self) -> Result<Option<Place>, Diagnostic> {
        let length = match self.rest().as_bytes() {
            [b'/', b'*', ..] => {
                self.rest()[2..].find("*/").ok_or_else(|| errors::unclosed("comment", "*/", self.ahead(2)))?
                    + 4
            }
            [b'/', b'/', ..] => self.line().len(),
            _ => return Ok(None),
        };
        Ok(Some(self.take(length)))
    }

    fn code(&mut self, length: usize) {
        let place = self.take(length);
        self.flex.code.push(place);
        self.losses.push((errors::code_left_out(), place));
    }

    /// The length of the `%{ ... %}` that is next.
    fn verbatim_length(&self) -> Result<usize, Diagnostic> {
        c::verbatim_end(self.rest(), 0).ok_or_else(|| errors::unclosed("code", "%}", self.ahead(2)))
    }

    /// The length of the indented code that is next, over as many lines as are indented.
    fn indented_length(&self) -> usize {
        let rest = self.rest();
        let ends_code = |token: &c::Token<'_>| {
            let next = rest[token.end()..].split('\n').next().unwrap_or_default();
            let is_code =
                next.is_empty() || (next.starts_with([' ', '\t']) && !next.trim_start().starts_with("%{"));
            token.kind == Kind::LineEnd && !is_code
        };
        c::tokens(rest, 0).find(ends_code).map_or(rest.len(), |token| token.start)
    }

    /// Reads up to the first `%%`.
    fn definitions(&mut self) -> Result<(), Diagnostic> {
        loop {
            let is_indented = self.skip_space();
            let rest = self.rest();
            if self.comment()?.is_some() {
                continue;
            }
            match rest.as_bytes() {
                [] => return Err(errors::no_rules_section(self.ahead(0))),
                [b'%', b'{', ..] => self.code(self.verbatim_length()?),
                _ if is_indented => self.code(self.indented_length()),
                [b'%', b'%', ..] => return Ok(()),
                [b'%', ..] if rest.starts_with("%top") => {
                    let end = rest.find('{').and_then(|open| c::block_end(rest, open));
                    self.code(end.ok_or_else(|| errors::unclosed("code", "}", self.ahead(4)))?);
                }
                [b'%', ..] => self.directive()?,
                [b'#', ..] => self.offset += self.line().len(),
                _ => self.definition()?,
            }
        }
    }

    fn directive(&mut self) -> Result<(), Diagnostic> {
        let line = self.line();
        let comment = c::tokens(line, 0).find(|token| token.kind == Kind::Comment);
        let length = comment.map_or(line.len(), |comment| comment.start);
        let place = self.take(length);
        let mut words = line[..length].split([' ', '\t', ',']).filter(|word| !word.is_empty());
        let name = words.next().unwrap_or_default();
        match name.to_ascii_lowercase().as_bytes() {
            b"%option" => self.options(&line[name.len()..length], place),
            [b'%', kind @ (b's' | b'x'), ..] => {
                for name in words {
                    if self.modes.len() > limits::IMPORTED_MODES {
                        return Err(errors::past_limit("start conditions", limits::IMPORTED_MODES, place));
                    }
                    let condition = Condition { name: name.to_owned(), is_exclusive: *kind == b'x', place };
                    self.modes.entry(name).or_insert_with(|| self.flex.conditions.push(condition));
                }
            }
            b"%array" | b"%pointer" | [b'%', b'a' | b'e' | b'k' | b'n' | b'o' | b'p'] => {
                self.losses.push((errors::directive_left_out(name), place));
            }
            _ => self.losses.push((errors::unknown_directive(name), place)),
        }
        Ok(())
    }

    fn options(&mut self, text: &str, place: Place) {
        for setting in options::settings(text) {
            match setting {
                Setting::IgnoreCase(is_on) => self.parser.file_flags.ignores_case = is_on,
                Setting::DefaultRule(is_on) => self.has_default_rule = is_on,
                Setting::Lex(is_on) => self.parser.dialect.follows_lex = is_on,
                Setting::Posix(is_on) => self.parser.dialect.follows_posix = is_on,
                Setting::Prefix(prefix) => self.flex.prefix = Some(prefix.to_owned()),
                Setting::Implied => {}
                Setting::ForGeneratedCode => self.losses.push((errors::directive_left_out("%option"), place)),
                Setting::Unknown(name) => {
                    self.losses.push((errors::unknown_directive(&format!("%option {name}")), place));
                }
            }
        }
    }

    fn definition(&mut self) -> Result<(), Diagnostic> {
        let line = self.line();
        let after = line.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
        let (name, pattern) = (&line[..line.len() - after.len()], after.trim_start());
        if name.is_empty() || pattern.is_empty() {
            return Err(errors::expected(
                "a name and its pattern, or `%%` before the rules",
                self.ahead(line.len()),
            ));
        }
        self.take(line.len() - pattern.len());
        self.parser.define(name, self.offset);
        let place = self.take(pattern.find(" /*").or(pattern.find("\t/*")).unwrap_or(pattern.len()));
        self.flex.patterns.push(place);
        Ok(())
    }

    /// Reads up to the second `%%`.
    fn rules(&mut self) -> Result<(), Diagnostic> {
        // The open `<A>{` blocks, each with the conditions that apply in it.
        let mut scopes: Vec<(Place, Vec<ModeId>)> = Vec::new();
        // An indented line is code before the first rule, and a rule after it.
        let mut has_rules = false;
        loop {
            let is_indented = self.skip_space();
            let rest = self.rest();
            if rest.is_empty() || (rest.starts_with("%%") && !is_indented) {
                return scopes
                    .pop()
                    .map_or(Ok(()), |(place, _)| Err(errors::unclosed("block of rules", "}", place)));
            }
            if self.comment()?.is_some() {
                continue;
            }
            if rest.starts_with("%{") || (is_indented && !has_rules) {
                let length =
                    if rest.starts_with("%{") { self.verbatim_length()? } else { self.indented_length() };
                let place = self.take(length);
                self.losses.push((errors::code_left_out(), place));
                self.flex.entry_code.extend((!has_rules).then_some(place));
            } else if rest.starts_with('}') && scopes.pop().is_some() {
                self.offset += 1;
            } else {
                has_rules = true;
                let mut modes = self.conditions()?;
                let after = self.rest().trim_start();
                let opens_scope = !modes.is_empty()
                    && after
                        .strip_prefix('{')
                        .is_some_and(|inner| !inner.starts_with(|c: char| c.is_alphabetic() || c == '_'));
                modes.extend(scopes.last().iter().flat_map(|(_, outer)| outer));
                modes.sort_unstable();
                modes.dedup();
                if opens_scope {
                    self.skip_space();
                    scopes.push((self.take(1), modes));
                } else {
                    self.rule(modes)?;
                }
            }
        }
    }

    /// `<A,B>` or `<*>`, if one is next.
    fn conditions(&mut self) -> Result<Vec<ModeId>, Diagnostic> {
        let rest = self.rest();
        if !rest.starts_with('<') || rest.starts_with("<<EOF>>") {
            return Ok(Vec::new());
        }
        let end =
            rest.find('>').ok_or_else(|| errors::unclosed("list of start conditions", ">", self.ahead(1)))?;
        let place = self.take(end + 1);
        if &rest[1..end] == "*" {
            return Ok(self.flex.conditions.ids().collect());
        }
        let names =
            rest[1..end].split(',').map(|name| name.trim_matches(|c: char| c.is_whitespace() || c == '\\'));
        names
            .map(|name| {
                self.modes.get(name).copied().ok_or_else(|| errors::unknown("start condition", name, place))
            })
            .collect()
    }

    fn rule(&mut self, mut modes: Vec<ModeId>) -> Result<(), Diagnostic> {
        self.skip_blanks();
        if self.rest().starts_with("<<EOF>>") {
            let place = self.take("<<EOF>>".len());
            if modes.is_empty() {
                modes.extend(self.flex.conditions.ids());
            }
            modes.retain(|mode| !self.flex.end_rules.iter().any(|rule| rule.modes.contains(mode)));
            if modes.is_empty() {
                self.losses.push((errors::never_matches(), place));
            } else {
                self.flex.end_rules.push(EndRule { modes, place, action: self.ahead(0) });
            }
            return self.action();
        }
        if modes.is_empty() {
            modes.extend(self.flex.conditions.ids().filter(|&mode| !self.flex.conditions[mode].is_exclusive));
        }
        let pattern = self.parser.pattern(self.offset)?;
        let place = self.take(pattern.end - self.offset);
        if self.flex.patterns.len() >= limits::IMPORTED_PATTERNS {
            return Err(errors::past_limit("patterns", limits::IMPORTED_PATTERNS, place));
        }
        self.flex.patterns.push(place);
        self.losses.extend(pattern.contexts.iter().map(|context| (errors::context_left_out(context), place)));
        self.losses.extend(pattern.doubts.into_iter().map(|doubt| (doubt, place)));
        let counted = Regex::sequence([pattern.regex.clone()].into_iter().chain(pattern.context.clone()));
        if self.flex.unit == Unit::Character && bytewise::differs(&counted) {
            self.losses.push((errors::bytes_as_characters(), place));
        }
        match pattern.regex.without_empty() {
            Some(regex) => {
                self.losses.extend(pattern.regex.matches_empty().then(|| (errors::empty_match(), place)));
                let is_approximate = !pattern.contexts.is_empty();
                let (starts_line, context, action) = (pattern.starts_line, pattern.context, self.ahead(0));
                self.flex.rules.push(Rule {
                    modes,
                    regex,
                    starts_line,
                    context,
                    is_approximate,
                    place,
                    action,
                });
            }
            None => self.losses.push((errors::never_matches(), place)),
        }
        self.action()
    }

    /// An action ends with the first line at whose end no brace is open.
    fn action(&mut self) -> Result<(), Diagnostic> {
        self.skip_blanks();
        let rest = self.rest();
        if rest.starts_with('|') {
            self.offset += 1;
            self.skip_blanks();
            if self.comment()?.is_none() {
                self.offset += self.line().len();
            }
            return Ok(());
        }
        let mut depth = 0_usize;
        let length = if rest.starts_with("%{") {
            self.verbatim_length()?
        } else {
            let line_end = c::tokens(rest, 0).find(|token| {
                depth = token.depth_after(depth, ["{", "}"]);
                token.kind == Kind::LineEnd && depth == 0
            });
            line_end.map_or(rest.len(), |token| token.start)
        };
        if depth > 0 {
            return Err(errors::unclosed("action", "}", self.ahead(0)));
        }
        let action = self.take(length);
        // Flex ignores what follows a `%}` on its line.
        self.offset += self.line().len();
        for rule in &mut self.flex.rules[self.first_without_action..] {
            rule.action = action;
        }
        for rule in &mut self.flex.end_rules[self.first_end_without_action..] {
            rule.action = action;
        }
        self.first_without_action = self.flex.rules.len();
        self.first_end_without_action = self.flex.end_rules.len();
        Ok(())
    }
}
