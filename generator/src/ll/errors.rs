//! What keeps a grammar from being parsed by recursive descent.

use super::decide::Verdict;
use super::explain::{Conflict, Example};
use super::plan::{Decision, DecisionKind, Plan};
use crate::diagnostic::{Diagnostic, Severity, list};
use crate::grammar::{Alternative, Associativity, Element, Grammar, Rule, TokenId, TokenSet};
use crate::limits;
use crate::sources::Place;

/// `cycle` has each rule with the place where it calls the next.
pub(super) fn left_recursion(cycle: &[(&Rule, Place)]) -> Diagnostic {
    let name = &cycle[0].0.name;
    let names: Vec<&str> = cycle.iter().chain(&cycle[..1]).map(|(rule, _)| rule.name.as_str()).collect();
    let error = Diagnostic::error(format!(
        "{} left recursion in `{name}`",
        if cycle.len() == 1 { "hidden" } else { "indirect" }
    ));
    let label = |error: Diagnostic, (index, &(rule, place)): (usize, &(&Rule, Place))| {
        error.label(place, format!("`{}` can start with `{}`", rule.name, names[index + 1]))
    };
    cycle.iter().enumerate().take(10).fold(error, label).note(format!("the cycle is {}", names.join(" -> "))).help(format!(
        "recursive descent takes left recursion only as the very first element of the rule's own alternatives, as in `{name} = {name} ... | ...;`"
    ))
}

pub(super) fn recursion_without_progress(rule: &Rule, alternative: Place) -> Diagnostic {
    Diagnostic::error(format!("left recursion that can add nothing, so `{}` is ambiguous", rule.name))
        .label(alternative, format!("all after the first `{}` can be empty", rule.name))
        .help("make the alternative need a token after it")
}

pub(super) fn too_much_lookahead(rule: &Rule) -> Diagnostic {
    Diagnostic::error(format!(
        "at `{}`, the search for lookahead passes its limit of {} steps",
        rule.name,
        limits::LOOKAHEAD_WORK
    ))
    .label(rule.place, "")
    .help("lower `#![lookahead]` to see the conflicts, or use `#![parser(lalr)]`")
}

pub(super) fn needs_lookahead(grammar: &Grammar, decision: &Decision<'_>, verdict: &Verdict) -> Diagnostic {
    let deep = || verdict.cases.iter().filter(|case| !case.then.is_empty());
    let tokens = names(grammar, &deep().flat_map(|case| case.tokens.iter()).collect(), "or");
    let title = format!(
        "a decision in `{}` needs {} tokens of lookahead",
        grammar.rules[decision.rule].name,
        verdict.depth()
    );
    let branch = deep().find_map(|case| case.branches.first()).copied().unwrap_or(0);
    Diagnostic::new(Severity::Note, title).label(decision.branches[branch].place, format!("at {tokens}"))
}

pub(super) fn conflict(
    grammar: &Grammar,
    plan: &Plan<'_>,
    conflict: &Conflict,
    example: Option<&Example>,
) -> Diagnostic {
    let decision = &plan.decisions[conflict.decision];
    let [first, second] = conflict.branches.map(|branch| &decision.branches[branch]);
    let stops = decision.kind != DecisionKind::Alternatives && second.can_stop;
    let (question, choices) = match decision.kind {
        DecisionKind::Option => ("whether to enter this option", ["entering it", "skipping it"]),
        DecisionKind::Repetition => ("whether this repetition goes on", ["going on", "stopping"]),
        DecisionKind::Operators if stops => {
            ("whether this operator takes the operand before it", ["taking it", "leaving it"])
        }
        _ => ("which alternative to take", ["the first", "the second"]),
    };
    let (rule, tokens) = (&grammar.rules[decision.rule], names(grammar, &conflict.tokens, "or"));
    let mut error = Diagnostic::error(format!(
        "conflict in `{}`: at {tokens}, the parser cannot tell {question}",
        rule.name
    ));
    let token = example
        .map(|example| example.token)
        .or_else(|| conflict.tokens.iter().next())
        .unwrap_or(TokenId::END);
    let name = &grammar.tokens[token].name;
    let is_empty_twice = stops
        && example.is_some_and(|example| {
            example.continuations[0].0 == example.continuations[1].0
                && !contains(first.place, example.continuations[0].0)
        });
    let describe = |can_stop| {
        if can_stop {
            format!("this can end here, before {name}")
        } else {
            format!("this can go on with {name}")
        }
    };
    error = error.label(
        first.place,
        if is_empty_twice { "what is inside can be empty too".to_owned() } else { describe(first.can_stop) },
    );
    if !stops {
        error = error.label(second.place, describe(second.can_stop));
    }
    if let Some(example) = example {
        for (branch, (place, _)) in [first, second].into_iter().zip(&example.continuations) {
            if branch.can_stop
                && token != TokenId::END
                && error.labels.iter().all(|(labelled, _)| labelled != place)
            {
                error = error.label(*place, format!("and {name} can also follow, here"));
            }
        }
        let marked = |rest: &[TokenId]| {
            format!(
                "{} • {}",
                grammar.spell(example.prefix.iter().copied()),
                grammar.spell(rest.iter().copied())
            )
            .trim()
            .to_owned()
        };
        error = error.note(format!("for example, at the mark in  {}", marked(&[token])));
        for (choice, (_, rest)) in choices.iter().zip(&example.continuations) {
            error = error.note(format!("{choice:>11} leads to  {}", marked(rest)));
        }
    }
    error.help(if is_empty_twice {
        "make what is inside need a token, or remove the mark that makes it optional".to_owned()
    } else {
        remedy(grammar, plan, conflict)
    })
}

