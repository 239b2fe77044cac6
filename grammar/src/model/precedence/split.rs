//! Splits an alternative whose operators have several levels, as `e ("+" | "*") e` does, into one for each level.

use std::collections::HashMap;

use super::{Draft, Recursion, Target, TooLarge, is_transparent, token_rules};
use crate::index::IdVec;
use crate::lists::{CollectVec, PushAll};
use crate::model::{Alternative, Element, ElementKind, Grammar, LevelId, Name, Repeat, RuleId, Sequence};
use crate::sources::Place;

pub(super) fn split(grammar: &Grammar, target: Target, draft: &mut Draft) -> Result<(), TooLarge> {
    let (sets, recursion) = (grammar.sets(), &Recursion::new(grammar));
    let mut splitter = Splitter {
        grammar,
        recursion,
        target,
        token_rules: token_rules(grammar),
        draft,
        parts: HashMap::new(),
    };
    // `tail` in `e = e tail` is split before it is copied.
    let (operators, others): (Vec<_>, Vec<_>) =
        grammar.rules.ids().partition(|&rule| recursion.left_recursive.contains(rule));
    for rule in others.into_iter().chain(operators) {
        let mut alternatives = Vec::new();
        for alternative in &grammar.rules[rule].alternatives {
            let elements = &alternative.elements;
            if alternative.prec.is_none()
                && (recursion.has_left_operand(rule, elements)
                    || recursion.has_right_operand(rule, elements, sets))
            {
                alternatives.append(&mut splitter.alternative(rule, alternative)?);
            } else {
                alternatives.push(alternative.clone());
            }
        }
        splitter.draft.rules[rule].alternatives = alternatives;
    }
    Ok(())
}

/// Where some part of an alternative gets its level from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Token(LevelId),
    Prec(Option<LevelId>, Place),
}

/// Something restricted to those of its ways that have one source of a level, or none.
type Parts<T> = Vec<(T, Option<Source>)>;

/// How far the search for an operator's level looks into a rule that is called.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sight {
    /// The call does not stand where an operator does.
    Nothing,
    /// It stands before a right operand, and counts if the rule chooses among tokens.
    Tokens,
    /// It follows a left operand. The `#[prec]` of any rule counts too.
    Prec,
}

struct Splitter<'a> {
    grammar: &'a Grammar,
    recursion: &'a Recursion,
    target: Target,
    token_rules: IdVec<RuleId, Option<u8>>,
    draft: &'a mut Draft,
    parts: HashMap<RuleId, Parts<RuleId>>,
}

