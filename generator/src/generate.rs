//! Turns a project into the tokens or the text of its Rust module.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits;
use descant_reader::Project;
use proc_macro2::TokenStream;

use crate::emit::{self, Destination, Views};

pub(crate) fn module(
    project: &mut Project,
    views: Views,
    destination: Destination<'_>,
) -> Option<TokenStream> {
    let compiled = descant_automata::compile(project.grammar.as_ref()?, &mut project.diagnostics)?;
    Some(emit::module(&compiled, views, destination, &mut project.diagnostics))
}

/// The generated file, or `None` if the project has been told why there is none.
#[doc(hidden)]
pub fn generate(project: &mut Project, views: Views) -> Option<String> {
    let module = module(project, views, Destination::File)?;
    let printed = emit::print(module, &project.sources);
    if printed.is_none() {
        project.diagnostics.push(too_much_code());
    }
    printed
}

fn too_much_code() -> Diagnostic {
    Diagnostic::error(format!("the generated code would pass the limit of {} tokens", limits::PRINTED_TOKENS))
        .help("leave out the typed views with `--no-views` or `Config::views(false)`, or split the grammar")
}
