//! Warns of the actions of a yacc file that steer the parser or the scanner, and so bear on what is accepted.

use std::collections::HashSet;

use descant_grammar::sources::Sources;

use super::c::{self, Budget, Definitions, words};
use super::errors;
use super::losses::Losses;
use super::yacc::{Part, Yacc};

const CONTROLS: [&str; 14] = [
    "YYACCEPT",
    "YYABORT",
    "YYERROR",
    "YYFAIL",
    "YYBACKUP",
    "yyclearin",
    "yylex",
    "BEGIN",
    "yy_push_state",
    "yy_pop_state",
    "yyless",
    "unput",
    "yyunput",
    "yyinput",
];

/// `scanner_functions` are those of the flex file that steer the scanner, if there is such a file.
pub(super) fn note(
    yacc: &Yacc,
    scanner_functions: Option<&[String]>,
    sources: &Sources,
    losses: &mut Losses,
) {
    let mut definitions = Definitions::default();
    yacc.code.iter().for_each(|&place| definitions.learn(sources.text(place), place));
    if let Some(wrappers) = definitions.functions.get("yylex").filter(|_| scanner_functions.is_some()) {
        losses.add(errors::wrapped_scanner("yylex"), wrappers[0].place);
    }
    let mut steering: HashSet<&str> =
        scanner_functions.into_iter().flatten().map(String::as_str).chain(CONTROLS).collect();
    let mut budget = Budget::new();
    let mut read = |code: &str| {
        budget.top_up();
        let as_written = || c::tokens(code, 0).map(|token| token.text.to_owned()).collect();
        c::readings(code, &definitions, &mut budget).map_or_else(as_written, |readings| readings.concat())
    };
    // A function steers if it mentions anything that does.
    let mut others: Vec<(&str, HashSet<String>)> = (definitions.functions.iter())
        .map(|(&name, all)| (name, all.iter().flat_map(|function| read(function.body)).collect()))
        .collect();
    let mut pending: Vec<&str> = steering.iter().copied().collect();
    while let Some(known) = pending.pop() {
        for (name, _) in others.extract_if(.., |(_, mentioned)| mentioned.contains(known)) {
            steering.insert(name);
            pending.push(name);
        }
    }
    for part in yacc.alternatives.iter().flat_map(|alternative| &alternative.parts) {
        let Part::Action(place) = *part else { continue };
        let action: Vec<String> = read(sources.text(place));
        // A name that the grammar has for a token is no macro of flex's.
        let used = action.iter().filter(|word| steering.contains(word.as_str()) && !yacc.has_name(word));
        for name in used.map(String::as_str).chain(words::changes(&action, "yychar").then_some("yychar")) {
            losses.add(errors::steering_action(name), place);
        }
    }
}
