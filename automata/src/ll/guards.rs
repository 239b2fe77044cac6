//! FIRST and FOLLOW as guards narrow them.
//!
//! A guard is a filter on the next token, and on the gap before it. So the sets are worked out once for each gap, and
//! "can be empty" becomes a set too: the tokens before which a point *passes* to the end of its rule.
//!
//! ```text
//! end = ";" | &"}" | #[new_line] ();       gap         first   passes before
//!                                          same line   ";"     "}"
//!                                          new line    ";"     any token
//! ```
//!
//! A guard of several tokens is *undecided* at the tokens that it starts with. It lets them through, and is tested
//! at run time.

use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, Guard, RuleId, TokenSet};
use descant_runtime::__internal::Gap;

use super::network::{Network, Point, Step};

/// The points that are visited to find out whether a guard is of single tokens. A larger one is tested at run time.
const MOST_VISITED: usize = 2000;
/// The same for the depth of that search, which recurses.
const DEEPEST: usize = 200;

/// What a guard makes of the next token.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Filter {
    /// The tokens before which it can hold.
    pub admitted: TokenSet,
    /// Those of them before which it may also fail.
    pub undecided: TokenSet,
}

/// The sets for one gap.
pub(super) struct Narrowed {
    pub(super) first: IdVec<Point, TokenSet>,
    pub(super) passing: IdVec<Point, TokenSet>,
    pub(super) follow: IdVec<RuleId, TokenSet>,
    /// Empty but at guards.
    pub(super) filters: IdVec<Point, Filter>,
}

struct Solver<'a> {
    network: &'a Network,
    gap: Gap,
    sets: Narrowed,
    /// By a guard's rule: the tokens at which it is sure to match.
    sure: IdVec<RuleId, TokenSet>,
    visits_left: usize,
}

impl Narrowed {
    pub(super) fn new(grammar: &Grammar, network: &Network, gap: Gap) -> Self {
        let by_point = || IdVec::filled(TokenSet::default(), network.steps.len());
        let by_rule = || IdVec::filled(TokenSet::default(), grammar.rules.len());
        let filters = IdVec::filled(Filter::default(), network.steps.len());
        let sets = Self { first: by_point(), passing: by_point(), follow: by_rule(), filters };
        let mut solver = Solver { network, gap, sets, sure: by_rule(), visits_left: 0 };
        for (id, _) in grammar.rules.entries().filter(|(_, rule)| rule.is_guard) {
            solver.visits_left = MOST_VISITED;
            solver.sure[id] = solver.surely_matched(network.starts[id]);
        }
        solver.find_first();
        solver.find_follow();
        solver.sets
    }

    /// The tokens that can come at `point`, given those that can come after its rule.
    pub(super) fn ahead(&self, point: Point, follow: &TokenSet) -> TokenSet {
        let mut tokens = self.passing[point].intersection(follow);
        tokens.union_with(&self.first[point]);
        tokens
    }
}

