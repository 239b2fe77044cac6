//! Checks a yacc grammar's symbols, and removes the alternatives that can match nothing, as bison does.

use descant_grammar::diagnostic::{Diagnostic, closest};
use descant_grammar::graph::{self, Graph};
use descant_grammar::index::IdVec;

use super::{Alternative, Role, SymbolId, Yacc};
use crate::errors;
use crate::losses::Losses;

/// Past this many undefined symbols, no similar names are looked for. Each search compares with every name.
const MOST_SUGGESTIONS: usize = 20;

pub(super) fn keep_useful(
    yacc: &mut Yacc,
    start: Option<&str>,
    losses: &mut Losses,
) -> Result<(), Vec<Diagnostic>> {
    if let Some(start) = start {
        yacc.starts = vec![rule_named(yacc, start).map_err(|error| vec![error])?];
    } else if yacc.starts.is_empty() {
        yacc.starts.push(yacc.alternatives[0].rule);
    }
    check_symbols(yacc)?;
    let is_productive = productive(yacc);
    if let Some(&start) =
        yacc.starts.iter().find(|&&start| !is_productive[start] || yacc.symbols[start].is_token())
    {
        let start = &yacc.symbols[start];
        return Err(vec![errors::start_matches_nothing(&start.spelling.to_string(), start.place)]);
    }
    yacc.alternatives.retain(|alternative| {
        let is_useful = alternative.symbols().all(|id| is_productive[id]);
        if !is_useful {
            losses.add(errors::useless_alternative(), alternative.place);
        }
        is_useful
    });
    let mut mentions = Graph::filled(Vec::new(), yacc.symbols.len());
    for alternative in &yacc.alternatives {
        for id in alternative.symbols() {
            mentions[alternative.rule].push(id);
            yacc.symbols[id].is_used = true;
        }
    }
    for id in graph::reachable(&mentions, yacc.starts.iter().copied()).iter() {
        yacc.symbols[id].is_reachable = true;
    }
    Ok(())
}

fn rule_named(yacc: &Yacc, wanted: &str) -> Result<SymbolId, Diagnostic> {
    let rules = yacc.symbols.entries().filter(|(_, symbol)| symbol.role == Role::Rule);
    let rules: Vec<(SymbolId, String)> =
        rules.map(|(id, symbol)| (id, symbol.spelling.to_string())).collect();
    let found = rules.iter().find(|(_, name)| name == wanted).map(|&(id, _)| id);
    found.ok_or_else(|| errors::unknown_start(wanted, closest(wanted, rules.iter().map(|(_, name)| &**name))))
}

fn check_symbols(yacc: &Yacc) -> Result<(), Vec<Diagnostic>> {
    let mut undefined: Vec<SymbolId> =
        yacc.alternatives.iter().flat_map(Alternative::symbols).chain(yacc.starts.iter().copied()).collect();
    undefined.retain(|&id| yacc.symbols[id].role == Role::Unknown);
    undefined.sort_unstable();
    undefined.dedup();
    let defined = yacc
        .symbols
        .iter()
        .filter(|symbol| symbol.role != Role::Unknown && (1..=MOST_SUGGESTIONS).contains(&undefined.len()));
    let names: Vec<String> = defined.map(|symbol| symbol.spelling.to_string()).collect();
    let error = |&id: &SymbolId| {
        let name = yacc.symbols[id].spelling.to_string();
        errors::undefined_symbol(
            &name,
            yacc.symbols[id].place,
            closest(&name, names.iter().map(String::as_str)),
        )
    };
    if undefined.is_empty() { Ok(()) } else { Err(undefined.iter().map(error).collect()) }
}

fn productive(yacc: &Yacc) -> IdVec<SymbolId, bool> {
    let mut is_productive = IdVec::filled(false, yacc.symbols.len());
    let mut holders = IdVec::<SymbolId, Vec<usize>>::filled(Vec::new(), yacc.symbols.len());
    let mut pending: Vec<SymbolId> = yacc.symbols.ids().filter(|&id| yacc.symbols[id].is_token()).collect();
    let mut missing = Vec::new();
    for (index, alternative) in yacc.alternatives.iter().enumerate() {
        alternative.symbols().for_each(|id| holders[id].push(index));
        missing.push(alternative.symbols().count());
        pending.extend((missing[index] == 0).then_some(alternative.rule));
    }
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_productive[id], true) {
            for &index in &holders[id] {
                missing[index] -= 1;
                pending.extend((missing[index] == 0).then_some(yacc.alternatives[index].rule));
            }
        }
    }
    is_productive
}
