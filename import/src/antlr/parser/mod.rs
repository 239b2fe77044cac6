//! Brings ANTLR's parser rules into forms that Descant has.

mod corners;
mod endless;
mod labels;
mod operators;
mod wildcards;

use std::collections::HashSet;

use descant_grammar::diagnostic::{Diagnostic, closest};
use descant_grammar::graph;

use self::corners::Corners;
use super::errors;
use super::lexer::Lexer;
use super::model::{Expr, Form, Kind, Rule, Suffix};
use crate::losses::Losses;

pub(super) struct Parser {
    pub(super) rules: Vec<Rule>,
    /// The inline rules that the import has added, each a choice among tokens.
    pub(super) token_sets: Vec<(String, Vec<Expr>)>,
    pub(super) entries: HashSet<String>,
    /// The rules that get `#[allow(unused)]`: of those that no entry point leads to, just enough to lead to the rest.
    pub(super) unused: HashSet<String>,
}

impl Parser {
    pub(super) fn new(
        mut rules: Vec<Rule>,
        start: Option<&str>,
        lexer: &Lexer,
        losses: &mut Losses,
    ) -> Result<Self, Diagnostic> {
        let token_sets = wildcards::replace(&mut rules, lexer);
        let corners = Corners::new(&rules, &token_sets, lexer);
        rules.iter().try_for_each(|rule| check_progress(rule, &corners))?;
        endless::mark(&mut rules, &corners, losses);
        let (entries, unused) = roots(&mut rules, start, &corners)?;
        let mut levels = descant_workbench::names::Names::default();
        for rule in &mut rules {
            operators::give_levels(rule, &corners, &mut levels);
            for alternative in &mut rule.alternatives {
                alternative.body.rewrite(&mut |part| drop_needless_laziness(part, &corners));
                alternative.body.rewrite(&mut prefer_to_stop);
                labels::separate(&mut alternative.body);
            }
        }
        Ok(Self { rules, token_sets, entries, unused })
    }

    pub(super) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.rules.iter().flat_map(Rule::expressions).chain(self.token_sets.iter().flat_map(|set| &set.1))
    }
}

/// ANTLR too refuses a loop or a left recursion that can go round without a token.
fn check_progress(rule: &Rule, corners: &Corners<'_>) -> Result<(), Diagnostic> {
    let is_idle_loop = |part: &&Expr| {
        matches!(part.kind, Kind::Repeat { suffix: Suffix::Star | Suffix::Plus, .. })
            && corners.are_nullable(part.parts())
    };
    let is_idle_recursion = |body: &&Expr| {
        let first_and_rest = body.parts().split_first();
        first_and_rest
            .is_some_and(|(first, rest)| first.name() == Some(&rule.name.text) && corners.are_nullable(rest))
    };
    let mut bodies = rule.alternatives.iter().map(|alternative| &alternative.body);
    let idle = rule.expressions().find(is_idle_loop).or_else(|| bodies.find(is_idle_recursion));
    idle.map_or(Ok(()), |part| Err(errors::no_progress(part.place)))
}

/// The entry points and the unused rules. ANTLR can start anywhere, but a rule that is meant for it ends in `EOF`.
fn roots(
    rules: &mut [Rule],
    start: Option<&str>,
    corners: &Corners<'_>,
) -> Result<(HashSet<String>, HashSet<String>), Diagnostic> {
    let called: HashSet<String> =
        rules.iter().flat_map(Rule::expressions).filter_map(Expr::name).map(str::to_owned).collect();
    let names = || rules.iter().map(|rule| rule.name.text.as_str());
    let reads_end = |rule: &&Rule| rule.expressions().any(|part| part.kind == Kind::End);
    let uncalled = || rules.iter().filter(|rule| !called.contains(&rule.name.text));
    let mut entries: HashSet<String> = match start {
        Some(start) if names().any(|name| name == start) => [start.to_owned()].into(),
        Some(start) => return Err(crate::errors::unknown_start(start, closest(start, names()))),
        None => uncalled().filter(reads_end).map(|rule| rule.name.text.clone()).collect(),
    };
    if entries.is_empty() {
        entries.extend(uncalled().chain(rules.iter()).next().map(|rule| rule.name.text.clone()));
    }
    let mut reached = graph::reachable(&corners.calls, entries.iter().map(|entry| corners.id(entry)));
    let mut unused = HashSet::new();
    for first in graph::components(&corners.calls).into_iter().rev().filter_map(|it| it.into_iter().min()) {
        if let Some(rule) = rules.get(first.0 as usize).filter(|_| !reached.contains(first)) {
            unused.insert(rule.name.text.clone());
            reached.union_with(&graph::reachable(&corners.calls, [first]));
        }
    }
    // An entry point matches the whole input anyway.
    for rule in
        rules.iter_mut().filter(|it| entries.contains(&it.name.text) && !called.contains(&it.name.text))
    {
        for alternative in &mut rule.alternatives {
            if let Kind::Sequence(parts) = &mut alternative.body.kind {
                let is_alone = parts.len() == 1;
                if let Some(end) = parts.pop_if(|last| last.kind == Kind::End && !is_alone) {
                    alternative.body.comments.after.splice(..0, end.comments.before);
                }
            }
        }
    }
    Ok((entries, unused))
}

/// Where the next token tells whether to go on, there is nothing to prefer.
fn drop_needless_laziness(expression: &mut Expr, corners: &Corners<'_>) {
    let Kind::Sequence(parts) = &mut expression.kind else { return };
    for at in 0..parts.len() {
        let (part, rest) = parts[at..].split_at_mut(1);
        if let Kind::Repeat { body, is_lazy: is_lazy @ true, .. } = &mut part[0].kind {
            let body = std::slice::from_ref(&**body);
            *is_lazy =
                corners.are_nullable(rest) || corners.are_nullable(body) || corners.start_alike(body, rest);
        }
    }
}

/// An ordered choice takes its first alternative, so the one that stops comes first.
fn prefer_to_stop(expression: &mut Expr) {
    let Kind::Repeat { body, suffix, is_lazy: true } = &expression.kind else { return };
    let body = Expr { label: expression.label.take().or_else(|| body.label.clone()), ..(**body).clone() };
    let fewest = |body| Kind::Form(Form::Fewest, vec![body]);
    expression.kind = match suffix {
        Suffix::Optional => Kind::Choice(vec![Expr::sequence([]), body]),
        Suffix::Star => fewest(body),
        Suffix::Plus => Kind::Sequence(vec![body.clone(), fewest(body).into()]),
    };
}
