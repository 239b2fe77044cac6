//! Turns a project into the tokens or the text of its Rust module.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits;
use descant_reader::Project;
use proc_macro2::{TokenStream, TokenTree};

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
    if token_count(module.clone()) > limits::PRINTED_TOKENS {
        project.diagnostics.push(too_much_code());
        return None;
    }
    let printed = emit::print(module, &project.sources);
    printed.map_err(|cause| project.diagnostics.push(unprintable(&cause))).ok()
}

/// The group after a `$` is the emitter's marker for the user's own Rust, whose size is not the generator's doing.
fn token_count(tokens: TokenStream) -> usize {
    let mut is_marker = false;
    let count = |token| {
        let starts_marker = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '$');
        match (std::mem::replace(&mut is_marker, starts_marker), token) {
            (true, _) => 0,
            (false, TokenTree::Group(group)) => 1 + token_count(group.stream()),
            (false, _) => 1,
        }
    };
    tokens.into_iter().map(count).sum()
}

fn too_much_code() -> Diagnostic {
    Diagnostic::error(format!("the generated code would pass the limit of {} tokens", limits::PRINTED_TOKENS))
        .help("leave out the typed views with `--no-views` or `Config::views(false)`, or split the grammar")
}

fn unprintable(cause: &syn::Error) -> Diagnostic {
    Diagnostic::error(format!("the generated code is not valid Rust: {cause}"))
        .note("this is a bug in Descant; please report it with the grammar")
}
