//! Writes out a rule's counted repetitions, so that no later stage needs to count.
//!
//! `a{2,4}` becomes `(a a (a (a)?)?)`, which one token decides. Each element's [`Share`] puts the items into one list.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Element, ElementKind, Repeat, Sequence, Share};

use super::errors;
use crate::syntax::ast::Count;

/// What a count must be, in rules and in patterns.
pub(super) fn check(Count { least, most, place }: Count) -> Result<(), Diagnostic> {
    if most.unwrap_or(0).max(least) > limits::REPEAT_COUNT as usize {
        Err(errors::repeat_count_too_large(place))
    } else if most.is_some_and(|most| most < least.max(1)) {
        Err(errors::impossible_count(place))
    } else {
        Ok(())
    }
}

/// About how many elements [`written_out`] makes, if it is within the limits.
pub(super) fn size(repeat: &Repeat, count: Count) -> Result<usize, Diagnostic> {
    check(count)?;
    let (copies, parts) =
        (count.most.unwrap_or(count.least), std::iter::once(&repeat.body).chain(&repeat.separator));
    if copies > limits::RULE_COUNT || copies - count.least > limits::OPTIONAL_ROUNDS {
        return Err(errors::rule_count_too_large(count.place));
    } else if parts.clone().any(|part| depth(part) > limits::NESTING / 2) {
        return Err(errors::count_too_deep(count.place));
    }
    Ok(copies * (2 + parts.flat_map(Element::descendants).count()))
}

fn depth(element: &Element) -> usize {
    1 + element.children().into_iter().map(depth).max().unwrap_or(0)
}

/// `repeat`, with so many items.
pub(super) fn written_out(repeat: &Repeat, Count { least, most, .. }: Count, place: Place) -> ElementKind {
    let rounds = Rounds { repeat, place };
    let Some(most) = most else {
        let mut elements = rounds.items(least.saturating_sub(1));
        elements.extend(repeat.separator.clone());
        let kind = ElementKind::Repeat(Box::new(Repeat { at_least_one: least > 0, ..repeat.clone() }));
        if least <= 1 {
            return kind;
        }
        elements.push(rounds.element(kind, Some(Share::Items)));
        return rounds.group(elements);
    };
    let trailing = repeat.separator.clone().filter(|_| repeat.may_trail);
    let mut rest = trailing.map(|separator| rounds.optional(separator, None));
    for before in (least..most).rev() {
        let mut round = std::iter::once(rounds.item()).chain(rest).collect_vec();
        if let Some(separator) = repeat.separator.clone().filter(|_| before > 0) {
            if repeat.may_trail {
                round = vec![rounds.rest(round)];
            }
            round.insert(0, separator);
        }
        rest = Some(rounds.rest(round));
    }
    rounds.group(rounds.items(least).into_iter().chain(rest).collect_vec())
}

struct Rounds<'a> {
    repeat: &'a Repeat,
    place: Place,
}

impl Rounds<'_> {
    fn item(&self) -> Element {
        Element { share: Some(Share::Item), ..self.repeat.body.clone() }
    }

    /// With separators between them.
    fn items(&self, count: usize) -> Vec<Element> {
        let round =
            |index| self.repeat.separator.clone().filter(|_| index > 0).into_iter().chain([self.item()]);
        (0..count).flat_map(round).collect_vec()
    }

    /// An option for `elements`. A predicate that starts them moves out to where it decides the option.
    fn rest(&self, mut elements: Vec<Element>) -> Element {
        if let ElementKind::Group(sequences) = &mut elements[0].kind
            && let [only] = &mut sequences[..]
            && let Some(ElementKind::Predicate(_)) = only.elements.first().map(|first| &first.kind)
        {
            let predicate = only.elements.remove(0);
            elements.insert(0, predicate);
        }
        self.optional(self.element(self.group(elements), None), Some(Share::Rest))
    }

    fn optional(&self, body: Element, share: Option<Share>) -> Element {
        self.element(ElementKind::Optional { body: Box::new(body), is_greedy: self.repeat.is_greedy }, share)
    }

    fn group(&self, elements: Vec<Element>) -> ElementKind {
        ElementKind::Group(vec![Sequence { elements, place: self.place }])
    }

    fn element(&self, kind: ElementKind, share: Option<Share>) -> Element {
        Element { share, ..Element::new(kind, self.place) }
    }
}