impl Solver<'_> {
    /// The tokens that are a match by themselves, for those alternatives of a guard that are no longer.
    fn surely_matched(&mut self, start: Point) -> TokenSet {
        let is_choice = matches!(self.network.steps[start], Step::Decide { .. });
        let ways = if is_choice { self.network.successors(start) } else { std::slice::from_ref(&start) };
        let mut tokens = TokenSet::default();
        for &way in ways {
            for set in self.short(way, 0).iter().flatten() {
                tokens.union_with(set);
            }
        }
        tokens
    }

    /// The first and the passing tokens of a point from which at most one token leads to the end of its rule, with
    /// nothing after it that can fail.
    fn short(&mut self, point: Point, depth: usize) -> Option<[TokenSet; 2]> {
        let (network, nothing) = (self.network, TokenSet::default);
        self.visits_left = self.visits_left.checked_sub(1).filter(|_| depth < DEEPEST)?;
        let mut then = |next| self.short(next, depth + 1);
        match network.steps[point] {
            Step::Return(_) => Some([nothing(), network.all_tokens.clone()]),
            Step::Close { next, .. } => then(next),
            Step::Consume { token, next, .. } => {
                network.is_at_end(next).then(|| [TokenSet::single(token), nothing()])
            }
            Step::Call { rule, next, .. } if network.is_at_end(next) => then(network.starts[rule]),
            Step::Guard { guard, next } => {
                let after = then(next)?;
                let admitted = match guard {
                    Guard::Ahead { rule, is_negative } => {
                        let [mut matched, passing] = then(network.starts[rule])?;
                        matched.union_with(&passing);
                        let filter = self.filter(&matched, &matched, is_negative);
                        Some(filter.admitted).filter(|_| filter.undecided.is_empty())?
                    }
                    _ => self.by_gap(guard),
                };
                Some(after.map(|tokens| tokens.intersection(&admitted)))
            }
            Step::Decide { decision, ref targets } if !network.with_predicates.contains(decision) => {
                targets.iter().try_fold([nothing(), nothing()], |[mut first, mut passing], &target| {
                    let [more_first, more_passing] = then(target)?;
                    first.union_with(&more_first);
                    passing.union_with(&more_passing);
                    Some([first, passing])
                })
            }
            _ => None,
        }
    }

    fn by_gap(&self, guard: Guard) -> TokenSet {
        if holds_after(guard, self.gap) { self.network.all_tokens.clone() } else { TokenSet::default() }
    }

    /// A guard scans for itself, so it may also match where the parser has seen another token.
    fn filter(&self, possible: &TokenSet, sure: &TokenSet, is_negative: bool) -> Filter {
        let mut possible = possible.clone();
        possible.union_with(&self.network.overlaps.rivals_of(&possible));
        let admitted = if is_negative { self.network.all_tokens.without(sure) } else { possible.clone() };
        Filter { admitted, undecided: possible.without(sure) }
    }

    /// Each point is visited again whenever one that it depends on has grown.
    fn find_first(&mut self) {
        let network = self.network;
        let mut dependents: IdVec<Point, Vec<Point>> = IdVec::filled(Vec::new(), network.steps.len());
        for (point, step) in network.steps.entries() {
            let inner = match *step {
                Step::Call { rule, .. } | Step::Guard { guard: Guard::Ahead { rule, .. }, .. } => {
                    Some(network.starts[rule])
                }
                Step::Consume { .. } => continue,
                _ => None,
            };
            network.successors(point).iter().chain(&inner).for_each(|&next| dependents[next].push(point));
        }
        let mut pending = network.steps.ids().collect_vec();
        let mut is_pending: IdSet<Point> = pending.iter().copied().collect();
        pending.reverse();
        while let Some(point) = pending.pop() {
            is_pending.remove(point);
            let [first, passing] = self.at(point);
            if self.sets.first[point].union_with(&first) | self.sets.passing[point].union_with(&passing) {
                pending.extend(dependents[point].iter().filter(|&&other| is_pending.insert(other)));
            }
        }
    }

    fn at(&mut self, point: Point) -> [TokenSet; 2] {
        let (network, sets) = (self.network, &self.sets);
        match network.steps[point] {
            Step::Return(_) => [TokenSet::default(), network.all_tokens.clone()],
            Step::Consume { token, .. } => [TokenSet::single(token), TokenSet::default()],
            Step::Call { rule, next, .. } => {
                let start = network.starts[rule];
                [sets.ahead(start, &sets.first[next]), sets.passing[start].intersection(&sets.passing[next])]
            }
            Step::Guard { guard, next } => {
                let filter = match guard {
                    Guard::Ahead { rule, is_negative } => {
                        let possible = sets.ahead(network.starts[rule], &network.all_tokens);
                        self.filter(&possible, &self.sure[rule], is_negative)
                    }
                    _ => Filter { admitted: self.by_gap(guard), undecided: TokenSet::default() },
                };
                let narrowed =
                    [&sets.first[next], &sets.passing[next]].map(|it| it.intersection(&filter.admitted));
                self.sets.filters[point] = filter;
                narrowed
            }
            Step::Decide { .. } | Step::Close { .. } | Step::Require { .. } => {
                let [mut first, mut passing] = [TokenSet::default(), TokenSet::default()];
                for &next in network.successors(point) {
                    first.union_with(&sets.first[next]);
                    passing.union_with(&sets.passing[next]);
                }
                [first, passing]
            }
        }
    }

    fn find_follow(&mut self) {
        let (network, sets) = (self.network, &mut self.sets);
        let mut tail_calls: IdVec<RuleId, Vec<(RuleId, Point)>> =
            IdVec::filled(Vec::new(), sets.follow.len());
        for (rule, calls) in network.callers.entries() {
            for &call in calls {
                let next = network.successors(call)[0];
                sets.follow[rule].union_with(&sets.first[next]);
                if let Some(caller) = network.rules[call].filter(|_| !sets.passing[next].is_empty()) {
                    tail_calls[caller].push((rule, next));
                }
            }
        }
        let mut pending = sets.follow.ids().collect_vec();
        while let Some(caller) = pending.pop() {
            for &(rule, next) in &tail_calls[caller] {
                let passed = sets.passing[next].intersection(&sets.follow[caller]);
                pending.extend(sets.follow[rule].union_with(&passed).then_some(rule));
            }
        }
    }
}

