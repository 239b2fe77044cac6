//! A parser of TOML 1.0, and a list of a file's values by their paths, made with its typed views.

use std::collections::HashMap;

use syntax::Tree;
use syntax::ast::{self, DocumentSections, Pair, Value};

mod names;

/// The parser that `src/toml.descant` describes.
pub mod syntax {
    descant_runtime::include_grammar!("toml");
}

/// A value, and where it belongs.
#[derive(Clone, Debug)]
pub struct Entry<'t> {
    /// Such as `bin[0].name`. A name is in quotes only if it must be, however the file spells it.
    pub path: String,
    /// Its view, which has its text and its span.
    pub value: Value<'t>,
}

/// The values of a tree in the order of the input. An array or an inline table comes before what it holds.
///
/// ```
/// let tree = toml_keys::syntax::tree_document("[[bin]]\n'name' = 'a' # the tool\n");
/// let entry = toml_keys::entries(&tree).next().unwrap();
/// assert_eq!((entry.path.as_str(), entry.value.text()), ("bin[0].name", "'a'"));
/// ```
pub fn entries<'t>(tree: &'t Tree<'_>) -> impl Iterator<Item = Entry<'t>> {
    // A stack in place of recursion, since arrays can be nested to any depth.
    let mut pending = ast::document(tree).map(outermost_entries).unwrap_or_default();
    pending.reverse();
    std::iter::from_fn(move || {
        let entry = pending.pop()?;
        pending.extend(entry.children().into_iter().rev());
        Some(entry)
    })
}

impl<'t> Entry<'t> {
    /// What an array or an inline table holds directly.
    #[must_use]
    pub fn children(&self) -> Vec<Self> {
        match self.value {
            Value::Array(array) => {
                let item = |(index, value)| Self { path: format!("{}[{index}]", self.path), value };
                array.values().enumerate().map(item).collect()
            }
            Value::InlineTable(table) => {
                table.pairs().filter_map(|pair| Self::of(pair, &self.path)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn of(pair: Pair<'t>, table: &str) -> Option<Self> {
        let mut path = table.to_owned();
        pair.key()?.parts().for_each(|name| names::append(&mut path, name));
        Some(Self { path, value: pair.value()? })
    }
}

/// The pairs that have lines of their own.
fn outermost_entries(document: ast::Document<'_>) -> Vec<Entry<'_>> {
    let mut entries: Vec<_> = document.pairs().filter_map(|pair| Entry::of(pair, "")).collect();
    // By the path of an array of tables, the index of its latest table: that is the one a header means.
    let mut latest = HashMap::<String, usize>::new();
    for section in document.sections() {
        let (key, pairs, adds_table) = match section {
            DocumentSections::Table(table) => (table.key(), table.pairs(), false),
            DocumentSections::ArrayTable(table) => (table.key(), table.pairs(), true),
        };
        let (mut path, mut parts) = (String::new(), key.into_iter().flat_map(ast::Key::parts).peekable());
        while let Some(name) = parts.next() {
            names::append(&mut path, name);
            if adds_table && parts.peek().is_none() {
                latest.entry(path.clone()).and_modify(|index| *index += 1).or_default();
            }
            if let Some(index) = latest.get(&path) {
                path = format!("{path}[{index}]");
            }
        }
        entries.extend(pairs.filter_map(|pair| Entry::of(pair, &path)));
    }
    entries
}
