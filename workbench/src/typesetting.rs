//! Lays text out: in aligned columns, in paragraphs, cut to a width, and as a label of Graphviz.

/// A cell wider than this does not widen its column for the other rows.
const WIDEST: usize = 60;

#[derive(Default)]
pub(crate) struct Columns {
    rows: Vec<Vec<String>>,
}

impl Columns {
    pub(crate) fn with_heading(heading: &[&str]) -> Self {
        Self { rows: vec![heading.iter().map(|&cell| cell.to_owned()).collect()] }
    }

    pub(crate) fn push(&mut self, row: impl Into<Vec<String>>) {
        self.rows.push(row.into());
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn render(&self, indent: &str) -> String {
        let mut widths = vec![0; self.rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                let own = cell.chars().count();
                if own <= WIDEST {
                    *width = own.max(*width);
                }
            }
        }
        let mut output = String::new();
        for row in &self.rows {
            let cells: Vec<String> =
                row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
            output += format!("{indent}{}", cells.join("  ")).trim_end();
            output.push('\n');
        }
        output
    }
}

/// The parts that are not empty, with a blank line between each two.
pub fn paragraphs(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The first `most` characters of `text`, and an ellipsis if there are more.
pub fn shortened(text: &str, most: usize) -> String {
    text.chars().take(most).chain(text.chars().nth(most).map(|_| '…')).collect()
}

/// `text` as it must stand between quotes. Graphviz reads entities even in plain strings.
pub fn escaped_for_dot(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
