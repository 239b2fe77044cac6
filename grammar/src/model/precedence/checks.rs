//! Warns where an operator does not get the level that its alternative seems to give it.

use super::{Recursion, Target, TooLarge};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::id_set::IdSet;
use crate::limits;
use crate::lists::PushAll;
use crate::model::{Alternative, Element, ElementKind, Grammar, Method, Rule, RuleId, TokenId};
use crate::sources::Place;

pub fn check_precedence(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    check_for(grammar, grammar.target(grammar.settings.method), diagnostics);
}

pub(super) fn check_for(grammar: &Grammar, target: Target, diagnostics: &mut Diagnostics) {
    if let Err(TooLarge(place)) = grammar.specialization_for(target) {
        return diagnostics.push(too_many_copies(*place));
    }
    let grammar = grammar.specialized_for(target);
    check_greedy_operators(grammar, diagnostics);
    if grammar.levels.is_empty() {
        return;
    }
    // In yacc, `%prec` is meant for one side only.
    let follows_yacc = target == Target::Yacc;
    let (sets, recursion) = (grammar.sets(), Recursion::new(grammar));
    for rule in sets.reachable.iter() {
        for alternative in grammar.rules[rule].alternatives.iter().filter(|it| it.level.is_some()) {
            let elements = &alternative.elements;
            let warning = match alternative.prec {
                Some(prec) if recursion.has_left_operand(rule, elements) && !follows_yacc => {
                    let operators = sets.first_of(&elements[1..]);
                    let mut operators = operators.iter();
                    let other = operators
                        .find(|&token| grammar.operator_level(alternative, token) != alternative.level);
                    other.map(|token| overridden(grammar, alternative, prec, token))
                }
                None if recursion.has_right_operand(rule, elements, sets) => {
                    mixed_levels(grammar, alternative)
                }
                _ => None,
            };
            let overlap = (target != Target::TopDown)
                .then(|| operator_like_chain(grammar, rule, alternative))
                .flatten();
            warning.into_iter().chain(overlap).for_each(|warning| diagnostics.push(warning));
        }
    }
}

/// `#[greedy]` on a rule settles all its decisions, also those of infix operators that nobody has thought about.
fn check_greedy_operators(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let sets = grammar.sets();
    let mut seen = IdSet::default();
    for (id, rule) in
        grammar.rules.entries().filter(|(id, rule)| rule.is_greedy && sets.reachable.contains(*id))
    {
        // Under `ll` it counts for the operators of its whole cycle.
        let is_top_down = grammar.settings.method == Method::Ll;
        let members = if is_top_down { grammar.families().cycle(id) } else { std::slice::from_ref(&id) };
        for &member in members.iter().filter(|&&member| seen.insert(member)) {
            let is_infix = |it: &Alternative| {
                it.leader().is_some_and(|left| {
                    members.contains(&left) && sets.final_calls(&it.elements[1..]).contains(&left)
                })
            };
            let lacking = grammar.rules[member]
                .alternatives
                .iter()
                .filter(|it| it.level.is_none() && it.prec.is_none());
            lacking.filter(|it| is_infix(it)).for_each(|it| diagnostics.push(greedy_operator(rule, it)));
        }
    }
}

fn greedy_operator(rule: &Rule, alternative: &Alternative) -> Diagnostic {
    Diagnostic::warning("this operator has no precedence level, so `#[greedy]` makes it group to the right")
        .label(alternative.place, "its right operand takes every operator that follows")
        .label(rule.place, "this rule is greedy")
        .help(
            "give the operator a level in a `precedence` block; or, if this is meant, write `#[prec(none)]`",
        )
}

fn overridden(grammar: &Grammar, alternative: &Alternative, prec: Place, token: TokenId) -> Diagnostic {
    let token = &grammar.tokens[token];
    let line = token.level.map_or(alternative.place, |level| grammar.levels[level].place);
    Diagnostic::warning(format!("the level of {} overrides this `#[prec]`", token.name))
        .label(prec, "this does not count against an operator on the left")
        .label(line, format!("{} has this level there", token.name))
        .help(format!(
            "take {} out of the `precedence` block and name the level of each of its alternatives with `#[prec]`, or remove this one",
            token.name
        ))
}

