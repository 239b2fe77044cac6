//! Earley's method, for any grammar whose productions are all useful.
//!
//! Each item links to the two items that it was first made from, so following links always ends. A second pair of
//! links, or a second complete item for one nonterminal and range, is kept as evidence of ambiguity.
//! One token of lookahead filters predictions and completions, which makes right-recursive lists linear.

mod guide;

pub(crate) use guide::Guide;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use descant_automata::bnf::{Bnf, BnfSets, NonterminalId, ProductionId, Symbol};
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::index::{IdVec, define_id};
use descant_grammar::{TokenId, TokenSet};

use super::trace::Trace;
use crate::budget::Budget;
use crate::derived::must_go_on;
use crate::limits;
use crate::spell::spell_item;

define_id! {
    /// An item of any set. Those of one set are in a row.
    ItemId
}

/// No item. `Option` would make a chart a third larger.
const NONE: ItemId = ItemId(u32::MAX);

#[derive(Clone, Copy)]
struct Item {
    production: ProductionId,
    dot: u32,
    /// The set in which it was predicted.
    origin: u32,
    links: Links,
}

#[derive(Clone, Copy)]
struct Links {
    /// The same item with the dot one symbol earlier.
    previous: ItemId,
    /// The complete item for that symbol, if it is a nonterminal.
    child: ItemId,
}

/// Another way to arrive at an item.
#[derive(Clone, Copy)]
enum SecondDerivation {
    Links(Links),
    Complete(ItemId),
}

/// Some tokens that one nonterminal derives in two ways.
pub(crate) struct Ambiguity {
    pub(crate) tokens: Range<usize>,
    pub(super) derivations: [Vec<ProductionId>; 2],
}

pub(super) struct Earley<'a> {
    bnf: &'a Bnf,
    sets: BnfSets,
    follow: IdVec<NonterminalId, TokenSet>,
}

pub(super) struct Chart<'a> {
    bnf: &'a Bnf,
    input: Vec<TokenId>,
    items: IdVec<ItemId, Item>,
    /// Where each set starts. The last one is at the end of input, or at the first error.
    starts: Vec<u32>,
    /// For each finished set, the items that wait for a nonterminal, sorted by it.
    waiting: Vec<Box<[(NonterminalId, ItemId)]>>,
    second_derivations: HashMap<ItemId, SecondDerivation>,
    /// The complete item for the start symbol from the first set to the last.
    root: Option<ItemId>,
}

/// What is known of the set that is being built.
#[derive(Clone, Default)]
struct OpenSet {
    advanced: HashMap<(ProductionId, u32, u32), ItemId>,
    complete: HashMap<(NonterminalId, u32), ItemId>,
    waiting: HashMap<NonterminalId, Vec<ItemId>>,
    scanning: Vec<ItemId>,
}

impl<'a> Earley<'a> {
    /// Parses from the grammar's first start symbol.
    pub(super) fn new(bnf: &'a Bnf) -> Self {
        let sets = BnfSets::new(bnf);
        Self { bnf, follow: sets.follow(bnf), sets }
    }

