//! Sorts the alternatives of a rule's [family](descant_grammar::Families) by where its function parses them.
//!
//! This is the left-corner method. The function first matches a *seed*, an alternative that does not start with a member.
//! Each member then has a *stage*, which goes on with an alternative that starts with that member:
//!
//! ```text
//! prefix = variable | call;   variable = Name | prefix "." Name;   call = prefix "(" ")";
//!
//! seed             Name → variable
//! stage variable   → prefix
//! stage call       → prefix
//! stage prefix     "." Name → variable,   "(" ")" → call
//! ```
//!
//! The function may return at the stage of its own rule, the *goal*. So each member that is called from elsewhere gets a
//! copy of the stages, and the others get no function. A rule that only starts with itself is a family of one.

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sorted::SortedMap;
use descant_grammar::{Element, Grammar, RuleId};
use descant_runtime::__internal::sort;

use super::plan::Member;
use super::recursion_errors;

#[derive(Default)]
pub(super) struct Family<'g> {
    /// None, if the goal is only ever parsed as a member of other families.
    pub(super) rules: Vec<RuleId>,
    pub(super) seeds: Vec<Member<'g>>,
    /// The alternatives that start with each member, in the order in which an ordered decision prefers them.
    pub(super) stages: SortedMap<RuleId, Vec<Member<'g>>>,
}

/// The family for each rule's function. The rules that pass the limit become `unsound`.
pub(super) fn families<'g>(
    grammar: &'g Grammar,
    unsound: &mut IdSet<RuleId>,
    diagnostics: &mut Diagnostics,
) -> IdVec<RuleId, Family<'g>> {
    let alone = |rule| Family::new(grammar, rule, vec![rule]);
    let reachable = &grammar.sets().reachable;
    let mut families: IdVec<RuleId, Family<'g>> = grammar
        .rules
        .ids()
        .map(|rule| if reachable.contains(rule) { Family::default() } else { alone(rule) })
        .collect();
    let (mut pending, mut size): (Vec<RuleId>, _) = (grammar.entries().collect_vec(), 0);
    while let Some(goal) = pending.pop() {
        if !families[goal].rules.is_empty() {
            continue;
        }
        let mut rules = if unsound.contains(goal) { vec![goal] } else { grammar.families().family(goal) };
        if !unsound.contains(goal) && rules.iter().any(|&rule| unsound.contains(rule)) {
            rules.truncate(grammar.families().cycle(goal).len());
        }
        let others = rules.iter().filter(|&&rule| rule != goal);
        size += others.map(|&rule| grammar.rules[rule].elements().count()).sum::<usize>();
        if size > limits::FAMILY_ELEMENTS {
            diagnostics.push(recursion_errors::too_many_copies(&grammar.rules[goal], rules.len()));
            *unsound = grammar.rules.ids().collect();
            return grammar.rules.ids().map(alone).collect();
        }
        families[goal] = Family::new(grammar, goal, rules);
        pending.extend(families[goal].mentioned_rules());
    }
    families
}

impl<'g> Family<'g> {
    fn new(grammar: &'g Grammar, goal: RuleId, rules: Vec<RuleId>) -> Self {
        let mut is_seen: SortedMap<RuleId, bool> = SortedMap::default();
        for &rule in &rules {
            is_seen.get_or(rule, rule == goal);
        }
        let mut family = Self { rules, ..Self::default() };
        // A member's alternatives take the place of the first alternative that starts with it.
        let mut open = vec![(goal, 0)];
        while let Some((rule, index)) = open.pop() {
            let Some(alternative) = grammar.rules[rule].alternatives.get(index) else { continue };
            open.push((rule, index + 1));
            let (elements, place) = (&alternative.elements, alternative.place);
            let member = Member { elements, alternative: Some(alternative), rule, place };
            match alternative.leader().filter(|leader| is_seen.get(leader).is_some()) {
                Some(leader) => {
                    family.stages.get_or_default(leader).push(member);
                    open.extend(
                        (!std::mem::replace(is_seen.get_or(leader, true), true)).then_some((leader, 0)),
                    );
                }
                None => family.seeds.push(member),
            }
        }
        for &leader in family.rules.iter().filter(|_| family.rules.len() > 1) {
            // Going on with the loop comes before all that may end it.
            let rank = |member: &Member<'_>| {
                let leaves = !grammar.families().share_cycle(leader, member.rule);
                (leaves, !leaves && grammar.sets().are_nullable(&member.elements[1..]))
            };
            sort::by_key(family.stages.get_or_default(leader), rank);
        }
        family
    }

    /// The rules that the goal's function calls, or that its guards look for.
    fn mentioned_rules(&self) -> impl Iterator<Item = RuleId> {
        let later = self.stages.entries().iter().flat_map(|(_, members)| members).map(|it| &it.elements[1..]);
        let elements = self.seeds.iter().map(|it| it.elements).chain(later).flatten();
        elements.flat_map(Element::descendants).filter_map(|it| it.called_rule().or_else(|| it.guard_rule()))
    }
}
