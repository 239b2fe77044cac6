//! Plans a recursive-descent parser.
//!
//! `factor` shapes the rules into a `plan`: it factors common prefixes, turns left recursion into loops, and applies
//! `precedence`. `family` gathers the rules that it must take together. `network` is that plan as a graph, whose sets
//! `guards` narrow. On it `decide` settles each decision, with `lookahead` where one token is not enough. What stays
//! open is `ordered`, or else a conflict, for which `explain` makes an example in `contexts`. `tables` writes the graph
//! for the interpreter, with `shortcuts`.

mod contexts;
mod decide;
mod errors;
mod explain;
mod factor;
mod family;
mod guards;
mod lookahead;
mod network;
mod ordered;
mod ordered_tables;
mod overlap;
mod plan;
mod precedence;
mod probes;
mod recovery;
mod recursion;
mod recursion_errors;
mod remedies;
mod shadowing;
mod shortcuts;
mod tables;

pub use decide::{Case, Prediction};
use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::graph;
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::sorted::SortedMap;
use descant_grammar::sources::Place;
use descant_grammar::{Element, ElementKind, Grammar, Rule, RuleId, Sets, TokenId, TokenSet};
use descant_runtime::__internal::{Gap, sort};
pub use guards::{Filter, holds_after};
use network::{Network, Point, Step};
use overlap::Overlaps;
pub use plan::{DecisionId, Item, ItemId, Member, Path, PathEnd, Plan, Repetition, RulePlan};
pub use precedence::Binding;
pub use probes::Probe;

/// A plan with all its decisions settled, unless errors were reported.
pub struct LlParser<'g> {
    pub plan: Plan<'g>,
    pub predictions: IdVec<DecisionId, Prediction>,
    /// The decisions that generated code makes by trials, in ascending order. The tables number them so.
    pub run_time_decisions: Vec<DecisionId>,
    /// The places of the predicates, likewise.
    predicates: Vec<Place>,
    network: Network,
}

/// Some of the tokens that can come at a point, for each gap that the grammar tells apart.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Outlook {
    /// Those that the rule itself takes.
    pub inside: Vec<TokenSet>,
    /// Those before which it can return.
    pub passing: Vec<TokenSet>,
}

/// Whether a grammar without ordered decisions has a conflict. A large one with many is told far sooner than by planning.
pub fn has_conflicts(grammar: &Grammar) -> bool {
    let (sets, overlaps, ignored) = (grammar.sets(), Overlaps::new(grammar), &mut Diagnostics::default());
    let mut unsound = recursion::check(grammar, sets, ignored);
    let families = family::families(grammar, &mut unsound, ignored);
    let plan = factor::plan(grammar, sets, families, [&IdSet::default(); 2], &overlaps);
    decide::fails(grammar, &plan, &Network::new(grammar, sets, &plan, overlaps), &unsound)
}

impl<'g> LlParser<'g> {
    pub fn new(grammar: &'g Grammar, diagnostics: &mut Diagnostics) -> Self {
        let (sets, overlaps, mut unsettled) = (grammar.sets(), Overlaps::new(grammar), IdSet::default());
        let (recursive, mut reordered) = (recursion::check(grammar, sets, diagnostics), IdSet::default());
        // An ordered decision must not factor out a prefix with choices at run time, and only a plan shows which has any.
        loop {
            let (mut own, mut unsound) = (Diagnostics::default(), recursive.clone());
            let families = family::families(grammar, &mut unsound, &mut own);
            let plan = factor::plan(grammar, sets, families, [&unsettled, &reordered], &overlaps);
            let network = Network::new(grammar, sets, &plan, overlaps.clone());
            let predictions = decide::decide(grammar, sets, &plan, &network, &unsound, &mut own);
            // A long guard leaves any decision to run time, and then the order of its alternatives counts too.
            if own.error_count() == 0 && reordered.union_with(&ordered::out_of_order(&plan, &predictions)) {
                continue;
            }
            if !plan.in_ordered_prefixes.is_empty() {
                let open = predictions.entries().filter(|(_, prediction)| prediction.is_open());
                let rules =
                    open.map(|(id, _)| plan.decisions[id].rule).filter(|&rule| !grammar.rules[rule].is_guard);
                unsettled.union_with(&graph::reachable(&graph::reversed(&grammar.calls()), rules));
            }
            if plan.in_ordered_prefixes.intersection(&unsettled).is_empty() {
                diagnostics.append(own);
                return Self::finished(grammar, plan, predictions, network);
            }
        }
    }

