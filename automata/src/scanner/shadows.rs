//! Finds the tokens that no input can produce.

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::{Grammar, ModeId, TokenSet};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::dfa::Dfa;
use super::errors;

pub(super) fn report(grammar: &Grammar, dfa: &Dfa, diagnostics: &mut Diagnostics) {
    let winners: TokenSet =
        dfa.live_states().iter().filter_map(|state| Some(dfa.outcomes[state]?.token)).collect();
    for (_, token) in
        grammar.tokens.entries().filter(|&(id, token)| !token.patterns.is_empty() && !winners.contains(id))
    {
        let start = if token.is_initial {
            dfa.starts.initial[0]
        } else {
            dfa.starts.modes[token.modes.first().copied().unwrap_or(ModeId::MAIN)]
        };
        let text = token
            .literal
            .clone()
            .or_else(|| token.patterns.iter().find_map(|pattern| sample(&pattern.regex)));
        let loss = text.and_then(|text| Some((dfa.longest_match(start, &text)?.0, text)));
        diagnostics.push(match loss {
            Some((winner, text)) => errors::shadowed(token, &grammar.tokens[winner.token], &text),
            None => errors::matches_nothing(token),
        });
    }
}

/// A short text that `regex` matches, in visible characters where it has the choice.
pub(super) fn sample(regex: &Hir) -> Option<Vec<u8>> {
    match regex.kind() {
        HirKind::Empty
        | HirKind::Look(_)
        | HirKind::Repetition(regex_syntax::hir::Repetition { min: 0, .. }) => Some(Vec::new()),
        HirKind::Literal(literal) => Some(literal.0.to_vec()),
        HirKind::Class(Class::Bytes(class)) => {
            let bytes = || class.iter().flat_map(|range| range.start()..=range.end());
            Some(vec![bytes().find(u8::is_ascii_graphic).or_else(|| bytes().next())?])
        }
        HirKind::Class(Class::Unicode(class)) => {
            let characters = || class.iter().flat_map(|range| range.start()..=range.end()).take(128);
            Some(
                characters()
                    .find(char::is_ascii_graphic)
                    .or_else(|| characters().next())?
                    .to_string()
                    .into_bytes(),
            )
        }
        HirKind::Repetition(repetition) => Some(sample(&repetition.sub)?.repeat(repetition.min as usize)),
        HirKind::Capture(capture) => sample(&capture.sub),
        HirKind::Concat(parts) => Some(parts.iter().map(sample).collect::<Option<Vec<_>>>()?.concat()),
        HirKind::Alternation(choices) => choices.iter().filter_map(sample).min_by_key(Vec::len),
    }
}
