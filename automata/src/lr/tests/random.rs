//! Small random grammars, and a slow and obvious account of their languages.

use std::collections::BTreeSet;

use crate::bnf::{Bnf, BnfSets, MidRuleActions, NonterminalId, Symbol};
use descant_grammar::index::IdVec;
pub(super) use descant_grammar::testing::Random;
use descant_grammar::{Grammar, Sets, TokenId};

/// Four rules over three tokens. Every other grammar has precedence levels.
pub(super) fn plain_grammar(seed: u64) -> String {
    let mut random = Random::new(seed);
    let mut text = "token A = 'a'; token B = 'b'; token C = 'c';".to_owned();
    if seed % 2 == 1 {
        let [first, second] = [(); 2].map(|()| random.pick(&["left", "right", "nonassoc", "level"]));
        text = format!("{text} precedence {{ {first} A; {second} B; }}");
    }
    for name in ["pub s", "x", "y", "z"] {
        let count = 1 + random.below(3);
        let alternatives = random.join(count, " | ", |random| {
            let length = [0, 1, 1, 2, 2, 3, 3, 3][random.below(8)];
            random.join(length, " ", |random| {
                random.pick(&["A", "A", "B", "B", "C", "s", "x", "y", "z"]).to_owned()
            })
        });
        text = format!("{text} {name} = {alternatives};");
    }
    text
}

/// Three rules with options, lists and groups, some inline or described, and one of operators.
/// The others do not use its operators, which precedence would take from them before a second token could tell.
pub(super) fn rich_grammar(seed: u64) -> String {
    let mut random = Random::new(seed);
    let [first, second] = [(); 2].map(|()| random.pick(&["left", "right", "nonassoc"]));
    let operators = [
        "e 'e' e",
        "e 'f' e",
        "'e' e",
        "#[prec(tight)] 'f' e",
        "e 'f'",
        "#[prec(tight)] e 'b' e 'c'",
        "'b' e 'c'",
    ];
    let operators: Vec<&str> =
        operators.into_iter().filter(|_| random.below(2) == 0).chain(["'a'"]).collect();
    let mut text =
        format!("precedence {{ {first} 'e'; {second} 'f'; left tight; }} e = {};", operators.join(" | "));
    for name in ["pub s", "x", "y"] {
        let attribute =
            if name == "pub s" { "" } else { random.pick(&["", "#[inline]", "#[describe('a part')]"]) };
        let count = 1 + random.below(2);
        let alternatives =
            random.join(count, " | ", |random| sequence(random, 2) + random.pick(&["", "", " @named"]));
        text = format!("{text} {attribute} {name} = {alternatives};");
    }
    text
}

fn sequence(random: &mut Random, depth: usize) -> String {
    let length = [0, 1, 1, 2, 2, 2, 3][random.below(7)];
    random.join(length, " ", |random| {
        let atom = if depth > 0 && random.below(7) == 0 {
            format!("({})", random.join(2, " | ", |random| sequence(random, depth - 1)))
        } else {
            random
                .pick(&["'a'", "'c'", "'d'", "'g'", "'h'", "'i'", "'j'", "s", "x", "x", "y", "y", "e"])
                .to_owned()
        };
        atom + ["?", "*", "+", "* % ','", "+ %% ','"].get(random.below(14)).unwrap_or(&"")
    })
}

/// The text of a random derivation, in a grammar of literals. Precedence may well forbid it.
pub(super) fn sentence(grammar: &Grammar, random: &mut Random) -> String {
    let bnf = Bnf::lower(grammar, &Sets::new(grammar), MidRuleActions::Ignored).unwrap();
    let (sets, mut free_choices) = (BnfSets::new(&bnf), random.below(25));
    let (mut pending, mut text) = (vec![Symbol::Nonterminal(bnf.starts[0])], Vec::new());
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Token(token) => text.extend(grammar.tokens[token].literal.iter().flatten()),
            Symbol::Nonterminal(id) => {
                let all = &bnf.nonterminals[id].productions;
                let production = if free_choices > 0 {
                    all[random.below(all.len())]
                } else {
                    sets.shortest[id].unwrap().production
                };
                free_choices = free_choices.saturating_sub(1);
                pending.extend(bnf.productions[production].symbols.iter().rev());
            }
        }
    }
    String::from_utf8(text).unwrap()
}

/// Every row of the grammar's own tokens up to a length.
pub(super) fn inputs(grammar: &Grammar, longest: usize) -> Vec<Vec<TokenId>> {
    let mut inputs = vec![Vec::new()];
    let mut next = 0;
    while inputs[next].len() < longest {
        for token in grammar.tokens.ids().filter(|token| !token.is_built_in()) {
            inputs.push([&inputs[next][..], &[token]].concat());
        }
        next += 1;
    }
    inputs
}

/// Whether the first start symbol derives `input`, by finding all that each nonterminal derives of it.
pub(super) fn derives(bnf: &Bnf, input: &[TokenId]) -> bool {
    let mut spans =
        IdVec::<NonterminalId, BTreeSet<(usize, usize)>>::filled(BTreeSet::new(), bnf.nonterminals.len());
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for production in bnf.productions.iter() {
            let mut matched: BTreeSet<_> = (0..=input.len()).map(|start| (start, start)).collect();
            for &symbol in &production.symbols {
                let extend = |(start, end): (usize, usize)| match symbol {
                    Symbol::Token(token) => {
                        Vec::from_iter((input.get(end) == Some(&token)).then_some((start, end + 1)))
                    }
                    Symbol::Nonterminal(id) => {
                        spans[id].range((end, 0)..(end + 1, 0)).map(|span| (start, span.1)).collect()
                    }
                };
                matched = matched.into_iter().flat_map(extend).collect();
            }
            for span in matched {
                has_grown |= spans[production.head].insert(span);
            }
        }
    }
    spans[bnf.starts[0]].contains(&(0, input.len()))
}
