//! Why some sentences, or all, are missing from a sample.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::Place;
use descant_grammar::{Rule, Token};

/// What keeps a row of tokens that the rules derive from being printed.
#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    Parser,
    Scanner,
}

impl Obstacle {
    fn title(self) -> &'static str {
        match self {
            Self::Parser => "the parser accepts no sentence that was drawn",
            Self::Scanner => "no text was found that scans to a sentence",
        }
    }

    fn help(self) -> &'static str {
        match self {
            Self::Parser => {
                "check whether a guard, `#[greedy]`, precedence or `#![expect]` always decides against it"
            }
            Self::Scanner => "`--token-names` writes sentences without scanning them",
        }
    }
}

pub(super) fn no_sentence_found(obstacle: Obstacle) -> Diagnostic {
    Diagnostic::error(obstacle.title()).help(obstacle.help())
}

pub(super) fn alternative_given_up(obstacle: Obstacle, place: Place) -> Diagnostic {
    Diagnostic::warning(format!("{} with this alternative", obstacle.title()))
        .label(place, "")
        .help(obstacle.help())
}

pub(super) fn sentences_left_out(count: usize, first: &str) -> Diagnostic {
    Diagnostic::warning(format!("no text was found for {count} of the sentences, which the list leaves out"))
        .note(format!("one has the tokens {first}"))
        .help(Obstacle::Scanner.help())
}

pub(super) fn no_sentences(entry: &Rule) -> Diagnostic {
    Diagnostic::warning("there are no sentences").label(entry.place, "this rule matches no input")
}

pub(super) fn written_as_names(token: &Token) -> Diagnostic {
    Diagnostic::warning(format!("{}, so sentences are written as token names", why_textless(token)))
        .label(token.place, "")
}

pub(super) fn alternatives_left_out(token: &Token) -> Diagnostic {
    Diagnostic::warning(format!("{}, so alternatives with such tokens are left out", why_textless(token)))
        .label(token.place, "")
        .help("`--token-names` includes them")
}

fn why_textless(token: &Token) -> String {
    let cause = if token.patterns.is_empty() { "has no pattern" } else { "ends where Rust code says" };
    format!("`{}` {cause}", token.name)
}
