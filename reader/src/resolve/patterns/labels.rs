//! Cuts the closer of an `until` at the labels of its opener.
//!
//! While a closer is lowered, each label stands in its regex as a *placeholder*: a capture with an anchor in it,
//! which no user's regex can hold.

use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Pattern, Way};
use regex_syntax::hir::{Capture, Hir, HirKind, Look};

/// Regular parts that each end in a label, and the regular rest.
type Row = (Vec<(Hir, usize)>, Hir);

pub(super) fn placeholder(label: usize) -> Hir {
    // Without the literal it could match only the empty text, and its repetitions would be simplified away.
    let sub = Box::new(Hir::concat(vec![Hir::look(Look::Start), Hir::literal(*b"?")]));
    Hir::capture(Capture { index: label as u32, name: None, sub })
}

pub(super) fn has_label(regex: &Hir) -> bool {
    regex.properties().look_set().contains(Look::Start)
}

/// `None` if a label is repeated without a bound, or there are too many parts.
pub(super) fn ways(patterns: Vec<Pattern>) -> Option<Vec<Way>> {
    let (mut ways, mut plain) = (Vec::new(), Vec::new());
    for pattern in patterns {
        for (labelled, regex) in rows(&pattern.regex)? {
            let last = Pattern { look_aheads: pattern.look_aheads.clone(), ..Pattern::new(regex) };
            if labelled.is_empty() { plain.push(last) } else { ways.push(Way { labelled, last: vec![last] }) }
        }
    }
    ways.extend((!plain.is_empty()).then(|| Way { labelled: Vec::new(), last: plain }));
    (ways.iter().map(|way| way.labelled.len()).sum::<usize>() <= limits::CLOSER_LABELS).then_some(ways)
}

fn rows(regex: &Hir) -> Option<Vec<Row>> {
    let nothing = || vec![(Vec::new(), Hir::empty())];
    match regex.kind() {
        _ if !has_label(regex) => Some(vec![(Vec::new(), regex.clone())]),
        HirKind::Capture(label) => Some(vec![(vec![(Hir::empty(), label.index as usize)], Hir::empty())]),
        HirKind::Concat(parts) => {
            parts.iter().try_fold(nothing(), |before, part| joined(&before, &rows(part)?))
        }
        HirKind::Alternation(choices) => {
            bounded(choices.iter().map(rows).collect::<Option<Vec<_>>>()?.concat())
        }
        HirKind::Repetition(repetition) => {
            let (body, mut copies, mut all) = (rows(&repetition.sub)?, nothing(), Vec::new());
            for count in 0..repetition.max? {
                if count >= repetition.min {
                    all.extend(copies.iter().cloned());
                }
                copies = joined(&copies, &body)?;
            }
            bounded([all, copies].concat())
        }
        _ => None,
    }
}

/// Each of `firsts` followed by each of `seconds`.
fn joined(firsts: &[Row], seconds: &[Row]) -> Option<Vec<Row>> {
    let join = |(before, between): &Row, (mut labelled, mut rest): Row| {
        let next = labelled.first_mut().map_or(&mut rest, |first| &mut first.0);
        *next = Hir::concat(vec![between.clone(), next.clone()]);
        ([before.clone(), labelled].concat(), rest)
    };
    bounded(
        firsts
            .iter()
            .flat_map(|first| seconds.iter().map(move |second| join(first, second.clone())))
            .collect_vec(),
    )
}

fn bounded(rows: Vec<Row>) -> Option<Vec<Row>> {
    (rows.iter().map(|row| row.0.len().max(1)).sum::<usize>() <= 2 * limits::CLOSER_LABELS).then_some(rows)
}
