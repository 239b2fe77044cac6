//! Words the conflicts of a table: where they are, an input that shows them, and what would remove them.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};

use descant_grammar::diagnostic::{Diagnostic, Fix, Help, list};
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Associativity, Grammar, TokenId, TokenSet};
use descant_runtime::__internal::sort;

use super::example::{Examples, Reading, share_stack};
use super::items::{Augmented, ItemId};
use super::resolution::{Action, Resolver};
use super::table::{Conflict, Table};
use crate::bnf::{Production, ProductionId, Role, Symbol};

/// Only so many messages get an example. Each takes a search of the automaton, and later conflicts mostly have the same
/// cause.
const MOST_EXPLAINED: usize = 40;
/// The words of an example that are shown on either side of the conflict. That is a line or two, and what matters is
/// near the conflict.
const MOST_WORDS: usize = 30;

/// A method that is stronger than the one in use, by its name, and its table.
pub(super) type Stronger = (&'static str, Table);

/// Conflicts that read alike, with the first as their sample.
struct Group<'t> {
    /// Those of the reduction, and of a conflicting reduction.
    places: (Place, Option<Place>),
    members: Vec<&'t Conflict>,
    /// The sample's reduction, and what else it could do.
    reduction: ProductionId,
    conflicting: Action,
}

/// Whether a quick look shows a conflict that splitting states, which is slow, would leave.
pub(super) fn outlast_splitting(rules: &Augmented, table: &Table) -> bool {
    table.conflicts.iter().any(|conflict| conflict.choices.can_shift)
        || table.conflicts.first().is_some_and(|conflict| {
            let [one, other, ..] = *conflict.choices.reductions else { return false };
            let actions = [Action::Reduce(one), Action::Reduce(other)];
            share_stack(&Examples::new(rules, &table.automaton).readings(
                conflict.state,
                conflict.token,
                actions,
            ))
        })
}

/// The `stronger` tables are made only if one of them might remove a conflict.
pub(super) fn explain(
    resolver: Resolver<'_>,
    table: &Table,
    stronger: impl FnOnce() -> Vec<Stronger>,
) -> Vec<Diagnostic> {
    let Resolver { grammar, rules, .. } = resolver;
    let stronger = LazyCell::new(stronger);
    let remaining: LazyCell<Vec<(_, HashSet<_>)>, _> = LazyCell::new(|| {
        stronger.iter().map(|(name, table)| (*name, cells(table, &table.conflicts).collect())).collect_vec()
    });
    let mut examples = Examples::new(rules, &table.automaton);
    let mut messages = Vec::new();
    for group in groups(rules, table) {
        let (sample, wording) = (group.members[0], Wording { grammar, rules });
        let readings = if messages.len() < MOST_EXPLAINED {
            examples.readings(
                sample.state,
                sample.token,
                [Action::Reduce(group.reduction), group.conflicting],
            )
        } else {
            [None, None]
        };
        let continued = resolver.continued_by(&table.automaton[sample.state], sample.token).next();
        let conflicting = match (group.conflicting, &readings[1]) {
            (Action::Reduce(production), _) => Some(rules.last_item(production)),
            (_, Some(reading)) => reading
                .spine
                .iter()
                .rfind(|&&item| rules.items[item].dot > 0)
                .or(reading.spine.last())
                .copied(),
            _ => continued.or_else(|| table.automaton[sample.state].kernel.first().copied()),
        };
        let conflicting = conflicting.unwrap_or_else(|| rules.last_item(group.reduction));
        let message = wording.with_readings(wording.headline(&group, conflicting), &group, &readings);
        let candidates = if share_stack(&readings) { &[] } else { remaining.as_slice() };
        let cure = candidates
            .iter()
            .find(|(_, left)| !cells(table, group.members.iter().copied()).any(|cell| left.contains(&cell)));
        messages.push(message.help(match cure {
            Some((name, _)) => {
                let setting = format!("#![parser({name})]");
                Help(format!("`{setting}` removes this conflict"), Some(Fix::Set(setting)))
            }
            None => wording.remedy(resolver, &group, conflicting, &readings),
        }));
    }
    messages
}

