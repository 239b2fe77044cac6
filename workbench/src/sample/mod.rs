//! Sentences of a grammar, as text: random ones, or all up to a length.

mod acceptor;
mod all;
mod draw;
mod errors;
mod lexemes;
mod suffix;
#[cfg(test)]
mod tests;
mod text;

use std::ops::ControlFlow;

use descant_automata::bnf::{Bnf, Production, ProductionId};
use descant_automata::scanner::Scanner;
use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::{Grammar, RuleId, Sets, Token, TokenId};
use descant_runtime::__internal::{Dynamic, Tables};
use descant_runtime::Tokens;

use self::acceptor::Acceptor;
use self::draw::Drawer;
use self::errors::Obstacle;
use self::text::{Speller, Variety};
use super::derived;
use super::parse::Guide;
use super::random::Random;

/// Without a count, at least so many sentences are drawn. A tiny grammar is covered by one or two, which show little.
const FEWEST_SENTENCES: usize = 10;
/// Sentences that are drawn for one alternative before it is given up. Each is shorter than the one before.
const ATTEMPTS: usize = 40;
/// Sentences that are drawn in a row before the whole grammar is given up. It is high because giving up is an error.
const LAST_ATTEMPTS: usize = 1000;

/// Which sentences are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sentences {
    /// Random ones.
    Random {
        /// Without it, as many as it takes to use every alternative.
        count: Option<usize>,
        /// The same seed gives the same sentences.
        seed: u64,
    },
    /// All of up to so many tokens.
    UpTo(usize),
}

/// How a sentence is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// As input that scans to its tokens.
    Text,
    /// As the names of its tokens, with spaces between them.
    TokenNames,
}

