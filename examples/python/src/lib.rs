//! A parser of Python 3.11, and an outline of a file's classes and functions made with its typed views.

use syntax::ast::{self, Flow, ParameterListItems, Visitor};
use syntax::{Span, TokenKind, Tree};

/// The parser that `src/python.descant` describes.
pub mod syntax {
    descant_runtime::include_grammar!("python");
}

/// A `class` or a `def`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// Its name after those of the definitions around it, such as `Choir.sing`.
    pub path: String,
    /// A function's parameters, without their annotations and defaults. A class has `None`.
    pub parameters: Option<Vec<String>>,
    /// From its keyword to the end of its last statement.
    pub span: Span,
}

/// The classes and functions that a tree defines, nested ones too, in the order of the input.
///
/// ```
/// let tree = python_outline::syntax::tree_file_input("class Choir:\n    def sing(self): ...\n");
/// assert_eq!(python_outline::definitions(&tree)[1].path, "Choir.sing");
/// ```
#[must_use]
pub fn definitions(tree: &Tree<'_>) -> Vec<Definition> {
    let mut outline = Outline::default();
    outline.visit(tree.root());
    outline.definitions
}

/// A node's span as Python's `ast` has it: without the line ends and the ends of blocks that close a compound statement.
#[must_use]
pub fn code_span(node: ast::Node<'_>) -> Span {
    let is_layout = |kind| matches!(kind, TokenKind::Newline | TokenKind::Indent | TokenKind::Dedent);
    let last = node.walk().tokens().filter(|token| !is_layout(token.kind())).last();
    Span { start: node.span().start, end: last.map_or(node.span(), |token| token.span()).end }
}

fn bare_parameter(item: ParameterListItems<'_>) -> String {
    let name = |parameter: Option<ast::Parameter<'_>>| Some(parameter?.name()?.text().to_owned());
    match item {
        ParameterListItems::Parameter(parameter) => name(Some(parameter)),
        ParameterListItems::Defparameter(with_default) => name(with_default.parameter()),
        ParameterListItems::Variadic(variadic) => variadic
            .stars()
            .zip(name(variadic.parameter()))
            .map(|(stars, name)| format!("{}{name}", stars.text())),
        ParameterListItems::Star(marker) | ParameterListItems::Slash(marker) => {
            Some(marker.text().to_owned())
        }
    }
    .unwrap_or_default()
}

#[derive(Default)]
struct Outline<'t> {
    definitions: Vec<Definition>,
    /// The names of the definitions around the visitor.
    scopes: Vec<&'t str>,
}

impl<'t> Outline<'t> {
    fn open(
        &mut self,
        node: ast::Node<'t>,
        name: Option<ast::Identifier<'t>>,
        parameters: Option<Vec<String>>,
    ) -> Flow {
        self.scopes.push(name.map_or("", ast::Identifier::text));
        self.definitions.push(Definition { path: self.scopes.join("."), parameters, span: code_span(node) });
        Flow::Continue
    }
}

impl<'t> Visitor<'t> for Outline<'t> {
    fn enter_classdef(&mut self, class: ast::Classdef<'t>) -> Flow {
        self.open(*class, class.name(), None)
    }

    fn enter_funcdef(&mut self, function: ast::Funcdef<'t>) -> Flow {
        let parameters = function.parameters().into_iter().flat_map(ast::ParameterList::items);
        self.open(*function, function.name(), Some(parameters.map(bare_parameter).collect()))
    }

    fn leave_classdef(&mut self, _: ast::Classdef<'t>) {
        self.scopes.pop();
    }

    fn leave_funcdef(&mut self, _: ast::Funcdef<'t>) {
        self.scopes.pop();
    }
}
