//! Definitions, references and renaming, across imports.

use std::collections::HashSet;
use std::sync::Arc;

use descant_reader::syntax::lossless;
use descant_runtime::Span;
use lsp_types::{DocumentHighlight, DocumentHighlightKind, Location, Range, TextEdit, Uri, WorkspaceEdit};

use super::file::File;
use super::index::Kind;
use super::names::{Names, Occurrence, Symbol, files_around, files_sharing};
use super::workspace::Workspace;
use crate::protocol::Refusal;

/// A place in a file that a request is about.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'w> {
    pub(super) workspace: &'w Workspace,
    pub(super) file: &'w File,
    pub(super) offset: u32,
}

impl Cursor<'_> {
    /// The symbol here, and the files in which it can be mentioned.
    pub(super) fn symbol(self) -> Option<(Symbol, Vec<Arc<File>>)> {
        let symbol = Names::new(&files_around(self.workspace, self.file))
            .symbol(Occurrence::at(self.file, self.offset)?)?;
        let files = files_sharing(self.workspace, self.file, &symbol.name);
        Some((symbol, files))
    }
}

pub(super) fn definitions(cursor: Cursor<'_>) -> Option<Vec<Location>> {
    let Cursor { workspace, file, offset } = cursor;
    if let Some((_, path)) = file.imports.iter().find(|(span, _)| (span.start..=span.end).contains(&offset)) {
        return Some(vec![workspace.get(path)?.location(Span::new(0, 0))]);
    }
    let files = files_around(workspace, file);
    let names = Names::new(&files);
    let symbol = names.symbol(Occurrence::at(file, offset)?)?;
    let found = names.mentions_of(&symbol).filter(|other| other.defines(&symbol));
    Some(found.map(|found| found.file.location(found.span())).collect())
}

pub(super) fn references(cursor: Cursor<'_>, with_definitions: bool) -> Option<Vec<Location>> {
    let (symbol, files) = cursor.symbol()?;
    let names = Names::new(&files);
    let found = names.mentions_of(&symbol).filter(|other| with_definitions || !other.defines(&symbol));
    Some(found.map(|found| found.file.location(found.span())).collect())
}

pub(super) fn highlights(Cursor { workspace, file, offset }: Cursor<'_>) -> Option<Vec<DocumentHighlight>> {
    let files = files_around(workspace, file);
    let names = Names::new(&files);
    let symbol = names.symbol(Occurrence::at(file, offset)?)?;
    let highlight = |found: Occurrence<'_>| DocumentHighlight {
        range: file.text.range(found.span()),
        kind: Some(if found.defines(&symbol) {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    };
    Some(names.mentions_of(&symbol).filter(|found| found.file.path == file.path).map(highlight).collect())
}

/// The name that [`rename`] would change.
pub(super) fn renameable(cursor: Cursor<'_>) -> Result<Range, Refusal> {
    rename_target(cursor).map(|(span, ..)| cursor.file.text.range(span))
}

fn rename_target(cursor: Cursor<'_>) -> Result<(Span, Symbol, Vec<Arc<File>>), Refusal> {
    let here = Occurrence::at(cursor.file, cursor.offset).filter(|here| !here.is_literal());
    let (here, (symbol, files)) =
        here.zip(cursor.symbol()).ok_or_else(|| Refusal::because("there is no name of the grammar here"))?;
    let name = &symbol.name;
    if symbol.kind == Kind::Variable {
        Err(Refusal::because(format_args!(
            "`{name}` is a variable of the actions, and their Rust is not renamed"
        )))
    } else if symbol.is_built_in()
        && (symbol.kind == Kind::Mode || !Names::new(&files).has(symbol.kind, name))
    {
        Err(Refusal::because(format_args!("`{name}` is built in")))
    } else {
        Ok((here.span(), symbol, files))
    }
}

pub(super) fn rename(cursor: Cursor<'_>, new: &str) -> Result<WorkspaceEdit, Refusal> {
    let (_, symbol, files) = rename_target(cursor)?;
    let (names, plain) = (Names::new(&files), new.trim_start_matches("r#"));
    let found: Vec<Occurrence<'_>> = names.mentions_of(&symbol).filter(|found| !found.is_literal()).collect();
    check_spelling(symbol.kind, new)?;
    if plain != symbol.name && is_taken(&names, &symbol, &found, plain) {
        return Err(Refusal::because(format_args!("`{plain}` already has a meaning; choose another name")));
    }
    Ok(workspace_edit(found.iter().map(|found| (&found.file.uri, found.file.edit(found.span(), new)))))
}

fn check_spelling(kind: Kind, name: &str) -> Result<(), Refusal> {
    let is_one_token =
        lossless::tokens(name).next().is_some_and(|token| token.span.range() == (0..name.len()));
    if !is_one_token || lossless::syntax_errors(&format!("token {name};")).error_count() > 0 {
        return Err(Refusal::because(format_args!("`{name}` is no name: use letters, digits and `_`")));
    }
    match (kind, name.trim_start_matches("r#").starts_with(char::is_uppercase)) {
        (Kind::Token, false) => Err(Refusal::because("a token's name must start with a capital letter")),
        (Kind::Rule | Kind::Fragment, true) => {
            Err(Refusal::because("only a token's name may start with a capital letter"))
        }
        _ => Ok(()),
    }
}

/// Whether the new name would mean something else in a place of the old one, or would hide something that has it now.
fn is_taken(names: &Names<'_>, symbol: &Symbol, found: &[Occurrence<'_>], new: &str) -> bool {
    let exists =
        |other: Symbol| other.is_built_in() || names.mentions_of(&other).any(|it| it.defines(&other));
    let meanings: HashSet<Symbol> = found.iter().filter_map(|&found| names.meaning(new, found)).collect();
    let is_hidden = |other: Occurrence<'_>| {
        other.name() == new && names.meaning(&symbol.name, other).as_ref() == Some(symbol)
            // A misspelt use may well be why the definition is renamed.
            && (symbol.kind == Kind::Parameter || names.symbol(other).is_some_and(exists))
    };
    meanings.into_iter().any(exists) || names.occurrences().any(is_hidden)
}

pub(super) fn workspace_edit<'u>(edits: impl IntoIterator<Item = (&'u Uri, TextEdit)>) -> WorkspaceEdit {
    let mut all = WorkspaceEdit::default();
    for (uri, edit) in edits {
        all.changes.get_or_insert_default().entry(uri.clone()).or_default().push(edit);
    }
    all
}
