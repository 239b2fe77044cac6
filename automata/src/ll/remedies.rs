//! The help for a conflict. It names only remedies that keep the sentences and give the trees that one would expect.

use descant_grammar::diagnostic::{Fix, Help, list};
use descant_grammar::id_set::IdSet;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Alternative, Associativity, Element, Grammar, RuleId, Sets, TokenId};

use super::explain::{Conflict, Example};
use super::network::Network;
use super::plan::{Decision, DecisionKind, Plan};

pub(super) struct Remedies<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) sets: &'a Sets,
    pub(super) plan: &'a Plan<'a>,
    pub(super) network: &'a Network,
    pub(super) conflict: &'a Conflict,
}

impl Remedies<'_> {
    pub(super) fn best(&self, token: TokenId, example: Option<&Example>) -> Help {
        let (grammar, conflict, decision) = (self.grammar, self.conflict, self.decision());
        let rule = &grammar.rules[decision.owner].base_name;
        let branches = conflict.branches.map(|branch| &decision.branches[branch]);
        let can_stop = branches.map(|branch| branch.stops_before(token));
        let is_operator_loop = decision.kind == DecisionKind::Operators;
        if decision.has_empty_body {
            "make what is inside need a token, or remove the mark that makes it optional".into()
        } else if let Some(count) = conflict.enough_lookahead {
            let setting = format!("#![lookahead({count})]");
            Help(
                format!("{count} tokens of lookahead would decide it: write `{setting}`"),
                Some(Fix::Set(setting)),
            )
        } else if let Some(remedy) = self.levels().filter(|_| can_stop[1]) {
            remedy
        } else if example.is_some_and(|example| !example.has_one_context()) {
            format!(
                "a decision does not know where its rule was called: give one of these places its own copy of `{rule}`"
            ).into()
        } else if self.goes_on_in_a_later_stage(token) && example.is_none_or(|it| it.going_on_fits_both) {
            self.greed()
        } else if can_stop == [true; 2] || branches.iter().all(|branch| branch.can_stop) {
            "change or remove one of them, so that no input matches both".into()
        } else if can_stop == [false; 2] {
            self.alternatives(example).into()
        } else if example.is_none_or(|example| example.going_on_fits_both) {
            self.greed()
        } else if is_operator_loop {
            "where the operand has to stop before this token, use a rule that lacks the operator".into()
        } else {
            "write what both ways have in common once, so that the choice comes after it".into()
        }
    }

    /// The remedy that any conflict has. It is not offered where it would hide a slip, or cost time for nothing.
    pub(super) fn order(&self, token: TokenId) -> Option<Help> {
        let decision = self.decision();
        let wants_levels =
            decision.branches[self.conflict.branches[1]].stops_before(token) && self.levels().is_some();
        if decision.has_empty_body || self.conflict.enough_lookahead.is_some() || wants_levels {
            return None;
        }
        let on_rule =
            format!("mark the rule `{}` `#[ordered]`", self.grammar.rules[decision.owner].base_name);
        let (how, choice) = match decision.kind {
            DecisionKind::Option | DecisionKind::Repetition => ("write `#[ordered]` before it", "goes on if"),
            DecisionKind::Operators => (&*on_rule, "takes the first operator with which"),
            DecisionKind::Alternatives | DecisionKind::Stage => {
                (&*on_rule, "takes the first alternative with which")
            }
        };
        let text = format!(
            "or {how}: the parser then looks as far as it must, and {choice} the input can be completed"
        );
        Some(Help(text, Some(self.marking("#[ordered]"))))
    }

    /// Puts `attribute` on the option or the repetition that decides, or else on its rule.
    fn marking(&self, attribute: &'static str) -> Fix {
        let decision = self.decision();
        match decision.kind {
            DecisionKind::Option | DecisionKind::Repetition => {
                Fix::Prefix(decision.branches[0].place, attribute)
            }
            _ => Fix::Mark(self.grammar.rules[decision.owner].place, attribute),
        }
    }

    fn decision(&self) -> &Decision<'_> {
        &self.plan.decisions[self.conflict.decision]
    }

    /// Whether just one of the two ways takes the token in the same function, though only once a rule has ended.
    fn goes_on_in_a_later_stage(&self, token: TokenId) -> bool {
        let (decision, targets) = (self.decision(), self.network.targets(self.conflict.decision));
        let [one, other] =
            self.conflict.branches.map(|branch| self.network.first[targets[branch]].contains(token));
        decision.follows_left_operand()
            && one != other
            && self.conflict.branches.iter().all(|&branch| decision.branches[branch].stops_before(token))
    }

    /// For two ways that both take the token.
    fn alternatives(&self, example: Option<&Example>) -> String {
        if example.is_some_and(Example::is_ambiguous) {
            "change or remove one of them, so that no input matches both".to_owned()
        } else if self.are_operators_alike() {
            "operators that start alike are factored only if they bind alike: give both the same precedence level".to_owned()
        } else {
            format!(
                "lookahead of {} does not tell them apart; start both with the same elements, which are then factored out",
                self.grammar.settings.lookahead
            )
        }
    }

    fn are_operators_alike(&self) -> bool {
        let Some((operators, paths)) = &self.plan.rules[self.decision().rule].operators else { return false };
        let start = |branch: usize| Some(paths.get(branch)?.members[0].elements.get(1)?.spell(self.grammar));
        *operators == self.conflict.decision
            && start(self.conflict.branches[0]) == start(self.conflict.branches[1])
    }

    fn greed(&self) -> Help {
        let decision = self.decision();
        let rule = &self.grammar.rules[decision.owner].base_name;
        let how = match decision.kind {
            DecisionKind::Option | DecisionKind::Repetition => "write `#[greedy]` before it".to_owned(),
            // On the rule, it would also settle each operator that lacks a level.
            DecisionKind::Alternatives if self.plan.rules[decision.rule].operators.is_some() => {
                return "to go on whenever that is possible, write both as one alternative that ends in an option, \
                        with `#[greedy]` before the option".into();
            }
            _ => format!("mark the rule `{rule}` `#[greedy]`"),
        };
        Help(format!("to go on whenever that is possible, {how}"), Some(self.marking("#[greedy]")))
    }

    /// `None` if levels would not help, because the token can also follow from outside an operand.
    fn levels(&self) -> Option<Help> {
        let (grammar, decision) = (self.grammar, self.decision());
        let rule = &self.plan.rules[decision.rule];
        let (_, operators) = rule.operators.as_ref()?;
        let paths = || operators.iter().chain(rule.stages.iter().flat_map(|stage| &stage.paths));
        let members = || paths().flat_map(|path| &path.members).filter_map(|member| member.alternative);
        let is_chain = |it: &&Alternative| {
            it.elements.last().is_some_and(|last| last.place == decision.branches[0].place)
        };
        if decision.kind != DecisionKind::Operators
            && !members().any(|it| is_chain(&it) && it.level.is_none())
        {
            return None;
        }
        let operands = self.right_operands();
        operands.first()?;
        let lacks_level = |&token: &TokenId| {
            let mut starting =
                members().filter(|it| self.sets.first_of(&it.elements[1..]).contains(token)).peekable();
            starting.peek().is_some() && starting.all(|it| grammar.operator_level(it, token).is_none())
        };
        let unlisted = self
            .conflict
            .tokens
            .iter()
            .filter(lacks_level)
            .map(|token| &*grammar.tokens[token].name)
            .collect_vec();
        let is_unspecified = |level| grammar.levels[level].associativity == Associativity::Unspecified;
        if let [only] = unlisted[..] {
            let block = format!("precedence {{ left {only}; }}");
            let text = format!("give {only} a level, as in `{block}`; later lines bind tighter");
            Some(Help(text, Some(Fix::Add(grammar.rules[decision.owner].place, block))))
        } else if let [first, second, ..] = unlisted[..] {
            Some(format!(
                "give {} levels, as in `precedence {{ left {first}; left {second}; }}`: later lines bind tighter, and operators that bind alike share a line",
                list(&unlisted, "and")
            ).into())
        } else if let Some(alternative) = operands.iter().find(|alternative| alternative.level.is_none()) {
            let text = Element::spell_all(&alternative.elements, grammar);
            Some(format!(
                "give `{text}` a precedence level with `#[prec(name)]`, to say how far its last operand reaches"
            ).into())
        } else {
            let is_open =
                |token| members().any(|it| grammar.operator_level(it, token).is_some_and(is_unspecified));
            (self.conflict.lacks_level && self.conflict.tokens.iter().any(is_open))
                .then(|| "in `precedence`, write `left`, `right` or `nonassoc` in place of `level`".into())
        }
    }

    /// The alternatives that end in a right operand of the decision's rule, in it or in the rules that it ends with.
    fn right_operands(&self) -> Vec<&Alternative> {
        let (grammar, operand) = (self.grammar, self.decision().rule);
        let families = grammar.families();
        let mut pending = families.cycle(operand).to_vec();
        let (mut found, mut seen) = (Vec::new(), pending.iter().copied().collect::<IdSet<RuleId>>());
        while let Some(rule) = pending.pop() {
            for alternative in &grammar.rules[rule].alternatives {
                let calls = self.sets.final_calls(
                    &alternative.elements[usize::from(families.has_left_operand(rule, alternative))..],
                );
                found.extend(calls.contains(&operand).then_some(alternative));
                let is_between = |&called: &RuleId| {
                    !grammar.rules[called].is_directly_left_recursive(called) && seen.insert(called)
                };
                pending.extend(calls.into_iter().filter(is_between));
            }
        }
        found
    }
}
