//! Specialises a grammar for a parser, so that each alternative has one precedence level wherever it is used.
//!
//! The parsers know only the level of an alternative and that of a token. Grammars say more than that:
//!
//! ```text
//! as written                                   specialised
//! e = e sign e | not | N;                      e = e sign' e | e sign'' e | not' | N;
//! sign = "+" | "*";                            sign' = "+";   sign'' = "*";
//! not = "!" e;                                 not' = "!" e;  where `e` is an operand of the level of "!"
//! ```
//!
//! `split` makes the first kind of copy, and `reach` the second. Copies make the nodes and run the actions of their
//! originals, and every rule keeps its number. Most grammars need no copy, and are their own specialisation.
//! For recursive descent, [`guard_ends`] comes before them, and [`lifting`] between the two.

mod checks;
mod operands;
mod operators;
mod reach;
mod split;

use std::cell::OnceCell;

pub use checks::check_precedence;

use super::{
    Alternative, Element, ElementKind, Grammar, LevelId, Method, Rule, RuleId, Sets, TokenId, guard_ends,
    lifting,
};
use crate::diagnostic::{Diagnostics, Severity};
use crate::graph::{self, Graph};
use crate::id_set::IdSet;
use crate::index::IdVec;
use crate::limits;
use crate::sources::Place;

/// What the specialised grammar is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    /// A rule function must be told whether it ends an operand, which an LR state knows by itself.
    TopDown,
    /// The same, for methods that take left recursion in any form.
    General,
    BottomUp,
    /// A grammar with `#![expect]` must keep the conflicts and the choices that yacc would find.
    Yacc,
}

/// The specialisation for each [`Target`], once it has been asked for.
pub(super) type Specializations = [OnceCell<Outcome>; 4];

/// `None` if the grammar is its own specialisation.
type Outcome = Result<Option<Box<Grammar>>, TooLarge>;

/// The place of the rule at which the copies passed their limit.
#[derive(Clone, Copy, Debug)]
pub(super) struct TooLarge(Place);

impl Grammar {
    /// The grammar from which a parser of this method is made.
    pub fn specialized(&self, method: Method) -> &Self {
        self.specialized_for(self.target(method))
    }

    /// Whether precedence says more than yacc's would, with the LR methods and no `#![expect]`: whether it reaches into
    /// rules or operators of several tokens, or there is a warning about a level that counts on one side only.
    pub fn departs_from_yacc(&self) -> bool {
        let mut diagnostics = Diagnostics::default();
        checks::check_for(self, Target::BottomUp, &mut diagnostics);
        matches!(self.specialization_for(Target::BottomUp), Ok(Some(_)))
            || !diagnostics.sorted(Severity::Warning).is_empty()
    }

    /// As for `ll`, with a copy of a rule for each of its uses in an operand, but with no rules for groups.
    pub fn specialized_for_general_methods(&self) -> &Self {
        self.specialized_for(Target::General)
    }

    fn specialized_for(&self, target: Target) -> &Self {
        self.specialization_for(target).as_ref().ok().and_then(Option::as_deref).unwrap_or(self)
    }

    fn target(&self, method: Method) -> Target {
        match method {
            Method::Ll => Target::TopDown,
            _ if self.settings.expect.is_some() => Target::Yacc,
            _ => Target::BottomUp,
        }
    }

    fn specialization_for(&self, target: Target) -> &Outcome {
        self.cache.specializations[target as usize].get_or_init(|| {
            let Some(rules) = (target == Target::TopDown).then(|| guard_ends::copy(self)).flatten() else {
                return specialize(self, target);
            };
            let with_copies = Box::new(Grammar { rules, ..self.clone() });
            Ok(specialize(&with_copies, target)?.or(Some(with_copies)))
        })
    }

    /// The level with which `token`, after the left operand of `alternative`, competes for that operand.
    pub fn operator_level(&self, alternative: &Alternative, token: TokenId) -> Option<LevelId> {
        self.tokens[token].level.filter(|_| !alternative.long_operators.contains(token)).or(alternative.level)
    }
}

fn specialize(grammar: &Grammar, target: Target) -> Outcome {
    let with_rules = |rules| Box::new(Grammar { rules, ..grammar.clone() });
    let lifted = |grammar: &Grammar| (target == Target::TopDown).then(|| lifting::lift(grammar)).flatten();
    if grammar.levels.is_empty() {
        return Ok(lifted(grammar).map(with_rules));
    }
    let mut draft = Draft { rules: grammar.rules.clone(), is_changed: false, copies: 0, elements: 0 };
    split::split(grammar, target, &mut draft)?;
    let mut earlier = std::mem::take(&mut draft.is_changed).then(|| with_rules(draft.rules.clone()));
    if let Some(rules) = lifted(earlier.as_deref().unwrap_or(grammar)) {
        draft.rules.clone_from(&rules);
        earlier = Some(with_rules(rules));
    }
    if target != Target::Yacc {
        let grammar = earlier.as_deref().unwrap_or(grammar);
        let recursion = Recursion::new(grammar);
        for (rule, operands) in recursion.further_operands.entries().filter(|(_, it)| !it.is_empty()) {
            draft.rules[rule].further_operands.clone_from(operands);
            draft.is_changed |= target != Target::BottomUp;
        }
        operators::mark(grammar, &recursion, &mut draft);
        reach::reach(grammar, &recursion, target, &mut draft)?;
    }
    Ok(if draft.is_changed { Some(with_rules(draft.rules)) } else { earlier })
}

