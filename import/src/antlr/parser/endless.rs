//! Finds the rules that no input matches, because each of their ways calls them again. ANTLR takes such a grammar.

use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;

use super::corners::{Corners, SymbolId};
use crate::antlr::errors;
use crate::antlr::model::{Alternative, Expr, Kind, Rule, Suffix};
use crate::losses::Losses;

/// A token without a pattern. It cannot clash with a name of the source, which holds no space.
const NEVER: &str = "NEVER SCANNED";

/// Descant refuses them, so a rule of each such cycle gets an alternative that never fits.
pub(super) fn mark(rules: &mut [Rule], corners: &Corners<'_>, losses: &mut Losses) {
    let callers = graph::reversed(&corners.calls);
    let mut ending: IdSet<SymbolId> = corners.calls.ids().skip(rules.len()).collect();
    let spread = |ending: &mut IdSet<SymbolId>, mut pending: Vec<SymbolId>, rules: &[Rule]| {
        while let Some(id) = pending.pop() {
            let ends = |way: &Alternative| can_end(&way.body, &|name| ending.contains(corners.id(name)));
            if !ending.contains(id) && rules[id.0 as usize].alternatives.iter().any(ends) {
                ending.insert(id);
                pending.extend(&callers[id]);
            }
        }
    };
    spread(&mut ending, corners.calls.ids().collect(), rules);
    let endless =
        |called: &Vec<SymbolId>| called.iter().copied().filter(|&id| !ending.contains(id)).collect();
    let calls: Graph<SymbolId> = corners.calls.iter().map(endless).collect();
    for id in graph::components(&calls).into_iter().flatten() {
        if !ending.contains(id) {
            let rule = &mut rules[id.0 as usize];
            losses.add(errors::endless_rule(), rule.name.place);
            let body = Expr::sequence([Kind::Name(NEVER.to_owned()).into()]);
            rule.alternatives.push(Alternative {
                body,
                label: None,
                is_right_associative: false,
                level: None,
            });
            ending.insert(id);
            spread(&mut ending, callers[id].clone(), rules);
        }
    }
}

fn can_end(expression: &Expr, of_name: &impl Fn(&str) -> bool) -> bool {
    match &expression.kind {
        Kind::Name(name) => of_name(name),
        Kind::Choice(options) => options.iter().any(|option| can_end(option, of_name)),
        Kind::Repeat { suffix: Suffix::Optional | Suffix::Star, .. } => true,
        _ => expression.parts().iter().all(|part| can_end(part, of_name)),
    }
}
