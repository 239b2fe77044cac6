//! Tables and plans become Rust.
//!
//! All generated items live in one private module, whose public ones are re-exported by a glob. So the user's own
//! names neither disturb them nor clash with them.

mod actions;
mod api;
mod bindings;
mod conditions;
mod decisions;
mod descent;
mod embedding;
mod expected;
mod extensions;
mod failures;
mod first_sets;
mod guards;
mod hints;
mod kinds;
mod labels;
mod leading;
mod lending;
mod lints;
mod lr;
mod markers;
mod names;
mod numbers;
mod print;
mod recovery;
mod repetition;
mod scanner;
mod stages;
mod tables;
mod trials;
mod views;

use descant_automata::compiled::{Compiled, Parser};
use descant_automata::scanner::DirectCode;
use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::index::IdVec;
use descant_grammar::sources::Place;
use descant_grammar::{Grammar, ModeId, Name, TokenSet};
use descant_reader::MacroTokens;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use self::expected::ExpectedSets;
use self::hints::Hints;
use self::names::{Names, identifier};
pub(crate) use self::print::print;

/// What the code is for.
#[derive(Clone, Copy)]
pub(crate) enum Destination<'a> {
    /// It will be printed, so actions are marked with their place in the grammar.
    File,
    /// rustc gets the tokens, and knows where they came from. The macro's own are at hand, unless it names a file.
    Macro(&'a MacroTokens),
}

/// What all parts of the emitter share.
struct Emitter<'a> {
    compiled: &'a Compiled<'a>,
    grammar: &'a Grammar,
    destination: Destination<'a>,
    names: Names,
    direct_code: IdVec<ModeId, DirectCode>,
    /// The tokens that no rule takes, and that are there to say what is wrong.
    mistakes: TokenSet,
    hints: Hints,
    expected: ExpectedSets,
}

impl Emitter<'_> {
    /// A label, a context or a parameter. If a `macro_rules!` has passed it on, actions know it only by its own span.
    fn variable(&self, name: &Name) -> Ident {
        let mut variable = identifier(&name.text);
        if let Destination::Macro(tokens) = self.destination
            && name.place.file == Place::START.file
            && let Some((_, token)) = tokens.get(&name.place.span.start)
        {
            variable.set_span(variable.span().resolved_at(token.span()));
        }
        variable
    }
}

/// Whether the generated code has the module `ast`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum Views {
    With,
    Without,
}

pub(crate) fn module(
    compiled: &Compiled<'_>,
    views: Views,
    destination: Destination<'_>,
    diagnostics: &mut Diagnostics,
) -> TokenStream {
    let grammar = compiled.grammar;
    let direct_code: IdVec<ModeId, DirectCode> =
        grammar.modes.ids().map(|mode| compiled.scanner.direct_code(grammar, mode)).collect();
    let (names, tables) = (Names::new(grammar), compiled.tables());
    let mistakes = grammar.tokens.ids().filter(|id| tables.tokens[id.0 as usize].is_mistake).collect();
    let hints = Hints::new(compiled, &direct_code[ModeId::MAIN], &names, &mistakes);
    let expected = ExpectedSets::new(compiled, &names);
    let emitter = Emitter { compiled, grammar, destination, names, direct_code, mistakes, hints, expected };
    let (kinds, api, scanner, tables) =
        (emitter.kinds(), emitter.api(), emitter.scanner(), emitter.tables(&tables));
    let embedding = emitter.embedding();
    let views = if views == Views::With { emitter.views(diagnostics) } else { None };
    let parser = match &compiled.parser {
        Parser::Ll(parser) => emitter.descent(parser),
        Parser::Lr(plan) => emitter.lr(plan),
    };
    let (skip, on_export, on_module) =
        (lints::skip_formatting(), lints::on_export(), lints::on_module(grammar));
    quote! {
        ::descant_runtime::require_format!(3);

        #skip
        #on_export
        pub use descant_generated::*;

        #skip
        #on_module
        mod descant_generated {
            use ::descant_runtime::__private as rt;

            #kinds
            #api
            #embedding
            #views
            #parser
            #scanner
            #tables
        }
    }
}

/// Doc comments with these lines.
fn docs(lines: impl IntoIterator<Item = impl AsRef<str>>) -> TokenStream {
    let lines = lines.into_iter().map(|line| format!(" {}", line.as_ref()).trim_end().to_owned());
    quote!(#(#[doc = #lines])*)
}

/// A rule as doc comments: in one line if that is short, and else in one for each alternative.
fn rule_docs(name: &str, alternatives: &[String]) -> TokenStream {
    let whole = format!("{name} = {}", alternatives.join(" | "));
    match alternatives {
        [first, others @ ..] if whole.len() > print::WIDTH => {
            let others = others.iter().map(|other| format!("| {other}"));
            docs(std::iter::once(format!("{name} = {first}")).chain(others).map(|line| code_span(&line)))
        }
        _ => docs([code_span(&whole)]),
    }
}

/// Grammar text as a code span of Markdown, cut short if it is long.
fn code_span(text: &str) -> String {
    // Enough to recognise an alternative by, and little enough for one line of a comment.
    const LONGEST: usize = 160;
    let mut shown: String = text.chars().take(LONGEST).collect();
    if shown.len() < text.len() {
        shown.push_str(" ...");
    }
    match shown.split(|character| character != '`').map(str::len).max() {
        None | Some(0) => format!("`{shown}`"),
        Some(run) => format!("{0} {shown} {0}", "`".repeat(run + 1)),
    }
}

/// A number without a suffix.
fn number(value: impl TryInto<u64>) -> proc_macro2::Literal {
    proc_macro2::Literal::u64_unsuffixed(value.try_into().unwrap_or(u64::MAX))
}