impl Splitter<'_> {
    fn alternative(&mut self, rule: RuleId, alternative: &Alternative) -> Result<Vec<Alternative>, TooLarge> {
        let (elements, recursion) = (&alternative.elements, self.recursion);
        let has_left_operand = recursion.has_left_operand(rule, elements);
        let sight = |elements: &[Element], position: usize, is_first: bool| {
            let next = elements[position + 1..].iter().find(|next| !is_transparent(next));
            match next.and_then(Element::called_rule) {
                _ if is_first => Sight::Prec,
                Some(called) if recursion.is_right_operand(rule, called) => Sight::Tokens,
                _ => Sight::Nothing,
            }
        };
        let operator = 1 + elements.iter().skip(1).take_while(|element| element.is_only_guards()).count();
        let forms = if let [before @ .., chain] = &elements[..]
            && has_left_operand
            && before.len() == operator
            && let Some((repeat, round)) = self.chain(rule, chain)
        {
            // The rounds of other levels are left to other matches of the rule.
            let rounds =
                self.sequence(&round.elements, &|position| sight(&round.elements, position, false))?;
            let with_round = |(elements, source)| {
                let kind = ElementKind::Group(vec![Sequence { elements, place: round.place }]);
                let repeat = Repeat { body: Element { kind, ..repeat.body.clone() }, ..repeat.clone() };
                let chain = Element { kind: ElementKind::Repeat(Box::new(repeat)), ..chain.clone() };
                (before.iter().cloned().chain([chain]).collect_vec(), source)
            };
            rounds.into_iter().map(with_round).collect_vec()
        } else {
            self.sequence(elements, &|position| {
                sight(elements, position, has_left_operand && position == operator)
            })?
        };
        let leveled = |(elements, source)| {
            let (level, prec) = match source {
                Some(Source::Token(level)) => (Some(level), None),
                Some(Source::Prec(level, place)) => (level, Some(place)),
                None => (alternative.level, None),
            };
            Alternative { elements, level, prec, ..alternative.clone() }
        };
        let mut forms = forms.into_iter().map(leveled).collect_vec();
        if forms.iter().all(|form| (form.level, form.prec) == (forms[0].level, forms[0].prec)) {
            forms.truncate(1);
            forms[0].elements.clone_from(elements);
        }
        self.draft.is_changed |=
            forms.len() > 1 || (forms[0].level, forms[0].prec) != (alternative.level, None);
        Ok(forms)
    }

    /// The repetition and its body, if the element is like `("+" e)+`.
    fn chain<'e>(&self, rule: RuleId, element: &'e Element) -> Option<(&'e Repeat, &'e Sequence)> {
        let ElementKind::Repeat(repeat) = &element.kind else { return None };
        let ElementKind::Group(rounds) = &repeat.body.kind else { return None };
        let [round] = &rounds[..] else { return None };
        let ends_in_operand = round
            .elements
            .iter()
            .rfind(|last| !last.is_only_guards())
            .and_then(Element::called_rule)
            .is_some_and(|called| self.recursion.is_operand(rule, called));
        (ends_in_operand && repeat.separator.is_none() && self.target != Target::Yacc)
            .then_some((repeat, round))
    }

    /// Splits a sequence at the first element that has a level. Its own tokens come before those of any rule.
    fn sequence(
        &mut self,
        elements: &[Element],
        sight: &dyn Fn(usize) -> Sight,
    ) -> Result<Parts<Vec<Element>>, TooLarge> {
        let own =
            elements.iter().position(|element| self.first_level(std::slice::from_ref(element)).is_some());
        for position in own.map_or(0..elements.len(), |own| own..own + 1) {
            let parts = self.element(&elements[position], sight(position))?;
            if parts.iter().all(|(_, source)| source.is_none()) {
                continue;
            }
            let size = elements.iter().flat_map(Element::descendants).count();
            self.draft.spend(size * (parts.len() - 1), elements[position].place)?;
            let later = self.first_level(&elements[position + 1..]);
            let with_part = |(part, source): (Element, Option<Source>)| {
                let mut elements = elements.to_vec();
                elements[position] = part;
                (elements, source.or(later))
            };
            return Ok(parts.into_iter().map(with_part).collect_vec());
        }
        Ok(vec![(elements.to_vec(), None)])
    }

    fn element(&mut self, element: &Element, sight: Sight) -> Result<Parts<Element>, TooLarge> {
        let with_kind = |kind| Element { label: element.label.clone(), kind, ..*element };
        Ok(match &element.kind {
            ElementKind::Group(sequences) => {
                let mut forms = Vec::new();
                for Sequence { elements, place } in sequences {
                    let is_alone = elements.iter().filter(|inner| !inner.is_only_guards()).count() == 1;
                    let parts =
                        self.sequence(elements, &|_| if is_alone { sight } else { Sight::Nothing })?;
                    forms.push_all(
                        parts
                            .into_iter()
                            .map(|(elements, source)| (Sequence { elements, place: *place }, source)),
                    );
                }
                let part = |(sequences, source)| {
                    (self.keeping_value(element, with_kind(ElementKind::Group(sequences))), source)
                };
                grouped(forms).into_iter().map(part).collect_vec()
            }
            ElementKind::Call { rule, arguments } if self.can_see(*rule, sight) => {
                let call = |(rule, source)| {
                    (with_kind(ElementKind::Call { rule, arguments: arguments.clone() }), source)
                };
                self.rule(*rule)?.into_iter().map(call).collect_vec()
            }
            _ => vec![(element.clone(), self.first_level(std::slice::from_ref(element)))],
        })
    }

    fn can_see(&self, rule: RuleId, sight: Sight) -> bool {
        self.target != Target::Yacc
            && match sight {
                Sight::Nothing => false,
                Sight::Tokens => self.token_rules[rule].is_some(),
                Sight::Prec => !self.recursion.left_recursive.contains(rule),
            }
    }

    /// A copy of the rule for each source of a level among its alternatives.
    fn rule(&mut self, rule: RuleId) -> Result<Parts<RuleId>, TooLarge> {
        if let Some(known) = self.parts.get(&rule) {
            return Ok(known.clone());
        }
        let mut forms = Vec::new();
        for alternative in self.draft.rules[rule].alternatives.clone() {
            if let Some(place) = alternative.prec {
                let source = Source::Prec(alternative.level, place);
                forms.push((alternative, Some(source)));
            } else if self.token_rules[rule].is_some() {
                let parts = self.sequence(&alternative.elements, &|_| Sight::Tokens)?.into_iter();
                forms.push_all(
                    parts.map(|(elements, source)| (Alternative { elements, ..alternative.clone() }, source)),
                );
            } else {
                forms.push((alternative, None));
            }
        }
        let mut parts = Vec::new();
        match grouped(forms) {
            groups if groups.len() == 1 => parts.push((rule, groups[0].1)),
            groups => {
                for (alternatives, source) in groups {
                    parts.push((self.draft.add_copy(rule, alternatives)?, source));
                }
            }
        }
        self.parts.insert(rule, parts.clone());
        Ok(parts)
    }

    fn first_level(&self, elements: &[Element]) -> Option<Source> {
        self.grammar.implied_level(elements).map(Source::Token)
    }

    /// A default value leaves out a group of nothing but literals, unless it has a label. So a part that has lost
    /// all else gets one.
    fn keeping_value(&self, whole: &Element, part: Element) -> Element {
        let label = (self.grammar.carries_value(whole) && part.label.is_none())
            .then(|| Name { text: "__operator".to_owned(), place: part.place });
        Element { label: label.or(part.label), ..part }
    }
}

/// Gathers the forms that have the same source, in the order of the text.
fn grouped<T>(forms: Parts<T>) -> Parts<Vec<T>> {
    let mut groups: Parts<Vec<T>> = Vec::new();
    for (form, source) in forms {
        match groups.iter_mut().find(|(_, known)| *known == source) {
            Some((group, _)) => group.push(form),
            None => groups.push((vec![form], source)),
        }
    }
    groups
}
