//! `descant parse`.

use std::path::{Path, PathBuf};

use descant_grammar::Method;
use descant_runtime::__internal::excerpt::Severity;
use descant_runtime::__internal::{Dynamic, Given, Input, Interpreter, Recovery, Scanner, Tables};
use descant_runtime::Tree;
use descant_workbench::{ParserChoice, Session};

use crate::choices::{Choices, one_of};
use crate::methods::{self, MethodOptions};
use crate::status::{self, Failure, Outcome, conclude, conclude_input, gravest};
use crate::tree_formats::TreeFormat;
use crate::{files, progress, token_names};

/// Parse files, with no compilation, and print their trees
#[derive(clap::Args)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate flag")]
pub(crate) struct Parse {
    /// The .descant file
    grammar: PathBuf,
    /// The texts to parse
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The rule that each file must match [default: the first entry point]
    #[arg(long)]
    rule: Option<String>,
    #[command(flatten)]
    method: MethodOptions,
    /// How each tree is printed
    #[arg(long, value_enum, default_value_t)]
    format: TreeFormat,
    /// Print the trivia too: the text that `skip` items match
    #[arg(long)]
    trivia: bool,
    /// Print only errors
    #[arg(short, long)]
    quiet: bool,
    /// What to do at a syntax error
    #[arg(long, value_parser = one_of(REPAIRS), default_value = "best")]
    repair: Recovery,
    /// Read token names, separated by white space, instead of text
    #[arg(long)]
    token_names: bool,
    /// Print each step of the method, and the derivation, before the tree
    #[arg(long)]
    trace: bool,
    /// Show where two readings fit, and which ordered decisions looked furthest
    #[arg(long)]
    explain: bool,
}

const REPAIRS: Choices<Recovery> = &[
    ("best", Recovery::Best, "Search for the smallest change after which parsing goes furthest"),
    ("escape", Recovery::Escape, "Follow a shortest completion until the input fits again"),
    ("none", Recovery::None, "Stop"),
];

impl Parse {
    pub(crate) fn run(&self) -> Outcome {
        files::check_stdin_once(self.files.iter().chain([&self.grammar]))?;
        let mut project = files::read_grammar(&self.grammar)?;
        let choice = self.method.choice(&project)?;
        if self.explain && choice != ParserChoice::Generated(Method::Ll) {
            return Err(Failure::Usage
                .because("`--explain` is about ordered decisions, which only the method `ll` has"));
        }
        let entry = methods::entry(&mut project, self.rule.as_deref())?;
        if !self.token_names {
            project.refuse_extensions();
        }
        let tables =
            progress::showing("building the parser", || descant_workbench::tables_for(&mut project, choice));
        let tables = conclude(&project, Severity::Error, tables)?;
        let session =
            descant_workbench::session(&project, choice, entry, status::style()).ok_or(Failure::Invalid)?;
        status::mention_predicates(&project);
        let outcome = gravest(self.files.iter().map(|file| self.parse_file(file, &tables, &session, entry)));
        if outcome == Err(Failure::Invalid) {
            status::mention_warnings(&project);
        }
        outcome
    }

    fn parse_file(&self, file: &Path, tables: &Tables, session: &Session<'_>, entry: usize) -> Outcome {
        let (name, text) = (files::name(file), files::read_input(file, tables)?);
        let (language, text) = (Dynamic(tables), text.as_slice());
        if self.token_names {
            let tokens = token_names::tokens(tables, text);
            self.parse_input(&Given::new(language, text, &tokens), &name, session, entry)
        } else {
            self.parse_input(&Scanner::new(language, text), &name, session, entry)
        }
    }

    fn parse_input<'a>(
        &self,
        input: &impl Input<'a, Language = Dynamic<'a>>,
        name: &str,
        session: &Session<'_>,
        entry: usize,
    ) -> Outcome {
        let (Dynamic(tables), text) = (input.language(), input.source());
        let tree = match session {
            Session::Tables(tracer) => {
                let interpreter = Interpreter::new(entry, self.repair);
                if self.trace {
                    // A repair may change how earlier text is scanned, and a trace stops before any.
                    let tokens = Interpreter::new(entry, Recovery::None).tokens(input);
                    self.print_trace(&tracer.trace(&tokens).map_err(past_limit)?)?;
                }
                if self.explain {
                    status::report(tracer.explain(name, input.restarted(), entry));
                }
                if self.quiet {
                    let errors = interpreter.check(input).err().unwrap_or_default();
                    return conclude_input(&errors, tables, name, text);
                }
                interpreter.tree(input)
            }
            Session::General(parser) => {
                let mut trace = String::new();
                let parsed = progress::showing("parsing", || {
                    parser.parse(name, input, self.trace.then_some(&mut trace))
                });
                self.print_trace(&trace)?;
                let parsed = parsed.map_err(past_limit)?;
                status::report(&parsed.warning);
                parsed.tree
            }
        };
        gravest([self.print_tree(tables, &tree), conclude_input(tree.errors(), tables, name, text)])
    }

    /// A blank line sets it off from the tree.
    fn print_trace(&self, trace: &str) -> Outcome {
        files::write(None, &[trace, if trace.is_empty() || self.quiet { "" } else { "\n" }].concat())
    }

    fn print_tree(&self, tables: &Tables, tree: &Tree<'_, Dynamic<'_>>) -> Outcome {
        if self.quiet {
            Ok(())
        } else {
            files::print(|output| self.format.write(output, tables, tree, self.trivia))
        }
    }
}

fn past_limit(message: String) -> Failure {
    status::report(message);
    Failure::Invalid
}
