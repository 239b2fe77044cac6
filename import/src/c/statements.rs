//! Parses words into statements, as far as these decide what runs. Expressions stay words.

use super::words::{self, at};
use crate::limits;

/// The words that start a statement which is no expression.
const KEYWORDS: [&str; 12] =
    ["return", "if", "else", "while", "for", "do", "switch", "case", "break", "continue", "goto", "try"];

pub(in super::super) enum Statement<'w> {
    Expression(&'w [String]),
    Return(&'w [String]),
    Break,
    Continue,
    Goto(&'w str),
    Label(&'w str),
    /// `default` has no value.
    Case(Option<&'w [String]>),
    Block(Vec<Self>),
    /// An empty condition may go either way.
    If {
        condition: &'w [String],
        then: Box<Self>,
        otherwise: Box<Self>,
    },
    /// `head` is all that stands in the parentheses. `condition` is `None` if the loop has none.
    Loop {
        head: &'w [String],
        condition: Option<&'w [String]>,
        body: Box<Self>,
        tests_first: bool,
    },
    Switch {
        subject: &'w [String],
        body: Box<Self>,
    },
}

/// `None` if the words are not statements of C, or are nested too deeply.
pub(in super::super) fn parse(words: &[String]) -> Option<Statement<'_>> {
    let mut parser = Parser { words };
    let block = parser.block(0)?;
    parser.words.is_empty().then_some(block)
}

struct Parser<'w> {
    /// Those that are left.
    words: &'w [String],
}

impl<'w> Parser<'w> {
    fn take(&mut self, count: usize) -> &'w [String] {
        let taken;
        (taken, self.words) = self.words.split_at(count.min(self.words.len()));
        taken
    }

    fn eat(&mut self, word: &str) -> bool {
        !self.take(usize::from(at(self.words, 0) == word)).is_empty()
    }

    fn parenthesized(&mut self) -> Option<&'w [String]> {
        let inside;
        (inside, self.words) = words::parenthesized(self.words)?;
        Some(inside)
    }

    /// The statements up to a `}` or the end.
    fn block(&mut self, depth: usize) -> Option<Statement<'w>> {
        let mut statements = Vec::new();
        while !matches!(at(self.words, 0), "" | "}") {
            statements.push(*self.statement(depth)?);
        }
        Some(Statement::Block(statements))
    }

    fn statement(&mut self, depth: usize) -> Option<Box<Statement<'w>>> {
        let depth = Some(depth + 1).filter(|&depth| depth < limits::IMPORTED_NESTING)?;
        let mut labels = Vec::new();
        while let Some(label) = self.label() {
            labels.push(label);
        }
        let statement = self.unlabelled(depth)?;
        if labels.is_empty() {
            return Some(Box::new(statement));
        }
        labels.push(statement);
        Some(Box::new(Statement::Block(labels)))
    }

    fn label(&mut self) -> Option<Statement<'w>> {
        let (label, colon) = match (at(self.words, 0), at(self.words, 1)) {
            ("case", _) => {
                let colon = words::find(self.words, &[":"])?;
                (Statement::Case(Some(&self.words[1..colon])), colon)
            }
            ("default", ":") => (Statement::Case(None), 1),
            (name, ":") if words::is_name(name) => (Statement::Label(name), 1),
            _ => return None,
        };
        self.take(colon + 1);
        Some(label)
    }

    fn unlabelled(&mut self, depth: usize) -> Option<Statement<'w>> {
        let first = at(self.words, 0);
        if first != "{" && !KEYWORDS.contains(&first) {
            return self.expression_statement(depth);
        }
        self.take(1);
        Some(match first {
            "{" => self.block(depth).filter(|_| self.eat("}"))?,
            "return" => Statement::Return(self.expression()?),
            "break" => self.expression().map(|_| Statement::Break)?,
            "continue" => self.expression().map(|_| Statement::Continue)?,
            "goto" => Statement::Goto(at(self.expression()?, 0)),
            "if" => {
                let (condition, then) = (self.parenthesized()?, self.statement(depth)?);
                let otherwise = if self.eat("else") {
                    self.statement(depth)?
                } else {
                    Statement::Block(Vec::new()).into()
                };
                Statement::If { condition, then, otherwise }
            }
            "while" | "for" => {
                let head = self.parenthesized()?;
                let condition = match words::split(head, ";")[..] {
                    [_, condition, _] => Some(condition).filter(|condition| !condition.is_empty()),
                    _ => Some(head),
                };
                Statement::Loop { head, condition, body: self.statement(depth)?, tests_first: true }
            }
            "do" => {
                let body = self.statement(depth).filter(|_| self.eat("while"))?;
                let head = self.parenthesized()?;
                self.eat(";");
                Statement::Loop { head, condition: Some(head), body, tests_first: false }
            }
            "switch" => Statement::Switch { subject: self.parenthesized()?, body: self.statement(depth)? },
            "try" => {
                let (mut statement, mut depth) = (self.statement(depth)?, depth);
                while self.eat("catch") {
                    self.parenthesized()?;
                    depth += 1;
                    let then = self.statement(depth)?;
                    statement = Statement::If { condition: &[], then, otherwise: statement }.into();
                }
                *statement
            }
            _ => return None,
        })
    }

    fn expression_statement(&mut self, depth: usize) -> Option<Statement<'w>> {
        // A macro from elsewhere may head a block, as `FOREACH(item) { ... }` does.
        if let Some((_, rest)) = self.words.get(1..).and_then(words::parenthesized)
            && at(rest, 0) == "{"
        {
            let head = self.take(self.words.len() - rest.len());
            let body = self.statement(depth)?;
            let repeated = Statement::Loop { head: &[], condition: Some(&[]), body, tests_first: true };
            return Some(Statement::Block(vec![Statement::Expression(head), repeated]));
        }
        self.expression().map(Statement::Expression)
    }

    /// Takes the `;` too. A macro from elsewhere may hold that, so a keyword ends an expression as well.
    fn expression(&mut self) -> Option<&'w [String]> {
        let mut is_in_braces = false;
        let end = words::outermost(self.words).find(|&(_, word)| {
            let is_closer = word == "}" && !is_in_braces;
            is_in_braces = word == "{";
            is_closer || word == ";" || KEYWORDS.contains(&word)
        });
        let expression = self.take(end.map_or(self.words.len(), |(index, _)| index));
        self.eat(";");
        // A statement within an expression belongs to a lambda, or to an extension of C.
        let has_statement = expression.iter().any(|word| KEYWORDS.contains(&word.as_str()));
        (!has_statement).then_some(expression)
    }
}
