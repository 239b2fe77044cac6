//! What the names of a grammar stand for. It looks them up as the resolver does, but also in broken items.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use descant_grammar::END_OF_INPUT;
use descant_runtime::Span;

use super::file::File;
use super::index::{Item, Kind, Mention, Role};
use super::workspace::Workspace;

/// The words of patterns. A fragment of the same name takes a word's place.
pub(super) const PATTERN_WORDS: [&str; 5] = ["until", "nested", "followed_by", "not_followed_by", "extend"];

/// A thing that has a name, defined or not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Symbol {
    pub(super) kind: Kind,
    pub(super) name: String,
    /// For one that is known only in a part of a file: that file, and where the part starts.
    home: Option<(PathBuf, u32)>,
}

impl Symbol {
    pub(super) fn global(kind: Kind, name: &str) -> Self {
        Self { kind, name: name.to_owned(), home: None }
    }

    /// Whether the language gives it a meaning, unless the grammar defines it.
    pub(super) fn is_built_in(&self) -> bool {
        match (self.kind, self.name.as_str()) {
            (Kind::Token, END_OF_INPUT) | (Kind::Mode, "main") | (Kind::Level, "none") => true,
            (kind, name) => kind == Kind::Fragment && PATTERN_WORDS.contains(&name),
        }
    }
}

/// A mention, with its file.
#[derive(Clone, Copy)]
pub(super) struct Occurrence<'f> {
    pub(super) file: &'f File,
    pub(super) mention: &'f Mention,
}

impl<'f> Occurrence<'f> {
    pub(super) fn all(file: &'f File) -> impl Iterator<Item = Self> {
        file.index().mentions.iter().map(move |mention| Self { file, mention })
    }

    pub(super) fn at(file: &'f File, offset: u32) -> Option<Self> {
        Some(Self { file, mention: file.index().mention_at(offset)? })
    }

    pub(super) fn span(self) -> Span {
        self.mention.span
    }

    pub(super) fn name(self) -> &'f str {
        self.file.name(self.span())
    }

    pub(super) fn is_literal(self) -> bool {
        self.name().ends_with('"')
    }

    pub(super) fn item(self) -> Option<&'f Item> {
        Some(&self.file.index().items[self.mention.item?])
    }

    /// The item, if this is its name.
    pub(super) fn named_item(self) -> Option<&'f Item> {
        self.item()
            .filter(|item| item.name.is_some_and(|name| self.file.index().mentions[name].span == self.span()))
    }

    pub(super) fn defines(self, symbol: &Symbol) -> bool {
        matches!((self.mention.role, symbol.kind), (Role::Defines(_), _) | (Role::Listed, Kind::Level))
    }
}

/// The definitions in some files.
pub(super) struct Names<'f> {
    files: &'f [Arc<File>],
    defined: HashMap<(Kind, &'f str), Occurrence<'f>>,
    /// The names of the tokens that are one literal, by that literal.
    literals: HashMap<&'f str, &'f str>,
}

impl<'f> Names<'f> {
    pub(super) fn new(files: &'f [Arc<File>]) -> Self {
        let mut names = Self { files, defined: HashMap::new(), literals: HashMap::new() };
        for occurrence in names.occurrences() {
            let kind = match occurrence.mention.role {
                Role::Defines(
                    kind @ (Kind::Rule | Kind::Token | Kind::Fragment | Kind::Mode | Kind::Node),
                ) => kind,
                // It is no level if there is such a token, but tokens are looked up first.
                Role::Listed if !occurrence.is_literal() => Kind::Level,
                _ => continue,
            };
            names.defined.entry((kind, occurrence.name())).or_insert(occurrence);
            if let Some(literal) =
                occurrence.named_item().and_then(|item| item.literal).filter(|_| kind == Kind::Token)
            {
                names.literals.entry(occurrence.file.at(literal)).or_insert(occurrence.name());
            }
        }
        names
    }

    pub(super) fn occurrences(&self) -> impl Iterator<Item = Occurrence<'f>> + use<'f> {
        self.files.iter().flat_map(|file| Occurrence::all(file))
    }