/// Whether a guard lets a token pass after this gap.
pub fn holds_after(guard: Guard, gap: Gap) -> bool {
    match guard {
        Guard::Adjacent => matches!(gap, Gap::Any | Gap::Adjacent),
        Guard::SameLine => gap != Gap::NewLine,
        Guard::NewLine => matches!(gap, Gap::Any | Gap::NewLine),
        Guard::Ahead { .. } => true,
    }
}

impl Network {
    /// The gaps that the grammar tells apart.
    pub(super) fn gaps(&self) -> &'static [Gap] {
        if self.narrowed.len() > 1 { &Gap::ALL } else { &[Gap::Any] }
    }

    fn narrowed(&self, gap: Gap) -> Option<&Narrowed> {
        self.narrowed.get((gap as usize).saturating_sub(1))
    }

    /// The tokens that can come at a point inside its rule, and those before which the rule can return.
    pub(super) fn outlook(&self, point: Point, gap: Gap) -> [&TokenSet; 2] {
        match self.narrowed(gap) {
            Some(sets) => [&sets.first[point], &sets.passing[point]],
            None if self.can_return.contains(point) => [&self.first[point], &self.all_tokens],
            None => [&self.first[point], &self.no_tokens],
        }
    }

    /// The tokens that can come after a rule. Any can come after that of a guard.
    pub(super) fn follow(&self, rule: RuleId, gap: Gap) -> &TokenSet {
        match self.narrowed(gap) {
            _ if self.guard_rules.contains(rule) => &self.all_tokens,
            Some(sets) => &sets.follow[rule],
            None => &self.follow[rule],
        }
    }

    /// The tokens that can come at a point, in any context.
    pub(super) fn ahead(&self, point: Point, gap: Gap) -> TokenSet {
        let [first, passing] = self.outlook(point, gap);
        let follow = self.rules[point].map_or(&self.no_tokens, |rule| self.follow(rule, gap));
        let mut tokens = passing.intersection(follow);
        tokens.union_with(first);
        tokens
    }

    /// That of the guard at `point`. [`Gap::Any`] admits what some gap does.
    pub(super) fn filter(&self, point: Point, gap: Gap) -> Filter {
        let mut filter = Filter::default();
        for (sets, _) in
            self.narrowed.iter().zip(self.gaps()).filter(|(_, own)| gap == Gap::Any || gap == **own)
        {
            filter.admitted.union_with(&sets.filters[point].admitted);
            filter.undecided.union_with(&sets.filters[point].undecided);
        }
        filter
    }

    fn is_at_end(&self, point: Point) -> bool {
        match self.steps[point] {
            Step::Close { next, .. } => matches!(self.steps[next], Step::Return(_)),
            ref step => matches!(step, Step::Return(_)),
        }
    }
}
