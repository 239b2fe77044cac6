//! What keeps a grammar from being parsed by recursive descent.

use descant_grammar::diagnostic::{Diagnostic, Severity, list};
use descant_grammar::limits;
use descant_grammar::lists::PushAll;
use descant_grammar::sources::Place;
use descant_grammar::{Element, ElementKind, Grammar, Rule, Sets, TokenId, TokenSet};

use super::decide::Prediction;
use super::explain::{Conflict, Example, Reading};
use super::network::Network;
use super::plan::{Branch, Decision, DecisionKind, Plan};
use super::remedies::Remedies;

pub(super) fn too_much_lookahead(rule: &Rule) -> Diagnostic {
    Diagnostic::error(format!(
        "at `{}`, the search for lookahead passes its limit of {} steps",
        rule.name,
        limits::LOOKAHEAD_WORK
    ))
    .label(rule.place, "")
    .help("lower `#![lookahead]` to see the conflicts, or use `#![parser(lalr)]`")
}

pub(super) fn left_to_run_time(
    grammar: &Grammar,
    decision: &Decision<'_>,
    prediction: &Prediction,
) -> Diagnostic {
    let open = || prediction.cases.iter().filter(|case| case.is_open);
    let title = format!("a decision in `{}` is left to run time", grammar.rules[decision.owner].name);
    let mut note = Diagnostic::new(Severity::Note, title);
    for (index, branch) in decision.branches.iter().enumerate() {
        let tried = open().filter(|case| case.branches.contains(&index)).flat_map(|case| case.tokens.iter());
        let tokens: TokenSet = tried.collect();
        if !tokens.is_empty()
            && note.labels.len() < 10
            && note.labels.iter().all(|label| label.0 != branch.place)
        {
            note = note.label(branch.place, format!("tried at {}", names(grammar, &tokens, "or")));
        }
    }
    note
}

pub(super) fn never_taken(rule: &Rule, alternative: Place) -> Diagnostic {
    Diagnostic::warning(format!("an alternative in `{}` is never taken", rule.name))
        .label(alternative, "earlier alternatives match all that this one does")
        .help("move it before them, or remove it")
}

pub(super) fn needs_lookahead(
    grammar: &Grammar,
    decision: &Decision<'_>,
    prediction: &Prediction,
) -> Diagnostic {
    let deep = || prediction.cases.iter().filter(|case| !case.then.is_empty());
    let tokens = names(grammar, &deep().flat_map(|case| case.tokens.iter()).collect(), "or");
    let title = format!(
        "a decision in `{}` needs {} tokens of lookahead",
        grammar.as_written(decision.owner).name,
        prediction.depth()
    );
    let branch = deep().find_map(|case| case.branches.first()).copied().unwrap_or(0);
    Diagnostic::new(Severity::Note, title).label(decision.branches[branch].place, format!("at {tokens}"))
}

