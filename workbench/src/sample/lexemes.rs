//! Texts for single tokens: random ones from their patterns, and the shortest ones from the DFA.

use std::collections::{BTreeSet, HashMap, VecDeque};

use descant_automata::scanner::{Dfa, DfaState};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::{Closer, Pattern, TokenId, Way};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

use crate::characters;
use crate::random::Random;

/// Characters that a class gives now and then, if it has them: a space, and each length of UTF-8.
const UNUSUAL: [char; 8] = [' ', ' ', 'ä', 'ß', 'λ', 'Ж', '語', '😀'];
/// Past this many bytes, repetitions stop as early as they may. Nested ones would otherwise multiply.
const LONG: usize = 200;
/// The most rounds of a repetition beyond those that it must have. It gives names and numbers of a natural length.
const MOST_ROUNDS: u32 = 8;
/// The most letters between an opener and its closer.
const MOST_FILLER: usize = 5;
/// One character in so many is unusual. That tries a consumer's Unicode, and leaves the text readable.
const UNUSUAL_ODDS: usize = 12;
/// A class with no visible ASCII gives one of its first so many characters. The far end of a large class is mostly
/// unassigned.
const FIRST_MEMBERS: usize = 64;

/// A text that a pattern matches. It may yet lose to another token, or fail a look-ahead.
pub(super) fn random_text(pattern: &Pattern, random: &mut Random) -> Vec<u8> {
    let mut text = Vec::new();
    let closer = match &pattern.closer {
        Some(Closer::BackReference { before, after, parts }) => {
            let [opening, label, rest] = parts.each_ref().map(|part| {
                let mut text = Vec::new();
                append(part, &mut text, random);
                text
            });
            text = [&opening[..], &label, &rest].concat();
            [&before[..], &label, after].concat()
        }
        Some(Closer::Pattern { ways, labels, .. }) => {
            append(&pattern.regex, &mut text, random);
            random.pick(ways).map(|way| random_closer(way, labels, &text, random)).unwrap_or_default()
        }
        other => {
            append(&pattern.regex, &mut text, random);
            if let Some(Closer::Fixed(close) | Closer::Nested { close, .. }) = other {
                close.clone()
            } else {
                Vec::new()
            }
        }
    };
    if pattern.closer.is_some() {
        let filler: Vec<u8> =
            (b'a'..=b'z').filter(|letter| !closer.to_ascii_lowercase().contains(letter)).collect();
        text.extend((0..random.below(MOST_FILLER + 1)).filter_map(|_| random.pick(&filler)));
        text.extend(closer);
    }
    text
}

fn random_closer(way: &Way, labels: &[[Hir; 3]], opener: &[u8], random: &mut Random) -> Vec<u8> {
    let mut closer = Vec::new();
    for (regex, label) in &way.labelled {
        append(regex, &mut closer, random);
        closer.extend(middle_part(&labels[*label], opener).unwrap_or_default());
    }
    if let Some(last) = random.pick(&way.last) {
        append(&last.regex, &mut closer, random);
    }
    closer
}

/// What the second of three regexes matches, if they match `text` in a row.
fn middle_part<'t>([before, middle, after]: &[Hir; 3], text: &'t [u8]) -> Option<&'t [u8]> {
    let ends_from = |regex: &Hir, start: usize| ends(regex, text, [start].into()).into_iter().rev();
    ends_from(before, 0).find_map(|start| {
        let end = ends_from(middle, start).find(|&end| ends_from(after, end).next() == Some(text.len()))?;
        Some(&text[start..end])
    })
}

/// The offsets in `text` at which a match of `regex` can end, if it begins at one of `starts`.
fn ends(regex: &Hir, text: &[u8], starts: BTreeSet<usize>) -> BTreeSet<usize> {
    let step = |length: &dyn Fn(&[u8]) -> Option<usize>| {
        starts.iter().filter_map(|&start| Some(start + length(&text[start..])?)).collect()
    };
    match regex.kind() {
        HirKind::Empty | HirKind::Look(_) => starts,
        HirKind::Literal(literal) => step(&|rest| rest.starts_with(&literal.0).then_some(literal.0.len())),
        HirKind::Class(Class::Bytes(class)) => step(&|rest| {
            let byte = rest.first()?;
            class.iter().any(|range| (range.start()..=range.end()).contains(byte)).then_some(1)
        }),
        HirKind::Class(Class::Unicode(class)) => step(&|rest| {
            let character = rest.utf8_chunks().next()?.valid().chars().next()?;
            characters::contains(class, character).then_some(character.len_utf8())
        }),
        HirKind::Repetition(repetition) => {
            let mut latest =
                (0..repetition.min).fold(starts, |starts, _| ends(&repetition.sub, text, starts));
            let (mut all, mut count) = (latest.clone(), repetition.min);
            while !latest.is_empty() && repetition.max.is_none_or(|most| count < most) {
                latest = &ends(&repetition.sub, text, latest) - &all;
                all.extend(&latest);
                count += 1;
            }
            all
        }
        HirKind::Capture(capture) => ends(&capture.sub, text, starts),
        HirKind::Concat(parts) => parts.iter().fold(starts, |starts, part| ends(part, text, starts)),
        HirKind::Alternation(choices) => {
            choices.iter().flat_map(|choice| ends(choice, text, starts.clone())).collect()
        }
    }
}

