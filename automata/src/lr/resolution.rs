//! Resolves conflicts among the actions that one token allows in one state, by `#[greedy]` and by precedence.

use std::cmp::Ordering;

use descant_grammar::id_set::IdSet;
use descant_grammar::lists::PushAll;
use descant_grammar::{Associativity, Grammar, LevelId, RuleId, TokenId};

use super::automaton::State;
use super::items::{Augmented, ItemId};
use crate::bnf::{NonterminalId, Production, ProductionId, Role, Stop, Symbol};

/// The actions that have not been ruled out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Choices {
    pub(super) can_shift: bool,
    /// In ascending order.
    pub(super) reductions: Vec<ProductionId>,
    /// Whether `nonassoc` has made the token an error.
    pub(super) is_forbidden: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Shift,
    Reduce(ProductionId),
    Forbidden,
}

impl Choices {
    pub(super) fn new(state: &State, token: TokenId, reductions: Vec<ProductionId>) -> Self {
        Self { can_shift: state.shiftable.contains(token), reductions, is_forbidden: false }
    }

    pub(super) fn is_conflict(&self) -> bool {
        usize::from(self.can_shift) + self.reductions.len() > 1
    }

    /// What the parser does. A conflict ends as in yacc: with the shift, or else with the earliest production.
    pub(super) fn action(&self) -> Option<Action> {
        if self.is_forbidden {
            Some(Action::Forbidden)
        } else if self.can_shift {
            Some(Action::Shift)
        } else {
            self.reductions.first().copied().map(Action::Reduce)
        }
    }
}

/// Whether precedence and `#[greedy]` count. A grammar's class is determined without them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Annotations {
    Honoured,
    Ignored,
}

#[derive(Clone, Copy)]
pub(super) struct Resolver<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) rules: &'a Augmented,
    pub(super) annotations: Annotations,
}