pub(super) fn conflict(
    grammar: &Grammar,
    sets: &Sets,
    plan: &Plan<'_>,
    network: &Network,
    conflict: &Conflict,
    example: Option<&Example>,
) -> Diagnostic {
    let decision = &plan.decisions[conflict.decision];
    let [first, second] = conflict.branches.map(|branch| &decision.branches[branch]);
    let stops = !matches!(decision.kind, DecisionKind::Alternatives | DecisionKind::Stage)
        && conflict.branches[1] + 1 == decision.branches.len();
    let follows_member = plan.rules[decision.rule].is_family() && decision.follows_left_operand();
    let matched = &grammar.rules[decision.owner].name;
    let whose_start = format!("what starts with the `{matched}` before it");
    let (question, choices) = match decision.kind {
        DecisionKind::Option => ("whether to enter this option", ["entering it", "skipping it"]),
        DecisionKind::Repetition => ("whether this repetition goes on", ["going on", "stopping"]),
        DecisionKind::Operators if stops => {
            ("whether this operator takes the operand before it", ["taking it", "leaving it"])
        }
        _ if follows_member => (&*whose_start, ["the first", "the second"]),
        _ => ("which alternative to take", ["the first", "the second"]),
    };
    let (rule, tokens) = (grammar.as_written(decision.owner), names(grammar, &conflict.tokens, "or"));
    let mut error = Diagnostic::error(format!(
        "conflict in `{}`: at {tokens}, the parser cannot tell {question}",
        rule.name
    ));
    let token = example
        .map(|example| example.token)
        .or_else(|| conflict.tokens.iter().next())
        .unwrap_or(TokenId::END);
    let name = names(grammar, &TokenSet::single(token), "or");
    let describe = |branch: &Branch<'_>| {
        if branch.stops_before(token) && follows_member {
            format!("this can be that `{matched}` alone, before {name}")
        } else if branch.stops_before(token) {
            format!("this can end here, before {name}")
        } else if decision.has_empty_body {
            "what is inside can be empty too".to_owned()
        } else {
            format!("this can go on with {name}")
        }
    };
    error = error.label(first.place, describe(first));
    if !stops {
        error = error.label(second.place, describe(second));
    }
    for (branch, Reading { place, .. }) in
        [first, second].into_iter().zip(example.iter().flat_map(|it| &it.readings))
    {
        if branch.stops_before(token)
            && token != TokenId::END
            && error.labels.iter().all(|label| label.0 != *place)
        {
            error = error.label(*place, format!("and {name} can also follow, here"));
        }
    }
    error.notes.push_all(example.iter().flat_map(|example| example_notes(grammar, example, choices)));
    let mut ways = [first, second].into_iter().zip(example.iter().flat_map(|it| &it.readings));
    let hidden = ways.find_map(|(branch, Reading { place, .. })| {
        predicate_before(grammar, *place).filter(|_| !branch.stops_before(token))
    });
    if let Some(predicate) = hidden {
        return error.label(predicate, "this predicate is reached only after the choice").help(format!(
            "a predicate decides only for the alternative, option or repetition that it starts: put one at the start of the way that leads to it, and let it also hold for any token but {name}"
        ));
    }
    let remedies = Remedies { grammar, sets, plan, network, conflict };
    remedies.order(token).into_iter().fold(error.help(remedies.best(token, example)), Diagnostic::help)
}

/// The predicate that starts a sequence whose next element begins with the token at `place`.
fn predicate_before(grammar: &Grammar, place: Place) -> Option<Place> {
    let in_sequence = |elements: &[Element]| match elements {
        [Element { kind: ElementKind::Predicate(_), place: predicate, .. }, next, ..] => next
            .descendants()
            .find(|element| element.token().is_some())
            .filter(|first| first.place == place)
            .map(|_| *predicate),
        _ => None,
    };
    let in_group = |element: &Element| match &element.kind {
        ElementKind::Group(sequences) => {
            sequences.iter().find_map(|sequence| in_sequence(&sequence.elements))
        }
        _ => None,
    };
    grammar.rules.iter().find_map(|rule| {
        let own = rule.alternatives.iter().find_map(|alternative| in_sequence(&alternative.elements));
        own.or_else(|| rule.elements().find_map(in_group))
    })
}

fn example_notes(grammar: &Grammar, example: &Example, choices: [&str; 2]) -> Vec<String> {
    let marked = |reading: &Reading, rest: &[TokenId]| {
        let (before, after) =
            (grammar.spell(reading.prefix.iter().copied()), grammar.spell(rest.iter().copied()));
        format!("{before} • {after}").trim().to_owned()
    };
    let [one, other] = &example.readings;
    if example.is_ambiguous() {
        return vec![
            format!("for example, at the mark in  {}", marked(one, &one.rest)),
            format!("{} and {} both fit that input, so the grammar is ambiguous", choices[0], choices[1]),
        ];
    }
    vec![
        if example.has_one_context() {
            format!("for example, at the mark in  {}", marked(one, &[example.token]))
        } else {
            "for example, the same tokens follow the marks in these two inputs".to_owned()
        },
        format!("{:>11} leads to  {}", choices[0], marked(one, &one.rest)),
        format!("{:>11} leads to  {}", choices[1], marked(other, &other.rest)),
    ]
}

fn names(grammar: &Grammar, tokens: &TokenSet, conjunction: &str) -> String {
    list(
        tokens.iter().map(|token| {
            if token == TokenId::END { "the end of input" } else { &grammar.tokens[token].name }
        }),
        conjunction,
    )
}
