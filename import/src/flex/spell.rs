//! Writes a flex pattern as a Descant pattern: one literal or regex where it names no definition.

use std::collections::HashMap;
use std::fmt::Write;
use std::rc::Rc;

use descant_grammar::quoted;
use descant_workbench::names::Names;
use regex_syntax::hir::ClassUnicode;

use super::regex::{Definition, Regex, Unit};
use crate::text::{Binding, METACHARACTERS, raw_string};

pub(in super::super) struct Speller<'a> {
    unit: Unit,
    names: &'a mut Names,
    fragment_names: HashMap<*const Definition, String>,
    /// The rank, name and pattern of each definition that was named.
    fragments: Vec<(usize, String, String)>,
}

impl<'a> Speller<'a> {
    pub(in super::super) fn new(unit: Unit, names: &'a mut Names) -> Self {
        Self { unit, names, fragment_names: HashMap::new(), fragments: Vec::new() }
    }

    /// The names and patterns of the fragments in use, in the order of the file.
    pub(in super::super) fn into_fragments(mut self) -> impl Iterator<Item = (String, String)> + use<> {
        self.fragments.sort();
        self.fragments.into_iter().map(|(_, name, pattern)| (name, pattern))
    }

    pub(in super::super) fn literal(&self, text: &str) -> String {
        match self.unit {
            Unit::Character => quoted(text.as_bytes()),
            Unit::Byte => quoted(&text.chars().map(|byte| byte as u8).collect::<Vec<u8>>()),
        }
    }

    pub(in super::super) fn pattern(&mut self, regex: &Regex) -> String {
        self.composed(regex, Binding::Choice)
    }

    /// A pattern that more can follow.
    pub(in super::super) fn sequence(&mut self, regex: &Regex) -> String {
        self.composed(regex, Binding::Sequence)
    }

    /// One raw string, with all definitions written out.
    pub(in super::super) fn raw(&self, regex: &Regex) -> String {
        raw_string(&self.regex(regex, Binding::Choice))
    }

    fn composed(&mut self, regex: &Regex, needed: Binding) -> String {
        let (binding, text) = match regex {
            Regex::Text { text, ignores_case: false } if !text.is_empty() => return self.literal(text),
            Regex::Named(definition) => return self.fragment(definition),
            Regex::Choice(options)
                if is_composed(regex) || options.iter().all(|option| option.literal().is_some()) =>
            {
                (
                    Binding::Choice,
                    options
                        .iter()
                        .map(|option| self.composed(option, Binding::Choice))
                        .collect::<Vec<_>>()
                        .join(" | "),
                )
            }
            Regex::Sequence(parts) if is_composed(regex) => (
                Binding::Sequence,
                parts.iter().map(|part| self.composed(part, Binding::Sequence)).collect::<Vec<_>>().join(" "),
            ),
            Regex::Repeat { body, least, most } if is_composed(regex) => {
                (Binding::Repeat, self.composed(body, Binding::Atom) + &repetition(*least, *most))
            }
            _ => return self.raw(regex),
        };
        binding.enclose(text, needed)
    }

    fn fragment(&mut self, definition: &Rc<Definition>) -> String {
        if let Some(name) = self.fragment_names.get(&Rc::as_ptr(definition)) {
            return name.clone();
        }
        let (name, pattern) = (self.names.lower_case(&definition.name), self.pattern(&definition.regex));
        self.fragment_names.insert(Rc::as_ptr(definition), name.clone());
        self.fragments.push((definition.rank, name.clone(), pattern));
        name
    }

    fn regex(&self, regex: &Regex, needed: Binding) -> String {
        let all =
            |binding: Binding| regex.parts().iter().map(|part| self.regex(part, binding)).collect::<Vec<_>>();
        let (binding, text) = match regex {
            Regex::Named(definition) => return self.regex(&definition.regex, needed),
            Regex::Class(class) => return self.class(class),
            Regex::Text { text, ignores_case } => {
                let escaped: String =
                    text.chars().map(|character| self.character(character, METACHARACTERS)).collect();
                match text.chars().count() {
                    _ if *ignores_case => return format!("(?i:{escaped})"),
                    1 => return escaped,
                    _ => (Binding::Sequence, escaped),
                }
            }
            Regex::Choice(_) => (Binding::Choice, all(Binding::Choice).join("|")),
            Regex::Sequence(_) => (Binding::Sequence, all(Binding::Sequence).concat()),
            Regex::Repeat { least, most, .. } => {
                (Binding::Repeat, all(Binding::Atom).concat() + &repetition(*least, *most))
            }
        };
        binding.enclose(text, needed)
    }

    fn class(&self, class: &ClassUnicode) -> String {
        let mut others = self.unit.all();
        others.difference(class);
        let members = |class: &ClassUnicode| {
            let mut text = String::new();
            for range in class.iter() {
                let [first, last] = [range.start(), range.end()].map(|end| self.character(end, r"\[]^-&~"));
                let _ = match range.len() {
                    1 => write!(text, "{first}"),
                    2 => write!(text, "{first}{last}"),
                    _ => write!(text, "{first}-{last}"),
                };
            }
            text
        };
        let (inside, outside) = (members(class), members(&others));
        match outside.as_str() {
            "" => "(?s:.)".to_owned(),
            r"\n" => ".".to_owned(),
            _ if inside.is_empty() || outside.len() < inside.len() => format!("[^{outside}]"),
            _ => format!("[{inside}]"),
        }
    }

    fn character(&self, character: char, special: &str) -> String {
        match character {
            '\t' | '\n' | '\r' => character.escape_default().to_string(),
            _ if special.contains(character) => format!("\\{character}"),
            ' '..='~' => character.to_string(),
            _ if self.unit == Unit::Character && character.is_alphanumeric() => character.to_string(),
            ..='\u{FF}' => format!("\\x{:02X}", character as u32),
            _ => format!("\\x{{{:X}}}", character as u32),
        }
    }
}

/// Whether it keeps the name of a definition. Only a regex can count, so none survives under a count.
fn is_composed(regex: &Regex) -> bool {
    match regex {
        Regex::Named(_) => true,
        Regex::Repeat { least, most, .. } if repetition(*least, *most).starts_with('{') => false,
        _ => regex.parts().iter().any(is_composed),
    }
}

fn repetition(least: u32, most: Option<u32>) -> String {
    match (least, most) {
        (0, None) => "*".to_owned(),
        (1, None) => "+".to_owned(),
        (0, Some(1)) => "?".to_owned(),
        (_, None) => format!("{{{least},}}"),
        (_, Some(most)) if most == least => format!("{{{least}}}"),
        (_, Some(most)) => format!("{{{least},{most}}}"),
    }
}
