//! Syntax errors as diagnostics, and their repairs as quick fixes.

use std::collections::HashMap;

use descant_runtime::{Error, Span};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Diagnostic,
    DiagnosticRelatedInformation, DiagnosticSeverity, Location, TextEdit, WorkspaceEdit,
};

use super::Parsed;

/// A repair that deletes more tokens is no fix: it only lets parsing go on.
const MOST_DELETED: usize = 3;

pub(super) fn diagnostics(parsed: &Parsed<'_, '_>) -> Vec<Diagnostic> {
    let errors = parsed.tree.errors();
    let mut diagnostics: Vec<_> = errors.iter().map(|error| diagnostic(parsed, error)).collect();
    if let Some(last) = diagnostics.last().filter(|_| errors.omitted() > 0) {
        diagnostics.push(Diagnostic {
            message: format!("later errors are not shown; there are {}", errors.omitted()),
            severity: Some(DiagnosticSeverity::INFORMATION),
            related_information: None,
            ..last.clone()
        });
    }
    diagnostics
}

fn diagnostic(Parsed { uri, text, .. }: &Parsed<'_, '_>, error: &Error) -> Diagnostic {
    let related = error.related().map(|(span, label)| DiagnosticRelatedInformation {
        location: Location::new((*uri).clone(), text.range(span)),
        message: label.to_owned(),
    });
    Diagnostic {
        range: text.range(error.span()),
        severity: Some(DiagnosticSeverity::ERROR),
        source: Some("syntax".to_owned()),
        message: error
            .help()
            .map_or_else(|| error.message().to_owned(), |help| format!("{}\nhelp: {help}", error.message())),
        related_information: related.map(|related| vec![related]),
        ..Diagnostic::default()
    }
}

struct Fix {
    title: String,
    span: Span,
    text: String,
    /// Whether the writer has plausibly meant it.
    is_preferred: bool,
}

/// Those whose error, or whose edit, is on one of the lines that are asked about.
pub(super) fn quick_fixes(parsed: &Parsed<'_, '_>, asked: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    if asked.context.only.as_ref().is_some_and(|kinds| !kinds.contains(&CodeActionKind::QUICKFIX)) {
        return Vec::new();
    }
    let text = parsed.text;
    let is_near = |span: Span| {
        text.line(span.start) <= asked.range.end.line && asked.range.start.line <= text.line(span.end)
    };
    let line_end =
        if text.as_str()[text.line_span(0).end as usize..].starts_with("\r\n") { "\r\n" } else { "\n" };
    let action = |error: &Error| {
        let fix = suggested(error).or_else(|| repaired(parsed, error))?;
        let edit = TextEdit::new(text.range(fix.span), fix.text.replace('\n', line_end));
        (is_near(error.span()) || is_near(fix.span)).then(|| CodeAction {
            title: fix.title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostic(parsed, error)]),
            edit: Some(WorkspaceEdit::new(HashMap::from([(parsed.uri.clone(), vec![edit])]))),
            is_preferred: Some(fix.is_preferred),
            ..CodeAction::default()
        })
    };
    parsed.tree.errors().iter().filter_map(action).map(Into::into).collect()
}

fn suggested(error: &Error) -> Option<Fix> {
    let (span, text) = error.patch()?;
    Some(Fix { title: error.help()?.to_owned(), span, text: text.to_owned(), is_preferred: true })
}

/// The repair itself, if it is short and makes up no name or number.
fn repaired(parsed: &Parsed<'_, '_>, error: &Error) -> Option<Fix> {
    let repair = error.repair().filter(|repair| repair.deleted().len() <= MOST_DELETED)?;
    let spelling = |name: &String| {
        let token = parsed.language.tables.tokens.iter().find(|token| token.name == *name)?;
        token.spelling().filter(|spelling| !spelling.trim().is_empty())
    };
    let new = repair.inserted().iter().map(spelling).collect::<Option<Vec<_>>>()?;
    let (source, span) = (parsed.text.as_str(), repair.span());
    let old = source.get(span.range()).filter(|old| !old.contains(['\n', '\r']))?;
    let is_wordy = |character: char| character.is_alphanumeric() || character == '_';
    let (mut text, mut last) = (String::new(), &source[..span.range().start]);
    for next in new.iter().copied().map(Some).chain([None]) {
        if last.ends_with(is_wordy) && next.unwrap_or(&source[span.range().end..]).starts_with(is_wordy) {
            text.push(' ');
        }
        last = next.unwrap_or_default();
        text.push_str(last);
    }
    let title = match (old, text.trim()) {
        ("", "") => return None,
        ("", new) => format!("insert `{new}`"),
        (old, "") => format!("remove `{old}`"),
        (old, new) => format!("replace `{old}` with `{new}`"),
    };
    Some(Fix { title, span, text, is_preferred: false })
}