    /// The last set of a chart for a wrong input is whole, so that it tells all that could have come.
    pub(super) fn parse(&self, input: &[TokenId]) -> Result<Chart<'a>, Diagnostic> {
        let chart = self.chart(input, usize::MAX)?;
        let Some(error) = chart.error_position() else { return Ok(chart) };
        drop(chart);
        self.chart(input, error)
    }

    /// The sets from `whole_from` on are built without lookahead.
    pub(super) fn chart(&self, input: &[TokenId], whole_from: usize) -> Result<Chart<'a>, Diagnostic> {
        let ((mut chart, mut open), mut budget) = (self.begin(input), Budget::new(limits::EARLEY_STEPS));
        loop {
            let lookahead = (chart.position() < whole_from).then(|| chart.next_token());
            self.close(&mut chart, &mut open, lookahead, &mut budget)?;
            let Some(next) = chart.shift(open) else { return Ok(chart) };
            open = next;
        }
    }

    /// A chart with the productions of the start symbol.
    fn begin(&self, input: &[TokenId]) -> (Chart<'a>, OpenSet) {
        let mut chart = Chart {
            bnf: self.bnf,
            input: input.to_vec(),
            items: IdVec::default(),
            starts: vec![0],
            waiting: Vec::new(),
            second_derivations: HashMap::new(),
            root: None,
        };
        let (start, mut open) = (self.bnf.starts[0], OpenSet::default());
        open.waiting.insert(start, Vec::new());
        self.predict(&mut chart, start, None);
        (chart, open)
    }

    /// Visits each item of the last set, those that this adds included.
    fn close(
        &self,
        chart: &mut Chart<'_>,
        open: &mut OpenSet,
        lookahead: Option<TokenId>,
        budget: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let mut id = ItemId(chart.starts[chart.position()]);
        while (id.0 as usize) < chart.items.len() {
            budget.spend(1 + self.visit(chart, open, id, lookahead))?;
            limits::EARLEY_ITEMS.check(chart.items.len() + chart.second_derivations.len())?;
            id.0 += 1;
        }
        Ok(())
    }

    /// Scans, predicts or completes with one item, and returns how many further steps that took.
    fn visit(
        &self,
        chart: &mut Chart<'_>,
        open: &mut OpenSet,
        id: ItemId,
        lookahead: Option<TokenId>,
    ) -> usize {
        let Item { production, dot, origin, .. } = chart.items[id];
        let (production, position) = (&self.bnf.productions[production], chart.position() as u32);
        if must_go_on(production, dot as usize, chart.next_token()) {
            return 0;
        }
        match production.symbols.get(dot as usize) {
            Some(&Symbol::Token(token)) => open.scanning.extend((token == chart.next_token()).then_some(id)),
            Some(&Symbol::Nonterminal(awaited)) => {
                let is_new = !open.waiting.contains_key(&awaited);
                open.waiting.entry(awaited).or_default().push(id);
                if is_new {
                    self.predict(chart, awaited, lookahead);
                    // A prediction needs no look-up in a table, so it counts for less than a step.
                    return self.bnf.nonterminals[awaited].productions.len() / 4;
                }
                if let Some(&child) = open.complete.get(&(awaited, position)) {
                    chart.advance(open, Links { previous: id, child });
                }
            }
            None if lookahead.is_some_and(|next| !self.follow[production.head].contains(next)) => {}
            None => match open.complete.entry((production.head, origin)) {
                Entry::Occupied(first) => {
                    chart.second_derivations.entry(*first.get()).or_insert(SecondDerivation::Complete(id));
                }
                Entry::Vacant(entry) => {
                    entry.insert(id);
                    let parents = if origin == position {
                        open.waiting[&production.head].clone()
                    } else {
                        chart.waiting_for(production.head, origin).collect()
                    };
                    for &previous in &parents {
                        chart.advance(open, Links { previous, child: id });
                    }
                    return parents.len();
                }
            },
        }
        0
    }

    fn predict(&self, chart: &mut Chart<'_>, nonterminal: NonterminalId, lookahead: Option<TokenId>) {
        for &production in &self.bnf.nonterminals[nonterminal].productions {
            let symbols = &self.bnf.productions[production].symbols;
            if lookahead
                .is_none_or(|next| self.sets.can_start_with(symbols, next) || self.sets.are_nullable(symbols))
            {
                let links = Links { previous: NONE, child: NONE };
                chart.items.push(Item { production, dot: 0, origin: chart.position() as u32, links });
            }
        }
    }
}