impl Resolver<'_> {
    /// Removes the choices that the grammar rules out. This depends on nothing but the state's items.
    pub(super) fn narrow(&self, state: &State, token: TokenId, mut choices: Choices) -> Choices {
        if self.annotations == Annotations::Ignored || !choices.is_conflict() {
            return choices;
        }
        self.apply_greedy_elements(state, token, &mut choices);
        self.apply_precedence(state, token, &mut choices);
        if choices.can_shift {
            choices.reductions.retain(|&production| !self.yields_to_greedy_rule(state, token, production));
        }
        choices
    }

    fn apply_greedy_elements(&self, state: &State, token: TokenId, choices: &mut Choices) {
        let mut going_on = choices.reductions.clone();
        going_on.retain(|&production| {
            !self.stops_too_early(state, token, production)
                && !choices.reductions.iter().any(|&other| self.is_less_greedy_twin(production, other))
        });
        if choices.can_shift || !going_on.is_empty() {
            choices.reductions = going_on;
        }
        let rounds = choices.reductions.clone();
        let has_left_loop = |item| rounds.iter().any(|&round| self.has_passed_over(item, round));
        choices.reductions.retain(|&production| !has_left_loop(self.rules.last_item(production)));
        let mut shifting = self.continued_by(state, token).peekable();
        choices.can_shift &= shifting.peek().is_none() || !shifting.all(has_left_loop);
    }

    /// Whether an item has left a greedy loop, and has then read just what `round`, a production of that loop, takes.
    /// In `#[greedy] a* a?`, each `a` is the loop's.
    fn has_passed_over(&self, item: ItemId, round: ProductionId) -> bool {
        let rules = self.rules;
        let (own, round, dot) =
            (rules.production_of(item), &rules.bnf.productions[round], rules.items[item].dot);
        let (list, read) = (Symbol::Nonterminal(round.head), &own.symbols[..dot]);
        let Some(before) = read.strip_suffix(round.symbols.as_slice()) else { return false };
        let exit = before.len() + usize::from(round.symbols.first() == Some(&list));
        let has_loop_there = |form: &Production| {
            form.alternative == own.alternative
                && form.symbols.starts_with(before)
                && form.symbols.get(before.len()) == Some(&list)
        };
        let could_go_on = |stop: &Stop| {
            stop.position == exit && !rules.sets.first_of(&read[exit..]).intersection(&stop.tokens).is_empty()
        };
        matches!(rules.bnf.nonterminals[round.head].role, Role::Helper(_))
            && own.stops.iter().any(could_go_on)
            && rules.bnf.productions_of(own.head).any(has_loop_there)
    }

    /// Whether the item declines, right at its dot, a greedy element that `token` could start.
    fn declines(&self, item: ItemId, token: TokenId) -> bool {
        let dot = self.rules.items[item].dot;
        self.rules
            .production_of(item)
            .stops
            .iter()
            .any(|stop| stop.position == dot && stop.tokens.contains(token))
    }

    /// Whether a reduction declines a greedy element, or is empty and serves only items that do.
    fn stops_too_early(&self, state: &State, token: TokenId, production: ProductionId) -> bool {
        let rules = self.rules;
        let item = rules.last_item(production);
        if self.declines(item, token) || rules.items[item].dot > 0 {
            return self.declines(item, token);
        }
        let mut wanted = IdSet::<NonterminalId>::default();
        let mut pending = state.kernel.clone();
        while let Some(item) = pending.pop() {
            if let Some(awaited) = rules.awaited(item)
                && !self.declines(item, token)
                && wanted.insert(awaited)
            {
                pending.push_all(rules.productions_of(awaited).iter().map(|&inner| rules.first_item(inner)));
            }
        }
        !wanted.contains(rules.bnf.productions[production].head)
    }

    /// In `#[greedy] a? a?`, a lone `a` is the first.
    fn is_less_greedy_twin(&self, production: ProductionId, other: ProductionId) -> bool {
        let productions = &self.rules.bnf.productions;
        let (ours, theirs) = (&productions[production], &productions[other]);
        other < production
            && (ours.head, ours.alternative, &ours.symbols)
                == (theirs.head, theirs.alternative, &theirs.symbols)
            && ours.stops.iter().any(|stop| {
                let first = self.rules.sets.first_of(&ours.symbols[stop.position..]);
                !theirs.stops.contains(stop) && !first.intersection(&stop.tokens).is_empty()
            })
    }

    /// As in yacc, each reduction in turn is set against the shift, for as long as that remains.
    fn apply_precedence(&self, state: &State, token: TokenId, choices: &mut Choices) {
        let Some(shift_level) = self.shift_level(state, token) else { return };
        choices.reductions.retain(|&production| {
            let level = self.rules.bnf.productions[production].level;
            let Some(level) = level.filter(|_| choices.can_shift) else { return true };
            let (keeps_shift, keeps_reduction) = self.compare(level, shift_level);
            choices.can_shift = keeps_shift;
            choices.is_forbidden = !keeps_shift && !keeps_reduction;
            keeps_reduction
        });
    }

    /// Whether a shift and a reduction of these levels each remain after their comparison.
    pub(super) fn compare(&self, reduction: LevelId, shift: LevelId) -> (bool, bool) {
        match (reduction.cmp(&shift), self.grammar.levels[reduction].associativity) {
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => (true, false),
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => (false, true),
            (Ordering::Equal, Associativity::Forbidden) => (false, false),
            (Ordering::Equal, Associativity::Unspecified) => (true, true),
        }
    }

    /// The level with which one item would shift `token`.
    pub(super) fn item_level(&self, item: ItemId, token: TokenId) -> Option<LevelId> {
        let production = self.rules.production_of(item);
        let alternatives = &self.grammar.rules[self.owner(production.head)].alternatives;
        let is_long = |index: usize| {
            self.rules.items[item].dot == 1 && alternatives[index].long_operators.contains(token)
        };
        if production.alternative.is_some_and(is_long) {
            production.level
        } else {
            self.grammar.tokens[token].level
        }
    }

    /// The token's level, unless it starts only longer operators of another level. If it has none, that of the
    /// alternatives which it continues after their left operand; but not in a grammar that follows yacc.
    pub(super) fn shift_level(&self, state: &State, token: TokenId) -> Option<LevelId> {
        let own = self.grammar.tokens[token].level;
        if self.rules.long_operators.contains(token) {
            let mut levels = self.continued_by(state, token).map(|item| self.item_level(item, token));
            return levels.next().filter(|&first| levels.all(|level| level == first)).unwrap_or(own);
        } else if own.is_some() || self.grammar.settings.expect.is_some() {
            return own;
        }
        // A rule's own operators come before those that it has through other rules.
        let has_own = self.continued_by(state, token).any(|item| self.is_after_left_operand(item));
        let operators = self.continued_by(state, token).filter(|&item| {
            if has_own { self.is_after_left_operand(item) } else { self.is_after_rule_of_its_cycle(item) }
        });
        let mut levels = operators.map(|item| self.rules.production_of(item).level);
        let first = levels.next()?;
        first.filter(|_| levels.all(|level| level == first))
    }

    /// Whether a greedy rule could go on with `token`, in its operator loop or in place of this reduction of its own.
    fn yields_to_greedy_rule(&self, state: &State, token: TokenId, production: ProductionId) -> bool {
        let reduced = self.rules.bnf.productions[production].head;
        let is_greedy = |head| self.grammar.rules[self.owner(head)].is_greedy;
        let is_empty = self.rules.bnf.productions[production].symbols.is_empty();
        let has_longer_form = || {
            let mut forms = self.rules.productions_of(reduced).iter();
            forms
                .any(|&form| self.rules.sets.can_start_with(&self.rules.bnf.productions[form].symbols, token))
        };
        is_empty && is_greedy(reduced) && has_longer_form()
            || self.continued_by(state, token).any(|item| {
                let head = self.rules.production_of(item).head;
                let is_operator =
                    self.is_after_left_operand(item) && self.rules.production_of(item).alternative.is_some();
                is_greedy(head) && (is_operator || self.owner(head) == self.owner(reduced))
            })
    }

    /// The kernel items whose rest can start with `token`.
    pub(super) fn continued_by<'s>(
        &'s self,
        state: &'s State,
        token: TokenId,
    ) -> impl Iterator<Item = ItemId> + 's {
        state
            .kernel
            .iter()
            .copied()
            .filter(move |&item| self.rules.sets.can_start_with(self.rules.rest(item), token))
    }

    pub(super) fn is_after_left_operand(&self, item: ItemId) -> bool {
        let production = self.rules.production_of(item);
        self.rules.items[item].dot == 1 && production.symbols[0] == Symbol::Nonterminal(production.head)
    }

    /// Whether an item has read just a left operand that leads back to its rule, as in `sum = e • "+" e`.
    pub(super) fn is_after_rule_of_its_cycle(&self, item: ItemId) -> bool {
        let production = self.rules.production_of(item);
        let leads_back = |first: NonterminalId| {
            matches!(self.rules.bnf.nonterminals[first].role, Role::Rule)
                && self.grammar.families().share_cycle(self.owner(first), self.owner(production.head))
        };
        self.rules.items[item].dot == 1
            && production.alternative.is_some()
            && production.symbols[0].nonterminal().is_some_and(leads_back)
    }

    fn owner(&self, nonterminal: NonterminalId) -> RuleId {
        self.rules.bnf.nonterminals[nonterminal].rule
    }
}
