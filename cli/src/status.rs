//! How a command fails, and how it tells the user.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use descant_reader::Project;
use descant_runtime::__internal::Tables;
use descant_runtime::__internal::excerpt::{Excerpt, Severity, Style};
use descant_runtime::{Error, Errors};

/// A command has failed, and has said why. The number is the exit status, and the greater is the graver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Failure {
    /// Whoever reads the output has had enough, which is no error.
    ClosedPipe = 0,
    /// The grammar or the input has errors.
    Invalid = 1,
    /// Wrong usage, or a file that cannot be read or written.
    Usage = 2,
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub(crate) fn exit_code(self) -> ExitCode {
        ExitCode::from(self as u8)
    }

    /// Prints `message` as an error.
    pub(crate) fn because(self, message: impl Display) -> Self {
        let text = Excerpt::new(Severity::Error, message.to_string()).render(style());
        report(format!("{}\n", text.trim_end_matches('\n')));
        self
    }
}

/// Runs through all `outcomes`, so that one failure does not keep the rest from being tried.
pub(crate) fn gravest(outcomes: impl IntoIterator<Item = Outcome>) -> Outcome {
    outcomes.into_iter().filter_map(Result::err).max().map_or(Ok(()), Err)
}

/// For writing to standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::Usage.because(format_args!("cannot write the output: {error}"))
        }
    }
}

/// The style for standard error.
pub(crate) fn style() -> Style {
    if AutoStream::choice(&io::stderr()) == ColorChoice::Never { Style::Plain } else { Style::Colored }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn report(text: impl AsRef<str>) {
    let _ = io::stderr().write_all(text.as_ref().as_bytes());
}

/// Prints a project's messages down to `least`, and passes on the result of the work that caused them.
pub(crate) fn conclude<T>(project: &Project, least: Severity, result: Option<T>) -> Outcome<T> {
    report(project.messages(least, style()));
    result.filter(|_| !project.has_errors()).ok_or(Failure::Invalid)
}

/// Commands that run a grammar keep quiet about its warnings, but one of them may be why an input is refused.
pub(crate) fn mention_warnings(project: &Project) {
    if !project.has_errors() && !project.messages(Severity::Warning, Style::Plain).is_empty() {
        let title = "the grammar has warnings, which may be the cause; `descant check` shows them";
        report(Excerpt::new(Severity::Note, title).render(style()));
    }
}

/// Only compiled code can run a predicate.
pub(crate) fn mention_predicates(project: &Project) {
    if project.grammar.as_ref().is_some_and(|grammar| grammar.predicate().is_some()) {
        let title = "this command cannot run predicates, so it has guessed: each holds if the input can then be completed";
        report(Excerpt::new(Severity::Note, title).render(style()));
    }
}

/// Prints the errors of the input `name`, and fails if there are any.
pub(crate) fn conclude_input(errors: &Errors, tables: &Tables, name: &str, text: &[u8]) -> Outcome {
    report(if style() == Style::Colored {
        errors.render_colored(name, text)
    } else {
        errors.render(name, text)
    });
    if let Some(advice) = unskipped_white_space(errors, tables, text) {
        report(advice.render(style()));
    }
    if errors.is_empty() { Ok(()) } else { Err(Failure::Invalid) }
}

/// Advice for the author of a grammar that makes nothing of some white space. The runtime's own messages leave it out,
/// since they are for the users of a language, which may well have no trivia.
fn unskipped_white_space(errors: &Errors, tables: &Tables, text: &[u8]) -> Option<Excerpt<'static>> {
    let is_stray = |error: &&Error| error.found() == Some("ERROR");
    let first_byte = |error: &Error| text[error.span().range()].first().copied();
    let space = errors.iter().filter(is_stray).filter_map(first_byte).find(u8::is_ascii_whitespace)?;
    // One kind of trivia is built in.
    let (title, help) = if tables.tokens.iter().filter(|token| token.is_trivia).count() == 1 {
        (
            "the input has white space, and the grammar has no `skip`".to_owned(),
            "to allow it between tokens, add",
        )
    } else {
        (
            format!("no `skip` of the grammar matches {:?} there", char::from(space).to_string()),
            "all white space is matched by",
        )
    };
    let helps = vec![format!(r#"{help} `skip Space = r"\s+";`"#)];
    Some(Excerpt { helps, ..Excerpt::new(Severity::Note, title) })
}
