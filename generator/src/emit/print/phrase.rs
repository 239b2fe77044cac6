//! Puts spaces between the tokens of one statement, arm, field or argument, and finds where that ends.

use super::outline::{Body, Head, Tokens, block, list};
use super::shapes::Part;
use super::tokens::{Bracket, Token};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    Block,
    List,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The kind of item that has blank lines around it.
    Item,
    /// An arm of a `match`.
    Arm,
    Other,
}

/// What has ended a phrase, other than the end of the tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// It is not among the parts.
    Comma,
    /// A `;` or a block.
    Statement,
}

/// What the last token was, as far as the next one cares.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    /// A name. It ends an operand, and a brace after it may open the fields of a struct.
    Name,
    /// Any other end of an operand. After one, `&`, `*`, `-` and `|` are infix operators, and `(` is a call.
    Operand,
    /// A keyword, or a mark that a space follows.
    Spaced,
    /// `impl`, which a space follows unless generics do.
    Impl,
    /// `const`, whose block is an operand like any other.
    Const,
    /// `pub`, whose parentheses are no call.
    Pub,
    /// `use`, which a list may follow.
    Use,
    /// `=>`
    Arrow,
    /// The `!` of a macro.
    Bang,
    /// `::`
    Path,
    /// Nothing, or any other mark that no space follows.
    Tight,
}

/// What has been opened by a word or a mark, and is ended by a mark.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    /// From `let` to `=`.
    Pattern,
    /// From `|` to `|`.
    Parameters,
}

pub(super) struct Phrase {
    pub(super) parts: Vec<Part>,
    pub(super) role: Role,
    pub(super) end: Option<End>,
    within: Within,
    last: Last,
    open: Option<Open>,
    /// What a keyword has announced the next braces to be.
    body: Option<Body>,
}

impl Phrase {
    pub(super) fn new(within: Within) -> Self {
        Self {
            parts: Vec::new(),
            role: Role::Other,
            end: None,
            within,
            last: Last::Tight,
            open: None,
            body: None,
        }
    }

    pub(super) fn read(&mut self, tokens: &mut Tokens) {
        while self.end.is_none()
            && let Some(token) = tokens.next()
        {
            self.add(token, tokens);
        }
    }

    pub(super) fn add(&mut self, token: Token, following: &mut Tokens) {
        match token {
            Token::Word(word) => self.word(&word),
            Token::Lifetime(name) => self.separate(&name, Last::Spaced),
            // A dot must not cling to `1.`.
            Token::Literal(literal) if literal.ends_with('.') => self.separate(&literal, Last::Spaced),
            Token::Literal(literal) => self.separate(&literal, Last::Operand),
            Token::Mark(mark) => self.mark(&mark),
            Token::Group(Bracket::Curly, inside) => self.braces(inside, following),
            Token::Group(bracket, inside) => self.list(bracket, inside),
            Token::Comment(text) => self.separate(&format!("/* {text} */"), self.last),
            Token::Rust(rust) => {
                self.separate("", Last::Operand);
                self.parts.push(Part::Rust(rust));
            }
        }
    }

    fn word(&mut self, word: &str) {
        match word {
            "macro_rules" => {
                (self.body, self.role) = (Some(Body::Tall), Role::Item);
                return self.separate(word, Last::Name);
            }
            "fn" | "impl" | "mod" | "struct" | "enum" | "trait" => {
                (self.body, self.role) = (Some(Body::Tall), Role::Item);
            }
            "static" => self.role = Role::Item,
            "match" | "loop" | "while" | "for" => self.body = Some(Body::Tall),
            "if" | "where" if self.follows_operand() => return self.after_gap(word),
            "if" | "else" => self.body = Some(Body::Other),
            "let" => self.open = Some(Open::Pattern),
            "use" => return self.separate(word, Last::Use),
            "as" | "break" | "dyn" | "in" | "move" | "mut" | "return" => {}
            "const" => return self.separate(word, Last::Const),
            "pub" => return self.separate(word, Last::Pub),
            _ => return self.separate(word, Last::Name),
        }
        self.separate(word, if word == "impl" { Last::Impl } else { Last::Spaced });
    }