/// What identifies conflicts across automata.
fn cells<'t>(
    table: &'t Table,
    conflicts: impl IntoIterator<Item = &'t Conflict>,
) -> impl Iterator<Item = (&'t [ItemId], TokenId)> {
    conflicts.into_iter().map(|conflict| (table.automaton[conflict.state].kernel.as_slice(), conflict.token))
}

/// One group for each alternative that could give way to a shift, and one for each pair that could both end.
fn groups<'t>(rules: &Augmented, table: &'t Table) -> Vec<Group<'t>> {
    let place = |production: ProductionId| rules.bnf.productions[production].place;
    let (mut groups, mut positions) = (Vec::new(), HashMap::new());
    for conflict in &table.conflicts {
        let [reduction, ref others @ ..] = *conflict.choices.reductions else { continue };
        let shift = conflict.choices.can_shift.then_some((Action::Shift, None));
        for (conflicting, conflicting_place) in
            shift.into_iter().chain(others.iter().map(|&other| (Action::Reduce(other), Some(place(other)))))
        {
            let places = (place(reduction), conflicting_place);
            let position = *positions.entry(places).or_insert(groups.len());
            if position == groups.len() {
                groups.push(Group { places, members: Vec::new(), reduction, conflicting });
            }
            groups[position].members.push(conflict);
        }
    }
    sort::by_key(&mut groups, |group| group.places);
    groups
}

#[derive(Clone, Copy)]
struct Wording<'a> {
    grammar: &'a Grammar,
    rules: &'a Augmented,
}

impl<'a> Wording<'a> {
    fn headline(self, group: &Group<'_>, conflicting: ItemId) -> Diagnostic {
        let (ending, other) =
            (&self.rules.bnf.productions[group.reduction], self.rules.production_of(conflicting));
        let tokens: TokenSet = group.members.iter().map(|conflict| conflict.token).collect();
        let tokens = list(tokens.iter().map(|token| self.token(token)), "or");
        let going_on = format!("go on with {}", self.token(group.members[0].token));
        let (kind, conflicting_label) = match group.conflicting {
            Action::Reduce(_) => ("reduce/reduce", self.ending(other)),
            _ => ("shift/reduce", format!("this could {going_on}")),
        };
        let owners = match (self.owner(ending), self.owner(other)) {
            (first, second) if first == second => format!("in `{first}`"),
            (first, second) => format!("between `{first}` and `{second}`"),
        };
        let message = Diagnostic::error(format!("{kind} conflict {owners} before {tokens}"));
        match group.conflicting {
            _ if ending.place != other.place => {
                message.label(ending.place, self.ending(ending)).label(other.place, conflicting_label)
            }
            Action::Reduce(_) => message.label(ending.place, "this could end in two ways"),
            _ => message.label(ending.place, format!("this could end, or {going_on}")),
        }
    }

    fn ending(self, production: &Production) -> String {
        match self.rules.bnf.nonterminals[production.head].role {
            Role::Marker(_) => "this action could run now",
            _ if production.symbols.is_empty() => "this could match nothing",
            Role::Helper(_) => "a part of this could end",
            Role::Rule => "this could end",
        }
        .to_owned()
    }

