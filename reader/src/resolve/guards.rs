//! Makes the guards of a rule: an element for each attribute about a gap, and a rule for what `&a` or `!a` looks for.

use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Alternative, Element, ElementKind, Guard, Rule, Sequence, TokenId, TokenSet};

use super::attributes::Attributes;
use super::templates::{Instance, abridged, write_structure};
use super::{Resolver, errors};
use crate::syntax::ast::{Expression, ExpressionKind};

/// The most characters of a guard that the name of its rule shows.
const LONGEST_NAME: usize = 200;

impl<'a> Resolver<'a> {
    /// The guards that stand before an element with these attributes.
    pub(super) fn gap_guards(
        &mut self,
        attributes: &Attributes<'a>,
        instance: &Instance<'a>,
    ) -> Vec<Element> {
        let gaps =
            [("adjacent", Guard::Adjacent), ("same_line", Guard::SameLine), ("new_line", Guard::NewLine)];
        let guard =
            |(name, guard)| Some(Element::new(ElementKind::Guard(guard), attributes.get(name)?.place));
        let guards = gaps.into_iter().filter_map(guard).collect_vec();
        if let [other, .., last] = &guards[..]
            && attributes.has("new_line")
        {
            self.diagnostics.push(errors::contrary_gaps(last.place, other.place));
        }
        self.count_elements(guards.len(), instance);
        guards
    }

    /// `&body` or `!body`. Equal bodies share a rule.
    pub(super) fn guard_ahead(
        &mut self,
        body: &'a Expression,
        is_negative: bool,
        instance: &Instance<'a>,
    ) -> Guard {
        if let ExpressionKind::Optional(_) | ExpressionKind::Repeat { at_least_one: false, .. } = body.kind {
            self.diagnostics.push(errors::guard_of_nothing(body.place, is_negative));
        }
        let mut element = self.element(body, instance);
        self.reduce_to_syntax(&mut element, body.place);
        // Without it, decisions that the guard would settle look like conflicts.
        self.grammar.lacks_annotations |=
            element.descendants().any(|inner| inner.token() == Some(TokenId::ERROR));
        let mut key = String::new();
        write_structure(&element, &mut key);
        let rule = if let Some(&known) = self.guards.get(&key) {
            known
        } else {
            let rule = guard_rule(abridged(element.spell(&self.grammar), LONGEST_NAME), element);
            let rule = self.grammar.rules.push(rule);
            self.guards.insert(key, rule);
            rule
        };
        Guard::Ahead { rule, is_negative }
    }

    /// Removes labels and Rust. They are mistakes in the guard's own text, but a template's argument may bring them.
    fn reduce_to_syntax(&mut self, element: &mut Element, guard: Place) {
        let is_written_here = |place: Place| {
            place.file == guard.file
                && guard.span.start <= place.span.start
                && place.span.end <= guard.span.end
        };
        if let Some(label) = element.label.take().filter(|label| is_written_here(label.place)) {
            self.diagnostics.push(errors::label_in_guard(label.place));
        }
        let nothing = ElementKind::Group(vec![Sequence { elements: Vec::new(), place: element.place }]);
        match &mut element.kind {
            ElementKind::Token { .. } | ElementKind::Guard(_) => {}
            ElementKind::Call { arguments, .. } => arguments.clear(),
            ElementKind::Group(sequences) => {
                for Sequence { elements, .. } in sequences {
                    for inner in elements.iter_mut() {
                        self.reduce_to_syntax(inner, guard);
                    }
                    elements.retain(|inner| !inner.is_empty_group());
                }
            }
            ElementKind::Optional { body, .. } => self.reduce_to_syntax(body, guard),
            ElementKind::Repeat(repeat) => {
                for inner in std::iter::once(&mut repeat.body).chain(&mut repeat.separator) {
                    self.reduce_to_syntax(inner, guard);
                }
            }
            ElementKind::Action(action) => {
                if is_written_here(action.place) {
                    self.diagnostics.push(errors::action_in_guard(element.place));
                }
                element.kind = nothing;
            }
            ElementKind::Predicate(_) => {
                self.diagnostics.push(errors::predicate_in_guard(element.place, guard));
                self.grammar.lacks_annotations = true;
                element.kind = nothing;
            }
        }
    }
}

