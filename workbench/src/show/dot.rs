//! Writes a graph for Graphviz, in whose labels any text stays text.

use std::fmt::{Display, Write};

use crate::typesetting::{escaped_for_dot, shortened};

pub(super) struct Dot(String);

impl Dot {
    pub(super) fn new(name: &str, node_shape: &str) -> Self {
        let font = "fontname=\"monospace\", fontsize=11";
        Self(format!(
            "digraph {name} {{\n  rankdir=LR;\n  node [shape={node_shape}, {font}];\n  edge [{font}];\n"
        ))
    }

    /// `style` is empty, or attributes that start with a comma.
    pub(super) fn node(&mut self, id: impl Display, label: &Label, style: &str) {
        let _ = writeln!(self.0, "  {id} [label={}{style}];", label.0);
    }

    pub(super) fn edge(&mut self, from: impl Display, to: impl Display, label: &Label) {
        let _ = writeln!(self.0, "  {from} -> {to} [label={}];", label.0);
    }

    pub(super) fn finish(self) -> String {
        self.0 + "}\n"
    }
}

/// A quoted string.
pub(super) struct Label(String);

impl Label {
    pub(super) fn centered(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self(format!("\"{}\"", escaped(lines).join("\\n")))
    }

    pub(super) fn flush_left(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        // Graphviz bounds the length of one quoted string, but not that of their sum.
        let lines: Vec<String> = escaped(lines).into_iter().map(|line| format!("\"{line}\\l\"")).collect();
        Self(if lines.is_empty() { "\"\"".to_owned() } else { lines.join(" + ") })
    }
}

fn escaped(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    // The characters of a label's line. Graphviz refuses very long strings.
    const LONGEST: usize = 300;
    lines.into_iter().map(|line| escaped_for_dot(&shortened(line.as_ref(), LONGEST))).collect()
}
