//! A flex pattern as a tree that still knows the definitions in it.

use std::rc::Rc;

use descant_workbench::characters::contains;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, Repetition};

/// What one position of a pattern matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in super::super) enum Unit {
    /// A character. A class with all the bytes above 127 holds all characters beyond ASCII.
    Character,
    /// A byte, held as the character with its number.
    Byte,
}

impl Unit {
    pub(in super::super) fn all(self) -> ClassUnicode {
        let last = if self == Self::Byte { '\u{FF}' } else { char::MAX };
        ClassUnicode::new([ClassUnicodeRange::new('\0', last)])
    }
}

#[derive(Clone, Debug)]
pub(in super::super) enum Regex {
    Text { text: String, ignores_case: bool },
    Class(ClassUnicode),
    Named(Rc<Definition>),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat { body: Box<Regex>, least: u32, most: Option<u32> },
}

#[derive(Debug)]
pub(in super::super) struct Definition {
    pub(in super::super) name: String,
    /// Its position among the definitions of the file.
    pub(in super::super) rank: usize,
    pub(in super::super) regex: Regex,
    pub(super) extent: Extent,
}

/// How large a pattern is with its definitions and counts written out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub(super) size: usize,
    pub(super) depth: usize,
}

impl Regex {
    pub(in super::super) fn text(text: impl Into<String>) -> Self {
        Self::Text { text: text.into(), ignores_case: false }
    }

