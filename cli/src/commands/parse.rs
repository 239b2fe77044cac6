//! `descant parse`.

use std::collections::HashMap;
use std::path::PathBuf;

use descant_generator::__private::{ParserChoice, Session};
use descant_runtime::__private::excerpt::Severity;
use descant_runtime::__private::{
    Dynamic, Given, Input, Interpreter, RawToken, Recovery, Scanner, Tables, TokenList,
};
use descant_runtime::{Errors, Span, Tree};

use crate::methods::{self, MethodOptions};
use crate::status::{self, Failure, Outcome, conclude};
use crate::tree_formats::TreeFormat;
use crate::{files, progress};

/// Parse files, with no compilation, and print their trees
#[derive(clap::Args)]
pub(crate) struct Parse {
    grammar: PathBuf,
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The rule that each file must match [default: the first entry point]
    #[arg(long)]
    rule: Option<String>,
    #[command(flatten)]
    method: MethodOptions,
    #[arg(long, value_enum, default_value_t)]
    format: TreeFormat,
    /// Print only errors
    #[arg(short, long)]
    quiet: bool,
    /// What to do at a syntax error
    #[arg(long, value_enum, default_value_t)]
    repair: Repair,
    /// Read token names, separated by white space, instead of text
    #[arg(long)]
    token_names: bool,
    /// Print each step of the method, and the derivation, before the tree
    #[arg(long)]
    trace: bool,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Repair {
    /// Search for the smallest change after which parsing goes furthest
    #[default]
    Best,
    /// Follow a shortest completion until the input fits again
    Escape,
    /// Stop
    None,
}

impl Parse {
    pub(crate) fn run(&self) -> Outcome {
        let mut project = files::read_grammar(&self.grammar)?;
        if let Some(rule) = &self.rule {
            project.add_entry_point(rule);
        }
        let choice = self.method.choice(&project)?;
        let tables = progress::showing("building the parser", || project.tables_for(choice));
        let tables = conclude(&project, Severity::Error, tables)?;
        let entry = methods::entry(&project, self.rule.as_deref())?;
        let session = project.session(choice, entry, status::style()).ok_or(Failure::Invalid)?;
        let recovery = match self.repair {
            Repair::Best => Recovery::Best,
            Repair::Escape => Recovery::Escape,
            Repair::None => Recovery::None,
        };
        let interpreter = Interpreter::new(entry, recovery);
        let parse = |file: &PathBuf| {
            let text = files::read_input(file, &tables)?;
            let tokens = if self.token_names {
                named_tokens(&tables, &text)
            } else {
                Scanner::new(Dynamic(&tables), text.as_slice()).all_tokens()
            };
            let (errors, printed) = if matches!(choice, ParserChoice::General(_)) {
                self.parse_generally(&session, &tables, (&files::name(file), &text), tokens)?
            } else {
                if self.trace {
                    self.print_trace(&session.trace(&tokens).map_err(past_limit)?)?;
                }
                self.interpret(interpreter, &tables, &text, tokens)
            };
            status::report_errors(&errors, file, &text);
            if errors.is_empty() {
                printed
            } else {
                Err(printed.err().map_or(Failure::Invalid, |failure| failure.max(Failure::Invalid)))
            }
        };
        // One bad file does not keep the others from being parsed.
        self.files.iter().filter_map(|file| parse(file).err()).max().map_or(Ok(()), Err)
    }

    /// The input's errors, and how printing its tree went.
    fn interpret(
        &self,
        interpreter: Interpreter,
        tables: &Tables,
        text: &[u8],
        tokens: TokenList,
    ) -> (Errors, Outcome) {
        if self.quiet {
            (interpreter.check(tables, text, &tokens).err().unwrap_or_default(), Ok(()))
        } else {
            self.print_tree(tables, &interpreter.tree(Dynamic(tables), text, tokens))
        }
    }

    /// The same for a method that takes any grammar, and may pass a limit.
    fn parse_generally(
        &self,
        session: &Session<'_>,
        tables: &Tables,
        input: (&str, &[u8]),
        tokens: TokenList,
    ) -> Outcome<(Errors, Outcome)> {
        let mut trace = String::new();
        let parsed = progress::showing("parsing", || {
            session.parse(tables, input, tokens, self.trace.then_some(&mut trace))
        });
        self.print_trace(&trace)?;
        let parsed = parsed.map_err(past_limit)?;
        status::report(&parsed.warning);
        Ok(self.print_tree(tables, &parsed.tree))
    }

    fn print_trace(&self, trace: &str) -> Outcome {
        files::write(None, &[trace, if trace.is_empty() || self.quiet { "" } else { "\n" }].concat())
    }

    fn print_tree(&self, tables: &Tables, tree: &Tree<'_, Dynamic<'_>>) -> (Errors, Outcome) {
        let printed =
            if self.quiet { Ok(()) } else { files::print(|output| self.format.write(output, tables, tree)) };
        (tree.errors().clone(), printed)
    }
}

fn past_limit(message: String) -> Failure {
    status::report(message);
    Failure::Invalid
}

/// Each word is a token's name, or its literal with or without quotes. Any other is an error token.
fn named_tokens(tables: &Tables, text: &[u8]) -> TokenList {
    let kinds = || (0..).zip(tables.tokens.iter()).filter(|(_, token)| !token.is_trivia).skip(1);
    let literals = kinds().flat_map(|(kind, token)| {
        [(token.literal.to_string(), kind), (format!("{:?}", token.literal), kind)]
    });
    let by_word: HashMap<String, u16> =
        literals.chain(kinds().map(|(kind, token)| (token.name.to_string(), kind))).collect();
    let mut start = text.len() - text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text).len();
    let mut tokens = Vec::new();
    for word in text[start..].split(u8::is_ascii_whitespace) {
        let kind = by_word.get(&*String::from_utf8_lossy(word)).unwrap_or(&by_word["ERROR"]);
        tokens.extend(
            (!word.is_empty())
                .then(|| RawToken::new(*kind, Span::new(start as u32, (start + word.len()) as u32))),
        );
        start += word.len() + 1;
    }
    Given::new(Dynamic(tables), text, &tokens).all_tokens()
}
