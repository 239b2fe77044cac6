//! Asks the grammar's own parser about a sentence.
//!
//! Where `#[greedy]`, precedence or `#![expect]` settles a conflict, the action that is dropped may be the only one to some
//! sentence of the rules, and guards rule out others. Only the parser knows which those are, and so which contextual tokens take part.

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::{Grammar, RuleId, TokenId};
use descant_runtime::__internal::{
    Dynamic, Given, Interpreter, RawToken, Recovery, Scanner, Tables, TokenList,
};
use descant_runtime::Span;

use crate::derived;

pub(super) struct Acceptor {
    tables: Tables,
    interpreter: Interpreter,
}

impl Acceptor {
    /// `None` if the rules and the scanner say all that the parser would, or if errors keep the grammar from having one.
    pub(super) fn new(grammar: &Grammar, entry: RuleId, is_contextual: bool) -> Option<Self> {
        let settles_conflicts =
            derived::has_greedy(grammar) || !grammar.levels.is_empty() || grammar.settings.expect.is_some();
        if !settles_conflicts && !is_contextual && grammar.guard().is_none() {
            return None;
        }
        let tables = descant_automata::compile(grammar, &mut Diagnostics::default())?.tables();
        let entry = grammar.entries().position(|rule| rule == entry)?;
        Some(Self { tables, interpreter: Interpreter::new(entry, Recovery::None) })
    }

    pub(super) fn accepts(&self, sentence: &[TokenId]) -> bool {
        let without_text = |token: &TokenId| RawToken::new(token.0 as u16, Span::new(0, 0));
        let tokens: Vec<RawToken> = sentence.iter().map(without_text).collect();
        self.interpreter.check(&Given::new(Dynamic(&self.tables), &b""[..], &tokens)).is_ok()
    }

    /// The offset of the first error in `text`. It has the given tokens, or else those that are scanned.
    pub(super) fn first_error(&self, text: &[u8], tokens: Option<&[RawToken]>) -> Option<u32> {
        let language = Dynamic(&self.tables);
        let verdict = match tokens {
            Some(tokens) => self.interpreter.check(&Given::new(language, text, tokens)),
            None => self.interpreter.check(&Scanner::new(language, text)),
        };
        Some(verdict.err()?.first()?.span().start)
    }

    /// The tokens that the parser sees in `text`.
    pub(super) fn scan(&self, text: &[u8]) -> TokenList {
        self.interpreter.tokens(&Scanner::new(Dynamic(&self.tables), text))
    }
}
