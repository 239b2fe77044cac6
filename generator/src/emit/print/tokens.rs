//! Rust's tokens as a reader sees them: `::` is one, `'a` is one, and `<T>` is a pair of brackets.

use std::cell::OnceCell;

use descant_grammar::index::IdVec;
use descant_grammar::sources::{FileId, Sources};
use descant_runtime::__internal::lines::Lines;
use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

use super::written::Quotation;
use crate::emit::markers::Marker;

pub(super) enum Token {
    /// A name or a keyword.
    Word(String),
    /// A lifetime or a label, with its quote.
    Lifetime(String),
    Literal(String),
    /// An operator, or other punctuation.
    Mark(String),
    Group(Bracket, Vec<Token>),
    Comment(String),
    Rust(Quotation),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
    Angle,
}

impl Token {
    /// Whether it is this word or mark.
    pub(super) fn is(&self, wanted: &str) -> bool {
        matches!(self, Self::Word(text) | Self::Mark(text) if text == wanted)
    }
}

pub(super) struct Tokenizer<'a> {
    sources: &'a Sources,
    lines: OnceCell<IdVec<FileId, Lines<'a>>>,
    /// The tokens so far, without the user's Rust, whose size is not the generator's doing.
    pub(super) count: usize,
}

impl<'a> Tokenizer<'a> {
    pub(super) fn new(sources: &'a Sources) -> Self {
        Self { sources, lines: OnceCell::new(), count: 0 }
    }

    pub(super) fn tokens(&mut self, stream: TokenStream) -> Vec<Token> {
        let (mut level, mut is_joint) = (Level::default(), false);
        for tree in stream {
            self.count += 1;
            let joins = std::mem::take(&mut is_joint);
            let token = match tree {
                TokenTree::Punct(mark) => {
                    is_joint = mark.spacing() == Spacing::Joint;
                    level.mark(mark.as_char(), joins);
                    continue;
                }
                TokenTree::Ident(name) if joins && level.take("'") => Token::Lifetime(format!("'{name}")),
                TokenTree::Ident(name) => Token::Word(name.to_string()),
                TokenTree::Literal(literal) => Token::Literal(literal.to_string()),
                TokenTree::Group(group) if level.take("$") => self.marker(&group),
                TokenTree::Group(group) => self.group(group),
            };
            level.tokens.push(token);
        }
        level.tokens
    }

    fn group(&mut self, group: Group) -> Token {
        let bracket = match group.delimiter() {
            Delimiter::Parenthesis | Delimiter::None => Bracket::Round,
            Delimiter::Bracket => Bracket::Square,
            Delimiter::Brace => Bracket::Curly,
        };
        let stream = group.stream();
        // Without a second owner, the tokens are moved and not copied.
        drop(group);
        Token::Group(bracket, self.tokens(stream))
    }

    fn marker(&self, group: &Group) -> Token {
        match Marker::read(group).expect("the emitter writes `$` only for a marker") {
            Marker::Comment(text) => Token::Comment(text),
            Marker::Rust(place, tokens) => {
                let index =
                    || self.sources.files.iter().map(|file| Lines::new(file.text.as_bytes())).collect();
                let origin = (
                    place.file,
                    self.lines.get_or_init(index)[place.file].index_at(place.span.start as usize),
                );
                Token::Rust(Quotation::new(self.sources, place, &tokens, origin))
            }
        }
    }
}

/// The tokens so far inside one pair of brackets.
#[derive(Default)]
struct Level {
    tokens: Vec<Token>,
    /// The indices of the `<` that may yet turn out to open generics.
    open_angles: Vec<usize>,
}

impl Level {
    /// Removes the last token if it is `mark`, and returns whether it was.
    fn take(&mut self, mark: &str) -> bool {
        self.tokens.pop_if(|last| last.is(mark)).is_some()
    }

    /// `joins` says that no space may come between this character and the one before.
    fn mark(&mut self, character: char, joins: bool) {
        let count = self.tokens.len();
        if joins
            && let Some(Token::Mark(mark)) = self.tokens.last_mut()
            && continues(mark, character)
        {
            mark.push(character);
            if self.open_angles.last() == Some(&(count - 1)) || matches!(&**mark, "&&" | "||" | "=>") {
                self.open_angles.clear();
            }
        } else if character == '>'
            && let Some(opener) = self.open_angles.pop()
        {
            let inside = self.tokens.split_off(opener + 1);
            self.tokens[opener] = Token::Group(Bracket::Angle, inside);
        } else {
            match character {
                '<' if takes_generics(&self.tokens) => self.open_angles.push(count),
                // `<-` would be a token of its own.
                '-' if self.open_angles.last() == count.checked_sub(1).as_ref() => self.open_angles.clear(),
                ';' => self.open_angles.clear(),
                _ => {}
            }
            self.tokens.push(Token::Mark(character.into()));
        }
    }
}

/// Whether `mark` and `next` make one operator.
fn continues(mark: &str, next: char) -> bool {
    match next {
        ':' | '&' | '|' | '<' => mark.chars().eq([next]),
        '.' => matches!(mark, "." | ".."),
        '>' => matches!(mark, "-" | "=" | ">"),
        '=' => matches!(
            mark,
            "=" | "!" | "<" | ">" | "<<" | ">>" | ".." | "+" | "-" | "*" | "/" | "%" | "^" | "&" | "|"
        ),
        _ => false,
    }
}

/// Whether a `<` after these tokens looks like a bracket. A comparison follows a value, whose name is in lower case.
fn takes_generics(before: &[Token]) -> bool {
    match before {
        [.., keyword, Token::Word(_)] if keyword.is("fn") => true,
        [.., Token::Word(name)] => {
            name == "impl" || name.trim_start_matches('_').starts_with(char::is_uppercase)
        }
        [.., Token::Mark(mark)] => mark != "?",
        [] => true,
        _ => false,
    }
}