impl Chart<'_> {
    /// How many tokens the last set comes after.
    fn position(&self) -> usize {
        self.starts.len() - 1
    }

    fn next_token(&self) -> TokenId {
        self.input.get(self.position()).copied().unwrap_or(TokenId::END)
    }

    fn set(&self, position: usize) -> impl Iterator<Item = &Item> {
        let end = self.starts.get(position + 1).map_or(self.items.len(), |&end| end as usize);
        (*self.items)[self.starts[position] as usize..end].iter()
    }

    fn waiting_for(&self, nonterminal: NonterminalId, position: u32) -> impl Iterator<Item = ItemId> + '_ {
        let waiting = &self.waiting[position as usize];
        let from = waiting.partition_point(|entry| entry.0 < nonterminal);
        waiting[from..].iter().take_while(move |entry| entry.0 == nonterminal).map(|entry| entry.1)
    }

    fn advance(&mut self, open: &mut OpenSet, links: Links) {
        let Item { production, dot, origin, .. } = self.items[links.previous];
        match open.advanced.entry((production, dot, origin)) {
            Entry::Occupied(known) => {
                self.second_derivations.entry(*known.get()).or_insert(SecondDerivation::Links(links));
            }
            Entry::Vacant(entry) => {
                entry.insert(self.items.push(Item { production, dot: dot + 1, origin, links }));
            }
        }
    }

    /// Ends the last set, and starts one after the next token. `None` if no item can pass that token.
    fn shift(&mut self, OpenSet { complete, waiting, scanning, .. }: OpenSet) -> Option<OpenSet> {
        let mut waiting: Vec<_> = waiting
            .into_iter()
            .flat_map(|(awaited, items)| items.into_iter().map(move |item| (awaited, item)))
            .collect();
        waiting.sort_unstable();
        self.waiting.push(waiting.into());
        if scanning.is_empty() {
            self.root = complete.get(&(self.bnf.starts[0], 0)).copied();
            return None;
        }
        self.starts.push(self.items.len() as u32);
        let mut open = OpenSet::default();
        for previous in scanning {
            self.advance(&mut open, Links { previous, child: NONE });
        }
        Some(open)
    }

    /// The index of the first token that cannot continue a sentence, or the input's length if it ends too early.
    pub(super) fn error_position(&self) -> Option<usize> {
        (self.root.is_none() || self.position() < self.input.len()).then(|| self.position())
    }

    /// The tokens that can come after the last set.
    pub(super) fn expected(&self) -> TokenSet {
        let next =
            |item: &Item| self.bnf.productions[item.production].symbols.get(item.dot as usize)?.token();
        self.set(self.position()).filter_map(next).chain(self.root.map(|_| TokenId::END)).collect()
    }

    /// The leftmost derivation of the input, or the start of one for the tokens before the error.
    pub(super) fn derivation(&self) -> Result<Vec<ProductionId>, Diagnostic> {
        let innermost = match self.error_position() {
            None => self.root,
            Some(position) => (position > 0).then(|| ItemId(self.starts[position])),
        };
        // The first item that waits for a nonterminal is the one that predicted it.
        let parent = |&id: &ItemId| {
            let (head, origin) =
                (self.bnf.productions[self.items[id].production].head, self.items[id].origin);
            self.waiting_for(head, origin).next().filter(|_| (head, origin) != (self.bnf.starts[0], 0))
        };
        self.derive(std::iter::successors(innermost, parent).collect(), None)
    }

    /// The productions of `pending` items, from the last to the first, and of all below them.
    /// At the item `detour`, its second derivation is followed, once.
    fn derive(
        &self,
        mut pending: Vec<ItemId>,
        mut detour: Option<ItemId>,
    ) -> Result<Vec<ProductionId>, Diagnostic> {
        let mut derivation = Vec::new();
        while let Some(mut id) = pending.pop() {
            let mut production = self.items[id].production;
            while id != NONE {
                let mut links = self.items[id].links;
                match detour.take_if(|detour| *detour == id).map(|id| self.second_derivations[&id]) {
                    Some(SecondDerivation::Complete(other)) => {
                        (production, links) = (self.items[other].production, self.items[other].links);
                    }
                    Some(SecondDerivation::Links(other)) => links = other,
                    None => {}
                }
                pending.extend((links.child != NONE).then_some(links.child));
                id = links.previous;
            }
            derivation.push(production);
            limits::DERIVATION.check(derivation.len())?;
        }
        Ok(derivation)
    }

    /// The shortest ambiguous part of an accepted input. Call it only after [`Self::derivation`] has succeeded.
    pub(super) fn ambiguity(&self) -> Result<Option<Ambiguity>, Diagnostic> {
        let end_of = |id: ItemId| self.starts.partition_point(|&start| start <= id.0) - 1;
        let (mut pending, mut found) =
            (Vec::from_iter(self.root.filter(|_| !self.second_derivations.is_empty())), Vec::new());
        while let Some(complete) = pending.pop() {
            let earlier =
                |&id: &ItemId| Some(self.items[id].links.previous).filter(|&previous| previous != NONE);
            for id in std::iter::successors(Some(complete), earlier) {
                pending.extend(Some(self.items[id].links.child).filter(|&child| child != NONE));
                found.extend(self.second_derivations.contains_key(&id).then_some((complete, id)));
            }
        }
        let range = |complete: ItemId| self.items[complete].origin as usize..end_of(complete);
        let Some((complete, detour)) =
            found.into_iter().min_by_key(|&(complete, _)| (range(complete).len(), complete))
        else {
            return Ok(None);
        };
        let derivations = [self.derive(vec![complete], None)?, self.derive(vec![complete], Some(detour))?];
        Ok(Some(Ambiguity { tokens: range(complete), derivations }))
    }

    pub(super) fn trace(&self, trace: &mut Trace<'_>) {
        trace.start(&["set", "after", "item", "from set"]);
        for position in 0..=self.position() {
            let token =
                position.checked_sub(1).map(|before| trace.grammar.tokens[self.input[before]].name.clone());
            let mut heading = [position.to_string(), token.unwrap_or_default()];
            for item in self.set(position) {
                if trace.is_full() {
                    return;
                }
                let [set, after] = std::mem::take(&mut heading);
                trace.row([
                    set,
                    after,
                    spell_item(self.bnf, item.production, item.dot as usize, trace.grammar),
                    item.origin.to_string(),
                ]);
            }
        }
    }
}
