//! Makes a rule of a group, option or repetition that starts an alternative and belongs in a [family](super::families).
//!
//! ```text
//! as written                     lifted
//! e = (e | f) "x" | "y";         e = e' "x" | "y";      e' = e | f;
//! l = (l ",")? "n";              l = l' "n";            l' = l'' | ;      l'' = l ",";
//! v = x+ % ",";                  v = v';                v' = x ("," x+ % ",")?;
//! ```
//!
//! The new rules make no node and have the element's value. After this, only calls start the alternatives of a family.

use std::collections::{HashMap, HashSet};

use descant_runtime::Span;
use proc_macro2::TokenStream;
use quote::quote;

use super::{
    Alternative, Element, ElementKind, Families, Grammar, Name, Repeat, Rule, RuleId, Rust, Sequence, Share,
    TokenSet,
};
use crate::graph;
use crate::id_set::IdSet;
use crate::index::IdVec;
use crate::limits;
use crate::lists::{CollectVec, PushAll};
use crate::sources::Place;

type Rules = IdVec<RuleId, Rule>;

/// The grammar's rules and the new ones. `None` if nothing changes.
pub(super) fn lift(grammar: &Grammar) -> Option<Rules> {
    let corners = &grammar.sets().left_corners;
    let cycles = graph::cyclic_components(corners);
    let recursive = graph::reachable(&graph::reversed(corners), cycles.iter().flatten().copied());
    let moved = with_constants_moved(grammar, &cycles);
    let rules = moved.as_ref().unwrap_or(&grammar.rules);
    let mut candidates = Vec::new();
    for (id, rule) in rules.entries() {
        let is_wanted = |&index: &usize| is_liftable(&rule.alternatives[index], &recursive);
        candidates.push_all((0..rule.alternatives.len()).filter(is_wanted).map(|index| (id, index)));
    }
    if candidates.is_empty() {
        return moved;
    }
    // Which of them a family needs shows only once all are lifted.
    let lifted = |alternatives: &[(RuleId, usize)], is_trial| {
        let draft = Grammar { rules: rules.clone(), tokens: grammar.tokens.clone(), ..Grammar::default() };
        let mut lifter = Lifter { draft, recursive: &recursive, is_trial };
        for of_one_rule in alternatives.chunk_by(|one, other| one.0 == other.0) {
            lifter.lift(of_one_rule[0].0, of_one_rule.iter().map(|&(_, index)| index));
        }
        lifter.draft.rules
    };
    let trial = lifted(&candidates, true);
    let needed = needed_rules(grammar, &trial);
    candidates.retain(|&(rule, index)| {
        trial[rule].alternatives[index].leader().is_some_and(|it| needed.contains(it))
    });
    if candidates.is_empty() { moved } else { Some(lifted(&candidates, false)) }
}

/// The rules in families of several, and the new rules that lead down to one.
fn needed_rules(grammar: &Grammar, trial: &Rules) -> IdSet<RuleId> {
    let (families, mut needed) = (Families::new(trial, &grammar.sets().nullable), IdSet::default());
    let mut size = 0;
    for rule in trial.ids().filter(|&rule| families.cycle(rule)[0] == rule) {
        let family = families.family(rule);
        if family.len() > 1 && size <= limits::FAMILY_ELEMENTS {
            size += family.len();
            needed.union_with(&family.into_iter().collect());
        }
    }
    // An inner element's rule comes after that of the element around it.
    let is_new = |rule: RuleId| rule.0 as usize >= grammar.rules.len();
    for rule in trial.ids().rev().filter(|&rule| is_new(rule)) {
        let mut leaders = trial[rule].alternatives.iter().filter_map(Alternative::leader);
        if leaders.any(|leader| is_new(leader) && needed.contains(leader)) {
            needed.insert(rule);
        }
    }
    needed
}

/// Moves a template's "true" or "false" behind the left-recursive call that it would hide, as in `In e<In> "in" e<In>`.
fn with_constants_moved(grammar: &Grammar, cycles: &[Vec<RuleId>]) -> Option<Rules> {
    let mut rules = None;
    for cycle in cycles {
        let members: IdSet<RuleId> = cycle.iter().copied().collect();
        for &rule in cycle {
            for (index, Alternative { elements, .. }) in grammar.rules[rule].alternatives.iter().enumerate() {
                let count = elements.iter().take_while(|element| is_constant(grammar, element)).count();
                if count > 0 && elements.get(count).is_some_and(|next| is_led_by(next, &members)) {
                    let rules = rules.get_or_insert_with(|| grammar.rules.clone());
                    rules[rule].alternatives[index].elements[..=count].rotate_right(1);
                }
            }
        }
    }
    rules
}