fn remedy(grammar: &Grammar, plan: &Plan<'_>, conflict: &Conflict) -> String {
    let decision = &plan.decisions[conflict.decision];
    let rule = &grammar.rules[decision.rule];
    let can_stop = conflict.branches.map(|branch| decision.branches[branch].can_stop);
    if let Some(count) = conflict.enough_lookahead {
        return format!("{count} tokens of lookahead would decide it: write `#![lookahead({count})]`");
    }
    if decision.kind == DecisionKind::Operators
        && can_stop[1]
        && let Some(remedy) = precedence_remedy(grammar, decision, conflict)
    {
        return remedy;
    }
    match (decision.kind, can_stop) {
        (DecisionKind::Option | DecisionKind::Repetition, _) => {
            "to go on whenever that is possible, write `#[greedy]` before it".to_owned()
        }
        (_, [true, true]) => "let only one of them be empty".to_owned(),
        (_, [true, _] | [_, true]) => {
            format!("to go on whenever that is possible, mark the rule `{}` `#[greedy]`", rule.base_name)
        }
        _ => format!(
            "write what they have in common once, or with the same elements, which are then factored out; lookahead of {} does not tell them apart",
            grammar.settings.lookahead
        ),
    }
}

/// `None` if levels would not help, because the operator can also follow the rule from outside.
fn precedence_remedy(grammar: &Grammar, decision: &Decision<'_>, conflict: &Conflict) -> Option<String> {
    let rule = &grammar.rules[decision.rule];
    let ends_in_rule = |alternative: &&Alternative| {
        let last = alternative.elements.last().filter(|_| alternative.elements.len() > 1);
        last.is_some_and(|last| {
            last.descendants().any(|element| element.called_rule() == Some(decision.rule))
        })
    };
    let with_operand = || rule.alternatives.iter().filter(ends_in_rule);
    with_operand().next()?;
    let unlisted: Vec<TokenId> =
        conflict.tokens.iter().filter(|&token| grammar.tokens[token].level.is_none()).collect();
    let is_unspecified = |token: TokenId| {
        grammar.tokens[token]
            .level
            .is_some_and(|level| grammar.levels[level].associativity == Associativity::Unspecified)
    };
    if !unlisted.is_empty() {
        Some(format!(
            "give each operator a level, loosest first: `precedence {{ left {}; }}`",
            grammar.spell(unlisted.into_iter().take(8))
        ))
    } else if let Some(alternative) = with_operand().find(|alternative| alternative.level.is_none()) {
        let text = Element::spell_all(&alternative.elements, grammar);
        Some(format!(
            "give `{text}` a precedence level with `#[prec(name)]`, to say how far its last operand reaches"
        ))
    } else {
        conflict
            .tokens
            .iter()
            .any(is_unspecified)
            .then(|| "in `precedence`, write `left`, `right` or `nonassoc` in place of `level`".to_owned())
    }
}

fn names(grammar: &Grammar, tokens: &TokenSet, conjunction: &str) -> String {
    list(
        tokens.iter().map(|token| {
            if token == TokenId::END { "the end of input" } else { &grammar.tokens[token].name }
        }),
        conjunction,
    )
}

fn contains(outer: Place, inner: Place) -> bool {
    outer.to(inner) == outer && outer.file == inner.file
}
