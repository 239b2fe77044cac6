//! What the importers share for writing a grammar: names, comments, raw strings, and how patterns bind.

use descant_grammar::END_OF_INPUT;
use descant_grammar::sources::{Place, Sources};
use descant_workbench::names::Names;

/// The characters that need a backslash in a regex, outside a class.
pub(crate) const METACHARACTERS: &str = r"\.+*?()|[]{}^$";

/// The names of tokens that every grammar has, and that no imported one may therefore get.
pub(crate) fn built_in_names() -> Names {
    let mut names = Names::default();
    for name in ["ERROR", "GAP", END_OF_INPUT] {
        names.unique(name);
    }
    names
}

/// Code or comments of the source as line comments, with their shared indentation removed.
pub(crate) fn line_comments(sources: &Sources, places: &[Place], indent: &str) -> String {
    let mut output = String::new();
    for &place in places {
        let text = sources.text(place).trim_end().replace('\t', "    ");
        let text = match text.strip_prefix("/*").and_then(|inner| inner.strip_suffix("*/")) {
            Some(inner) => inner
                .lines()
                .map(|line| line.trim_start().trim_start_matches('*'))
                .collect::<Vec<_>>()
                .join("\n"),
            None => text.trim_start_matches('/').to_owned(),
        };
        let is_empty_block = text.split_whitespace().collect::<String>() == "{}";
        let lines: Vec<&str> = text.trim().lines().filter(|_| !is_empty_block).collect();
        let margin = |line: &&str| line.find(|c| c != ' ');
        let shared = lines.iter().skip(1).filter_map(margin).min().unwrap_or(0);
        for (index, line) in lines.iter().enumerate() {
            let line = line.get(if index == 0 { 0 } else { shared }..).unwrap_or_default();
            output += format!("{indent}// {line}").replace(char::is_control, " ").trim_end();
            output.push('\n');
        }
    }
    output
}

pub(crate) fn raw_string(text: &str) -> String {
    let longest_run =
        text.split('"').skip(1).map(|after| after.len() - after.trim_start_matches('#').len() + 1).max();
    let hashes = "#".repeat(longest_run.unwrap_or(0));
    format!("r{hashes}\"{text}\"{hashes}")
}

/// How loosely a piece of pattern holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    Choice,
    Sequence,
    Repeat,
    Atom,
}

impl Binding {
    /// `text`, which has this binding, in parentheses if its place needs a tighter one.
    pub(crate) fn enclose(self, text: String, needed: Self) -> String {
        if self < needed { format!("({text})") } else { text }
    }
}
