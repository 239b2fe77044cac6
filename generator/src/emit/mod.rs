//! Tables and plans become Rust.
//!
//! All generated items live in one private module, whose public ones are re-exported by a glob. So the user's own
//! names neither disturb them nor clash with them.

mod actions;
mod api;
mod bindings;
mod decisions;
mod descent;
mod hints;
mod kinds;
mod lr;
mod names;
mod print;
mod scanner;
mod tables;
mod views;

use proc_macro2::TokenStream;
use quote::quote;

use self::names::Names;
#[cfg(feature = "workbench")]
pub(crate) use self::names::literal_name;
pub(crate) use self::print::print;
pub(crate) use self::views::views;
use crate::compiled::{Compiled, Parser};
use crate::grammar::{Grammar, ModeId};
use crate::index::IdVec;
use crate::scanner::DirectCode;

/// What the code is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Destination {
    /// It will be printed, so actions are marked with their place in the grammar.
    File,
    /// rustc gets the tokens, and knows where they came from.
    Macro,
}

/// What all parts of the emitter share.
struct Emitter<'a> {
    compiled: &'a Compiled<'a>,
    grammar: &'a Grammar,
    destination: Destination,
    names: Names,
    direct_code: IdVec<ModeId, DirectCode>,
}

pub(crate) fn module(
    compiled: &Compiled<'_>,
    views: Option<&TokenStream>,
    destination: Destination,
) -> TokenStream {
    let grammar = compiled.grammar;
    let direct_code = grammar.modes.ids().map(|mode| compiled.scanner.direct_code(grammar, mode)).collect();
    let emitter = Emitter { compiled, grammar, destination, names: Names::new(grammar), direct_code };
    let (kinds, api, scanner, tables) = (emitter.kinds(), emitter.api(), emitter.scanner(), emitter.tables());
    let parser = match &compiled.parser {
        Parser::Ll(parser) => emitter.descent(parser),
        Parser::Lr(plan) => emitter.lr(plan),
    };
    quote! {
        ::descant_runtime::require_format!(2);

        #[allow(unreachable_pub, unused_imports)]
        pub use descant_generated::*;

        #[allow(dead_code, unreachable_pub, unused_imports, unused_labels, unused_mut, unused_parens, unused_qualifications, unused_variables)]
        #[allow(clippy::all, clippy::nursery, clippy::pedantic, clippy::restriction)]
        #[allow(non_camel_case_types, non_snake_case, rustdoc::all)]
        mod descant_generated {
            use ::descant_runtime::__private as rt;

            #kinds
            #api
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

/// Grammar text as a code span of Markdown, cut short if it is long.
fn code_span(text: &str) -> String {
    const LONGEST: usize = 200;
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