/// An LR parser lets a chain go on by one token, even if that starts another operator.
fn operator_like_chain(grammar: &Grammar, rule: RuleId, chain: &Alternative) -> Option<Diagnostic> {
    let ElementKind::Repeat(repeat) = &chain.elements.last()?.kind else { return None };
    let operators = |alternative: &Alternative| grammar.sets().first_of(&alternative.elements[1..]);
    let others = grammar
        .families()
        .cycle(rule)
        .iter()
        .flat_map(|&member| &grammar.rules[member].alternatives)
        .filter(|it| repeat.is_chain && it.leader() == chain.leader());
    others.filter(|other| !std::ptr::eq(*other, chain)).find_map(|other| {
        let token = &grammar.tokens[operators(chain).intersection(&operators(other)).iter().next()?].name;
        let (before, after) =
            (Element::spell_all(&chain.elements, grammar), Element::spell_all(&other.elements[1..], grammar));
        Some(
            Diagnostic::warning(format!(
                "an LR parser takes {token} for the repetition, and not for this operator"
            ))
            .label(other.place, format!("this starts with {token} too"))
            .label(chain.place, "this repetition goes on")
            .note(format!("it sees only that token, for example at the mark in  {before} • {after}"))
            .help("make one token of each operator, or use `#![parser(ll)]`, which looks further"),
        )
    })
}

/// What splitting leaves: a level that depends on whether an option or a repetition is there, as in `e "not"? "in" e`.
fn mixed_levels(grammar: &Grammar, alternative: &Alternative) -> Option<Diagnostic> {
    let mut leaders = Vec::new();
    find_leaders(grammar, &alternative.elements, &mut leaders);
    let level = |leader: &&(TokenId, Place)| grammar.tokens[leader.0].level;
    let &(first, first_place) = leaders.iter().find(|leader| level(leader) == alternative.level)?;
    let &(other, other_place) = leaders.iter().find(|leader| level(leader) != alternative.level)?;
    let [first, other] = [first, other].map(|token| &grammar.tokens[token].name);
    Some(
        Diagnostic::warning(format!("the operand after {other} has the precedence level of {first}"))
            .label(other_place, "this has another level")
            .label(first_place, "the whole alternative has the level of its first token")
            .help("write an alternative for each level, or choose one with `#[prec(...)]`"),
    )
}

/// Adds the tokens that can be the first with a level. Returns whether every way has one.
fn find_leaders(grammar: &Grammar, elements: &[Element], leaders: &mut Vec<(TokenId, Place)>) -> bool {
    elements.iter().any(|element| match &element.kind {
        ElementKind::Token { id, .. } => {
            leaders.push_all(grammar.tokens[*id].level.map(|_| (*id, element.place)));
            grammar.tokens[*id].level.is_some()
        }
        ElementKind::Group(sequences) => {
            sequences.iter().filter(|inner| find_leaders(grammar, &inner.elements, leaders)).count()
                == sequences.len()
        }
        ElementKind::Optional { body, .. } => {
            find_leaders(grammar, std::slice::from_ref(body), leaders);
            false
        }
        ElementKind::Repeat(repeat) => {
            find_leaders(grammar, std::slice::from_ref(&repeat.body), leaders) && repeat.at_least_one
        }
        _ => false,
    })
}

fn too_many_copies(place: Place) -> Diagnostic {
    Diagnostic::error("giving each operator its precedence level takes too many copies of rules")
        .label(
            place,
            format!(
                "the limit of {} rules or {} elements is reached here",
                limits::TEMPLATE_INSTANCES,
                limits::ELEMENTS
            ),
        )
        .help("write an alternative for each level")
}