    fn with_readings(
        self,
        mut message: Diagnostic,
        group: &Group<'_>,
        readings: &[Option<Reading>; 2],
    ) -> Diagnostic {
        let ending = |production: ProductionId| {
            let production = &self.rules.bnf.productions[production];
            match self.rules.bnf.nonterminals[production.head].role {
                Role::Marker(_) => "running the action".to_owned(),
                _ => format!("ending `{}`", self.owner(production)),
            }
        };
        let names = match group.conflicting {
            Action::Reduce(other) if ending(other) == ending(group.reduction) => {
                ["one way", "the other"].map(str::to_owned)
            }
            Action::Reduce(other) => [group.reduction, other].map(ending),
            _ => [ending(group.reduction), "going on".to_owned()],
        };
        if let [Some(first), Some(second)] = readings
            && first.has_same_input(second)
        {
            let shared = shared_levels(first, second);
            return message
                .note(format!("the grammar is ambiguous, for example on: {}", self.input(first)))
                .note(format!("{} reads it as: {}", names[0], self.derivation(first, shared)))
                .note(format!("{} reads it as: {}", names[1], self.derivation(second, shared)));
        }
        let shared =
            if let [Some(first), Some(second)] = readings { shared_levels(first, second) } else { 0 };
        for (name, reading) in names.iter().zip(readings) {
            let Some(reading) = reading else { continue };
            message = message
                .note(format!("{name} suits this input: {}", self.input(reading)))
                .note(format!("and reads it as: {}", self.derivation(reading, shared)));
        }
        message
    }

    fn remedy(
        self,
        resolver: Resolver<'_>,
        group: &Group<'_>,
        conflicting: ItemId,
        readings: &[Option<Reading>; 2],
    ) -> Help {
        let (ending, other) =
            (&self.rules.bnf.productions[group.reduction], self.rules.production_of(conflicting));
        let token = group.members[0].token;
        let role_of = |production: &Production| &self.rules.bnf.nonterminals[production.head].role;
        let is_ambiguous = matches!(readings, [Some(first), Some(second)] if first.has_same_input(second));
        let name = self.token(token);
        let is_loop =
            matches!(role_of(other), Role::Helper(_)) && resolver.is_after_left_operand(conflicting);
        if matches!(role_of(ending), Role::Marker(_)) || matches!(role_of(other), Role::Marker(_)) {
            "an action in mid-rule causes this conflict, because the parser must know its alternative before it can \
             run it: move the action to after the tokens that tell the alternatives apart"
                .into()
        } else if group.conflicting != Action::Shift {
            if is_ambiguous {
                "change the rules so that only one of them matches this input".into()
            } else {
                "one token of lookahead cannot tell them apart: use one rule for both, or write them out where they are used".into()
            }
        } else if is_loop && !is_ambiguous {
            format!(
                "one token of lookahead cannot tell whether {name} continues this list: write `{}` out where it is used, \
                 or move the {name} that follows into it, as `%%` does for a last separator; `#[greedy]` on the list \
                 would refuse the inputs that need it to stop",
                self.owner(ending)
            ).into()
        } else if (resolver.is_after_left_operand(conflicting)
            || resolver.is_after_rule_of_its_cycle(conflicting))
            && !is_loop
            && ending.symbols.last() == other.symbols.first()
        {
            self.precedence_remedy(ending, other, token)
        } else if is_ambiguous
            && (self.owner(ending) == self.owner(other) || resolver.is_after_left_operand(conflicting))
        {
            let rule = self.rules.bnf.nonterminals[other.head].rule;
            if self.grammar.rules[rule].is_directly_left_recursive(rule)
                && !resolver.is_after_left_operand(conflicting)
            {
                // On the rule, it would also settle each operator that lacks a level.
                format!(
                    "to go on wherever {name} can, write the part that starts with it as an option or a loop, and mark that `#[greedy]`"
                ).into()
            } else {
                let text = format!(
                    "to go on wherever {name} can, mark the option, the loop or the rule `{}` as `#[greedy]`",
                    self.owner(other)
                );
                Help(text, Some(Fix::Mark(self.grammar.rules[rule].place, "#[greedy]")))
            }
        } else if resolver.is_after_left_operand(conflicting) && !is_loop {
            format!("where the operand has to stop before {name}, use a rule that lacks the operator").into()
        } else if is_ambiguous {
            format!(
                "change the rules so that only one reading is left; if an option or a loop should take {name}, mark it `#[greedy]`"
            ).into()
        } else {
            format!(
                "one token of lookahead cannot tell: write `{}` out where it is used, so that the choice comes later",
                self.owner(ending)
            ).into()
        }
    }

