//! Warns where operators of different levels start with one token, so that an LR parser must treat them alike.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::{TokenId, TokenSet};

use super::items::ItemId;
use super::resolution::Resolver;
use super::table::Table;
use crate::bnf::ProductionId;

/// The most tokens of an example. A shortest text can be exponentially long.
const LONGEST_EXAMPLE: usize = 60;

/// One warning for each such token.
pub(super) fn check(resolver: Resolver<'_>, table: &Table) -> Vec<Diagnostic> {
    let (rules, mut warned, mut warnings) = (resolver.rules, TokenSet::default(), Vec::new());
    for state in table.live.iter().filter(|_| !rules.long_operators.is_empty()).map(|id| &table.automaton[id])
    {
        for token in state.shiftable.intersection(&rules.long_operators).iter() {
            let Some(used) = resolver.shift_level(state, token).filter(|_| !warned.contains(token)) else {
                continue;
            };
            let misread = state.reductions.iter().find_map(|&reduction| {
                let level = rules.bnf.productions[reduction].level?;
                let is_misread = |&item: &ItemId| {
                    resolver
                        .item_level(item, token)
                        .is_some_and(|own| resolver.compare(level, own) != resolver.compare(level, used))
                };
                Some((reduction, resolver.continued_by(state, token).find(is_misread)?))
            });
            if let Some((reduction, operator)) = misread {
                warned.insert(token);
                warnings.push(misreading(resolver, reduction, operator, token));
            }
        }
    }
    warnings
}

fn misreading(
    Resolver { grammar, rules, .. }: Resolver<'_>,
    reduction: ProductionId,
    operator: ItemId,
    token: TokenId,
) -> Diagnostic {
    let text = |symbols| grammar.spell(rules.sets.shortest_yield(&rules.bnf, symbols).take(LONGEST_EXAMPLE));
    let (before, after) = (text(&rules.bnf.productions[reduction].symbols), text(rules.rest(operator)));
    let token = &grammar.tokens[token].name;
    Diagnostic::warning(format!("an LR parser gives this operator the level of {token}, and not its own"))
        .label(rules.production_of(operator).place, format!("another alternative also goes on with {token}"))
        .note(format!(
            "it sees only that token when it groups, for example, at the mark in  {before} • {after}"
        ))
        .help("make one token of the operator, or use `#![parser(ll)]`, which looks further")
}
