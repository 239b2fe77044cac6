//! Makes one mistake in a valid file.

use std::collections::BTreeMap;
use std::ops::Range;

use fastrand::Rng;

use crate::lua;

pub struct File {
    pub name: String,
    pub text: String,
    tokens: Vec<Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Delete,
    Insert,
    Replace,
}

impl Change {
    pub const ALL: [Self; 3] = [Self::Delete, Self::Insert, Self::Replace];
}

/// A file with a mistake.
pub struct Mutant<'a> {
    pub original: &'a File,
    pub change: Change,
    pub text: String,
    /// The mistake, for people.
    pub summary: String,
}

pub struct Corpus {
    pub files: Vec<File>,
    /// The texts of all tokens, a list for each kind.
    spellings: Vec<Vec<String>>,
}

impl Corpus {
    /// Takes names and texts.
    pub fn new(sources: impl IntoIterator<Item = (String, String)>) -> Self {
        let (mut files, mut spellings) = (Vec::new(), BTreeMap::<&str, Vec<String>>::new());
        for (name, text) in sources {
            let mut tokens = Vec::new();
            for token in lua::tokens(text.as_bytes()) {
                spellings.entry(token.kind.name()).or_default().push(text[token.span.range()].to_owned());
                tokens.push(token.span.range());
            }
            if !tokens.is_empty() {
                files.push(File { name, text, tokens });
            }
        }
        Self { files, spellings: spellings.into_values().collect() }
    }

    /// Every file, token, change and kind of new token is as likely as any other.
    pub fn mutate(&self, random: &mut Rng) -> Mutant<'_> {
        let original = pick(&self.files, random);
        let (token, change) = (pick(&original.tokens, random).clone(), *pick(&Change::ALL, random));
        let spellings = pick(&self.spellings, random);
        let word = pick(spellings, random);
        let (before, old, after) =
            (&original.text[..token.start], &original.text[token.clone()], &original.text[token.end..]);
        // Spaces keep the neighbours apart, but must not change the indentation.
        let space = if before.ends_with(char::is_whitespace) { "" } else { " " };
        let (new, deed) = match change {
            Change::Delete => (space.to_owned(), format!("deleted `{old}`")),
            Change::Insert => (format!("{space}{word} {old}"), format!("inserted `{word}` before `{old}`")),
            Change::Replace => (format!("{space}{word} "), format!("replaced `{old}` with `{word}`")),
        };
        let after = if change == Change::Delete { after.trim_start_matches(' ') } else { after };
        let summary = format!("{}:{}: {deed}", original.name, before.matches('\n').count() + 1);
        Mutant { original, change, text: [before, &new, after].concat(), summary }
    }
}

fn pick<'a, T>(items: &'a [T], random: &mut Rng) -> &'a T {
    &items[random.usize(..items.len())]
}