    fn precedence_remedy(self, ending: &Production, operator: &Production, token: TokenId) -> Help {
        let name = self.token(token);
        let inherited = operator.level.filter(|_| self.grammar.settings.expect.is_none());
        match (ending.level, self.grammar.tokens[token].level) {
            (Some(level), Some(_))
                if self.grammar.levels[level].associativity == Associativity::Unspecified =>
            {
                format!("`level` gives {name} no associativity: use `left`, `right` or `nonassoc`").into()
            }
            // The operator's own level would have served, if all that start with the token had the same.
            (Some(_), None) if inherited.is_some() => format!(
                "operators of different levels start with {name}, and an LR parser sees only that token: make one token of each, or use `#![parser(ll)]`"
            ).into(),
            (None, own) if own.or(inherited).is_some() => {
                "give the alternative a level, with `#[prec(name)]` or through one of its tokens".into()
            }
            (Some(_), _) => format!("give {name} a level in the `precedence` block").into(),
            (None, _) => {
                let block = format!("precedence {{ left {name}; }}");
                let rule = &self.grammar.rules[self.rules.bnf.nonterminals[operator.head].rule];
                Help(format!("say how the operators bind, loosest first: `{block}`"), Some(Fix::Add(rule.place, block)))
            }
        }
    }

    fn input(self, reading: &Reading) -> String {
        let names = |tokens: &[TokenId]| {
            let tokens = tokens.iter().filter(|&&token| token != TokenId::END);
            tokens.map(|&token| self.grammar.tokens[token].name.clone()).collect_vec()
        };
        around_dot(names(&reading.before), names(&reading.after))
    }

    /// The open productions as nested parentheses, without the `skipped` outermost.
    fn derivation(self, reading: &Reading, skipped: usize) -> String {
        let name = |&symbol: &Symbol| self.rules.bnf.name(symbol, self.grammar).to_owned();
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for (level, &item) in reading.spine.iter().enumerate().skip(skipped) {
            let (production, at) = (self.rules.production_of(item), self.rules.items[item]);
            let rest = self.rules.rest(if level + 1 < reading.spine.len() { item.advanced() } else { item });
            if self.rules.is_goal(at.production) {
                continue;
            }
            let is_rule = production.alternative.is_some();
            before.push(format!("({}", if is_rule { self.owner(production) } else { "" }));
            before.extend(production.symbols[..at.dot].iter().map(name));
            after.push(")".to_owned());
            after.extend(rest.iter().rev().map(name));
        }
        after.reverse();
        around_dot(before, after).replace("( ", "(").replace(" )", ")")
    }

    fn token(self, token: TokenId) -> &'a str {
        if token == TokenId::END { "the end of input" } else { &self.grammar.tokens[token].name }
    }

    fn owner(self, production: &Production) -> &'a str {
        &self.grammar.rules[self.rules.bnf.nonterminals[production.head].rule].name
    }
}

/// How many outer levels say nothing about the difference between two readings.
fn shared_levels(first: &Reading, second: &Reading) -> usize {
    let needed =
        |reading: &Reading| reading.supplier.filter(|&level| level > 0).unwrap_or(reading.spine.len() - 1);
    let equal = first.spine.iter().zip(&second.spine).take_while(|(ours, theirs)| ours == theirs).count();
    equal.min(needed(first)).min(needed(second))
}

fn around_dot(mut before: Vec<String>, mut after: Vec<String>) -> String {
    if before.len() > MOST_WORDS {
        before.splice(..before.len() - MOST_WORDS, ["...".to_owned()]);
    }
    if after.len() > MOST_WORDS {
        after.splice(MOST_WORDS.., ["...".to_owned()]);
    }
    [before, vec!["•".to_owned()], after].concat().join(" ")
}