    fn finished(
        grammar: &Grammar,
        plan: Plan<'g>,
        mut predictions: IdVec<DecisionId, Prediction>,
        network: Network,
    ) -> Self {
        let is_predicate = |element: &&Element| matches!(element.kind, ElementKind::Predicate(_));
        let elements = grammar.rules.iter().flat_map(Rule::elements).filter(is_predicate);
        let mut predicates = elements.map(|element| element.rust()[0].place).collect_vec();
        sort::ascending(&mut predicates);
        predicates.dedup();
        // Looking at later kinds is not enough where guards have a say. Nor is it with contextual tokens, unless the
        // interpreter can scan the whole input beforehand at little cost, and without predicates.
        let has_contextual = grammar.tokens.iter().any(|token| token.is_contextual);
        let tries_all = grammar.guard().is_some()
            || has_contextual && (!predicates.is_empty() || predictions.iter().any(Prediction::is_open));
        let mut run_time_decisions = Vec::new();
        for id in plan.decisions.ids().filter(|&id| !grammar.rules[plan.decisions[id].rule].is_guard) {
            let prediction = &mut predictions[id];
            if prediction.is_open() || (tries_all || prediction.rescans) && prediction.depth() > 1 {
                prediction.leave_to_run_time();
                run_time_decisions.push(id);
            }
        }
        Self { plan, predictions, run_time_decisions, predicates, network }
    }

    /// Whether generated code has guards or trials.
    pub fn looks_back(&self) -> bool {
        !self.run_time_decisions.is_empty() || !self.network.narrowed.is_empty()
    }

    /// The gaps that the grammar tells apart.
    pub fn gaps(&self) -> &'static [Gap] {
        self.network.gaps()
    }

    /// The rules that make a decision at run time, or call one that does.
    pub fn guessing_rules(&self) -> IdSet<RuleId> {
        let deciding = self.run_time_decisions.iter().map(|&decision| self.plan.decisions[decision].rule);
        graph::reachable(&graph::reversed(&self.plan.calls()), deciding)
    }

    pub fn predicate_number(&self, place: Place) -> u32 {
        self.predicates.partition_point(|&other| other < place) as u32
    }

    /// Each token and call with its rule, and which of the tokens `among` can come after it.
    pub fn continuations<'a>(
        &'a self,
        among: &'a TokenSet,
    ) -> impl Iterator<Item = (ItemId, RuleId, Outlook)> {
        let items = self
            .network
            .items
            .iter()
            .filter(|item| !matches!(self.network.steps[item.2], Step::Guard { .. }));
        items.map(|&(item, rule, point)| (item, rule, self.outlook(self.network.successors(point)[0], among)))
    }

    /// Which of the tokens `among` can start a rule, for each gap.
    pub fn first(&self, rule: RuleId, among: &TokenSet) -> Vec<TokenSet> {
        self.outlook(self.network.starts[rule], among).inside
    }

    fn outlook(&self, point: Point, among: &TokenSet) -> Outlook {
        let sets =
            |&gap: &Gap| self.network.outlook(point, gap).map(|tokens| tokens.intersection(among)).into();
        let (inside, passing) = self.gaps().iter().map(sets).collect::<Vec<(_, _)>>().into_iter().unzip();
        Outlook { inside, passing }
    }

    /// What a guard makes of the next token, for each gap.
    pub fn filters(&self, guard: ItemId) -> Vec<Filter> {
        let point =
            self.network.items.iter().find(|item| item.0 == guard).map_or(Point::ACCEPT, |item| item.2);
        self.gaps().iter().map(|&gap| self.network.filter(point, gap)).collect_vec()
    }

    /// For each place in a reachable rule where a token is consumed, the tokens that can come after it.
    /// `None` if there are more than `most` places.
    pub fn tokens_after(&self, sets: &Sets, most: usize) -> Option<SortedMap<(RuleId, Place), TokenSet>> {
        let (mut after, mut rule) = (SortedMap::<_, TokenSet>::default(), None);
        // The points of a rule come in a row, its return first.
        for step in self.network.steps.iter() {
            match (step, rule) {
                (Step::Return(id), _) => rule = Some(*id).filter(|&id| sets.reachable.contains(id)),
                (Step::Consume { token, place, next }, Some(rule)) if *token != TokenId::END => {
                    let tokens = after.get_or_default((rule, *place));
                    tokens.union_with(&self.network.first[*next]);
                    if self.network.can_return.contains(*next) {
                        tokens.union_with(&sets.follow[rule]);
                    }
                }
                _ => {}
            }
            if after.entries().len() > most {
                return None;
            }
        }
        Some(after)
    }
}
