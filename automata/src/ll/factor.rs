//! Makes the plan: factors common prefixes, sets left recursion apart, and gives right operands their levels.
//!
//! Factoring compares elements as written. It never expands a rule, and Rust code ends a common prefix.

use std::collections::HashMap;

use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Element, ElementKind, Grammar, Repeat, Rule, RuleId, Rust, Sequence, Sets, TokenSet};

use super::family::Family;
use super::overlap::Overlaps;
use super::plan::{
    Branch, Course, Decision, DecisionId, DecisionKind, Item, ItemId, Member, Path, PathEnd, Plan,
    Repetition, RulePlan, Stage,
};
use super::precedence::{self, Binding};

/// The `unsettled` rules lead to a decision that is made at run time. The `reordered` ones count as `#[ordered]`.
pub(super) fn plan<'g>(
    grammar: &'g Grammar,
    sets: &Sets,
    mut families: IdVec<RuleId, Family<'g>>,
    [unsettled, reordered]: [&IdSet<RuleId>; 2],
    overlaps: &Overlaps,
) -> Plan<'g> {
    let has_values = grammar.rules.iter().any(|rule| rule.value_type.is_some() || rule.has_code());
    let (mut decisions, mut items) = (IdVec::default(), 0);
    let mut in_ordered_prefixes = IdSet::default();
    let levels = &precedence::operand_levels(grammar, sets);
    let plan_rule = |rule: RuleId| {
        Planner {
            grammar,
            sets,
            has_values,
            decisions: &mut decisions,
            items: &mut items,
            rule,
            family: std::mem::take(&mut families[rule].rules),
            owner: rule,
            deciders: Vec::new(),
            operands: Vec::new(),
            levels,
            operator: (rule, 0),
            calls: Vec::new(),
            is_in_ordered: reordered.contains(rule),
            unsettled,
            overlaps,
            in_ordered_prefixes: &mut in_ordered_prefixes,
        }
        .rule(std::mem::take(&mut families[rule]))
    };
    let rules = grammar.rules.ids().map(plan_rule).collect();
    Plan { rules, decisions, in_ordered_prefixes }
}

struct Planner<'a, 'g> {
    grammar: &'g Grammar,
    sets: &'a Sets,
    has_values: bool,
    decisions: &'a mut IdVec<DecisionId, Decision<'g>>,
    items: &'a mut u32,
    rule: RuleId,
    /// The rules that its function parses.
    family: Vec<RuleId>,
    /// The one that the alternatives at hand belong to, or else `rule`.
    owner: RuleId,
    /// The rules whose attributes count for them. Among alternatives of several rules, that is the whole family.
    deciders: Vec<RuleId>,
    /// The rules whose calls at the end of those alternatives get their level.
    operands: Vec<RuleId>,
    /// Those with which each rule is called.
    levels: &'a IdVec<RuleId, Vec<u16>>,
    /// The left operand's rule and the branch after it that are being planned.
    operator: (RuleId, usize),
    calls: Vec<RuleId>,
    /// Whether an element around the one at hand is `#[ordered]`.
    is_in_ordered: bool,
    unsettled: &'a IdSet<RuleId>,
    overlaps: &'a Overlaps,
    in_ordered_prefixes: &'a mut IdSet<RuleId>,
}

