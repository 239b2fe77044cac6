//! Finds the files that belong together by `tokenVocab` and `import`, and joins their rules into one grammar.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use descant_grammar::diagnostic::{Diagnostic, closest};
use descant_grammar::sources::{Place, Sources};
use descant_reader::syntax::Origin;

use super::model::{Command, DEFAULT_MODE, File, FileKind, Kind, Name, Rule, is_token_name};
use super::{errors, reader};
use crate::limits;
use crate::losses::Losses;

type Failing<T> = Result<T, Vec<Diagnostic>>;

pub(super) struct Assembly {
    /// The name of the main grammar.
    pub(super) place: Place,
    /// For each file, the comments before its rules.
    pub(super) headings: Vec<Vec<Place>>,
    /// The comments after the last rules.
    pub(super) endings: Vec<Place>,
    pub(super) ignores_case: bool,
    /// Those of `tokens` blocks.
    pub(super) declared_tokens: Vec<Name>,
    pub(super) modes: Vec<Name>,
    pub(super) lexer_rules: Vec<Rule>,
    pub(super) parser_rules: Vec<Rule>,
}

pub(super) fn assemble(
    origins: Vec<Origin>,
    sources: &mut Sources,
    losses: &mut Losses,
) -> Failing<Assembly> {
    let mut folders: Vec<PathBuf> = origins.iter().map(|origin| origin.folder.clone()).collect();
    folders.dedup();
    let mut library = Library { sources, losses, folders, files: Vec::new() };
    let failures: Vec<_> =
        origins.into_iter().filter_map(|origin| library.load(origin).err()).flatten().collect();
    if !failures.is_empty() {
        return Err(failures);
    }
    let (given, roots) = (library.files.len(), library.roots()?);
    let main = library.files[roots[roots.len() - 1]].name.clone();
    let (mut assembly, mut used) = (Assembly::new(main.place), Vec::new());
    for &root in &roots {
        let file = &library.files[root];
        assembly.ignores_case |= file.ignores_case && file.kind != FileKind::Parser;
        library.add_with_imports(root, &mut used)?;
    }
    if let Some(stray) = (0..given).find(|file| !used.contains(file)) {
        return Err(vec![errors::stray_file(&library.files[stray].name, &main)]);
    }
    let mut defined = HashMap::new();
    for index in used {
        assembly.add(&library.files[index], &mut defined).map_err(|error| vec![error])?;
    }
    let failures = assembly.unknown_names();
    if failures.is_empty() { Ok(assembly) } else { Err(failures) }
}

struct Library<'a> {
    sources: &'a mut Sources,
    losses: &'a mut Losses,
    /// Where the files that were not given are sought.
    folders: Vec<PathBuf>,
    files: Vec<File>,
}

impl Library<'_> {
    fn load(&mut self, origin: Origin) -> Failing<usize> {
        let read = |text: &str, file| reader::read(text, file, self.losses);
        self.files.push(crate::load(origin, self.sources, read, |file| &file.significant)?);
        Ok(self.files.len() - 1)
    }

    /// The grammar of this name among those that are read, or else beside them.
    fn find(&mut self, name: &Name) -> Failing<Option<usize>> {
        let wanted = Path::new(&name.text).file_name().unwrap_or_default().to_string_lossy();
        let file_name = format!("{wanted}.g4");
        let is_wanted = |file: &File| {
            file.name.text == wanted || self.sources.files[file.name.place.file].short_name() == file_name
        };
        if let Some(known) = self.files.iter().position(is_wanted) {
            return Ok(Some(known));
        }
        let mut paths = self.folders.iter().map(|folder| folder.join(&file_name));
        let Some(path) = paths.find(|path| path.is_file()) else { return Ok(None) };
        let origin =
            Origin::file(&path).map_err(|cause| vec![errors::unreadable(&path, &cause, name.place)])?;
        self.load(origin).map(Some)
    }

    /// The grammars that no other imports: that of the lexer, that of the parser, or both in this order.
    fn roots(&mut self) -> Failing<Vec<usize>> {
        let is_imported = |file: &File| {
            self.files.iter().flat_map(|other| &other.imports).any(|import| import.text == file.name.text)
        };
        let first = |kind| self.files.iter().position(|file| file.kind == kind && !is_imported(file));
        let lexer = first(FileKind::Lexer);
        let main = first(FileKind::Parser).or(first(FileKind::Combined)).or(lexer).unwrap_or(0);
        let lexer = match self.files[main].vocabulary.clone() {
            _ if self.files[main].kind == FileKind::Lexer => None,
            Some(name) => {
                let found = self.find(&name)?.or(lexer);
                if found.is_none() {
                    self.losses.add(errors::no_vocabulary(&name.text), name.place);
                }
                found
            }
            None => lexer,
        };
        Ok(lexer.into_iter().filter(|&lexer| lexer != main).chain([main]).collect())
    }

    /// Depth first, which is the order in which ANTLR seeks a rule.
    fn add_with_imports(&mut self, root: usize, used: &mut Vec<usize>) -> Failing<()> {
        let mut pending = vec![root];
        while let Some(file) = pending.pop() {
            if !used.contains(&file) {
                used.push(file);
                for import in self.files[file].imports.clone().iter().rev() {
                    pending.push(self.find(import)?.ok_or_else(|| vec![errors::no_import(import)])?);
                }
            }
        }
        Ok(())
    }
}