    /// The first definition of each name of a kind.
    pub(super) fn definitions(&self, kind: Kind) -> impl Iterator<Item = Occurrence<'f>> {
        let is_wanted =
            move |own: Kind, name| own == kind && !(kind == Kind::Level && self.has(Kind::Token, name));
        self.defined.iter().filter(move |&(&(own, name), _)| is_wanted(own, name)).map(|(_, &first)| first)
    }

    pub(super) fn has(&self, kind: Kind, name: &str) -> bool {
        self.defined.contains_key(&(kind, name))
    }

    /// The mentions of `symbol`, in the order of the files and their texts. Those of a token include its literal.
    pub(super) fn mentions_of(&self, symbol: &Symbol) -> impl Iterator<Item = Occurrence<'f>> {
        let may_be = |other: &Occurrence<'_>| {
            other.name() == symbol.name || other.is_literal() && symbol.kind == Kind::Token
        };
        self.occurrences().filter(may_be).filter(|&other| self.symbol(other).as_ref() == Some(symbol))
    }

    pub(super) fn symbol(&self, occurrence: Occurrence<'_>) -> Option<Symbol> {
        self.meaning(occurrence.name(), occurrence)
    }

    /// What `name` would stand for in the place of `occurrence`.
    pub(super) fn meaning(&self, name: &str, occurrence: Occurrence<'_>) -> Option<Symbol> {
        let Occurrence { file, mention } = occurrence;
        let within =
            |kind, start| Symbol { home: Some((file.path.clone(), start)), ..Symbol::global(kind, name) };
        let local = |kind| {
            let item = occurrence.item()?;
            let is_it = |&local: &usize| file.name(file.index().mentions[local].span) == name;
            item.locals.iter().any(is_it).then(|| within(kind, item.span.start))
        };
        let first_defined = |kinds: &[Kind], or_else: Kind| {
            Symbol::global(kinds.iter().copied().find(|&kind| self.has(kind, name)).unwrap_or(or_else), name)
        };
        let by_case = |lower| if name.starts_with(char::is_uppercase) { Kind::Token } else { lower };
        Some(match mention.role {
            _ if name.ends_with('"') => self.literals.get(name).map_or_else(
                || Symbol::global(Kind::Literal, name),
                |token| Symbol::global(Kind::Token, token),
            ),
            Role::Defines(kind @ (Kind::Parameter | Kind::PatternLabel)) => {
                within(kind, occurrence.item()?.span.start)
            }
            Role::Defines(Kind::Variable) => within(Kind::Variable, mention.span.start),
            Role::Defines(kind) => Symbol::global(kind, name),
            Role::InRule => local(Kind::Parameter)
                .unwrap_or_else(|| first_defined(&[Kind::Rule, Kind::Token], by_case(Kind::Rule))),
            Role::InPattern => local(Kind::PatternLabel)
                .unwrap_or_else(|| first_defined(&[Kind::Fragment, Kind::Token], by_case(Kind::Fragment))),
            Role::NamesElement => {
                let mentions = &file.index().mentions;
                let later =
                    &mentions[mentions.partition_point(|other| other.span.start <= mention.span.start)..];
                let own = later.iter().take_while(|other| other.item == mention.item);
                let namesakes = own.filter(|other| file.name(other.span) == name);
                let with = |role| namesakes.clone().find(|other| other.role == role);
                let element = with(Role::Defines(Kind::Variable)).or_else(|| with(Role::InRule))?;
                self.symbol(Occurrence { file, mention: element })?
            }
            Role::InType => local(Kind::Parameter)?,
            Role::NamesMode => Symbol::global(Kind::Mode, name),
            Role::NamesToken => Symbol::global(Kind::Token, name),
            Role::Listed | Role::NamesLevel => first_defined(&[Kind::Token], Kind::Level),
            Role::NamesAttribute => return None,
        })
    }
}

/// The files of all grammars that `file` is a part of.
pub(super) fn files_around(workspace: &Workspace, file: &File) -> Vec<Arc<File>> {
    let mut files = Vec::new();
    add_grammars(workspace, file, &mut files);
    files
}

/// The files in which `name` means what it does in `file`. A file that several grammars share ties them together, but
/// only if it has that name.
pub(super) fn files_sharing(workspace: &Workspace, file: &File, name: &str) -> Vec<Arc<File>> {
    let (mut files, mut done) = (files_around(workspace, file), 0);
    while let Some(next) = files.get(done).cloned() {
        if Occurrence::all(&next).any(|occurrence| occurrence.name() == name) {
            add_grammars(workspace, &next, &mut files);
        }
        done += 1;
    }
    files
}

fn add_grammars(workspace: &Workspace, file: &File, files: &mut Vec<Arc<File>>) {
    for root in workspace.roots(&file.path) {
        // What a known file imports is known too.
        if files.iter().all(|known| known.path != root) {
            let new = workspace
                .grammar(&root)
                .into_iter()
                .filter(|new| files.iter().all(|known| known.path != new.path));
            files.extend(new.collect::<Vec<_>>());
        }
    }
}
