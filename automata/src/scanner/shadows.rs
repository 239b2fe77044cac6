//! Finds the tokens that no input can produce.

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::{Grammar, LookAhead, ModeId, Pattern, TokenSet};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::context::Context;
use super::dfa::Dfa;
use super::nfa::Nfa;
use super::{errors, satisfiability};

/// Reports those tokens. Returns the ones that match some text, but always lose it to others.
pub(super) fn report(
    grammar: &Grammar,
    nfa: &Nfa,
    dfa: &Dfa,
    context: &Context,
    diagnostics: &mut Diagnostics,
) -> TokenSet {
    let mut losers = TokenSet::default();
    let mut winners = satisfiability::winners(nfa, dfa);
    winners.union_with(&context.winners(grammar, nfa, dfa));
    for (id, token) in
        grammar.tokens.entries().filter(|&(id, token)| !token.patterns.is_empty() && !winners.contains(id))
    {
        let mode = token.modes.first().copied().unwrap_or(ModeId::MAIN);
        let start = if token.is_initial {
            dfa.starts.initial[0]
        } else if token.starts_line {
            dfa.line_start(mode)
        } else {
            dfa.starts.modes[mode]
        };
        let text = token.literal.clone().or_else(|| token.patterns.iter().find_map(sample_in_context));
        let own = token.patterns.iter().find(|pattern| !pattern.look_aheads.is_empty());
        let length = own.and_then(|pattern| sample(&pattern.regex)).map_or(usize::MAX, |text| text.len());
        let loss = text.and_then(|text| {
            dfa.longest_match(start, &text)
                .map(|(winner, end)| (winner, text[..end.max(length.min(text.len()))].to_vec()))
        });
        if loss.is_some() || own.is_some() {
            losers.insert(id);
        }
        diagnostics.push(match loss {
            Some((winner, _)) if winner.token == id => errors::look_aheads_never_win(token),
            None if own.is_some() => errors::look_aheads_never_win(token),
            Some((winner, text)) => errors::shadowed(token, &grammar.tokens[winner.token], &text, length),
            None => errors::matches_nothing(token),
        });
    }
    losers
}

/// A short text that a pattern matches, and then one that it wants to follow.
pub(super) fn sample_in_context(pattern: &Pattern) -> Option<Vec<u8>> {
    let after = pattern.look_aheads.iter().find_map(|look_ahead| match look_ahead {
        LookAhead::Text { is_negated: false, patterns } => patterns.iter().find_map(sample_in_context),
        _ => None,
    });
    Some([sample(&pattern.regex)?, after.unwrap_or_default()].concat())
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