impl Assembly {
    fn new(place: Place) -> Self {
        Self {
            place,
            headings: Vec::new(),
            endings: Vec::new(),
            ignores_case: false,
            declared_tokens: Vec::new(),
            modes: Vec::new(),
            lexer_rules: Vec::new(),
            parser_rules: Vec::new(),
        }
    }

    /// A rule that an earlier file has defined overrides that of a later one.
    fn add(&mut self, file: &File, defined: &mut HashMap<String, Place>) -> Result<(), Diagnostic> {
        self.headings.push(file.comments.before.clone());
        self.endings.extend(&file.comments.after);
        self.declared_tokens.extend(file.tokens.iter().cloned());
        self.modes.extend(file.modes.iter().cloned());
        for rule in &file.rules {
            let Name { text, place } = &rule.name;
            let first = *defined.entry(text.clone()).or_insert(*place);
            match first {
                _ if defined.len() > limits::IMPORTED_RULES => {
                    return Err(errors::past_limit(limits::IMPORTED_RULES, "rules", *place));
                }
                _ if first == *place && rule.is_lexical() => self.lexer_rules.push(rule.clone()),
                _ if first == *place => self.parser_rules.push(rule.clone()),
                _ if first.file == place.file => return Err(errors::defined_twice(&rule.name, first)),
                _ => {}
            }
        }
        Ok(())
    }

    /// A token that only parser rules mention is no error: it has no pattern.
    fn unknown_names(&self) -> Vec<Diagnostic> {
        let names =
            |rules: &'_ [Rule]| rules.iter().map(|rule| rule.name.text.clone()).collect::<HashSet<_>>();
        let (lexical, syntactic) = (names(&self.lexer_rules), names(&self.parser_rules));
        let modes: HashSet<String> =
            self.modes.iter().map(|mode| mode.text.clone()).chain([DEFAULT_MODE.to_owned()]).collect();
        let mut failures = Vec::new();
        let mut check = |what: &str, name: &str, place: Place, known: &HashSet<String>| {
            if !known.contains(name) && failures.len() < descant_grammar::diagnostic::MOST_SHOWN {
                failures.push(errors::unknown(
                    what,
                    name,
                    place,
                    closest(name, known.iter().map(String::as_str)),
                ));
            }
        };
        for rule in self.lexer_rules.iter().chain(&self.parser_rules) {
            for expression in rule.expressions() {
                match &expression.kind {
                    Kind::Name(name) if rule.is_lexical() => {
                        check("lexer rule", name, expression.place, &lexical);
                    }
                    Kind::Name(name) if !is_token_name(name) => {
                        check("rule", name, expression.place, &syntactic);
                    }
                    _ => {}
                }
            }
            for command in &rule.commands {
                if let Command::Change(change) = command
                    && let Some(mode) = change.target()
                {
                    check("mode", &mode.text, mode.place, &modes);
                }
            }
        }
        failures
    }
}