    fn mark(&mut self, mark: &str) {
        let (is_infix, in_parameters) = (self.follows_operand(), self.open == Some(Open::Parameters));
        match mark {
            "::" => self.attach(mark, Last::Path),
            "," if !in_parameters => self.end = Some(End::Comma),
            ";" | "," | ":" => {
                self.end = (mark == ";" && self.within == Within::Block).then_some(End::Statement);
                self.write(mark, Last::Spaced);
            }
            "." | ".." | "..=" => self.attach(mark, Last::Tight),
            "?" if is_infix => self.write(mark, Last::Operand),
            "!" if is_infix => self.write(mark, Last::Bang),
            "|" if in_parameters => {
                self.open = None;
                self.write(mark, Last::Spaced);
            }
            "|" | "||" | "&&" if is_infix => self.after_gap(mark),
            "|" => {
                self.open = Some(Open::Parameters);
                self.separate(mark, Last::Tight);
            }
            "&" | "&&" | "*" | "-" | "!" | "?" | "#" if !is_infix => self.separate(mark, Last::Tight),
            _ => {
                if mark == "=>" {
                    (self.body, self.role) = (None, Role::Arm);
                } else if mark == "=" && self.open.take().is_none() {
                    self.body = None;
                }
                self.write(if self.parts.is_empty() { "" } else { " " }, Last::Tight);
                self.write(mark, if mark == "=>" { Last::Arrow } else { Last::Spaced });
            }
        }
    }

    fn braces(&mut self, inside: Vec<Token>, following: &mut Tokens) {
        if matches!(self.last, Last::Path | Last::Use) {
            return self.list(Bracket::Curly, inside);
        }
        // It stands in a condition, and like a list it stays on its line even where the block after that does not.
        if self.last == Last::Const {
            self.attach("", Last::Operand);
            return self.push(list(Bracket::Curly, inside, Head::Macro));
        }
        if self.last == Last::Name && (self.body.is_none() || self.open == Some(Open::Pattern)) {
            self.write(" ", Last::Name);
            return self.list(Bracket::Curly, inside);
        }
        let goes_on =
            following.peek().is_some_and(|next| [".", "?", "else", "as"].iter().any(|it| next.is(it)));
        let is_arm_body = !goes_on && self.last == Last::Arrow;
        let body = if is_arm_body { Body::Arm } else { self.body.take().unwrap_or(Body::Other) };
        self.separate("", Last::Operand);
        self.push(block(inside, body));
        if is_arm_body {
            following.next_if(|next| next.is(","));
        }
        let has_end_mark = following.peek().is_some_and(|next| next.is(";") || next.is(","));
        self.end = (self.within == Within::Block && !goes_on && !has_end_mark).then_some(End::Statement);
    }

    fn list(&mut self, bracket: Bracket, inside: Vec<Token>) {
        let head = match self.last {
            Last::Name | Last::Operand => Head::Name,
            Last::Bang => Head::Macro,
            Last::Path | Last::Use if bracket == Bracket::Curly => Head::Path,
            _ => Head::Nothing,
        };
        match (self.last, bracket) {
            (Last::Impl, Bracket::Angle) => self.last = Last::Spaced,
            (_, Bracket::Angle) => self.attach("", Last::Name),
            _ => self.attach("", Last::Operand),
        }
        self.push(list(bracket, inside, head));
    }

    fn follows_operand(&self) -> bool {
        matches!(self.last, Last::Name | Last::Operand | Last::Pub)
    }

    /// Writes what a line may be broken before.
    fn after_gap(&mut self, text: &str) {
        self.parts.push(Part::Gap);
        self.write(text, Last::Spaced);
    }

    /// Writes what stands apart from an operand before it.
    fn separate(&mut self, text: &str, last: Last) {
        if self.follows_operand() || self.last == Last::Bang {
            self.last = Last::Spaced;
        }
        self.attach(text, last);
    }

    /// Writes what clings to an operand before it.
    fn attach(&mut self, text: &str, last: Last) {
        if matches!(self.last, Last::Spaced | Last::Impl | Last::Const | Last::Use | Last::Arrow) {
            self.write(" ", last);
        }
        self.write(text, last);
    }

    fn write(&mut self, text: &str, last: Last) {
        self.last = last;
        match self.parts.last_mut() {
            Some(Part::Text(before)) => before.push_str(text),
            _ if text.is_empty() => {}
            _ => self.parts.push(Part::Text(text.to_owned())),
        }
    }

    fn push(&mut self, part: Part) {
        match part {
            Part::Text(text) => self.write(&text, self.last),
            _ => self.parts.push(part),
        }
    }
}
