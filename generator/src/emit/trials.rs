//! The decisions of recursive descent that are made at run time.
//!
//! The tokens ahead give the *ways* that may fit. The rules for `check_` and `tree_` try those in turn, if there are several:
//!
//! ```text
//! let ways = match p.kind() { LParen => rt::OneOf(&[0, 1]), Name => rt::Only(2), _ => rt::OneOf(&[]) };
//! match ways {
//!     rt::Only(2) => { p.choose(2); name(p)?; }
//!     rt::OneOf(ways) => {
//!         let trial = p.trial(rt::at(0, 0, &[]), ways);
//!         trial.first(|p, way| { match way { 0 => lambda(p)?, _ => tuple(p)? } Ok(()) })?;
//!     }
//!     _ => return Err(rt::Stop),
//! }
//! ```
//!
//! The rules for `parse_` follow the choices that those have recorded. With predicates it is the other way round.

use descant_automata::ll::{Case, DecisionId, Item, Prediction, Repetition};
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::{TokenId, TokenSet};
use descant_runtime::__internal::{Gap, sort};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::bindings::Scope;
use super::conditions::{Condition, Test};
use super::decisions::Way;
use super::descent::{Demand, Descent};
use super::number;

/// A way that is tried for some tokens gets a second copy for the others, if its code has at most so many tokens.
const MOST_COPIED: usize = 40;

/// What becomes of a token for which some tests hold.
#[derive(Clone, PartialEq, Eq)]
enum Outcome {
    /// The branches to try, and fewer of them for some tokens after.
    Ways(Vec<usize>, Vec<(TokenSet, Vec<usize>)>),
    /// This branch, if its predicate holds.
    Predicated(usize),
    /// A `nonassoc` operator follows one of its level. Whether another way fits is left to the interpreter.
    Chained,
}

impl Outcome {
    fn lists(&self) -> Vec<&[usize]> {
        match self {
            Self::Ways(all, by_second) if by_second.is_empty() => vec![all],
            Self::Ways(_, by_second) => by_second.iter().map(|(_, ways)| &ways[..]).collect_vec(),
            Self::Predicated(branch) => vec![std::slice::from_ref(branch)],
            Self::Chained => Vec::new(),
        }
    }
}

type Row = Vec<(Vec<Test>, Outcome)>;
type List<'a> = &'a dyn Fn(&[usize]) -> TokenStream;

/// The outcomes of a decision, by its first token.
struct Rows {
    rows: Vec<(TokenSet, Row)>,
    otherwise: Outcome,
}

impl Rows {
    fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        self.rows.iter().flat_map(|(_, row)| row).map(|(_, outcome)| outcome).chain([&self.otherwise])
    }
}