fn guard_rule(name: String, body: Element) -> Rule {
    let place = body.place;
    let sequences = match body.kind {
        ElementKind::Group(sequences) => sequences,
        _ => vec![Sequence { elements: vec![body], place }],
    };
    let alternative = |Sequence { elements, place }| Alternative {
        elements,
        action: None,
        node: None,
        level: None,
        prec: None,
        long_operators: TokenSet::default(),
        place,
    };
    Rule {
        name,
        base_name: "guard".to_owned(),
        place,
        docs: Vec::new(),
        description: None,
        is_entry: false,
        is_inline: true,
        is_greedy: false,
        is_ordered: true,
        is_guard: true,
        is_one_token: false,
        stand_in: None,
        parameters: Vec::new(),
        value_type: None,
        alternatives: sequences.into_iter().map(alternative).collect_vec(),
        original: None,
        ends_operand_of: None,
        further_operands: Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use descant_grammar::{Element, Grammar, Method, RuleId, ValueType};

    use crate::testing::grammar;

    /// The alternatives of the first rule.
    fn spelled(grammar: &Grammar) -> String {
        let alternatives = grammar.rules[RuleId(0)].alternatives.iter();
        alternatives
            .map(|it| Element::spell_all(&it.elements, grammar))
            .collect::<Vec<_>>()
            .join(" | ")
            .replace('"', "")
    }

    #[test]
    fn a_guard_stands_before_its_element_and_takes_all_suffixes() {
        for (written, expected) in [
            ("#[same_line] 'a'? 'b'", "#[same_line] a? b"),
            ("(#[same_line] 'a')? 'b'", "(#[same_line] a)? b"),
            ("x:#[adjacent] #[same_line] 'a' #[new_line] ()", "#[adjacent] #[same_line] a #[new_line] ()"),
            ("'a'+ % #[adjacent] ','", "a+ % (#[adjacent] ,)"),
            ("!'a'+ % ',' (&'b')? &!'c'+ !'d'{2}", "!a+ % , (&b)? &!c+ !(d d)"),
            ("&{ true } !()", "&{...} !()"),
        ] {
            assert_eq!(spelled(&grammar(&format!("pub s = {};", written.replace('\'', "\"")))), expected);
        }
    }

    #[test]
    fn equal_bodies_share_a_rule_that_is_reachable_but_starts_nothing() {
        let grammar = grammar(r#"pub s = !(x | "b") t<x>; t<P> = &(P | "b") "c"; x = "a";"#);
        let guards: Vec<_> = grammar.rules.entries().filter(|(_, rule)| rule.is_guard).collect();
        let [(id, rule)] = guards[..] else { panic!("{guards:?}") };
        assert!(rule.alternatives.len() == 2 && rule.is_ordered && grammar.sets().reachable.contains(id));
        assert_eq!(grammar.spell(grammar.sets().first[RuleId(0)].iter()), r#""c""#);
    }

    #[test]
    fn guards_do_not_count_in_values() {
        let grammar = grammar(r#"pub s = t<#[same_line] ()>; t<G> = (!"a" G "b");"#);
        let instance = grammar.rules.iter().find(|rule| rule.base_name == "t").unwrap();
        assert_eq!(grammar.sequence_type(&instance.alternatives[0].elements), ValueType::Lexeme);
    }

    #[test]
    fn an_ordered_argument_makes_an_instance_of_its_own() {
        let grammar = grammar(r#"pub s = t<#[ordered] ("a"?)> t<("a"?)>; t<X> = X;"#);
        let is_ordered = grammar.rules.iter().map(|rule| rule.elements().any(|element| element.is_ordered));
        assert_eq!(is_ordered.collect::<Vec<_>>(), [false, true, false]);
    }

    #[test]
    fn guards_hide_no_operator() {
        let levels = |operator: &str| {
            let text = format!(
                r#"precedence {{ left "+"; left "*"; }} pub e = {operator} | "x"; sign = "+" | "*";"#
            );
            let written = grammar(&text);
            let alternatives = &written.specialized(Method::Ll).rules[RuleId(0)].alternatives;
            alternatives.iter().map(|it| it.level.map(|level| level.0)).collect::<Vec<_>>()
        };
        for operator in [
            r#"e #[same_line] sign !"+" e"#,
            "e (#[same_line] sign) e",
            r#"e !"x" #[ordered] ("+" | "*") e"#,
            r#"e #[same_line] (("+" | "*") e)+"#,
        ] {
            assert_eq!(levels(operator), [Some(0), Some(1), None], "{operator}");
        }
    }
}
