//! A parser of Lua 5.4, and an outline of a file's functions made with its typed views.

use syntax::ast::{self, Expr, Flow, Visitor};
use syntax::{Span, Tree};

/// The parser that `src/lua.descant` describes.
pub mod syntax {
    descant_runtime::include_grammar!("lua");
}

/// A function's definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    /// Its own name, or else that of the variable or field whose value it is.
    pub name: Option<String>,
    /// The names of its parameters, and `...` if it takes more.
    pub parameters: Vec<String>,
    /// From the keyword that starts it to its `end`.
    pub span: Span,
}

/// The functions that a tree defines, nested ones too, in the order of the input.
#[must_use]
pub fn functions(tree: &Tree<'_>) -> Vec<Function> {
    let mut outline = Outline::default();
    outline.visit(tree.root());
    outline.functions
}

#[derive(Default)]
struct Outline {
    functions: Vec<Function>,
}

impl Outline {
    fn add(&mut self, name: Option<&[u8]>, body: Option<ast::FunctionBody<'_>>, span: Span) -> Flow {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let names = body.into_iter().flat_map(ast::FunctionBody::parameters).map(ast::Name::text);
        let vararg = body.and_then(ast::FunctionBody::vararg).map(ast::Leaf::text);
        let parameters = names.chain(vararg).map(text).collect();
        self.functions.push(Function { name: name.map(text), parameters, span });
        Flow::Continue
    }
}

impl<'t> Visitor<'t> for Outline {
    fn enter_function_statement(&mut self, node: ast::FunctionStatement<'t>) -> Flow {
        self.add(node.function_name().map(|name| name.text()), node.function_body(), node.span())
    }

    fn enter_local_function(&mut self, node: ast::LocalFunction<'t>) -> Flow {
        self.add(node.name().map(ast::Name::text), node.function_body(), node.span())
    }

    fn enter_anonymous_function(&mut self, node: ast::AnonymousFunction<'t>) -> Flow {
        self.add(receiver(node), node.function_body(), node.span())
    }
}

/// What a function is the value of: `f` in `local f = function`, `{f = function` and `f = function`.
fn receiver(function: ast::AnonymousFunction<'_>) -> Option<&[u8]> {
    let parent = function.parent()?;
    let is_function = |value| value == Expr::AnonymousFunction(function);
    if let Some(field) = parent.cast::<ast::NamedField<'_>>() {
        return Some(field.name()?.text());
    }
    if let Some(local) = parent.cast::<ast::LocalStatement<'_>>() {
        return Some(local.variables().nth(local.values().position(is_function)?)?.name()?.text());
    }
    let assignment: ast::Assignment<'_> = parent.cast()?;
    Some(assignment.targets().nth(assignment.values().position(is_function)?)?.text())
}
