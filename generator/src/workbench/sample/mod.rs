//! Sentences of a grammar, as text: random ones, or all up to a length.

mod all;
mod draw;
mod lexemes;
#[cfg(test)]
mod tests;
mod text;

#[cfg(test)]
pub(super) use all::sentences;
use descant_runtime::__private::{Dynamic, Tables};
use descant_runtime::Tokens;

use self::draw::Drawer;
use self::text::{Speller, Variety};
use super::derived;
use super::random::Random;
use crate::bnf::Bnf;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Grammar, RuleId, Sets, TokenId};
use crate::scanner::Dfa;

/// Sentences that are drawn for one alternative before it is given up as having no text.
const ATTEMPTS: usize = 40;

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
    tables: &'a Tables,
    notation: Notation,
    drawer: Drawer,
    speller: Speller<'a>,
    random: Random,
}

impl<'a> Sampler<'a> {
    /// Alternatives with a token that has no pattern are left out. If most are, names stand for the text.
    pub(super) fn new(
        grammar: &'a Grammar,
        sets: &Sets,
        (dfa, tables): (&'a Dfa, &'a Tables),
        entry: RuleId,
        mut notation: Notation,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        let mut bnf = Bnf { starts: vec![entry.into()], ..derived::textbook(grammar, sets) };
        if derived::has_nonassoc(grammar) {
            bnf = derived::layered(&bnf, grammar)?;
        }
        let mut bnf = derived::useful(&bnf);
        let is_layout = |token| {
            grammar.indentation.as_ref().is_some_and(|layout| [layout.indent, layout.dedent].contains(&token))
        };
        let lacks_text = |token: &TokenId| grammar.tokens[*token].patterns.is_empty() && !is_layout(*token);
        let textless = |production: &crate::bnf::Production| {
            production.symbols.iter().filter_map(|symbol| symbol.token()).find(lacks_text)
        };
        if let Some(token) = bnf.productions.iter().find_map(textless).filter(|_| notation == Notation::Text)
        {
            let rest = derived::useful(&derived::retained(&bnf, |production| textless(production).is_none()));
            let token = &grammar.tokens[token];
            let consequence = if 2 * rest.productions.len() < bnf.productions.len() {
                notation = Notation::TokenNames;
                "so sentences are written as token names"
            } else {
                bnf = rest;
                "so alternatives with such tokens are left out; `--token-names` includes them"
            };
            diagnostics.push(
                Diagnostic::warning(format!("`{}` has no pattern, {consequence}", token.name))
                    .label(token.place, ""),
            );
        }
        Ok(Self {
            grammar,
            tables,
            notation,
            drawer: Drawer::new(bnf),
            speller: Speller::new(grammar, dfa),
            random: Random(0),
        })
    }

    pub(super) fn seed(&mut self, seed: u64) {
        self.random = Random(seed);
    }

    /// Whether there is an alternative, or a way through an option or loop, that no sentence has taken yet.
    pub(super) fn has_unused(&self) -> bool {
        self.drawer.has_unused()
    }

    /// The next random sentence, or `None` if the language is empty.
    pub(super) fn draw(&mut self, diagnostics: &mut Diagnostics) -> Result<Option<Vec<u8>>, Diagnostic> {
        while !self.drawer.bnf.productions.is_empty() {
            let target = self.drawer.target(&mut self.random);
            for attempt in 0..if target.is_some() { ATTEMPTS } else { 25 * ATTEMPTS } {
                let drawing = self.drawer.draw(target, attempt % ATTEMPTS, &mut self.random)?;
                if let Some(text) = self.write(&drawing.tokens, Variety::Random) {
                    self.drawer.tick_off(&drawing.productions);
                    return Ok(Some(text));
                }
            }
            let help = "`--token-names` writes sentences without scanning them";
            let target = target
                .ok_or_else(|| Diagnostic::error("no text was found that scans to a sentence").help(help))?;
            let title = "no text was found that scans to a sentence with this alternative";
            diagnostics.push(
                Diagnostic::warning(title).label(self.drawer.bnf.productions[target].place, "").help(help),
            );
            self.drawer.tick_off(&[target]);
        }
        Ok(None)
    }

    /// Every sentence of up to `most` tokens, each on one line: the shorter first, and then in the order of the bytes.
    pub(super) fn all(&mut self, most: usize) -> Result<Vec<Vec<u8>>, Diagnostic> {
        let mut lines = Vec::new();
        for tokens in all::sentences(&self.drawer.bnf, most)? {
            self.random = Random(0);
            let text = self.write(&tokens, Variety::Plain).unwrap_or_else(|| {
                let words = tokens.iter().map(|&token| {
                    self.speller
                        .alone(token)
                        .unwrap_or_else(|| self.grammar.tokens[token].name.clone().into())
                });
                words.collect::<Vec<_>>().join(&b' ')
            });
            let escape = |byte: &u8| {
                if matches!(byte, b'\n' | b'\r') { byte.escape_ascii().collect() } else { vec![*byte] }
            };
            lines.push((tokens.len(), text.iter().flat_map(escape).collect::<Vec<u8>>()));
        }
        lines.sort_unstable();
        Ok(lines.into_iter().map(|(_, line)| line).collect())
    }

    /// Whether a line end after `sentence` changes nothing for a parser.
    pub(super) fn allows_line_end(&self, sentence: &[u8]) -> bool {
        self.notation == Notation::TokenNames
            || self.scan(sentence).eq(self.scan(&[sentence, b"\n"].concat()))
    }

    fn write(&mut self, tokens: &[TokenId], variety: Variety) -> Option<Vec<u8>> {
        match self.notation {
            Notation::TokenNames => Some(self.grammar.spell(tokens.iter().copied()).into()),
            Notation::Text => self
                .speller
                .spell(tokens, variety, &mut self.random)
                .filter(|text| self.scan(text).eq(tokens.iter().copied())),
        }
    }

    fn scan<'t>(&'t self, text: &'t [u8]) -> impl Iterator<Item = TokenId> + 't {
        Tokens::new(Dynamic(self.tables), text).map(|token| TokenId(token.kind.into()))
    }
}
