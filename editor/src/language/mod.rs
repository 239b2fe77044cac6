//! What a grammar says about the texts of its language, beyond their trees: colours, an outline, folds.

mod colours;
mod folds;
mod inference;
mod outline;
pub mod print;
mod roles;

pub use colours::Class;
use descant_grammar::diagnostic::Diagnostic;
use descant_reader::Project;
use descant_runtime::__internal::{Dynamic, Interpreter, Recovery, Scanner, Tables};
use descant_runtime::Span;
pub(crate) use folds::folds;
pub(crate) use outline::Symbol;

/// A tree that the interpreter has made.
pub type Tree<'t, 'l> = descant_runtime::Tree<'t, Dynamic<'l>>;
type Node<'t, 'l> = descant_runtime::Node<'t, Dynamic<'l>>;

/// A grammar that is ready to be interpreted.
pub struct Language {
    /// Those of its scanner and parser.
    pub tables: Tables,
    /// The index of the entry point that a text must match.
    pub(crate) entry: usize,
    /// For each kind of token, the words that it stands for, if they are few.
    pub(crate) keywords: Vec<Vec<String>>,
    colours: colours::Colours,
    outline: outline::Outliner,
}

impl Language {
    /// For the entry point `rule`, or else the first. If this is `None`, the project's messages say why.
    pub fn new(project: &mut Project, rule: Option<&str>) -> Option<Self> {
        if let Some(rule) = rule {
            project.add_entry_point(rule);
        }
        project.refuse_extensions();
        let entry = project.entry_points().iter().position(|entry| rule.is_none_or(|rule| *entry == rule));
        let tables = project.run(descant_automata::tables).filter(|_| !project.has_errors())?;
        let Some(entry) = entry else {
            project.diagnostics.push(match rule {
                Some(rule) => Diagnostic::error(format!("`{rule}` is no rule, or is inline or a template")),
                None => Diagnostic::error("the grammar has no entry point")
                    .help("write `pub` before the rule that a whole file matches"),
            });
            return None;
        };
        let grammar = project.grammar.as_ref()?;
        Some(Self {
            tables,
            entry,
            keywords: grammar.tokens.iter().map(inference::keywords).collect(),
            colours: colours::Colours::new(grammar),
            outline: outline::Outliner::new(grammar),
        })
    }

    /// The tree of a text, with its errors repaired.
    pub fn parse<'l, 't>(&'l self, text: &'t [u8]) -> Tree<'t, 'l> {
        Interpreter::new(self.entry, Recovery::Best)
            .ignoring_completeness()
            .tree(&Scanner::new(Dynamic(&self.tables), text))
    }

    /// The tokens and comments that have a class, in the order of the text.
    #[must_use]
    pub fn colours(&self, tree: &Tree<'_, '_>) -> Vec<(Span, Class)> {
        self.colours.of(tree)
    }

    /// The nodes that `#[outline]` lists, in the order of the text.
    pub(crate) fn outline(&self, tree: &Tree<'_, '_>) -> Vec<Symbol> {
        self.outline.of(tree)
    }
}

/// Whether a token has nothing to show. A byte-order mark has not.
fn is_blank(text: &[u8]) -> bool {
    let text = text.trim_ascii();
    text.first().is_none_or(|first| {
        !first.is_ascii_graphic()
            && str::from_utf8(text).is_ok_and(|text| text.trim_start_matches('\u{FEFF}').trim().is_empty())
    })
}