/// Makes the sentences of one entry point.
pub(super) struct Sampler<'a> {
    grammar: &'a Grammar,
    /// For scanning alone.
    tables: &'a Tables,
    /// If context changes how text is scanned: the productions that tell which tokens can come.
    guiding: Option<Bnf>,
    acceptor: Option<Acceptor>,
    notation: Notation,
    drawer: Drawer,
    speller: Speller<'a>,
    random: Random,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        sets: &Sets,
        scanner: &'a Scanner,
        tables: &'a Tables,
        entry: RuleId,
        mut notation: Notation,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        if !sets.productive.contains(entry) {
            diagnostics.push(errors::no_sentences(&grammar.rules[entry]));
        }
        let plain = Bnf { starts: vec![entry.into()], ..derived::generating(grammar, sets)? };
        let mut bnf = derived::useful(&derived::without_ends(plain));
        let guiding = (!scanner.context.is_empty()).then(|| bnf.clone());
        if notation == Notation::Text {
            notation = avoid_textless_tokens(&mut bnf, grammar, diagnostics);
        }
        Ok(Self {
            grammar,
            tables,
            acceptor: Acceptor::new(grammar, entry, guiding.is_some()),
            guiding,
            notation,
            drawer: Drawer::new(bnf),
            speller: Speller::new(grammar, scanner, tables),
            random: Random(0),
        })
    }

    /// Hands `visit` the sentences, each with whether a line end may follow it.
    pub(super) fn visit(
        mut self,
        wanted: Sentences,
        visit: &mut dyn FnMut(&[u8], bool) -> ControlFlow<()>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Diagnostic> {
        let (count, seed) = match wanted {
            Sentences::Random { count, seed } => (count, seed),
            Sentences::UpTo(length) => {
                let _ = self.all(length, diagnostics)?.iter().try_for_each(|line| visit(line, true));
                return Ok(());
            }
        };
        self.random = Random(seed);
        let mut drawn = 0;
        while count.map_or(drawn < FEWEST_SENTENCES || self.drawer.has_unused(), |count| drawn < count)
            && let Some(text) = self.draw(diagnostics)?
            && visit(&text, self.allows_line_end(&text)?).is_continue()
        {
            drawn += 1;
        }
        Ok(())
    }

    /// The next random sentence, or `None` if the language is empty.
    fn draw(&mut self, diagnostics: &mut Diagnostics) -> Result<Option<Vec<u8>>, Diagnostic> {
        if self.drawer.bnf.productions.is_empty() {
            return Ok(None);
        }
        loop {
            let target = self.drawer.target(&mut self.random);
            match (self.draw_towards(target)?, target) {
                (Ok(text), _) => return Ok(Some(text)),
                (Err(obstacle), None) => return Err(errors::no_sentence_found(obstacle)),
                (Err(obstacle), Some(target)) => {
                    diagnostics.push(errors::alternative_given_up(
                        obstacle,
                        self.drawer.bnf.productions[target].place,
                    ));
                    self.drawer.tick_off(&[target]);
                }
            }
        }
    }

    /// A sentence that uses `target`, or else what kept the best attempt from being one. The outer error is a limit.
    fn draw_towards(
        &mut self,
        target: Option<ProductionId>,
    ) -> Result<Result<Vec<u8>, Obstacle>, Diagnostic> {
        let mut obstacle = Obstacle::Parser;
        for attempt in 0..if target.is_some() { ATTEMPTS } else { LAST_ATTEMPTS } {
            let drawing = self.drawer.draw(target, attempt % ATTEMPTS, &mut self.random)?;
            if !self.is_accepted(&drawing.tokens) {
                continue;
            }
            if let Some(text) = self.write(&drawing.tokens, Variety::Random)? {
                self.drawer.tick_off(&drawing.productions);
                return Ok(Ok(text));
            }
            obstacle = Obstacle::Scanner;
        }
        Ok(Err(obstacle))
    }

    fn is_accepted(&self, tokens: &[TokenId]) -> bool {
        self.acceptor.as_ref().is_none_or(|acceptor| acceptor.accepts(tokens))
    }

    /// Every sentence of up to `most` tokens, each on one line: the shorter first, and then in the order of the bytes.
    fn all(&mut self, most: usize, diagnostics: &mut Diagnostics) -> Result<Vec<Vec<u8>>, Diagnostic> {
        let (mut lines, mut left_out) = (Vec::new(), Vec::new());
        for tokens in all::sentences(&self.drawer.bnf, most)? {
            if !self.is_accepted(&tokens) {
                continue;
            }
            self.random = Random(0);
            let Some(text) = self.write(&tokens, Variety::Plain)?.or_else(|| self.side_by_side(&tokens))
            else {
                left_out.push(tokens);
                continue;
            };
            let escape = |byte: &u8| {
                if matches!(byte, b'\n' | b'\r') { byte.escape_ascii().collect() } else { vec![*byte] }
            };
            lines.push((tokens.len(), text.iter().flat_map(escape).collect::<Vec<u8>>()));
        }
        if let Some(first) = left_out.first() {
            diagnostics
                .push(errors::sentences_left_out(left_out.len(), &self.grammar.spell(first.iter().copied())));
        }
        lines.sort_unstable();
        Ok(lines.into_iter().map(|(_, line)| line).collect())
    }

    /// What stands for a sentence to which no text scans back: its tokens' own texts, with spaces between them.
    /// `None` if the grammar has tokens that are meant to exclude some neighbours, since the sentence is then none.
    fn side_by_side(&mut self, tokens: &[TokenId]) -> Option<Vec<u8>> {
        let minds_neighbours = |token: &Token| {
            token.starts_line || token.patterns.iter().any(|pattern| !pattern.look_aheads.is_empty())
        };
        if self.guiding.is_some() || self.grammar.tokens.iter().any(minds_neighbours) {
            return None;
        }
        let words = tokens.iter().map(|&token| {
            self.speller.alone(token).unwrap_or_else(|| self.grammar.tokens[token].name.clone().into())
        });
        Some(words.collect::<Vec<_>>().join(&b' '))
    }

    /// Whether a line end after `sentence` changes nothing for a parser.
    fn allows_line_end(&self, sentence: &[u8]) -> Result<bool, Diagnostic> {
        Ok(self.notation == Notation::TokenNames
            || self.scan(sentence)? == self.scan(&[sentence, b"\n"].concat())?)
    }

    fn write(&mut self, tokens: &[TokenId], variety: Variety) -> Result<Option<Vec<u8>>, Diagnostic> {
        if self.notation == Notation::TokenNames {
            return Ok(Some(self.grammar.spell(tokens.iter().copied()).into()));
        }
        let contexts = self.guiding.as_ref().map_or(Ok(Vec::new()), |bnf| Guide::contexts(bnf, tokens))?;
        let Some(text) = self.speller.spell(tokens, &contexts, variety, &mut self.random) else {
            return Ok(None);
        };
        Ok((self.scan(&text)? == tokens).then_some(text))
    }

    fn scan(&self, text: &[u8]) -> Result<Vec<TokenId>, Diagnostic> {
        let mut tokens = match (&self.guiding, &self.acceptor) {
            (None, _) => Tokens::new(Dynamic(self.tables), text).collect(),
            (Some(_), Some(acceptor)) => acceptor.scan(text).tokens,
            (Some(bnf), None) => Guide::scan(bnf, self.tables, text)?.tokens,
        };
        tokens.pop_if(|last| TokenId(last.kind.into()) == TokenId::END);
        Ok(tokens.iter().map(|token| TokenId(token.kind.into())).collect())
    }
}

/// Leaves out the productions with a token that has no pattern, or has an `extend`. If most have one, names must stand for the text.
fn avoid_textless_tokens(bnf: &mut Bnf, grammar: &Grammar, diagnostics: &mut Diagnostics) -> Notation {
    let textless =
        |production: &Production| {
            production.symbols.iter().filter_map(|symbol| symbol.token()).find(|&token| {
                grammar.is_external(token) || grammar.tokens[token].extensions().next().is_some()
            })
        };
    let Some(token) = bnf.productions.iter().find_map(textless) else { return Notation::Text };
    let rest = derived::useful(&derived::retained(bnf, |production| textless(production).is_none()));
    if 2 * rest.productions.len() < bnf.productions.len() {
        diagnostics.push(errors::written_as_names(&grammar.tokens[token]));
        return Notation::TokenNames;
    }
    diagnostics.push(errors::alternatives_left_out(&grammar.tokens[token]));
    *bnf = rest;
    Notation::Text
}