/// Whether an element leaves no trace, and holds either everywhere or nowhere: `!()`, or an inline rule of only that.
fn is_constant(grammar: &Grammar, element: &Element) -> bool {
    let is_empty = |rule: RuleId| grammar.rules[rule].elements().all(Element::is_empty_group);
    let is_fixed = |element: &Element| {
        element.is_only_guards()
            && element
                .descendants()
                .all(|inner| inner.guard().is_none() || inner.guard_rule().is_some_and(is_empty))
    };
    let is_fixed_rule = |rule: &Rule| {
        let is_silent = rule.value_type.is_none() && !rule.has_code() && element.label.is_none();
        is_silent && rule.alternatives.iter().all(|it| it.node.is_none() && it.elements.iter().all(is_fixed))
    };
    is_fixed(element) || element.called_rule().is_some_and(|rule| is_fixed_rule(&grammar.rules[rule]))
}

fn is_liftable(alternative: &Alternative, recursive: &IdSet<RuleId>) -> bool {
    alternative
        .elements
        .first()
        .is_some_and(|first| first.called_rule().is_none() && is_led_by(first, recursive))
}

/// Whether a call of one of `rules` can be the very first thing in an element.
fn is_led_by(element: &Element, rules: &IdSet<RuleId>) -> bool {
    match &element.kind {
        ElementKind::Call { rule, .. } => rules.contains(*rule),
        ElementKind::Group(sequences) => {
            sequences.iter().filter_map(|it| it.elements.first()).any(|first| is_led_by(first, rules))
        }
        ElementKind::Optional { body, .. } => is_led_by(body, rules),
        ElementKind::Repeat(repeat) => is_led_by(&repeat.body, rules),
        _ => false,
    }
}

struct Lifter<'a> {
    /// Only its tokens and rules are there.
    draft: Grammar,
    /// The rules that can start with a left-recursive one.
    recursive: &'a IdSet<RuleId>,
    /// Whether elements count as equal if they are spelled alike, whatever their values.
    is_trial: bool,
}

impl Lifter<'_> {
    /// Lifts the first elements of some alternatives. Equal ones share their rule, so that they are still factored.
    fn lift(&mut self, rule: RuleId, indices: impl Iterator<Item = usize>) {
        let describe = |index: usize| {
            let outer = &self.draft.rules[rule].alternatives[index];
            (index, self.signature(outer), self.wants_value(rule, outer))
        };
        let firsts = indices.map(describe).collect_vec();
        let valued: HashSet<&String> =
            firsts.iter().filter(|it| it.2 == Some(true)).map(|it| &it.1).collect();
        let mut known = HashMap::new();
        for (index, signature, wants_value) in &firsts {
            let has_value = !self.is_trial && wants_value.unwrap_or_else(|| valued.contains(signature));
            let lifted = *known.entry((signature, has_value)).or_insert_with(|| {
                let new = self.rule_of(rule, &self.draft.rules[rule].alternatives[*index], has_value);
                let is_wanted = |&inner: &usize| is_liftable(&new.alternatives[inner], self.recursive);
                let inner = (0..new.alternatives.len()).filter(is_wanted).collect_vec();
                let lifted = self.draft.rules.push(new);
                self.lift(lifted, inner.into_iter());
                lifted
            });
            self.draft.rules[rule].alternatives[*index].elements[0].kind =
                ElementKind::Call { rule: lifted, arguments: Vec::new() };
        }
    }

    /// Whether the first element of `outer` must have a value, or must not. A default value would take one in.
    fn wants_value(&self, rule: RuleId, outer: &Alternative) -> Option<bool> {
        if self.draft.rules[rule].value_type.is_some() && outer.action.is_none() {
            return Some(self.draft.value_parts(&outer.elements).contains(&0));
        }
        outer.elements[0].label.as_ref().filter(|label| outer.mentions(&label.text)).map(|_| true)
    }

    /// A text that is equal for first elements that can share a rule.
    fn signature(&self, outer: &Alternative) -> String {
        let element = &outer.elements[0];
        let spelling = element.spell(&self.draft);
        if self.is_trial {
            return spelling;
        }
        let details = |inner: &Element| {
            let flag = match &inner.kind {
                ElementKind::Token { is_literal, .. } => *is_literal,
                ElementKind::Optional { is_greedy, .. } => *is_greedy,
                ElementKind::Repeat(repeat) => repeat.is_greedy,
                _ => false,
            };
            let is_labelled = inner.label.is_some() && !std::ptr::eq(inner, element);
            (flag, is_labelled, inner.share, inner.is_ordered, inner.rust().first().map(|rust| rust.place))
        };
        let details = element.descendants().map(details).collect_vec();
        format!("{spelling} {:?} {details:?}", outer.prec.and(outer.level))
    }

    /// The rule for the first element of `outer`, which is an alternative of `rule`.
    fn rule_of(&self, rule: RuleId, outer: &Alternative, has_value: bool) -> Rule {
        let (model, element) = (&self.draft.rules[rule], &outer.elements[0]);
        let rust = |tokens| has_value.then_some(Rust { tokens, place: element.place });
        let alternative = |(Sequence { mut elements, place }, action): Form| {
            if !has_value {
                for inner in &mut elements {
                    inner.share = None;
                }
            }
            Alternative {
                action: action.and_then(rust),
                node: None,
                level: if outer.prec.is_some() { outer.level } else { self.draft.implied_level(&elements) },
                prec: outer.prec,
                long_operators: TokenSet::default(),
                elements,
                place,
            }
        };
        let is_greedy = match &element.kind {
            ElementKind::Optional { is_greedy, .. } => *is_greedy,
            ElementKind::Repeat(repeat) => repeat.is_greedy,
            _ => false,
        };
        Rule {
            name: element.spell(&self.draft),
            base_name: model.base_name.clone(),
            place: element.place,
            docs: Vec::new(),
            description: None,
            is_entry: false,
            is_inline: true,
            is_greedy: model.is_greedy || is_greedy,
            is_ordered: model.is_ordered || element.is_ordered,
            is_guard: model.is_guard,
            is_one_token: false,
            // No family with parameters is parsed as one, so these only tell that this rule may not join.
            parameters: model.parameters.clone(),
            value_type: rust(self.draft.value_type(element).to_rust(&self.draft)),
            stand_in: None,
            alternatives: forms(element).into_iter().map(alternative).collect_vec(),
            original: model.original.or(Some(rule)),
            ends_operand_of: None,
            further_operands: Vec::new(),
        }
    }
}