/// The rules of a specialisation in the making.
struct Draft {
    rules: IdVec<RuleId, Rule>,
    is_changed: bool,
    /// The rules and the elements that have been copied.
    copies: usize,
    elements: usize,
}

impl Draft {
    fn add_copy(&mut self, original: RuleId, alternatives: Vec<Alternative>) -> Result<RuleId, TooLarge> {
        let model = &self.rules[original];
        let copy = Rule {
            alternatives,
            is_entry: false,
            original: model.original.or(Some(original)),
            ..model.clone()
        };
        self.copies += 1;
        self.spend(self.rules[original].elements().count(), copy.place)?;
        Ok(self.rules.push(copy))
    }

    fn spend(&mut self, elements: usize, place: Place) -> Result<(), TooLarge> {
        self.elements += elements;
        let fits = self.elements <= limits::ELEMENTS && self.copies <= limits::TEMPLATE_INSTANCES;
        if fits { Ok(()) } else { Err(TooLarge(place)) }
    }
}

/// Which rules start with one another, and which end with one another. Operators occur only among those.
struct Recursion {
    /// Each rule's strongly connected component in the graph of left corners.
    start_component: IdVec<RuleId, usize>,
    left_recursive: IdSet<RuleId>,
    /// Each rule's component in the graph of final calls, if a left-recursive rule is in it.
    end_component: IdVec<RuleId, Option<usize>>,
    /// See [`Rule::further_operands`].
    further_operands: Graph<RuleId>,
}

impl Recursion {
    fn new(grammar: &Grammar) -> Self {
        let sets = grammar.sets();
        let mut ends = Graph::filled(Vec::new(), grammar.rules.len());
        for (id, rule) in grammar.rules.entries() {
            for alternative in &rule.alternatives {
                ends[id].extend(sets.final_calls(&alternative.elements));
            }
        }
        let mut start_component = IdVec::filled(0, ends.len());
        for (index, component) in graph::components(&sets.left_corners).into_iter().enumerate() {
            for rule in component {
                start_component[rule] = index;
            }
        }
        let left_recursive: IdSet<RuleId> =
            graph::cyclic_components(&sets.left_corners).into_iter().flatten().collect();
        let further_operands = operands::further_operands(grammar, &left_recursive);
        // An operand of another cycle leads back as well, by leaving its operators to the caller.
        for (rule, operands) in further_operands.entries() {
            for &operand in operands {
                ends[operand].push(rule);
            }
        }
        let mut end_component = IdVec::filled(None, ends.len());
        for (index, component) in graph::components(&ends).into_iter().enumerate() {
            if component.iter().any(|&rule| left_recursive.contains(rule)) {
                for rule in component {
                    end_component[rule] = Some(index);
                }
            }
        }
        Self { start_component, left_recursive, end_component, further_operands }
    }

    /// Whether a call at the end of the left-recursive `rule` is itself a right operand.
    fn is_operand(&self, rule: RuleId, called: RuleId) -> bool {
        called == rule || self.further_operands[rule].contains(&called)
    }

    /// Whether the first of `elements` leads back to `rule`, as in `e "+" ...`.
    fn has_left_operand(&self, rule: RuleId, elements: &[Element]) -> bool {
        let first = elements.first().and_then(Element::called_rule);
        first.is_some_and(|first| self.start_component[first] == self.start_component[rule])
    }

    /// Whether a call at the end of `rule` leads back to it through a left-recursive rule, as in `... "+" e`.
    fn is_right_operand(&self, rule: RuleId, called: RuleId) -> bool {
        self.end_component[rule].is_some() && self.end_component[rule] == self.end_component[called]
    }

    fn has_right_operand(&self, rule: RuleId, elements: &[Element], sets: &Sets) -> bool {
        sets.final_calls(elements).into_iter().any(|called| self.is_right_operand(rule, called))
    }
}

/// Whether an element is neither an operator nor an operand, and may stand between them.
fn is_transparent(element: &Element) -> bool {
    matches!(element.kind, ElementKind::Action(_)) || element.is_only_guards()
}

/// For each rule that is a few choices among tokens, how deep its calls of other such rules go.
fn token_rules(grammar: &Grammar) -> IdVec<RuleId, Option<u8>> {
    /// Far more than any table of operators needs. It bounds the recursion of those who look inside.
    const DEEPEST: u8 = 8;
    let mut depths = IdVec::filled(None, grammar.rules.len());
    for rule in graph::components(&grammar.calls()).into_iter().flatten() {
        let depth = grammar.rules[rule].elements().try_fold(0, |depth: u8, element| match &element.kind {
            ElementKind::Repeat(_) => None,
            _ => element.called_rule().map_or(Some(depth), |called| Some(depth.max(depths[called]? + 1))),
        });
        depths[rule] = depth.filter(|&depth| depth <= DEEPEST);
    }
    depths
}
