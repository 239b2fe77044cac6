//! Sentences of a grammar, as text: random ones, or all up to a length.

mod acceptor;
mod all;
mod draw;
mod errors;
mod gaps;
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
use descant_runtime::__internal::{Dynamic, RawToken, Tables};
use descant_runtime::{Span, Tokens};

use self::acceptor::Acceptor;
use self::draw::Drawer;
use self::errors::Obstacle;
use self::gaps::{Gap, GapSearch};
use self::text::{Speller, Variety};
use super::parse::Guide;
use super::random::Random;
use super::{derived, guards};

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
    /// More than one if guards tell them apart, so that only a text can be accepted, and not a row of tokens.
    gap_kinds: Vec<Gap>,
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
        let acceptor = Acceptor::new(grammar, entry, guiding.is_some());
        if let (None, Some(warning)) =
            (&acceptor, guards::left_out(grammar, "the sentences, since the grammar has errors"))
        {
            diagnostics.push(warning);
        }
        Ok(Self {
            grammar,
            tables,
            gap_kinds: if acceptor.is_some() { gaps::kinds(grammar) } else { vec![Gap::Space] },
            acceptor,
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
            match self.accepted_text(&drawing.tokens, Variety::Random)? {
                Ok(text) => {
                    self.drawer.tick_off(&drawing.productions);
                    return Ok(Ok(text));
                }
                Err(Obstacle::Scanner) => obstacle = Obstacle::Scanner,
                Err(Obstacle::Parser) => {}
            }
        }
        Ok(Err(obstacle))
    }

    /// A text with these tokens that the parser accepts. The outer error is a limit.
    fn accepted_text(
        &mut self,
        tokens: &[TokenId],
        variety: Variety,
    ) -> Result<Result<Vec<u8>, Obstacle>, Diagnostic> {
        let kinds = self.gap_kinds.clone();
        if kinds.len() == 1 && self.acceptor.as_ref().is_some_and(|acceptor| !acceptor.accepts(tokens)) {
            return Ok(Err(Obstacle::Parser));
        }
        let random = (variety == Variety::Random).then_some(&mut self.random);
        let mut search = GapSearch::new(&kinds, tokens.len(), random);
        loop {
            let Some(text) = self.write(tokens, &search.gaps, variety)? else {
                return Ok(Err(Obstacle::Scanner));
            };
            match self.wrong_gap(tokens, &text) {
                Some(error) if search.retry(error) => {}
                Some(_) => return Ok(Err(Obstacle::Parser)),
                None if self.notation == Notation::TokenNames || self.scan(&text)? == tokens => {
                    return Ok(Ok(text));
                }
                None => return Ok(Err(Obstacle::Scanner)),
            }
        }
    }

    /// If gaps matter: the index of the token at which the parser refuses `text`, which was written for `tokens`.
    fn wrong_gap(&self, tokens: &[TokenId], text: &[u8]) -> Option<usize> {
        let acceptor = self.acceptor.as_ref().filter(|_| self.gap_kinds.len() > 1)?;
        let named = (self.notation == Notation::TokenNames).then(|| self.names_in(tokens, text));
        let error = acceptor.first_error(text, named.as_deref())?;
        let found = named.unwrap_or_else(|| acceptor.scan(text).tokens);
        Some(found.partition_point(|token| token.span.start < error))
    }

    /// Where the names of `tokens` stand in `text`.
    fn names_in(&self, tokens: &[TokenId], text: &[u8]) -> Vec<RawToken> {
        let mut end = 0;
        let next = |&token: &TokenId| {
            let start = text.len() - text[end..].trim_ascii_start().len();
            end = start + self.grammar.tokens[token].name.len();
            RawToken::new(token.0 as u16, Span::new(start as u32, end as u32))
        };
        tokens.iter().map(next).collect()
    }

    /// Every sentence of up to `most` tokens, each on one line: the shorter first, and then in the order of the bytes.
    fn all(&mut self, most: usize, diagnostics: &mut Diagnostics) -> Result<Vec<Vec<u8>>, Diagnostic> {
        let (mut lines, mut left_out) = (Vec::new(), Vec::new());
        for tokens in all::sentences(&self.drawer.bnf, most)? {
            self.random = Random(0);
            let text = match self.accepted_text(&tokens, Variety::Plain)? {
                Ok(text) => Some(text),
                Err(Obstacle::Parser) => continue,
                Err(Obstacle::Scanner) => self.side_by_side(&tokens),
            };
            let Some(text) = text else {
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
        if self.guiding.is_some()
            || self.gap_kinds.len() > 1
            || self.grammar.tokens.iter().any(minds_neighbours)
        {
            return None;
        }
        let words = tokens.iter().map(|&token| {
            self.speller.alone(token).unwrap_or_else(|| self.grammar.tokens[token].name.clone().into())
        });
        Some(words.collect::<Vec<_>>().join(&b' '))
    }

    /// Whether a line end after `sentence` changes nothing for a parser.
    fn allows_line_end(&self, sentence: &[u8]) -> Result<bool, Diagnostic> {
        if self.notation == Notation::TokenNames {
            return Ok(self.gap_kinds.len() == 1);
        }
        let (tokens, ended) = (self.scan(sentence)?, [sentence, b"\n"].concat());
        Ok(tokens == self.scan(&ended)? && self.wrong_gap(&tokens, &ended).is_none())
    }

    fn write(
        &mut self,
        tokens: &[TokenId],
        gaps: &[Gap],
        variety: Variety,
    ) -> Result<Option<Vec<u8>>, Diagnostic> {
        if self.notation == Notation::TokenNames {
            let names = tokens.iter().map(|&token| self.grammar.tokens[token].name.as_str()).chain([""]);
            let spaced =
                names.zip(gaps).flat_map(|(name, &gap)| [if gap == Gap::LineEnd { "\n" } else { " " }, name]);
            return Ok(Some(spaced.collect::<String>().trim_matches(' ').into()));
        }
        let contexts = self.guiding.as_ref().map_or(Ok(Vec::new()), |bnf| Guide::contexts(bnf, tokens))?;
        Ok(self.speller.spell(tokens, gaps, &contexts, variety, &mut self.random))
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
