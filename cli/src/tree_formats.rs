//! The formats in which `parse` prints a tree. None of them recurses.

use std::io::{self, Write};

use descant_runtime::__internal::{Dynamic, JsonString, Tables, WithTrivia};
use descant_runtime::{Error, Event, Language, Repair, Span, Tree};
use descant_workbench::typesetting::escaped_for_dot;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum TreeFormat {
    /// An outline, with spans
    #[default]
    Tree,
    /// One line, as an S-expression
    Sexp,
    /// An object with the tree and the errors
    Json,
    /// A graph for Graphviz
    Dot,
}

impl TreeFormat {
    pub(crate) fn write(
        self,
        output: &mut impl Write,
        tables: &Tables,
        tree: &Tree<'_, Dynamic<'_>>,
        has_trivia: bool,
    ) -> io::Result<()> {
        match self {
            Self::Tree if has_trivia => writeln!(output, "{:#?}", WithTrivia(tree.root())),
            Self::Sexp if has_trivia => writeln!(output, "{:?}", WithTrivia(tree.root())),
            Self::Tree => writeln!(output, "{tree:#?}"),
            Self::Sexp => writeln!(output, "{tree:?}"),
            Self::Json => write_json(output, tables, tree, has_trivia),
            Self::Dot => write_dot(output, tables, tree, has_trivia),
        }
    }
}

fn events<'t, L: Language>(
    tree: &'t Tree<'t, L>,
    has_trivia: bool,
) -> Box<dyn Iterator<Item = Event<'t, L>> + 't> {
    if has_trivia { Box::new(tree.walk().with_trivia()) } else { Box::new(tree.walk()) }
}

fn write_json(
    output: &mut impl Write,
    tables: &Tables,
    tree: &Tree<'_, Dynamic<'_>>,
    has_trivia: bool,
) -> io::Result<()> {
    output.write_all(br#"{"tree":"#)?;
    let mut separator = "";
    for event in events(tree, has_trivia) {
        let mut open = |kind: &str, span: Span| {
            write!(
                output,
                r#"{separator}{{"kind":{},"start":{},"end":{},"#,
                JsonString(kind.as_bytes()),
                span.start,
                span.end
            )
        };
        match event {
            Event::Enter(node) => {
                open(&tables.nodes[usize::from(node.kind())], node.span())?;
                output.write_all(br#""children":["#)
            }
            Event::Token(token) => {
                open(&tables.token(token.kind()).name, token.span())?;
                write!(
                    output,
                    r#""text":{}{}}}"#,
                    JsonString(token.text()),
                    if token.is_missing() {
                        r#","missing":true"#
                    } else if token.is_trivia() {
                        r#","trivia":true"#
                    } else {
                        ""
                    }
                )
            }
            Event::Leave(_) => output.write_all(b"]}"),
        }?;
        separator = if matches!(event, Event::Enter(_)) { "" } else { "," };
    }
    let errors: serde_json::Value = tree.errors().iter().map(error_json).collect();
    writeln!(output, r#","errors":{errors},"omitted_errors":{}}}"#, tree.errors().omitted())
}

fn error_json(error: &Error) -> serde_json::Value {
    let mut json = repair_json(error.repair(), error);
    json["start"] = error.span().start.into();
    json["end"] = error.span().end.into();
    json["line"] = error.line().into();
    json["column"] = error.column().into();
    json["message"] = error.message().into();
    json["expected"] = error.expected().into();
    if let [_, further @ ..] = error.repairs()
        && !further.is_empty()
    {
        json["further_repairs"] = further.iter().map(|repair| repair_json(Some(repair), error)).collect();
    }
    json
}

/// An error without a repair has an empty one at its start.
fn repair_json(repair: Option<&Repair>, error: &Error) -> serde_json::Value {
    let span = repair.map_or(Span::new(error.span().start, error.span().start), Repair::span);
    serde_json::json!({
        "deleted": repair.map(Repair::deleted).unwrap_or_default(),
        "inserted": repair.map(Repair::inserted).unwrap_or_default(),
        "repair_start": span.start,
        "repair_end": span.end,
    })
}

fn write_dot(
    output: &mut impl Write,
    tables: &Tables,
    tree: &Tree<'_, Dynamic<'_>>,
    has_trivia: bool,
) -> io::Result<()> {
    writeln!(output, "digraph tree {{\n  ordering=out;")?;
    let mut open = Vec::new();
    for (id, event) in events(tree, has_trivia).enumerate() {
        let (label, shape) = match event {
            Event::Enter(node) => (tables.nodes[usize::from(node.kind())].to_string(), "ellipse"),
            Event::Token(token) => (format!("{token:?}"), "box"),
            Event::Leave(_) => {
                open.pop();
                continue;
            }
        };
        let label = escaped_for_dot(&label);
        writeln!(output, "  n{id} [label=\"{label}\", shape={shape}];")?;
        if let Some(parent) = open.last() {
            writeln!(output, "  n{parent} -> n{id};")?;
        }
        open.extend(matches!(event, Event::Enter(_)).then_some(id));
    }
    writeln!(output, "}}")
}