impl<'g> Planner<'_, 'g> {
    fn rule(mut self, Family { seeds, stages: followers, .. }: Family<'g>) -> RulePlan<'g> {
        let operand = self.path(seeds, 0, 0);
        let (mut operators, mut stages) = (None, Vec::new());
        for (rule, members) in followers.into_entries().into_iter().filter(|(_, members)| !members.is_empty())
        {
            let stage = self.stage(rule, members);
            if rule == self.rule {
                operators = Some((stage.decision, stage.paths));
            } else {
                stages.push(stage);
            }
        }
        let is_absorbed = self.family.is_empty();
        RulePlan {
            operand,
            operators,
            stages,
            is_absorbed,
            operand_levels: self.levels[self.rule].clone(),
            calls: self.calls,
        }
    }

    /// `members` start with `rule`. Only after the function's own rule can it return, or leave an operator to its caller.
    fn stage(&mut self, rule: RuleId, members: Vec<Member<'g>>) -> Stage<'g> {
        let (is_own, families) = (rule == self.rule, self.grammar.families());
        let mut groups = self.groups(members, 1);
        let takes_level = is_own && !self.levels[rule].is_empty();
        let levels = if takes_level {
            self.levels[rule].clone()
        } else {
            precedence::nonassociative_levels_in(self.grammar, families.cycle(rule), self.levels)
        };
        let meets_chains = !takes_level && !levels.is_empty();
        if is_own || meets_chains {
            groups = groups.into_iter().flat_map(|group| self.by_binding(group, &levels)).collect_vec();
        }
        let branch = |(index, group): (usize, Vec<Member<'g>>)| {
            self.operator = (rule, index);
            let stays = group.iter().all(|member| families.share_cycle(member.rule, rule));
            let (path, branch) = self.branch(group, 1, 0);
            let course = match (stays, branch.can_stop) {
                (false, _) => Course::Outward,
                (true, false) => Course::Operator,
                (true, true) => Course::Other,
            };
            (path, Branch { course, ..branch })
        };
        let (paths, mut branches): (_, Vec<_>) = groups.into_iter().enumerate().map(branch).unzip();
        branches.extend(is_own.then(|| Branch::exit(self.grammar.rules[rule].place)));
        self.owner = rule;
        self.deciders = if is_own { families.cycle(rule).to_vec() } else { self.family.clone() };
        let decision = self.decision(
            if is_own { DecisionKind::Operators } else { DecisionKind::Stage },
            false,
            branches,
        );
        self.decisions[decision].meets_chains = meets_chains;
        Stage { rule, decision, paths }
    }

    /// Notes whose alternatives are planned next. Those of a group belong to the alternatives around it.
    fn turn_to(&mut self, members: &[Member<'g>]) {
        let Some(first) = members.first().filter(|first| first.alternative.is_some()) else { return };
        let mut owners = members.iter().map(|member| member.rule).collect_vec();
        owners.dedup();
        (self.owner, self.deciders) =
            if owners.len() == 1 { (first.rule, owners.clone()) } else { (self.rule, self.family.clone()) };
        self.operands =
            owners.into_iter().flat_map(|owner| self.grammar.rules[owner].operands(owner)).collect_vec();
    }

    fn is_marked(&self, mark: impl Fn(&Rule) -> bool) -> bool {
        self.deciders.iter().any(|&rule| mark(&self.grammar.rules[rule]))
    }

    fn is_ordered(&self) -> bool {
        self.is_in_ordered || self.is_marked(|rule| rule.is_ordered)
    }

    /// The rules whose decisions are made inside an element.
    fn deciding_rules(&self, element: &'g Element) -> impl Iterator<Item = RuleId> + use<'g> {
        let own = (!element.children().is_empty()).then_some(self.rule);
        element.descendants().filter_map(Element::called_rule).chain(own)
    }

    fn member(&self, sequence: &'g Sequence) -> Member<'g> {
        Member { elements: &sequence.elements, alternative: None, rule: self.owner, place: sequence.place }
    }

    fn item_id(&mut self) -> ItemId {
        *self.items += 1;
        ItemId(*self.items - 1)
    }

    fn decision(&mut self, kind: DecisionKind, is_greedy: bool, branches: Vec<Branch<'g>>) -> DecisionId {
        let is_greedy = is_greedy || self.is_marked(|rule| rule.is_greedy);
        self.decisions.push(Decision {
            rule: self.rule,
            owner: self.owner,
            kind,
            is_greedy,
            is_ordered: self.is_ordered(),
            has_empty_body: false,
            chain: None,
            meets_chains: false,
            branches,
        })
    }

    /// `level` is for a call at the end of a group's members; a rule's own members bring theirs.
    fn path(&mut self, members: Vec<Member<'g>>, offset: usize, level: u16) -> Path<'g> {
        let mut items = Vec::new();
        let mut position = offset;
        self.turn_to(&members);
        while let [first, others @ ..] = &members[..]
            && position < first.elements.len()
            && others.iter().all(|other| self.agree(first, other, position))
        {
            let level =
                members.iter().map(|member| self.level_at(member, position, level)).max().unwrap_or(0);
            if !others.is_empty() && self.is_ordered() {
                let rules = self.deciding_rules(&first.elements[position]).collect();
                self.in_ordered_prefixes.union_with(&rules);
            }
            items.push(self.item(&first.elements[position], level));
            self.turn_to(&members);
            position += 1;
        }
        let end = if members.len() == 1 {
            PathEnd::Finish
        } else {
            let groups = self.groups(members.clone(), position).into_iter();
            let (paths, branches) = groups.map(|group| self.branch(group, position, level)).unzip();
            self.turn_to(&members);
            PathEnd::Choice(self.decision(DecisionKind::Alternatives, false, branches), paths)
        };
        Path { members, offset, guard: None, items, end }
    }

    /// Splits members by their element at `position`.
    fn groups(&self, members: Vec<Member<'g>>, position: usize) -> Vec<Vec<Member<'g>>> {
        let mut groups: Vec<Vec<Member<'g>>> = Vec::new();
        let mut by_symbol: HashMap<_, Vec<usize>> = HashMap::new();
        for member in members {
            let symbol =
                member.elements.get(position).map(|element| (element.token(), element.called_rule()));
            let candidates = by_symbol.entry(symbol).or_default();
            let can_join = |&&group: &&usize| {
                self.agree(&groups[group][0], &member, position)
                    && (!self.is_ordered()
                        || groups[group + 1..]
                            .iter()
                            .flatten()
                            .all(|other| self.can_overtake(&member, other, position)))
            };
            if let Some(&group) = candidates.iter().find(can_join) {
                groups[group].push(member);
            } else {
                candidates.push(groups.len());
                groups.push(vec![member]);
            }
        }
        groups
    }

    /// Whether the order of two members is of no account, because no input can start both.
    fn can_overtake(&self, one: &Member<'g>, other: &Member<'g>, position: usize) -> bool {
        let rests = [one, other].map(|member| &member.elements[position..]);
        let [ours, theirs] = rests.map(|rest| self.sets.first_of(rest));
        !rests.iter().any(|rest| self.sets.are_nullable(rest))
            && ours.intersection(&theirs).is_empty()
            && self.overlaps.rivals_of(&ours).intersection(&theirs).is_empty()
    }

    /// Splits operators that start alike but bind differently: the loop must know which it has before it takes one.
    fn by_binding(&self, group: Vec<Member<'g>>, levels: &[u16]) -> Vec<Vec<Member<'g>>> {
        if group.len() == 1 {
            return vec![group];
        }
        let tokens = self.sets.first_of(group[0].elements.get(1..2).unwrap_or_default());
        let mut parts: Vec<(Vec<_>, Vec<Member<'g>>)> = Vec::new();
        for &member in &group {
            let effect = |token| Some(Binding::of(member.alternative?, token, self.grammar)?.effect(levels));
            let effects = tokens.iter().map(effect).collect_vec();
            match parts.iter_mut().find(|(known, _)| *known == effects) {
                Some((_, part)) => part.push(member),
                None => parts.push((effects, vec![member])),
            }
        }
        // Those without a level go along with the others, if these agree.
        let leveled = parts.iter().filter(|(effects, _)| effects.iter().all(Option::is_some)).count();
        if leveled <= 1 { vec![group] } else { parts.into_iter().map(|(_, part)| part).collect_vec() }
    }

    /// The branch for members that have the same element at `position`, or none.
    fn branch(&mut self, group: Vec<Member<'g>>, position: usize, level: u16) -> (Path<'g>, Branch<'g>) {
        let guard = group[0].elements.get(position).and_then(predicate);
        let can_stop = group.iter().any(|member| self.sets.are_nullable(&member.elements[position..]));
        let mut optional_starts = TokenSet::default();
        if can_stop {
            for member in &group {
                optional_starts.union_with(&self.sets.first_of(&member.elements[position..]));
            }
        }
        let (place, last_place) = (group[0].place, group[group.len() - 1].place);
        (
            Path { guard, ..self.path(group, position + usize::from(guard.is_some()), level) },
            Branch { place, last_place, guard, can_stop, optional_starts, course: Course::Other },
        )
    }

    /// The level for a right operand at `position`: the alternative's, if nothing has to follow.
    fn level_at(&self, member: &Member<'g>, position: usize, outer: u16) -> u16 {
        let level =
            member.alternative.map_or(outer, |alternative| alternative.level.map_or(0, precedence::number));
        if level != 0 && !self.operands.is_empty() && self.sets.are_nullable(&member.elements[position + 1..])
        {
            level
        } else {
            0
        }
    }

    fn item(&mut self, element: &'g Element, level: u16) -> Item<'g> {
        let outside = self.is_in_ordered;
        self.is_in_ordered |= element.is_ordered;
        let item = self.bare_item(element, level);
        self.is_in_ordered = outside;
        item
    }

    fn bare_item(&mut self, element: &'g Element, level: u16) -> Item<'g> {
        match &element.kind {
            ElementKind::Token { id, .. } => Item::Token(*id, element.place, self.item_id()),
            ElementKind::Call { rule, arguments } => {
                let level = if self.operands.contains(rule) { level } else { 0 };
                self.calls.push(*rule);
                Item::Call { rule: *rule, arguments, level, id: self.item_id() }
            }
            ElementKind::Group(sequences) => {
                Item::Group(self.path(sequences.iter().map(|it| self.member(it)).collect_vec(), 0, level))
            }
            ElementKind::Optional { body, is_greedy } => {
                let (guard, item) = self.guarded_item(body, level);
                let decision = self.go_or_stop(DecisionKind::Option, element.place, *is_greedy, guard);
                self.decisions[decision].has_empty_body = self.sets.is_nullable(body);
                Item::Optional(decision, Box::new(item))
            }
            ElementKind::Repeat(repeat) => {
                Item::Repeat(Box::new(self.repetition(repeat, element.place, level)))
            }
            ElementKind::Action(block) => Item::Action(block),
            ElementKind::Predicate(block) => Item::Require(block),
            ElementKind::Guard(guard) => Item::Guard(*guard, self.item_id()),
        }
    }

    /// The body of an option or a repetition, and apart from it the predicate that it starts with.
    fn guarded_item(&mut self, body: &'g Element, level: u16) -> (Option<&'g Rust>, Item<'g>) {
        if let ElementKind::Group(sequences) = &body.kind
            && let [only] = &sequences[..]
            && let Some(guard) = only.elements.first().and_then(predicate)
        {
            return (Some(guard), Item::Group(self.path(vec![self.member(only)], 1, level)));
        }
        (None, self.item(body, level))
    }

    fn repetition(&mut self, repeat: &'g Repeat, place: Place, level: u16) -> Repetition<'g> {
        let (guard, body) = self.guarded_item(&repeat.body, level);
        let (separator_guard, separator) =
            repeat.separator.as_ref().map(|separator| self.guarded_item(separator, 0)).unzip();
        let mut decide = |guard| self.go_or_stop(DecisionKind::Repetition, place, repeat.is_greedy, guard);
        let repetition = Repetition {
            enter: (!repeat.at_least_one).then(|| decide(guard)),
            again: decide(separator_guard.unwrap_or(guard)),
            after_separator: repeat.may_trail.then(|| decide(guard)),
            body,
            separator,
            guard,
        };
        for decision in repetition.enter.into_iter().chain(repetition.after_separator) {
            self.decisions[decision].has_empty_body = self.sets.is_nullable(&repeat.body);
        }
        for decision in repetition.enter.into_iter().chain([repetition.again]).filter(|_| repeat.is_chain) {
            self.decisions[decision].chain = Some(self.operator);
        }
        repetition
    }

    fn go_or_stop(
        &mut self,
        kind: DecisionKind,
        place: Place,
        is_greedy: bool,
        guard: Option<&'g Rust>,
    ) -> DecisionId {
        self.decision(
            kind,
            is_greedy,
            vec![Branch { guard, can_stop: false, ..Branch::exit(place) }, Branch::exit(place)],
        )
    }

    /// Whether two members that agree before `position` can share the element there too.
    fn agree(&self, one: &Member<'g>, other: &Member<'g>, position: usize) -> bool {
        let (Some(ours), Some(theirs)) = (one.elements.get(position), other.elements.get(position)) else {
            return false;
        };
        // A shared element's own choices would be made before that of the alternative, which is another order.
        if self.is_ordered() && self.deciding_rules(ours).any(|rule| self.unsettled.contains(rule)) {
            return false;
        }
        if let (
            ElementKind::Call { rule, arguments },
            ElementKind::Call { rule: other_rule, arguments: other_arguments },
        ) = (&ours.kind, &theirs.kind)
        {
            // Equal arguments mean the same only where the labels that they use do.
            let label = |element: &'g Element| element.label.as_ref().map(|label| label.text.as_str());
            let is_used = |label: Option<&str>| {
                label.is_some_and(|label| arguments.iter().any(|argument| argument.mentions(label)))
            };
            let mut earlier =
                one.elements[..position].iter().map(label).zip(other.elements.iter().map(label));
            return rule == other_rule
                && arguments
                    .iter()
                    .map(|rust| rust.tokens.to_string())
                    .eq(other_arguments.iter().map(|rust| rust.tokens.to_string()))
                && earlier.all(|(ours, theirs)| ours == theirs || !is_used(ours) && !is_used(theirs));
        }
        self.are_alike(ours, theirs)
    }

    /// Whether two elements match the same, hold no Rust, and yield the same value.
    fn are_alike(&self, one: &Element, other: &Element) -> bool {
        let all_alike = |ours: &[Element], theirs: &[Element]| {
            ours.len() == theirs.len()
                && ours
                    .iter()
                    .zip(theirs)
                    .all(|(one, other)| one.share == other.share && self.are_alike(one, other))
        };
        match (&one.kind, &other.kind) {
            _ if one.is_ordered != other.is_ordered => false,
            (ElementKind::Guard(ours), ElementKind::Guard(theirs)) => ours == theirs,
            (ElementKind::Token { id, .. }, ElementKind::Token { id: other, .. }) => id == other,
            (ElementKind::Call { rule, arguments }, ElementKind::Call { rule: other, .. }) => {
                rule == other && arguments.is_empty()
            }
            (ElementKind::Group(ours), ElementKind::Group(theirs)) => {
                let parts = |sequence: &Sequence| {
                    self.has_values.then(|| self.grammar.value_parts(&sequence.elements))
                };
                ours.len() == theirs.len()
                    && ours.iter().zip(theirs).all(|(one, other)| {
                        all_alike(&one.elements, &other.elements) && parts(one) == parts(other)
                    })
            }
            (
                ElementKind::Optional { body, is_greedy },
                ElementKind::Optional { body: other, is_greedy: other_is_greedy },
            ) => is_greedy == other_is_greedy && self.are_alike(body, other),
            (ElementKind::Repeat(one), ElementKind::Repeat(other)) => {
                (one.at_least_one, one.may_trail, one.is_greedy, one.is_chain)
                    == (other.at_least_one, other.may_trail, other.is_greedy, other.is_chain)
                    && self.are_alike(&one.body, &other.body)
                    && all_alike(one.separator.as_slice(), other.separator.as_slice())
            }
            _ => false,
        }
    }
}

fn predicate(element: &Element) -> Option<&Rust> {
    if let ElementKind::Predicate(block) = &element.kind { Some(block) } else { None }
}
