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
    /// The part of the original that was changed.
    pub place: Range<usize>,
    /// The mistake, for people.
    pub summary: String,
}

impl Mutant<'_> {
    pub fn is_broken(&self) -> bool {
        lua::check_chunk(self.text.as_bytes()).is_err()
    }

    /// The text with the mistake of `later` too, if that lies some lines further on in the same file.
    pub fn with(&self, later: &Self) -> Option<String> {
        let between = self.original.text.get(self.place.end..later.place.start)?;
        let head = &self.text[..self.text.len() - (self.original.text.len() - later.place.start)];
        (between.lines().count() > 3).then(|| [head, &later.text[later.place.start..]].concat())
    }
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
        self.mutate_file(pick(&self.files, random), random)
    }

    pub fn mutate_file<'a>(&self, original: &'a File, random: &mut Rng) -> Mutant<'a> {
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
        Mutant {
            original,
            change,
            place: before.len()..original.text.len() - after.len(),
            text: [before, &new, after].concat(),
            summary,
        }
    }
}

fn pick<'a, T>(items: &'a [T], random: &mut Rng) -> &'a T {
    &items[random.usize(..items.len())]
}
