//! Gives the alternatives of a left-recursive rule the precedence that ANTLR reads from their order.
//!
//! Each operator gets a level of its own, and no token gets any, so that rules do not affect one another.
//!
//! ```text
//! e : e '*' e | '-' e | e '+' e | N ;
//!
//! precedence { left e_plus; left e_minus; left e_star; }
//! e = #[prec(e_star)] e "*" e | #[prec(e_minus)] "-" e | #[prec(e_plus)] e "+" e | N;
//! ```

use descant_grammar::id_set::IdSet;
use descant_workbench::names::{self, Names};

use super::corners::{Corners, SymbolId};
use crate::antlr::model::{Alternative, Expr, Form, Kind, Level, Rule, is_token_name};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Primary,
    Prefix,
    Infix,
    Postfix,
}

/// Only a call that stands first or last, and by itself, is an operand.
fn shape(alternative: &Alternative, rule: &str) -> Shape {
    let [first, .., last] = alternative.body.parts() else { return Shape::Primary };
    match [first, last].map(|part| part.name() == Some(rule)) {
        [false, false] => Shape::Primary,
        [false, true] => Shape::Prefix,
        [true, true] => Shape::Infix,
        [true, false] => Shape::Postfix,
    }
}

pub(super) fn give_levels(rule: &mut Rule, corners: &Corners<'_>, taken: &mut Names) {
    let name = &rule.name.text;
    let shapes: Vec<Shape> = rule.alternatives.iter().map(|alternative| shape(alternative, name)).collect();
    let has = |wanted: [Shape; 2]| shapes.iter().any(|shape| wanted.contains(shape));
    if !has([Shape::Infix, Shape::Postfix]) || !has([Shape::Infix, Shape::Prefix]) {
        return;
    }
    let ending = corners.ending_with(name);
    for (alternative, &shape) in
        rule.alternatives.iter_mut().zip(&shapes).filter(|it| *it.1 != Shape::Primary)
    {
        let level = taken.unique(&level_name(alternative, name));
        alternative.level = Some(level.clone());
        let is_right_associative = alternative.is_right_associative && shape == Shape::Infix;
        rule.levels.push(Level { name: level, is_right_associative });
        if shape == Shape::Postfix {
            keep_level_from(&mut alternative.body.parts_mut()[1..], &ending, corners);
        }
    }
    rule.levels.reverse();
    put_infix_first(&mut rule.alternatives, &shapes, corners);
}

/// Its label, or else the rule's name and the first token.
fn level_name(alternative: &Alternative, rule: &str) -> String {
    let token = alternative.body.descendants().find_map(|part| match &part.kind {
        Kind::Text { text, .. } => Some(names::for_text(text.as_bytes())),
        _ => part.name().filter(|&name| name != rule).map(str::to_owned),
    });
    let word = token.map(|word| if is_token_name(&word) { names::for_rule(&word) } else { word });
    let label = alternative.label.as_deref().map(names::for_rule).filter(|label| label != "none");
    label.unwrap_or_else(|| names::for_rule(&format!("{rule}_{}", word.as_deref().unwrap_or("operator"))))
}

/// In Descant a level also reaches a last operand inside a group or another rule. In ANTLR that takes all operators.
fn keep_level_from(parts: &mut [Expr], ending: &IdSet<SymbolId>, corners: &Corners<'_>) {
    for part in parts.iter_mut().rev() {
        let is_nullable = corners.are_nullable(std::slice::from_ref(part));
        match &mut part.kind {
            Kind::Name(name) if ending.contains(corners.id(name)) => {
                part.kind = Kind::Form(Form::Whole, vec![part.kind.clone().into()]);
            }
            Kind::Sequence(inner) => keep_level_from(inner, ending, corners),
            _ => part.parts_mut().chunks_mut(1).for_each(|inner| keep_level_from(inner, ending, corners)),
        }
        if !is_nullable {
            break;
        }
    }
}

/// Where two operators fit, ANTLR prefers the infix one. So a postfix one moves behind those that start like it.
fn put_infix_first(alternatives: &mut Vec<Alternative>, shapes: &[Shape], corners: &Corners<'_>) {
    let starts: Vec<_> = alternatives
        .iter()
        .map(|it| corners.first_tokens(it.body.parts().get(1..).unwrap_or_default()))
        .collect();
    let mut ranks: Vec<usize> = (0..shapes.len()).collect();
    for postfix in (0..shapes.len()).filter(|&index| shapes[index] == Shape::Postfix) {
        let must_precede = |&other: &usize| {
            (shapes[other] == Shape::Infix || shapes[other] == Shape::Postfix && other < postfix)
                && !starts[other].intersection(&starts[postfix]).is_empty()
        };
        let latest = (0..shapes.len()).filter(must_precede).map(|other| ranks[other]).max();
        ranks[postfix] = latest.unwrap_or(0).max(postfix);
    }
    let mut ranked: Vec<_> = std::mem::take(alternatives).into_iter().enumerate().collect();
    ranked.sort_by_key(|&(index, _)| (ranks[index], ranks[index] != index));
    alternatives.extend(ranked.into_iter().map(|(_, alternative)| alternative));
}