    /// Joins adjacent texts, and adds no level for a single part.
    pub(in super::super) fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut joined: Vec<Self> = Vec::new();
        for part in parts {
            match (joined.last_mut(), part) {
                (Some(_), Self::Text { text, .. }) if text.is_empty() => {}
                (Some(Self::Text { text, ignores_case }), Self::Text { text: more, ignores_case: also })
                    if *ignores_case == also || !has_case(if also { text } else { &more }) =>
                {
                    *ignores_case |= also;
                    *text += &more;
                }
                (_, part) => joined.push(part),
            }
        }
        match <[Self; 1]>::try_from(joined) {
            Ok([only]) => only,
            Err(none) if none.is_empty() => Self::text(""),
            Err(several) => Self::Sequence(several),
        }
    }

    pub(in super::super) fn choice(options: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(options).map_or_else(Self::Choice, |[only]| only)
    }

    pub(in super::super) fn repeat(self, least: u32, most: Option<u32>) -> Self {
        Self::Repeat { body: Box::new(self), least, most }
    }

    /// The parts directly inside, not counting what a definition stands for.
    pub(in super::super) fn parts(&self) -> &[Self] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// How many parts it has with its definitions and counts written out.
    pub(in super::super) fn size(&self) -> usize {
        self.extent().size
    }

    /// How deep its parts are nested.
    pub(in super::super) fn depth(&self) -> usize {
        self.extent().depth
    }

    pub(super) fn extent(&self) -> Extent {
        let own = match self {
            Self::Text { text, .. } => Extent { size: text.len(), depth: 0 },
            Self::Named(definition) => definition.extent,
            _ => Extent { size: 1, depth: 0 },
        };
        let Extent { size, depth } = self.parts().iter().map(Self::extent).fold(own, |sum, part| Extent {
            size: sum.size.saturating_add(part.size),
            depth: sum.depth.max(part.depth),
        });
        let copies =
            if let Self::Repeat { least, most, .. } = self { most.unwrap_or(*least).max(1) } else { 1 };
        Extent { size: size.max(1).saturating_mul(copies as usize), depth: depth + 1 }
    }

    pub(in super::super) fn matches_empty(&self) -> bool {
        match self {
            Self::Text { text, .. } => text.is_empty(),
            Self::Class(_) => false,
            Self::Named(definition) => definition.regex.matches_empty(),
            Self::Sequence(parts) => parts.iter().all(Self::matches_empty),
            Self::Choice(options) => options.iter().any(Self::matches_empty),
            Self::Repeat { body, least, .. } => *least == 0 || body.matches_empty(),
        }
    }

    /// A pattern for all that this one matches but the empty text, if there is more.
    pub(in super::super) fn without_empty(&self) -> Option<Self> {
        match self {
            _ if !self.matches_empty() => Some(self.clone()),
            Self::Text { .. } | Self::Class(_) | Self::Repeat { most: Some(0), .. } => None,
            Self::Named(definition) => definition.regex.without_empty(),
            Self::Choice(options) => any_of(options.iter().filter_map(Self::without_empty).collect()),
            Self::Sequence(parts) => {
                let from = |first: usize| {
                    let rest = parts[first + 1..].iter().cloned();
                    Some(Self::sequence(std::iter::once(parts[first].without_empty()?).chain(rest)))
                };
                any_of((0..parts.len()).filter_map(from).collect())
            }
            Self::Repeat { body, most: Some(1), .. } => body.without_empty(),
            Self::Repeat { body, most, .. } => Some(body.without_empty()?.repeat(1, *most)),
        }
    }

    /// The characters that it matches when they stand alone.
    pub(in super::super) fn single_characters(&self) -> ClassUnicode {
        let parts: Vec<&Self> = match self {
            Self::Text { text, ignores_case } => {
                return text.parse().map_or(ClassUnicode::empty(), |only| class_of(only, *ignores_case));
            }
            Self::Class(class) => return class.clone(),
            Self::Named(definition) => vec![&definition.regex],
            Self::Choice(options) => options.iter().collect(),
            Self::Sequence(parts) => {
                match parts.iter().filter(|part| !part.matches_empty()).collect::<Vec<_>>()[..] {
                    [] => parts.iter().collect(),
                    [only] => vec![only],
                    _ => Vec::new(),
                }
            }
            Self::Repeat { body, least, most }
                if *most != Some(0) && (*least <= 1 || body.matches_empty()) =>
            {
                vec![body]
            }
            Self::Repeat { .. } => Vec::new(),
        };
        ClassUnicode::new(parts.into_iter().flat_map(|part| part.single_characters().ranges().to_vec()))
    }

    /// The characters with which its texts can start.
    pub(in super::super) fn first_characters(&self) -> ClassUnicode {
        let parts = match self {
            Self::Text { text, ignores_case } => {
                return text
                    .chars()
                    .next()
                    .map_or(ClassUnicode::empty(), |first| class_of(first, *ignores_case));
            }
            Self::Class(class) => return class.clone(),
            Self::Named(definition) => return definition.regex.first_characters(),
            Self::Sequence(parts) => leading(parts),
            Self::Choice(_) | Self::Repeat { .. } => self.parts(),
        };
        ClassUnicode::new(parts.iter().flat_map(|part| part.first_characters().ranges().to_vec()))
    }

    pub(in super::super) fn can_end_with(&self, last: char) -> bool {
        match self {
            Self::Text { text, .. } => text.ends_with(last),
            Self::Class(class) => contains(class, last),
            Self::Named(definition) => definition.regex.can_end_with(last),
            Self::Sequence(parts) => {
                let first = parts.iter().rposition(|part| !part.matches_empty()).unwrap_or(0);
                parts[first..].iter().any(|part| part.can_end_with(last))
            }
            Self::Choice(_) | Self::Repeat { .. } => self.parts().iter().any(|part| part.can_end_with(last)),
        }
    }

    /// A pattern for those of its texts that start with `first`, if there are any.
    pub(in super::super) fn starting_with(&self, first: char) -> Option<Self> {
        let class = self.first_characters();
        if !contains(&class, first) {
            return None;
        }
        match self {
            _ if class == class_of(first, false) && !self.matches_empty() => Some(self.clone()),
            Self::Text { text, ignores_case } => {
                let rest = Self::Text { text: text.chars().skip(1).collect(), ignores_case: *ignores_case };
                Some(Self::sequence([Self::text(first), rest]))
            }
            Self::Class(_) => Some(Self::text(first)),
            Self::Named(definition) => definition.regex.starting_with(first),
            Self::Choice(options) => {
                any_of(options.iter().filter_map(|option| option.starting_with(first)).collect())
            }
            Self::Sequence(parts) => {
                let from = |index: usize| {
                    let rest = parts[index + 1..].iter().cloned();
                    Some(Self::sequence(std::iter::once(parts[index].starting_with(first)?).chain(rest)))
                };
                any_of((0..leading(parts).len()).filter_map(from).collect())
            }
            Self::Repeat { most: Some(0), .. } => None,
            Self::Repeat { body, most: Some(1), .. } => body.starting_with(first),
            Self::Repeat { body, least, most } => {
                let rest = body.clone().repeat(least.saturating_sub(1), most.map(|most| most - 1));
                Some(Self::sequence([body.starting_with(first)?, rest]))
            }
        }
    }

    /// The one text that it matches, if it is written as such, and whether case is ignored.
    pub(in super::super) fn literal(&self) -> Option<(&str, bool)> {
        match self {
            Self::Text { text, ignores_case } => Some((text, *ignores_case)),
            Self::Named(definition) => definition.regex.literal(),
            _ => None,
        }
    }

    pub(in super::super) fn to_hir(&self) -> Hir {
        let parts = || self.parts().iter().map(Self::to_hir).collect();
        match self {
            Self::Text { text, ignores_case } => Hir::concat(
                text.chars()
                    .map(|character| Hir::class(Class::Unicode(class_of(character, *ignores_case))))
                    .collect(),
            ),
            Self::Class(class) => Hir::class(Class::Unicode(class.clone())),
            Self::Named(definition) => definition.regex.to_hir(),
            Self::Sequence(_) => Hir::concat(parts()),
            Self::Choice(_) => Hir::alternation(parts()),
            Self::Repeat { body, least, most } => Hir::repetition(Repetition {
                min: *least,
                max: *most,
                greedy: true,
                sub: Box::new(body.to_hir()),
            }),
        }
    }
}

fn any_of(options: Vec<Regex>) -> Option<Regex> {
    (!options.is_empty()).then(|| Regex::choice(options))
}

/// The parts of a sequence up to the first that cannot be empty.
fn leading(parts: &[Regex]) -> &[Regex] {
    parts.iter().position(|part| !part.matches_empty()).map_or(parts, |last| &parts[..=last])
}

/// Whether it matters to Descant if the case of a text is ignored.
fn has_case(text: &str) -> bool {
    text.contains(char::is_alphabetic)
}

/// Flex knows the cases of ASCII letters only.
pub(in super::super) fn class_of(character: char, ignores_case: bool) -> ClassUnicode {
    let cases = if ignores_case {
        [character.to_ascii_lowercase(), character.to_ascii_uppercase()]
    } else {
        [character; 2]
    };
    ClassUnicode::new(cases.map(|case| ClassUnicodeRange::new(case, case)))
}