fn append(regex: &Hir, text: &mut Vec<u8>, random: &mut Random) {
    match regex.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.extend(&literal.0),
        HirKind::Class(Class::Bytes(class)) => {
            let all: Vec<u8> = class.iter().flat_map(|range| range.start()..=range.end()).collect();
            let visible: Vec<u8> = all.iter().copied().filter(u8::is_ascii_graphic).collect();
            text.extend(random.pick(if visible.is_empty() { &all } else { &visible }));
        }
        HirKind::Class(Class::Unicode(class)) => {
            text.extend(random_member(class, random).map(String::from).unwrap_or_default().bytes());
        }
        HirKind::Repetition(repetition) => {
            let mut count = 0;
            while count < repetition.min
                || repetition.max.is_none_or(|most| count < most)
                    && text.len() < LONG
                    && count < repetition.min + MOST_ROUNDS
                    && !random.one_in(if repetition.max == Some(1) { 2 } else { 3 })
            {
                append(&repetition.sub, text, random);
                count += 1;
            }
        }
        HirKind::Capture(capture) => append(&capture.sub, text, random),
        HirKind::Concat(parts) => parts.iter().for_each(|part| append(part, text, random)),
        HirKind::Alternation(choices) => {
            // A class among the choices is the ordinary case, such as a string's characters beside its escapes.
            let class = choices.iter().find(|choice| matches!(choice.kind(), HirKind::Class(_)));
            if let Some(choice) = class.filter(|_| random.one_in(2)).or_else(|| random.pick(choices)) {
                append(choice, text, random);
            }
        }
    }
}

/// Mostly visible ASCII. `None` if the class is empty.
fn random_member(class: &ClassUnicode, random: &mut Random) -> Option<char> {
    let all = || class.iter().flat_map(|range| range.start()..=range.end());
    let mut choices = Vec::new();
    if random.one_in(UNUSUAL_ODDS) {
        choices.extend(UNUSUAL.into_iter().filter(|&character| characters::contains(class, character)));
    }
    if choices.is_empty() {
        choices.extend(all().take_while(char::is_ascii).filter(char::is_ascii_graphic));
    }
    if choices.is_empty() {
        choices.extend(all().take(FIRST_MEMBERS).filter(|character| !character.is_control()));
    }
    random.pick(&choices).copied().or_else(|| all().next())
}

/// For each token without a closer that can win from `start`, a shortest text with which it does, in plain characters.
pub(super) fn shortest_texts(dfa: &Dfa, start: DfaState) -> HashMap<TokenId, Vec<u8>> {
    let mut bytes: Vec<u8> = (0..=u8::MAX).collect();
    bytes.sort_by_key(|byte| {
        (
            !byte.is_ascii_lowercase(),
            !byte.is_ascii_alphanumeric(),
            !byte.is_ascii_graphic(),
            !b" \n".contains(byte),
            *byte != b' ',
        )
    });
    let mut came_from = IdVec::<DfaState, Option<(DfaState, u8)>>::filled(None, dfa.outcomes.len());
    let (mut texts, mut queue) = (HashMap::new(), VecDeque::from([start]));
    let mut seen: IdSet<DfaState> = [start, DfaState::DEAD].into_iter().collect();
    while let Some(state) = queue.pop_front() {
        for outcome in dfa.candidates(state).filter(|outcome| outcome.delimiter.is_none()) {
            texts.entry(outcome.token).or_insert_with(|| {
                let mut text: Vec<u8> = std::iter::successors(came_from[state], |step| came_from[step.0])
                    .map(|step| step.1)
                    .collect();
                text.reverse();
                text
            });
        }
        for &byte in &bytes {
            let next = dfa.next(state, byte);
            if seen.insert(next) {
                came_from[next] = Some((state, byte));
                queue.push_back(next);
            }
        }
    }
    texts
}
