//! Semantic tokens: the classes by which an editor colours a grammar.

use lsp_types::{SemanticTokens, SemanticTokensServerCapabilities};

use super::file::File;
use super::index::{Kind, Mark};
use super::names::{Names, Occurrence, files_around};
use super::workspace::Workspace;
use crate::protocol::semantic_tokens::{self, Classified};

const CLASSES: [&str; 15] = [
    "keyword",
    "comment",
    "string",
    "regexp",
    "number",
    "operator",
    "decorator",
    "function",
    "type",
    "macro",
    "namespace",
    "enumMember",
    "struct",
    "typeParameter",
    "parameter",
];
/// The bit of the one modifier.
const DECLARATION: u32 = 1;

pub(super) fn capability() -> SemanticTokensServerCapabilities {
    semantic_tokens::capability(&CLASSES, &["declaration"])
}

pub(super) fn colours(workspace: &Workspace, file: &File) -> SemanticTokens {
    let files = files_around(workspace, file);
    let names = Names::new(&files);
    let marked = file.index().marks.iter().map(|&(span, mark)| (span, class_of_mark(mark), 0));
    let mentioned = Occurrence::all(file).filter(|name| !name.is_literal()).filter_map(|name| {
        let symbol = names.symbol(name)?;
        let is_word = symbol.is_built_in() && !names.has(symbol.kind, &symbol.name);
        let class = if is_word { "keyword" } else { class_of_kind(symbol.kind) };
        Some((name.span(), class, if name.defines(&symbol) { DECLARATION } else { 0 }))
    });
    let classified = marked.chain(mentioned).filter_map(|(span, class, modifiers)| {
        Some(Classified { span, class: CLASSES.iter().position(|&known| known == class)? as u32, modifiers })
    });
    let mut all: Vec<Classified> = classified.collect();
    all.sort_by_key(|piece| piece.span.start);
    semantic_tokens::encode(&file.text, all)
}

fn class_of_mark(mark: Mark) -> &'static str {
    match mark {
        Mark::Keyword => "keyword",
        Mark::Comment => "comment",
        Mark::String => "string",
        Mark::Regex => "regexp",
        Mark::Number => "number",
        Mark::Operator => "operator",
        Mark::Attribute => "decorator",
    }
}

fn class_of_kind(kind: Kind) -> &'static str {
    match kind {
        Kind::Rule => "function",
        Kind::Token | Kind::Literal => "type",
        Kind::Fragment => "macro",
        Kind::Mode => "namespace",
        Kind::Level => "enumMember",
        Kind::Node => "struct",
        Kind::Parameter => "typeParameter",
        Kind::PatternLabel | Kind::Variable => "parameter",
    }
}