/// A way to match an element, and the block for its value if the default will not do.
type Form = (Sequence, Option<TokenStream>);

fn forms(element: &Element) -> Vec<Form> {
    let place = element.place;
    let form = |elements, action| (Sequence { elements, place }, action);
    match &element.kind {
        ElementKind::Optional { body, .. } => {
            // A macro gives a label the hygiene of the token at its place, and this one has none.
            let nowhere = Place { span: Span::new(u32::MAX, u32::MAX), ..place };
            let label = Some(Name { text: "__present".to_owned(), place: nowhere });
            vec![
                form(vec![Element { label, ..(**body).clone() }], Some(quote!({ __rt::Some(__present) }))),
                form(Vec::new(), Some(quote!({ __rt::None }))),
            ]
        }
        ElementKind::Repeat(repeat) => {
            let first = Element { share: Some(Share::Item), ..repeat.body.clone() };
            let empty = form(Vec::new(), Some(quote!({ __rt::Vec::new() })));
            let some = form(vec![first, further_items(repeat, place)], None);
            std::iter::once(some).chain((!repeat.at_least_one).then_some(empty)).collect_vec()
        }
        ElementKind::Group(sequences) => {
            sequences.iter().map(|sequence| (sequence.clone(), None)).collect_vec()
        }
        _ => vec![form(vec![element.clone()], None)],
    }
}

/// What follows the first item of a repetition.
fn further_items(repeat: &Repeat, place: Place) -> Element {
    let shared = |share, kind| Element { share: Some(share), ..Element::new(kind, place) };
    let at_least_one = repeat.separator.is_some() && !repeat.may_trail;
    let items =
        shared(Share::Items, ElementKind::Repeat(Box::new(Repeat { at_least_one, ..repeat.clone() })));
    let Some(separator) = &repeat.separator else { return items };
    // A predicate that starts the separator must stay first, where it decides.
    let mut elements = match &separator.kind {
        ElementKind::Group(sequences) if sequences.len() == 1 => sequences[0].elements.clone(),
        _ => vec![separator.clone()],
    };
    for element in &mut elements {
        element.share = None;
    }
    elements.push(items);
    let body = Box::new(Element::new(ElementKind::Group(vec![Sequence { elements, place }]), place));
    shared(Share::Rest, ElementKind::Optional { body, is_greedy: repeat.is_greedy })
}
