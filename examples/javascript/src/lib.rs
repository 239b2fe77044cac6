//! A parser of ECMAScript 2022, and a list of the modules that a file loads, made with its typed views.

use syntax::ast::{self, Flow, Visitor};
use syntax::{Span, Tree};

/// The parser that `src/javascript.descant` describes.
pub mod syntax {
    descant_runtime::include_grammar!("javascript");
}

/// A place where a file loads a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dependency<'t> {
    /// `import`, `export`, `import()` or `require()`.
    pub form: &'static str,
    /// The string that names the module, as it is written, or else the expression that computes it.
    pub specifier: &'t str,
    /// The whole declaration or call.
    pub span: Span,
}

/// The modules that a tree loads, in the order of the input.
#[must_use]
pub fn dependencies<'t>(tree: &'t Tree<'_>) -> Vec<Dependency<'t>> {
    let mut found = Dependencies(Vec::new());
    found.visit(tree.root());
    found.0
}

struct Dependencies<'t>(Vec<Dependency<'t>>);

impl<'t> Dependencies<'t> {
    fn add(&mut self, form: &'static str, specifier: Option<&'t str>, span: Span) -> Flow {
        // A token that a repair has inserted has no text.
        let written = specifier.filter(|text| !text.is_empty());
        self.0.extend(written.map(|specifier| Dependency { form, specifier, span }));
        Flow::Continue
    }
}

impl<'t> Visitor<'t> for Dependencies<'t> {
    fn enter_import_declaration(&mut self, node: ast::ImportDeclaration<'t>) -> Flow {
        self.add("import", node.specifier().map(ast::Leaf::text), node.span())
    }

    fn enter_export_declaration(&mut self, node: ast::ExportDeclaration<'t>) -> Flow {
        self.add("export", node.specifier().map(ast::Leaf::text), node.span())
    }

    fn enter_import_call(&mut self, node: ast::ImportCall<'t>) -> Flow {
        self.add("import()", node.specifier().map(|specifier| specifier.text()), node.span())
    }

    fn enter_call_expression(&mut self, node: ast::CallExpression<'t>) -> Flow {
        if node.callee().is_none_or(|callee| callee.text() != "require") {
            return Flow::Continue;
        }
        let first = node.arguments().and_then(|arguments| arguments.values().next());
        self.add("require()", first.map(|value| value.text()), node.span())
    }
}
