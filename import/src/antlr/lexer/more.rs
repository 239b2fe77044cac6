//! Joins the rules with `more` and the rule that ends them into one token, which stands where the first of them did.

use std::collections::HashSet;

use super::matching::{self, Matcher};
use super::{Lexer, Role, Token};
use crate::antlr::errors;
use crate::antlr::model::{Change, DEFAULT_MODE, Expr, Kind, Suffix};
use crate::limits;
use crate::losses::Losses;

impl Lexer {
    pub(super) fn join_more(&mut self, losses: &mut Losses) {
        if self.tokens.iter().all(|token| token.role != Role::More) {
            return;
        }
        // A mode that only `more` leads to is never one in which a token starts.
        let mut pending = vec![DEFAULT_MODE.to_owned()];
        let inner: HashSet<&str> =
            self.tokens.iter().filter(|it| it.role == Role::More).flat_map(targets).collect();
        pending.extend(self.tokens.iter().map(|it| it.mode.clone()).filter(|mode| !inner.contains(&**mode)));
        let (mut joined, mut seen) = (Vec::new(), HashSet::new());
        while let Some(mode) = pending.pop() {
            if !seen.insert(mode.clone()) {
                continue;
            }
            let known = joined.len();
            for token in self.tokens.iter().filter(|token| token.mode == mode) {
                if token.role == Role::More {
                    let start = Token { pattern: self.reference(token), is_verbatim: false, ..token.clone() };
                    self.complete(&start, &mut Vec::new(), &mut joined, losses);
                } else {
                    joined.push(token.clone());
                }
            }
            pending.extend(joined[known..].iter().flat_map(targets).map(str::to_owned));
        }
        joined.sort_by_key(|token| token.rule);
        self.tokens = joined;
    }

    /// A token's pattern as a part of another.
    fn reference(&self, token: &Token) -> Expr {
        let is_named =
            token.is_verbatim && token.rule.is_some() && self.patterns.literal(&token.pattern).is_none();
        if is_named { Kind::Name(token.name.clone()).into() } else { token.pattern.clone() }
    }

    /// Adds the tokens that `start` can become. `passed` are the modes that it has gone through.
    fn complete(
        &self,
        start: &Token,
        passed: &mut Vec<String>,
        joined: &mut Vec<Token>,
        losses: &mut Losses,
    ) {
        let is_within = joined.len() < limits::IMPORTED_RULES && passed.len() < limits::IMPORTED_RECURSION;
        let Some(mode) = mode_after(start).filter(|mode| is_within && !passed.contains(mode)) else {
            return losses.add(errors::more_left_out(), start.place);
        };
        let in_mode = self.tokens.iter().filter(|token| token.mode == mode);
        let (mut rounds, exits): (Vec<&Token>, Vec<&Token>) =
            in_mode.partition(|token| token.role == Role::More && token.changes.is_empty());
        let is_certain = self.is_certain(&rounds, &exits);
        if !is_certain {
            losses.add(errors::more_is_joined(), start.place);
        }
        // A lazy repetition prefers its first alternative, and ANTLR the longest.
        rounds.sort_by_key(|round| self.patterns.resolved(&round.pattern).kind == Kind::Any);
        let rounds = Expr::choice(rounds.into_iter().map(|round| self.reference(round)));
        let head =
            [start.pattern.clone()].into_iter().chain(rounds.map(|it| it.repeated(Suffix::Star, true)));
        passed.push(mode);
        for exit in exits {
            let mut longer = Token {
                pattern: Expr::sequence(head.clone().chain([self.reference(exit)])),
                changes: net_changes([&start.changes[..], &exit.changes].concat(), &start.mode),
                ..start.clone()
            };
            if exit.role == Role::More {
                self.complete(&longer, passed, joined, losses);
            } else {
                (longer.name, longer.type_name, longer.role) =
                    (exit.name.clone(), exit.type_name.clone(), exit.role);
                joined.push(longer);
            }
        }
        passed.pop();
    }

    /// Whether one pattern ends where ANTLR's pieces do: if literals end it, and nothing else starts like them but
    /// a `.` before the only one.
    fn is_certain(&self, rounds: &[&Token], exits: &[&Token]) -> bool {
        let steps = matching::steps();
        let is_any = |round: &Token| self.patterns.resolved(&round.pattern).kind == Kind::Any;
        let is_clear = |exit: &&Token| {
            self.patterns.literal(&exit.pattern).is_some_and(|(text, ignores_case)| {
                let first = &text[..text.chars().next().map_or(0, char::len_utf8)];
                let matcher = Matcher::new(&self.patterns, (first, ignores_case), &steps);
                let yields = |round: &Token| {
                    is_any(round) && exits.len() == 1 && (exit.rule < round.rule || text != first)
                };
                rounds.iter().all(|round| yields(round) || !matcher.matches_or_extends(&round.pattern))
            })
        };
        rounds.is_empty() || exits.iter().all(is_clear)
    }
}

fn targets(token: &Token) -> impl Iterator<Item = &str> {
    token.changes.iter().filter_map(Change::target).map(|mode| mode.text.as_str())
}

/// `None` if it is one that an earlier token has left on the stack.
fn mode_after(token: &Token) -> Option<String> {
    let mut stack = vec![&token.mode];
    for change in &token.changes {
        if !matches!(change, Change::Push(_)) {
            stack.pop();
        }
        stack.extend(change.target().map(|mode| &mode.text));
    }
    stack.pop().cloned()
}

/// The fewest changes with the same effect, in the mode `home`.
fn net_changes(changes: Vec<Change>, home: &str) -> Vec<Change> {
    let mut net = Vec::new();
    for change in changes {
        match (net.pop(), change) {
            (Some(Change::Push(_)), Change::Pop) => {}
            (Some(Change::Push(_)), Change::Switch(mode)) => net.push(Change::Push(mode)),
            (Some(Change::Switch(_)), later @ (Change::Switch(_) | Change::Pop)) => net.push(later),
            (earlier, later) => net.extend(earlier.into_iter().chain([later])),
        }
    }
    if matches!(net.first(), Some(Change::Switch(mode)) if mode.text == home) {
        net.remove(0);
    }
    net
}
