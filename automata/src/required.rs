//! Finds the literals that a repair may insert without changing what any action sees.
//!
//! A literal is *required* where it has no value that is used, and decides nothing: the `;` and the `)` in
//! `"print" "(" expr ")" ";"`, or a separator. An operator is not, nor is a literal that starts an option, a repetition or
//! one of several alternatives. To make that one up would be to guess what the input means.

use std::collections::HashMap;

use descant_grammar::graph::{self, Graph};
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Element, ElementKind, Grammar, RuleId, TokenId};

/// The tokens in rules, each known by its rule and its place.
pub(crate) struct RequiredLiterals(HashMap<(RuleId, Place), bool>);

impl RequiredLiterals {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let mut cycles = IdVec::filled(0, grammar.rules.len());
        for (number, members) in graph::components(&grammar.sets().left_corners).into_iter().enumerate() {
            for member in members {
                cycles[member] = number;
            }
        }
        let leads_to = IdVec::filled(Vec::new(), grammar.rules.len());
        let mut survey =
            Survey { grammar, rule: RuleId(0), tokens: Vec::new(), chosen: Vec::new(), leads_to };
        for (id, rule) in grammar.written_rules() {
            survey.rule = id;
            let (mut operands, mut operators) = (Vec::new(), Vec::new());
            for alternative in &rule.alternatives {
                let (elements, has_type) = (&alternative.elements, rule.value_type.is_some());
                let member = Member {
                    is_silent: !has_type && alternative.action.is_none(),
                    ..survey.member(elements, has_type && alternative.action.is_none())
                };
                let first = elements.first().and_then(Element::called_rule);
                let is_operator = first.is_some_and(|first| cycles[first] == cycles[id]);
                if is_operator { &mut operators } else { &mut operands }.push(member);
            }
            survey.choice(operands, 0, Standing::Leading);
            survey.choice(operators, 1, Standing::Deciding);
        }
        let chosen = graph::reachable(&survey.leads_to, survey.chosen);
        let mut verdicts = HashMap::new();
        for (rule, place, standing) in survey.tokens {
            // A template's argument, or what is counted, stands in several positions with one place.
            *verdicts.entry((rule, place)).or_insert(true) &=
                standing == Standing::Required || standing == Standing::Leading && !chosen.contains(rule);
        }
        Self(verdicts)
    }

    pub(crate) fn contains(&self, rule: RuleId, place: Place) -> bool {
        self.0.get(&(rule, place)) == Some(&true)
    }

    /// For a place that is in one of `rules`, or by a template in several.
    pub(crate) fn contains_among(&self, rules: impl Iterator<Item = RuleId>, place: Place) -> bool {
        rules.filter_map(|rule| self.0.get(&(rule, place))).min() == Some(&true)
    }
}

/// What it means that the input has an element.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Required,
    /// It starts its rule, and decides whatever a call of the rule decides.
    Leading,
    Deciding,
}

/// An alternative of a rule or of a group.
struct Member<'g> {
    elements: &'g [Element],
    /// The positions of those that make up its value, if that is used.
    parts: Vec<usize>,
    /// Whether no value and no action at its end shows that it was taken.
    is_silent: bool,
}

impl Member<'_> {
    fn is_seen(&self, position: usize) -> bool {
        self.elements[position].label.is_some() || self.parts.binary_search(&position).is_ok()
    }
}

struct Survey<'g> {
    grammar: &'g Grammar,
    rule: RuleId,
    tokens: Vec<(RuleId, Place, Standing)>,
    /// The rules of which some call decides something.
    chosen: Vec<RuleId>,
    /// The rules whose calls are `Leading` in each.
    leads_to: Graph<RuleId>,
}

impl<'g> Survey<'g> {
    fn member(&self, elements: &'g [Element], is_value_used: bool) -> Member<'g> {
        let parts = if is_value_used { self.grammar.value_parts(elements) } else { Vec::new() };
        Member { elements, parts, is_silent: !is_value_used }
    }

    /// Goes through alternatives from `start` on. Those that begin alike go together, as if they were factored.
    fn choice(&mut self, members: Vec<Member<'g>>, start: usize, standing: Standing) {
        let sets = self.grammar.sets();
        let is_plain = |element: &Element| element.token().is_some() || element.is_only_guards();
        let is_silent = members.iter().all(|member| member.is_silent && member.elements.iter().all(is_plain));
        let mut pending = vec![(members, start, standing)];
        while let Some((members, position, standing)) = pending.pop() {
            let groups = self.groups(members, position);
            let is_short = |member: &Member<'_>| {
                member.elements[position..]
                    .iter()
                    .filter(|element| !sets.is_nullable(element))
                    .nth(1)
                    .is_none()
            };
            let has_rivals = groups.len() > 1 && !is_silent;
            let short_groups = groups.iter().filter(|group| has_rivals && group.iter().any(is_short)).count();
            for group in groups.into_iter().filter(|group| position < group[0].elements.len()) {
                // Of `"let" Name ";" | "let" Name "=" expr ";"`, the first ends with less than any other.
                let is_closer = position > start && short_groups == 1 && group.iter().any(is_short);
                let standing = if has_rivals && !is_closer { Standing::Deciding } else { standing };
                let is_seen = group.iter().any(|member| member.is_seen(position));
                for member in &group {
                    self.element(&member.elements[position], standing, is_seen);
                }
                let may_be_empty = sets.is_nullable(&group[0].elements[position]);
                pending.push((group, position + 1, if may_be_empty { standing } else { Standing::Required }));
            }
        }
    }

    /// Splits members by their element at `position`.
    fn groups(&self, members: Vec<Member<'g>>, position: usize) -> Vec<Vec<Member<'g>>> {
        if members.len() == 1 {
            return vec![members];
        }
        let (mut groups, mut indices) = (Vec::new(), HashMap::new());
        for member in members {
            let spelling = member.elements.get(position).map(|element| element.spell(self.grammar));
            let index = *indices.entry(spelling).or_insert_with(|| {
                groups.push(Vec::new());
                groups.len() - 1
            });
            groups[index].push(member);
        }
        groups
    }

    fn element(&mut self, element: &'g Element, standing: Standing, is_seen: bool) {
        let is_seen = is_seen || element.label.is_some();
        match &element.kind {
            ElementKind::Token { id, .. } => {
                let is_harmless = !is_seen && self.has_one_form(*id);
                self.tokens.push((
                    self.rule,
                    element.place,
                    if is_harmless { standing } else { Standing::Deciding },
                ));
            }
            ElementKind::Call { rule, .. } if standing == Standing::Deciding => self.chosen.push(*rule),
            ElementKind::Call { rule, .. } if standing == Standing::Leading => {
                self.leads_to[self.rule].push(*rule);
            }
            ElementKind::Group(sequences) => {
                let members =
                    sequences.iter().map(|sequence| self.member(&sequence.elements, is_seen)).collect_vec();
                self.choice(members, 0, standing);
            }
            ElementKind::Optional { body, .. } => self.element(body, Standing::Deciding, is_seen),
            ElementKind::Repeat(repeat) => {
                self.element(&repeat.body, Standing::Deciding, is_seen);
                if let Some(separator) = &repeat.separator {
                    self.element(separator, Standing::Required, false);
                }
            }
            _ => {}
        }
    }

    /// A literal, or a token of the off-side rule.
    fn has_one_form(&self, token: TokenId) -> bool {
        let layout = self.grammar.indentation.as_ref();
        self.grammar.tokens[token].literal.is_some()
            || layout.is_some_and(|layout| [layout.newline, layout.indent, layout.dedent].contains(&token))
    }
}
