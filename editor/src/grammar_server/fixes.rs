//! Quick fixes: turns the remedies of diagnostics into edits.

use descant_grammar::diagnostic::Fix;
use descant_grammar::sources::Place;
use descant_runtime::Span;
use lsp_types::{CodeAction, CodeActionKind, Range, WorkspaceEdit};

use super::analyses::Analyses;
use super::file::File;
use super::index::{Item, Role};
use super::navigation::{Cursor, rename, workspace_edit};
use super::report::Report;
use super::workspace::Workspace;

pub(super) fn quick_fixes(
    workspace: &Workspace,
    analyses: &Analyses,
    file: &File,
    range: Range,
) -> Vec<CodeAction> {
    let mut actions = Vec::new();
    for analysis in analyses.of(&file.path) {
        analysis.with_report(workspace.encoding, |report| {
            for finding in report.findings.iter().filter(|finding| finding.path == file.path) {
                let own = finding.diagnostic.range;
                // What is missing has no width, so it is offered on all of its line.
                let is_on_line =
                    own.start == own.end && (range.start.line..=range.end.line).contains(&own.start.line);
                if !is_on_line && (own.end < range.start || range.end < own.start) {
                    continue;
                }
                for (title, edit) in finding.fixes.iter().filter_map(|fix| realize(fix, report, workspace)) {
                    let action = CodeAction {
                        title,
                        kind: Some(CodeActionKind::QUICKFIX),
                        diagnostics: Some(vec![finding.diagnostic.clone()]),
                        edit: Some(edit),
                        ..CodeAction::default()
                    };
                    if actions.iter().all(|known: &CodeAction| known.edit != action.edit) {
                        actions.push(action);
                    }
                }
            }
        });
    }
    actions
}

/// The title and the edit.
fn realize(fix: &Fix, report: &Report, workspace: &Workspace) -> Option<(String, WorkspaceEdit)> {
    let place = match fix {
        Fix::Set(_) => Place::START,
        Fix::Replace(place, _)
        | Fix::Prefix(place, _)
        | Fix::Rename(place, _)
        | Fix::Mark(place, _)
        | Fix::Add(place, _)
        | Fix::Remove(place) => *place,
    };
    let (mut file, span) = (&*report.files[place.file], place.span);
    let (item, old) = (file.index().item_at(span.start), shortened(file.at(span)));
    let (title, span, text) = match fix {
        Fix::Rename(_, name) => {
            return Some((
                format!("Rename it to `{name}`"),
                rename(Cursor { workspace, file, offset: span.start }, name).ok()?,
            ));
        }
        Fix::Replace(_, text) => {
            let title = match (old.as_str(), shortened(text).as_str()) {
                (_, " ") => "Replace it with a space".to_owned(),
                ("", new) => format!("Insert `{new}`"),
                (old, "") => format!("Remove `{old}`"),
                (old, new) => format!("Replace `{old}` with `{new}`"),
            };
            (title, span, kept_apart(file, span, text))
        }
        Fix::Prefix(_, text) => {
            (format!("Write `{text}` before `{old}`"), at(span.start), format!("{text} "))
        }
        Fix::Mark(_, attribute) => {
            let (span, text) = marking(file, item?, attribute)?;
            (format!("Mark `{old}` with `{attribute}`"), span, text)
        }
        Fix::Remove(_) => (format!("Remove `{old}`"), removal(file, item?), String::new()),
        Fix::Add(_, text) => {
            let item = item?;
            let end = item.parent.map_or(item, |mode| &file.index().items[mode]).span.end;
            (format!("Add `{text}`"), at(after_line_comment(file, end)), format!("\n{text}"))
        }
        Fix::Set(setting) => {
            let (span, text);
            (file, span, text) = set(report, setting);
            (format!("Write `{setting}`"), span, text)
        }
    };
    Some((title, workspace_edit([(&file.uri, file.edit(span, &text))])))
}

fn at(offset: u32) -> Span {
    Span::new(offset, offset)
}

/// The start of `text`, short enough for a title in a menu.
fn shortened(text: &str) -> String {
    const LONGEST: usize = 40;
    let start: String = text.chars().take_while(|&character| character != '\n').take(LONGEST).collect();
    if start.len() < text.len() { start + "…" } else { start }
}

/// `text`, with a space on each side where Rust would read it as one token with its neighbour.
fn kept_apart(file: &File, span: Span, text: &str) -> String {
    let is_wordy = |character: char| character.is_alphanumeric() || "_\"".contains(character);
    let (before, after) = (file.at(Span::new(0, span.start)), &file.text.as_str()[span.end as usize..]);
    let space = |left: &str, right: &str| {
        if left.ends_with(is_wordy) && right.starts_with(is_wordy) { " " } else { "" }
    };
    if text.is_empty() {
        space(before, after).to_owned()
    } else {
        [space(before, text), text, space(text, after)].concat()
    }
}

/// What stands before `offset` on its line, if that is only white space.
fn indentation(file: &File, offset: u32) -> Option<&str> {
    let before = file.at(Span::new(file.text.line_span(file.text.line(offset)).start, offset));
    before.trim().is_empty().then_some(before)
}

/// The rest of the line from `offset`.
fn rest_of_line(file: &File, offset: u32) -> &str {
    file.at(Span::new(offset, file.text.line_span(file.text.line(offset)).end))
}

fn after_line_comment(file: &File, offset: u32) -> u32 {
    let rest = rest_of_line(file, offset);
    if rest.trim_start().starts_with("//") { offset + rest.len() as u32 } else { offset }
}

fn marking(file: &File, item: &Item, attribute: &str) -> Option<(Span, String)> {
    let start = item.keyword?.start;
    // An item can have only one `#[allow]`.
    let own = file.at(Span::new(item.span.start, start)).find("#[allow(");
    if let (Some(own), Some(warning)) = (own, attribute.strip_prefix("#[allow(")) {
        return Some((at(item.span.start + (own + "#[allow(".len()) as u32), warning.replace(")]", ", ")));
    }
    let gap = indentation(file, start).map_or(" ".to_owned(), |blanks| format!("\n{blanks}"));
    Some((at(start), format!("{attribute}{gap}")))
}

/// An item with its doc comments, and with its lines if it has them to itself.
fn removal(file: &File, item: &Item) -> Span {
    let start =
        file.doc_comments(item).next().map_or(item.span.start, |(first, _)| first.min(item.span.start));
    let end = after_line_comment(file, item.span.end);
    match indentation(file, start).filter(|_| rest_of_line(file, end).trim().is_empty()) {
        Some(blanks) => {
            Span::new(start - blanks.len() as u32, file.text.line_span(file.text.line(end) + 1).start)
        }
        None => Span::new(start, item.span.end),
    }
}

/// Replaces the setting of the same name, or else goes before the main file's first item.
fn set<'r>(report: &'r Report, setting: &str) -> (&'r File, Span, String) {
    let name = setting.trim_start_matches("#![").split(['(', ']']).next();
    for file in report.files.iter() {
        let index = file.index();
        let is_it = |item: &&Item| {
            let own = item.name.map(|own| &index.mentions[own]);
            own.filter(|own| own.role == Role::NamesAttribute).map(|own| file.name(own.span)) == name
        };
        if let Some(item) = index.items.iter().find(is_it) {
            return (file, item.span, setting.to_owned());
        }
    }
    let main = &report.files[Place::START.file];
    let is_heading = |line: &&str| line.starts_with("//") && !line.starts_with("///");
    let heading: usize = main.text.as_str().split_inclusive('\n').take_while(is_heading).map(str::len).sum();
    (main, at(heading as u32), format!("{setting}\n"))
}
