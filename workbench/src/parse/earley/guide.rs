//! Tells the scanner which tokens can come, in any grammar: by a chart that grows a token at a time.

use descant_automata::bnf::Bnf;
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::{TokenId, TokenSet};
use descant_runtime::__internal::{Tables, TokenList, scan_guided};

use super::{Chart, Earley, OpenSet};
use crate::budget::Budget;
use crate::limits;

pub(crate) struct Guide<'a> {
    earley: Earley<'a>,
    /// Its last set holds only the items that have passed the last token.
    chart: Chart<'a>,
    /// What is known of that set. `None` after a token that cannot come.
    open: Option<OpenSet>,
    budget: Budget,
}

impl<'a> Guide<'a> {
    /// The tokens of `text`, each scanned in the context of those before it. After an error, all tokens take part.
    pub(crate) fn scan(bnf: &'a Bnf, tables: &Tables, text: &[u8]) -> Result<TokenList, Diagnostic> {
        let (mut guide, mut limit) = (Self::new(bnf), None);
        let tokens = scan_guided(tables, text, &mut |before, kind| {
            let kind = TokenId(kind.into());
            let mut can_take = || {
                for token in &before[guide.chart.input.len()..] {
                    guide.pass(TokenId(token.kind.into()))?;
                }
                Ok(guide.expected(Some(kind))?.is_none_or(|expected| expected.contains(kind)))
            };
            limit.is_some() || can_take().map_err(|error| limit = Some(error)).unwrap_or(true)
        });
        limit.map_or(Ok(tokens), Err)
    }

    /// What can come before each of `tokens`, as far as they start a sentence.
    pub(crate) fn contexts(bnf: &'a Bnf, tokens: &[TokenId]) -> Result<Vec<TokenSet>, Diagnostic> {
        let (mut guide, mut contexts) = (Self::new(bnf), Vec::new());
        for &token in tokens {
            contexts.extend(guide.expected(None)?);
            guide.pass(token)?;
        }
        Ok(contexts)
    }

    fn new(bnf: &'a Bnf) -> Self {
        let earley = Earley::new(bnf);
        let (chart, open) = earley.begin(&[]);
        Self { earley, chart, open: Some(open), budget: Budget::new(limits::EARLEY_STEPS) }
    }

    /// Builds the last set on trial. With `lookahead` that is quicker, and the answer holds only for that token.
    fn expected(&mut self, lookahead: Option<TokenId>) -> Result<Option<TokenSet>, Diagnostic> {
        let Some(mut open) = self.open.clone() else { return Ok(None) };
        let known = self.chart.items.len();
        self.chart.input.push(lookahead.unwrap_or(TokenId::ERROR));
        self.earley.close(&mut self.chart, &mut open, lookahead, &mut self.budget)?;
        let expected = self.chart.expected();
        self.chart.input.pop();
        self.chart.items.truncate(known);
        self.chart.second_derivations.clear();
        Ok(Some(expected))
    }

    fn pass(&mut self, token: TokenId) -> Result<(), Diagnostic> {
        self.chart.input.push(token);
        if let Some(mut open) = self.open.take() {
            self.earley.close(&mut self.chart, &mut open, Some(token), &mut self.budget)?;
            self.open = self.chart.shift(open);
        }
        Ok(())
    }
}
