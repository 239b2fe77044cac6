//! Turns a Descant grammar into a Rust scanner and parser. A build script calls [`build`]:
//!
//! ```no_run
//! descant_generator::build("src/json.descant");
//! ```
//!
//! The crate's own code then includes the result with `descant_runtime::include_grammar!("json")`.
//! [`Config`] has the options.

mod agreement;
mod bnf;
mod compiled;
mod config;
mod diagnostic;
mod emit;
mod expand;
mod grammar;
mod graph;
mod id_set;
mod index;
mod limits;
mod ll;
mod lr;
mod output;
mod project;
mod scanner;
mod sorted;
mod sources;
mod syntax;
#[cfg(test)]
mod testing;
#[cfg(feature = "workbench")]
mod workbench;

use descant_runtime::__private::sort;

pub use config::{Config, Error, build};

use crate::compiled::{Compiled, Parser};
use crate::diagnostic::Diagnostics;
use crate::grammar::Grammar;

/// What only Descant's own command and macro call. Nothing here is stable.
#[doc(hidden)]
pub mod __private {
    pub use crate::config::on_large_stack;
    pub use crate::expand::expand;
    pub use crate::grammar::Method;
    pub use crate::output::write_if_changed;
    pub use crate::project::Project;
    #[cfg(feature = "workbench")]
    pub use crate::workbench::{
        FactFormat, Form, Format, GeneralMethod, Notation, ParserChoice, Sentences, Session, View,
    };
}

/// The stages between reading a grammar (`syntax`, `grammar`) and writing its code (`emit`).
/// Each runs even after errors, so that one run finds them all.
fn compile<'g>(grammar: &'g Grammar, diagnostics: &mut Diagnostics) -> Option<Compiled<'g>> {
    grammar::check_rules(grammar, grammar.sets(), diagnostics);
    grammar::check_values(grammar, diagnostics);
    grammar::check_precedence(grammar, diagnostics);
    let scanner = scanner::Scanner::new(grammar, diagnostics);
    if grammar.lacks_annotations {
        return None;
    }
    if let Some(rest) = grammar.without_unresolved() {
        Parser::new(&rest, diagnostics);
        return None;
    }
    let parser = Parser::new(grammar, diagnostics)?;
    let scanner = scanner.filter(|_| diagnostics.error_count() == 0)?;
    if let Parser::Ll(parser) = &parser {
        agreement::check(grammar, parser, &scanner).into_iter().for_each(|warning| diagnostics.push(warning));
    }
    let (written, grammar) = (grammar, grammar.specialized(grammar.settings.method));
    Some(Compiled {
        written,
        grammar,
        sets: grammar.sets(),
        scanner,
        parser,
        has_predicates: grammar.predicate().is_some(),
    })
}