impl Descent<'_> {
    pub(super) fn is_at_run_time(&self, decision: DecisionId) -> bool {
        self.parser.predictions[decision].is_at_run_time
    }

    /// Whether the code tries the ways of this decision, and does not follow an earlier pass.
    pub(super) fn tries(&self, decision: DecisionId) -> bool {
        self.is_at_run_time(decision) && self.actions.is_none() && !self.emitter.compiled.has_predicates
    }

    /// Takes one of `ways`. If it `can_leave`, the last one leaves a loop, which no closure can.
    pub(super) fn choose_at_run_time(
        &self,
        decision: DecisionId,
        ways: Vec<Way>,
        can_leave: bool,
    ) -> TokenStream {
        let (predicates, mut codes): (Vec<_>, Vec<_>) =
            ways.into_iter().map(|way| (way.predicate, way.code)).unzip();
        if !self.tries(decision) {
            let (numbers, last) = ((0..codes.len() - 1).map(number), codes.pop());
            let way = self.followed_way(decision, &predicates);
            return quote!(match #way { #(#numbers => { #codes })* _ => { #last } });
        }
        let (rows, at) = (self.rows(decision), self.at(decision));
        let lists = rows.outcomes().flat_map(Outcome::lists).collect_vec();
        let is_tried = |way: &usize| lists.iter().any(|list| list.len() > 1 && list.contains(way));
        let is_direct = |&way: &usize| {
            lists.contains(&&[way][..]) && (!is_tried(&way) || size(&codes[way]) <= MOST_COPIED)
        };
        let direct = (0..codes.len()).filter(is_direct).collect_vec();
        let ways = self.ways(&rows, &[], &|list| match list {
            [only] if direct.contains(only) => {
                let only = number(*only);
                quote!(rt::Only(#only))
            }
            _ => {
                let list = slice(list);
                quote!(rt::OneOf(#list))
            }
        });
        let direct_arms = direct.iter().map(|&way| {
            let (code, way) = (&codes[way], number(way));
            if self.parser.predictions[decision].rescans {
                quote!(rt::Only(#way) => { p.choose_and_rescan(#at, #way)?; #code })
            } else {
                quote!(rt::Only(#way) => { p.choose(#way); #code })
            }
        });
        let leave = codes.last().filter(|_| can_leave);
        let tried = (0..codes.len() - usize::from(can_leave)).filter(is_tried).map(|way| (way, &codes[way]));
        let (trial, fail) = (self.trial_of(decision, tried.collect_vec(), leave), self.fail());
        let (trial, otherwise) = (trial.into_iter(), quote!(_ => #fail,));
        quote!({
            let ways: rt::Ways<'_> = #ways;
            match ways { #(#direct_arms)* #(rt::OneOf(ways) => { #trial })* #otherwise }
        })
    }

    /// Tries the `ways` that are bound among those with this code, if there are any. Another one is to `leave` the loop.
    fn trial_of(
        &self,
        decision: DecisionId,
        mut codes: Vec<(usize, &TokenStream)>,
        leave: Option<&TokenStream>,
    ) -> Option<TokenStream> {
        let (&(_, last), at) = (codes.last()?, self.at(decision));
        codes.truncate(codes.len() - usize::from(leave.is_none()));
        let (numbers, codes) = (codes.iter().map(|it| number(it.0)), codes.iter().map(|it| it.1));
        let (trial, arms) = (quote!(let trial = p.trial(#at, ways);), quote!(#(#numbers => { #codes })*));
        // In a family, a way also tells which rule it has matched.
        Some(match (self.parser.plan.rules[self.parser.plan.decisions[decision].rule].is_family(), leave) {
            (false, None) => {
                quote!(#trial trial.first(|p, way| { match way { #arms _ => { #last } } Ok(()) })?;)
            }
            (false, Some(leave)) => quote! {
                #trial
                let goes_on = trial.first(|p, way| { match way { #arms _ => return Ok(false), } Ok(true) })?;
                if !goes_on { #leave; }
            },
            (true, None) => quote! {
                #trial
                trial.first(|p, way| { let matched = match way { #arms _ => { #last } }; Ok(matched) })?
            },
            (true, Some(leave)) => quote! {
                #trial
                let taken = trial.first(|p, way| { let matched = match way { #arms _ => return Ok(None), }; Ok(Some(matched)) })?;
                match taken { Some(matched) => matched, None => #leave }
            },
        })
    }

    /// The statements that bind `trial`.
    fn trial(&self, decision: DecisionId) -> TokenStream {
        let (ways, at) = (self.listed_ways(decision, &[]), self.at(decision));
        quote!(#ways let trial = p.trial(#at, ways);)
    }

    /// An option whose `body` is tried.
    pub(super) fn option_by_trial(&self, decision: DecisionId, body: &TokenStream) -> TokenStream {
        let trial = self.trial(decision);
        quote!(#trial trial.go_on(|p| { #body Ok(true) })?;)
    }

    /// An expression for the way that an earlier pass has taken, or that the interpreter finds.
    pub(super) fn followed_way(
        &self,
        decision: DecisionId,
        predicates: &[Option<TokenStream>],
    ) -> TokenStream {
        let (p, at, ways) = (&self.words.parser, self.at(decision), self.listed_ways(decision, predicates));
        if self.actions.is_some() && self.emitter.compiled.has_predicates {
            quote!(({ #ways __p.decide(#at, __ways)? }))
        } else if predicates.iter().any(Option::is_some) {
            // The outcomes of the predicates were recorded before the way, and are passed so.
            quote!(({ #ways p.chosen(#at)? }))
        } else {
            quote!(#p.chosen(#at)?)
        }
    }

    /// A condition that parses `code` if an option or a repetition goes on, and then has the value of `result`.
    fn attempt(&self, decision: DecisionId, code: &TokenStream, result: &TokenStream) -> TokenStream {
        if !self.tries(decision) {
            let test = self.holds(&self.goes_on(decision, None));
            return quote!(#test && { #code #result });
        }
        let trial = self.trial(decision);
        quote!({ #trial trial.go_on(|p| { #code Ok(#result) })? })
    }

    /// A trial takes in one whole round, so that `a+ % ","` can leave a last `,` to what follows.
    pub(super) fn repetition_by_trials(&self, repetition: &Repetition<'_>, scope: &Scope<'_>) -> TokenStream {
        let code = |item| self.item(item, scope, Demand { known: None, value: false });
        let (mut body, yes, mut shared) =
            (self.round(repetition, code(&repetition.body)), quote!(true), None);
        if let (Some(enter), None) = (repetition.enter, &repetition.separator) {
            let round = self.attempt(enter, &body, &yes);
            return quote!(while #round {});
        }
        // Copies of nested repetitions would multiply.
        if !matches!(repetition.body, Item::Token(..) | Item::Call { .. }) {
            shared = Some(quote!(let item = p.part(|p| { #body Ok(()) });));
            body = quote!(item(p)?;);
        }
        let separator = repetition.separator.as_ref().map(code);
        let round = match repetition.after_separator {
            Some(decision) => {
                self.attempt(repetition.again, &quote!(#separator), &self.attempt(decision, &body, &yes))
            }
            None => self.attempt(repetition.again, &quote!(#separator #body), &yes),
        };
        let all = repetition.enter.map_or_else(
            || quote!(#body while #round {}),
            |enter| {
                let first = self.attempt(enter, &body, &yes);
                quote!(if #first { while #round {} })
            },
        );
        if shared.is_some() { quote!({ #shared #all }) } else { all }
    }

    /// The decision's number in the tables, and the arguments of its rule.
    fn at(&self, decision: DecisionId) -> TokenStream {
        let (rule, rt, follow) =
            (self.parser.plan.decisions[decision].rule, &self.words.runtime, &self.words.follow);
        let index = number(self.parser.run_time_decisions.partition_point(|&other| other < decision));
        let level = &self.words.level;
        let level = if self.parser.plan.rules[rule].takes_level() { quote!(#level) } else { quote!(0) };
        let follow = if self.emitter.expected.takes_follow(rule) { quote!(&#follow.0) } else { quote!(&[]) };
        quote!(#rt::at(#index, #level, #follow))
    }

    /// The statement that binds `ways`.
    fn listed_ways(&self, id: DecisionId, predicates: &[Option<TokenStream>]) -> TokenStream {
        let (name, ways) = (&self.words.ways, self.ways(&self.rows(id), predicates, &slice));
        let word = if self.actions.is_some() { quote!(::core::primitive::u32) } else { quote!(u32) };
        quote!(let #name: &[#word] = #ways;)
    }

    fn rows(&self, id: DecisionId) -> Rows {
        let prediction = &self.parser.predictions[id];
        let otherwise = Outcome::Ways(Vec::from_iter(prediction.default), Vec::new());
        let mut tokens = TokenSet::default();
        prediction.starts.iter().for_each(|starts| _ = tokens.union_with(starts));
        let mut rows: Vec<(TokenSet, Row)> = Vec::new();
        for token in tokens.iter() {
            let mut row = self.row(id, token);
            while row.pop_if(|(_, outcome)| *outcome == otherwise).is_some() {}
            match rows.iter_mut().find(|(_, known)| *known == row) {
                Some((same, _)) => _ = same.insert(token),
                None => rows.push((TokenSet::single(token), row)),
            }
        }
        Rows { rows, otherwise }
    }

    /// An expression for the ways that may fit, each list of which is written by `list`.
    fn ways(
        &self,
        Rows { rows, otherwise }: &Rows,
        predicates: &[Option<TokenStream>],
        list: List<'_>,
    ) -> TokenStream {
        let arms = rows.iter().flat_map(|(tokens, row)| row.iter().map(move |arm| (tokens, arm))).map(
            |(tokens, (tests, outcome))| {
                let predicate = if let Outcome::Predicated(branch) = outcome {
                    predicates[*branch].clone()
                } else {
                    None
                };
                let condition = Condition { tests: tests.clone(), predicate };
                let (pattern, guard) =
                    (self.pattern(tokens), (!condition.is_always()).then(|| self.holds(&condition)));
                let (guard, ways) = (guard.into_iter(), self.outcome(outcome, list));
                quote!(#pattern #(if #guard)* => #ways,)
            },
        );
        let (p, otherwise) = (&self.words.parser, self.outcome(otherwise, list));
        quote!(match #p.kind() { #(#arms)* _ => #otherwise })
    }

    fn outcome(&self, outcome: &Outcome, list: List<'_>) -> TokenStream {
        let (p, rt) = (&self.words.parser, &self.words.runtime);
        match outcome {
            Outcome::Chained => quote!(return #rt::Err(#p.give_up())),
            Outcome::Predicated(branch) => list(&[*branch]),
            Outcome::Ways(all, by_second) => {
                let Some(((_, usual), others)) = by_second.split_last() else { return list(all) };
                let (patterns, lists) =
                    (others.iter().map(|it| self.pattern(&it.0)), others.iter().map(|it| list(&it.1)));
                let usual = list(usual);
                quote!(match #p.peek(1) { #(#patterns => #lists,)* _ => #usual })
            }
        }
    }

    /// The arms for one token, in their order.
    fn row(&self, id: DecisionId, token: TokenId) -> Row {
        let (prediction, branches) = (&self.parser.predictions[id], &self.parser.plan.decisions[id].branches);
        let bindings = (0..branches.len()).filter_map(|branch| prediction.binding(branch, token));
        let chains = bindings.filter(|binding| binding.is_nonassociative);
        let mut row: Row =
            chains.map(|binding| (vec![Test::LevelIs(binding.power)], Outcome::Chained)).collect_vec();
        row.dedup();
        for branch in (0..branches.len())
            .filter(|&it| branches[it].guard.is_some() && prediction.starts[it].contains(token))
        {
            let binds = prediction.binding(branch, token).map(|binding| Test::LevelBelow(binding.power));
            row.push((Vec::from_iter(binds), Outcome::Predicated(branch)));
        }
        // A way that scans for itself may see another second token too.
        let has_hint = !(prediction.rescans && self.emitter.grammar.tokens[token].is_contextual);
        for case in prediction.cases.iter().filter(|case| case.tokens.contains(token)) {
            for (level, ways) in ways_by_level(prediction, case, token) {
                let tests =
                    (case.gaps != Gap::EVERY).then_some(Test::Gap(case.gaps)).into_iter().chain(level);
                row.push((tests.collect_vec(), self.hinted(case, ways, has_hint)));
            }
        }
        row
    }

    /// Narrows `ways` by the second token. The commonest outcome comes last, and also stands for tokens that fit none.
    fn hinted(&self, case: &Case, ways: Vec<usize>, has_hint: bool) -> Outcome {
        let mut by_second: Vec<(TokenSet, Vec<usize>)> = Vec::new();
        // That is the kind of a token which cannot be told yet.
        let unknown =
            (!self.emitter.compiled.scanner.context.is_empty()).then(|| TokenSet::single(TokenId::ERROR));
        let seconds = case.then.iter().map(|next| (&next.tokens, &next.branches));
        for (tokens, fitting) in seconds.chain(unknown.iter().map(|tokens| (tokens, &case.branches))) {
            let fits = |branch: &usize| fitting.contains(branch) || !case.branches.contains(branch);
            let fewer = ways.iter().copied().filter(fits).collect_vec();
            match by_second.iter_mut().find(|(_, known)| *known == fewer) {
                Some((same, _)) => _ = same.union_with(tokens),
                None => by_second.push((tokens.clone(), fewer)),
            }
        }
        sort::by_key(&mut by_second, |(tokens, _)| tokens.len());
        let is_useful = has_hint && ways.len() > 1 && by_second.len() > 1;
        Outcome::Ways(ways, if is_useful { by_second } else { Vec::new() })
    }
}

fn slice(ways: &[usize]) -> TokenStream {
    let numbers = ways.iter().copied().map(number);
    quote!(&[#(#numbers),*])
}

/// The number of tokens.
fn size(code: &TokenStream) -> usize {
    let inner = |tree| if let TokenTree::Group(group) = tree { size(&group.stream()) } else { 0 };
    code.clone().into_iter().map(|tree| 1 + inner(tree)).sum()
}

/// The branches of a case that bind tightly enough, for ever higher levels. Where some do not, the loop may be left.
fn ways_by_level(prediction: &Prediction, case: &Case, token: TokenId) -> Vec<(Option<Test>, Vec<usize>)> {
    let power = |branch: usize| prediction.binding(branch, token).map(|binding| binding.power);
    let mut powers = case.branches.iter().filter_map(|&branch| power(branch)).collect_vec();
    sort::ascending(&mut powers);
    powers.dedup();
    let bounds = powers.into_iter().map(Some).chain([None]);
    let ways = |bound: Option<u16>| {
        let binds =
            |&branch: &usize| power(branch).is_none_or(|power| bound.is_some_and(|bound| power >= bound));
        let mut ways = case.branches.iter().copied().filter(binds).collect_vec();
        if ways.len() < case.branches.len() || !prediction.binds_alike(case, token) {
            ways.push_all(prediction.default.filter(|exit| !case.branches.contains(exit)));
        }
        (bound.map(Test::LevelBelow), ways)
    };
    bounds.map(ways).collect_vec()
}
