//! Joins the rules with `more` and the rule that ends them into one token, which stands where the first of them did.
//!
//! ```text
//! OPEN : '<' -> more, pushMode(Tag) ;      the first piece
//! mode Tag;
//! TAG  : '>' -> popMode ;                  an exit: it ends the token, or leads to another mode
//! PART : . -> more ;                       a round: it can repeat, since it keeps the mode
//!
//! token TAG = "<" #[lazy] part* ">";
//! ```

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
                    let first = joined.len();
                    self.complete(&start, &mut Vec::new(), &mut joined, losses);
                    self.yield_to_rivals(token, &mut joined[first..], losses);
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

    /// In ANTLR only the first piece competes with other tokens, but here the whole does, and would win by its length.
    /// So the patterns of the *rivals*, which can beat the piece, become the first alternatives of the whole. Where one
    /// matches, the lazy rest is given up. Both tokens then have the same length, and the rival wins the tie.
    fn yield_to_rivals(&self, piece: &Token, wholes: &mut [Token], losses: &mut Losses) {
        let (patterns, steps) = (&self.patterns, matching::steps());
        let literals =
            patterns.resolved(&piece.pattern).factors().into_iter().map_while(|it| patterns.literal(it));
        let opener: String = literals.map(|(text, _)| text).collect();
        let matcher = Matcher::new(patterns, (&opener, self.ignores_case), &steps);
        let others = self.tokens.iter().filter(|other| other.mode == piece.mode && other.rule != piece.rule);
        let is_longer_piece = |rival: &Token| {
            rival.role == Role::More
                && patterns.literal(&piece.pattern).is_some()
                && !matcher.matches(&rival.pattern)
        };
        let (rivals, later): (Vec<&Token>, Vec<&Token>) = others
            .filter(|other| matcher.matches_or_extends(&other.pattern))
            .partition(|rival| rival.rule < piece.rule || is_longer_piece(rival));
        for whole in wholes {
            let is_lazy = patterns.holds(&whole.pattern, &Expr::is_lazy);
            if !later.is_empty() || !is_lazy && !rivals.is_empty() {
                losses.add(errors::more_is_joined(), piece.place);
            }
            if is_lazy && !rivals.is_empty() {
                let ways = rivals.iter().map(|rival| self.reference(rival)).chain([whole.pattern.clone()]);
                whole.pattern = Kind::Choice(ways.collect()).into();
            }
        }
    }

    /// Whether one pattern is sure to end where ANTLR's pieces do. Each exit must be a literal that no round starts
    /// like. A round that is just `.` may, if there is only one exit and ANTLR would prefer that.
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

/// The mode after a token. `None` if it pops back to one that an earlier token has left on the stack.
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
