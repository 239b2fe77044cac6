//! A decision's prediction as a condition or a `match`.

use descant_automata::ll::{Binding, Case, DecisionId, Prediction};
use descant_grammar::lists::CollectVec;
use descant_grammar::{TokenId, TokenSet};
use descant_runtime::__internal::{Gap, sort};
use proc_macro2::TokenStream;
use quote::quote;

use super::conditions::{Arms, Condition, Test};
use super::descent::Descent;

/// The code for one branch of a decision.
pub(super) struct Way {
    pub(super) predicate: Option<TokenStream>,
    pub(super) code: TokenStream,
    /// Whether the code is that of the branch before it, so that both can share an arm.
    pub(super) repeats_previous: bool,
}

impl Descent<'_> {
    /// The one token, if there is just one, that is current when a branch is taken.
    pub(super) fn known_token(&self, decision: DecisionId, branch: usize) -> Option<TokenId> {
        let prediction = &self.parser.predictions[decision];
        let tokens = &prediction.starts[branch];
        tokens
            .iter()
            .next()
            .filter(|_| !prediction.is_at_run_time && prediction.default != Some(branch) && tokens.len() == 1)
    }

    /// Whether an option or a repetition goes on.
    pub(super) fn goes_on(&self, decision: DecisionId, predicate: Option<TokenStream>) -> Condition {
        if self.is_at_run_time(decision) {
            let way = self.followed_way(decision, &[predicate]);
            return Condition { tests: Vec::new(), predicate: Some(quote!(#way == 0)) };
        }
        let arms = self.arms(decision, 0, |_, _| Some(Vec::new()));
        Condition { tests: vec![Test::Token { distance: 0, arms }], predicate }
    }

    /// Takes one of `ways`. Those with a predicate are tried first.
    pub(super) fn choose(&self, decision: DecisionId, ways: Vec<Way>) -> TokenStream {
        let (prediction, p) = (&self.parser.predictions[decision], &self.words.parser);
        let mut arms = self.refusals(decision, ways.len());
        let mut ways = ways.into_iter().enumerate().collect_vec();
        sort::by_key(&mut ways, |(_, way)| way.predicate.is_none());
        let (mut otherwise, mut previous) = (self.fail(), None);
        for (branch, Way { predicate, code, repeats_previous }) in ways {
            if prediction.default == Some(branch) {
                otherwise = code;
                continue;
            }
            let binds = |branch, token| {
                Some(Vec::from_iter(prediction.binding(branch, token).map(|it| Test::LevelBelow(it.power))))
            };
            let own = self.arms(decision, branch, binds);
            let (tokens, condition) = (own.tokens(), Condition { tests: own.refinement(), predicate });
            let shares_arm = repeats_previous && previous.is_some_and(|previous| previous + 1 == branch);
            match arms.last_mut() {
                _ if tokens.is_empty() => continue,
                Some((same, last, _))
                    if shares_arm && last.predicate.is_none() && last.tests == condition.tests =>
                {
                    same.union_with(&tokens);
                }
                _ => arms.push((tokens, condition, code)),
            }
            previous = Some(branch);
        }
        let arms = arms.into_iter().map(|(tokens, condition, code)| {
            let (pattern, guard) =
                (self.pattern(&tokens), (!condition.is_always()).then(|| self.holds(&condition)).into_iter());
            quote!(#pattern #(if #guard)* => { #code })
        });
        quote!(match #p.kind() { #(#arms)* _ => { #otherwise } })
    }

    /// The arms that stop at a `nonassoc` operator after one of its own level.
    fn refusals(&self, decision: DecisionId, branches: usize) -> Vec<(TokenSet, Condition, TokenStream)> {
        let prediction = &self.parser.predictions[decision];
        let is_chained = |branch, token| match prediction.binding(branch, token)? {
            Binding { power, is_nonassociative: true } => Some(vec![Test::LevelIs(power)]),
            _ => None,
        };
        let mut refusals: Vec<(TokenSet, Condition, TokenStream)> = Vec::new();
        for branch in (0..branches).filter(|_| !prediction.bindings.entries().is_empty()) {
            let arms = self.arms(decision, branch, is_chained);
            let (tokens, tests) = (arms.tokens(), arms.refinement());
            match refusals.iter_mut().find(|(_, known, _)| known.tests == tests) {
                _ if tokens.is_empty() => {}
                Some((known, ..)) => _ = known.union_with(&tokens),
                None => refusals.push((tokens, Condition { tests, ..Condition::default() }, self.fail())),
            }
        }
        refusals
    }

    /// When a branch is taken, given that those before it were not. `by_level` gives the test of the level for a
    /// branch and its first token, or leaves that token out.
    fn arms(
        &self,
        decision: DecisionId,
        branch: usize,
        by_level: impl Fn(usize, TokenId) -> Option<Vec<Test>>,
    ) -> Arms {
        let (prediction, mut arms) = (&self.parser.predictions[decision], Arms::default());
        let mut add = |token: TokenId, further: Vec<Test>| {
            if let Some(mut tests) = by_level(branch, token) {
                tests.extend(further);
                arms.add(&TokenSet::single(token), tests);
            }
        };
        if self.parser.plan.decisions[decision].branches[branch].guard.is_some() {
            prediction.starts[branch].iter().for_each(|token| add(token, Vec::new()));
        }
        for case in prediction.cases.iter().filter(|case| case.branches.contains(&branch)) {
            // Where levels differ, an earlier branch may have been passed over although the input is its own.
            let lookaheads =
                [false, true].map(|trusts_order| lookahead(prediction, case, branch, 1, trusts_order));
            for token in case.tokens.iter() {
                let gap = (case.gaps != Gap::EVERY).then_some(Test::Gap(case.gaps));
                let lookahead = lookaheads[usize::from(prediction.binds_alike(case, token))].clone();
                add(token, gap.into_iter().chain(lookahead).collect_vec());
            }
        }
        arms
    }
}

/// The test of the tokens from `distance` on that tells a branch from its rivals in `case`, if it has any.
fn lookahead(
    prediction: &Prediction,
    case: &Case,
    branch: usize,
    distance: usize,
    trusts_order: bool,
) -> Option<Test> {
    let is_rival =
        |other: usize| other > branch || prediction.default == Some(other) || other < branch && !trusts_order;
    case.branches.iter().any(|&other| is_rival(other)).then(|| {
        let mut arms = Arms::default();
        for next in case.then.iter().filter(|next| next.branches.contains(&branch)) {
            arms.add(
                &next.tokens,
                Vec::from_iter(lookahead(prediction, next, branch, distance + 1, trusts_order)),
            );
        }
        Test::Token { distance, arms }
    })
}
