//! Checks the uses of `EndOfInput` in rules.
//!
//! It matches again and again, since the input stays at its end. So a parser that comes back to where it was, having
//! matched nothing else, would never stop. Here an element *fits the end* if it can match there: it needs no token.

use super::sets::{Yield, derives, rules_deriving};
use super::{Element, ElementKind, Grammar, Guard, Repeat, RuleId, Sets, TokenId, errors};
use crate::diagnostic::Diagnostics;
use crate::graph::{self, Graph};
use crate::id_set::IdSet;
use crate::index::IdVec;
use crate::lists::CollectVec;
use crate::sources::Place;

/// Reports what could go on for ever at the end of input, and what could never follow it.
pub(super) fn check_ends(grammar: &Grammar, sets: &Sets, diagnostics: &mut Diagnostics) {
    if !grammar.has_end_in_rules() {
        return;
    }
    let fitting = rules_deriving(grammar, &graph::reversed(&grammar.calls()), Yield::Ends);
    let ends = Ends { grammar, sets, fitting };
    ends.check_elements(diagnostics);
    ends.check_recursion(diagnostics);
}

struct Ends<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// The rules that fit the end.
    fitting: IdSet<RuleId>,
}

/// What stands on one side of a call, within its rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Nothing,
    /// It fits the end, and may match `EndOfInput` there.
    End,
    Token,
}

struct Call {
    caller: RuleId,
    target: RuleId,
    place: Place,
    before: Side,
    after: Side,
}

impl Ends<'_> {
    fn side(&self, element: &Element) -> Side {
        if !derives(element, &self.fitting, Yield::Ends) {
            Side::Token
        } else if self.sets.first_of(std::slice::from_ref(element)).contains(TokenId::END) {
            Side::End
        } else {
            Side::Nothing
        }
    }

    fn separator_side(&self, repeat: &Repeat) -> Side {
        repeat.separator.as_ref().map_or(Side::Nothing, |separator| self.side(separator))
    }

    fn check_elements(&self, diagnostics: &mut Diagnostics) {
        for rule in self.grammar.rules.iter() {
            for alternative in &rule.alternatives {
                self.check_sequence(&alternative.elements, diagnostics);
            }
            for element in rule.elements() {
                match &element.kind {
                    ElementKind::Group(choices) => {
                        for choice in choices {
                            self.check_sequence(&choice.elements, diagnostics);
                        }
                    }
                    // One that can be empty has an error of its own.
                    ElementKind::Repeat(repeat)
                        if self.side(&repeat.body).max(self.separator_side(repeat)) == Side::End
                            && !self.sets.repeats_nothing(repeat) =>
                    {
                        let body = repeat.body.spell(self.grammar);
                        diagnostics.push(errors::repetition_at_end(element.place, &body));
                    }
                    _ => {}
                }
            }
        }
    }

    fn check_sequence(&self, elements: &[Element], diagnostics: &mut Diagnostics) {
        let mut rest = elements.iter().skip_while(|element| element.token() != Some(TokenId::END));
        if let Some(end) = rest.next()
            && let Some(later) = rest.find(|element| self.side(element) == Side::Token)
        {
            diagnostics.push(errors::token_after_end(end.place, later.place));
        }
    }

    fn check_recursion(&self, diagnostics: &mut Diagnostics) {
        let mut calls = Vec::new();
        for (caller, rule) in self.grammar.rules.entries() {
            for alternative in &rule.alternatives {
                self.find_calls(caller, &alternative.elements, [Side::Nothing; 2], &mut calls);
            }
        }
        // A parser may go ever deeper before any token, or else wrap what it has in ever more nodes.
        let descending = self.on_cycles(&calls, |_| true, |call| call.before == Side::End);
        let wrapping =
            self.on_cycles(&calls, |call| call.after != Side::Token, |call| call.after == Side::End);
        let mut reported = IdSet::default();
        for call in descending.into_iter().chain(wrapping).filter(|call| reported.insert(call.caller)) {
            diagnostics.push(errors::recursion_at_end(&self.grammar.rules[call.caller], call.place));
        }
    }

    /// The calls that pass the end of input, on cycles of calls that count.
    fn on_cycles<'c>(
        &self,
        calls: &'c [Call],
        counts: impl Fn(&Call) -> bool,
        passes_end: impl Fn(&Call) -> bool,
    ) -> Vec<&'c Call> {
        let mut edges = Graph::filled(Vec::new(), self.grammar.rules.len());
        for call in calls.iter().filter(|call| counts(call)) {
            edges[call.caller].push(call.target);
        }
        let mut component_of = IdVec::<RuleId, usize>::filled(0, edges.len());
        for (index, component) in graph::components(&edges).into_iter().enumerate() {
            for rule in component {
                component_of[rule] = index;
            }
        }
        let is_on_cycle =
            |call: &Call| counts(call) && component_of[call.caller] == component_of[call.target];
        calls.iter().filter(|call| is_on_cycle(call) && passes_end(call)).collect_vec()
    }

    /// Adds the calls that need no token before them. `around` is what stands before and after the sequence.
    fn find_calls(&self, caller: RuleId, elements: &[Element], around: [Side; 2], calls: &mut Vec<Call>) {
        let [mut before, mut after] = around;
        let mut sides: Vec<(Side, Side)> = Vec::new();
        for element in elements.iter().rev() {
            let own = self.side(element);
            sides.push((own, after));
            after = after.max(own);
        }
        for (element, (own, after)) in elements.iter().zip(sides.into_iter().rev()) {
            if before == Side::Token {
                return;
            }
            let mut visit = |inner: &[Element], around| self.find_calls(caller, inner, around, calls);
            match &element.kind {
                &ElementKind::Call { rule: target, .. } => {
                    calls.push(Call { caller, target, place: element.place, before, after });
                }
                // Nothing is wrapped around what a guard has seen.
                &ElementKind::Guard(Guard::Ahead { rule: target, .. }) => {
                    calls.push(Call { caller, target, place: element.place, before, after: Side::Token });
                }
                ElementKind::Group(choices) => {
                    for choice in choices {
                        visit(&choice.elements, [before, after]);
                    }
                }
                ElementKind::Optional { body, .. } => visit(std::slice::from_ref(body), [before, after]),
                ElementKind::Repeat(repeat) => {
                    let trails_end = repeat.may_trail && self.separator_side(repeat) == Side::End;
                    let after_body = if trails_end { after.max(Side::End) } else { after };
                    visit(std::slice::from_ref(&repeat.body), [before, after_body]);
                    visit(repeat.separator.as_slice(), [before.max(self.side(&repeat.body)), after]);
                }
                _ => {}
            }
            before = before.max(own);
        }
    }
}
