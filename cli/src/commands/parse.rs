//! `descant parse`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use descant_generator::__private::Project;
use descant_runtime::__private::excerpt::Severity;
use descant_runtime::__private::{
    Dynamic, Given, Input, Interpreter, RawToken, Recovery, Scanner, Tables, TokenList,
};
use descant_runtime::{Errors, Span};

use crate::files;
use crate::status::{self, Failure, Outcome, conclude};
use crate::tree_formats::TreeFormat;

/// Parse files, with no compilation, and print their trees
#[derive(clap::Args)]
pub(crate) struct Parse {
    grammar: PathBuf,
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The rule that each file must match [default: the first entry point]
    #[arg(long)]
    rule: Option<String>,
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
        let tables = project.tables();
        let tables = conclude(&project, Severity::Error, tables)?;
        let recovery = match self.repair {
            Repair::Best => Recovery::Best,
            Repair::Escape => Recovery::Escape,
            Repair::None => Recovery::None,
        };
        let interpreter = Interpreter::new(self.entry(&project)?, recovery);
        // One bad file does not keep the others from being parsed.
        self.files
            .iter()
            .filter_map(|file| self.parse(file, &tables, interpreter).err())
            .max()
            .map_or(Ok(()), Err)
    }

    /// The index of the entry point.
    fn entry(&self, project: &Project) -> Outcome<usize> {
        let entries = project.entry_points();
        match &self.rule {
            _ if entries.is_empty() => Err(Failure::Usage.because(
                "the grammar has no entry point; write `pub` before a rule, or use `descant tokens`",
            )),
            None => Ok(0),
            Some(rule) => entries.iter().position(|entry| entry == rule).ok_or_else(|| {
                Failure::Usage.because(format_args!(
                    "no rule `{rule}` makes a node; the entry points are {}",
                    entries.join(", ")
                ))
            }),
        }
    }

    fn parse(&self, file: &Path, tables: &Tables, interpreter: Interpreter) -> Outcome {
        let (language, text) = (Dynamic(tables), files::read_input(file, tables)?);
        let tokens = if self.token_names {
            named_tokens(tables, &text)
        } else {
            Scanner::new(language, text.as_slice()).all_tokens()
        };
        let (errors, printed) = if self.quiet {
            (interpreter.check(tables, &text, &tokens).err().unwrap_or_default(), Ok(()))
        } else {
            let tree = interpreter.tree(language, text.as_slice(), tokens);
            (Errors::clone(tree.errors()), files::print(|output| self.format.write(output, tables, &tree)))
        };
        status::report_errors(&errors, file, &text);
        if errors.is_empty() {
            printed
        } else {
            Err(printed.err().map_or(Failure::Invalid, |failure| failure.max(Failure::Invalid)))
        }
    }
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
