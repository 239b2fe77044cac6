//! Reads from an action's C which token it returns and how it changes the start condition.
//!
//! All paths through the action are followed, into the macros and functions of the file. Only what they all agree on
//! is certain. For anything else the likeliest reading is taken, with a warning.

mod expressions;
mod input;
mod outside;
mod paths;
mod values;

use std::cmp::Reverse;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::Sources;
use descant_grammar::{ModeChange, ModeId};

use self::expressions::{Doubt, Summary, Walker};
use self::input::InputLoop;
pub(in super::super) use self::input::Phase;
use self::paths::Path;
use self::values::{Names, Value};
use super::{EndRule, Flex, ModeChanges, Rule};
use crate::c::{self, Definitions, Kind};
use crate::dfa::Work;
use crate::errors;
use crate::yacc::{Spelling, Yacc};

/// What `%option prefix` renames, without its `yy`.
const PREFIXED: &str = "text in lex restart set_in _switch_to_buffer push_buffer_state pop_buffer_state \
    _flush_buffer _scan_string _scan_bytes _scan_buffer lex_destroy";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in super::super) enum Outcome {
    Token(Spelling),
    /// The token that is the text's first character.
    OwnCharacter,
    Skip,
    /// No sentence holds the text.
    Invalid,
}

pub(in super::super) struct Effect {
    pub(in super::super) outcome: Outcome,
    pub(in super::super) changes: ModeChanges,
    /// Whether the action does no more than the two fields above say.
    pub(in super::super) is_complete: bool,
    pub(in super::super) doubts: Vec<Diagnostic>,
    /// What it reads with `input()`, if that is certain.
    pub(in super::super) loops: Vec<InputLoop>,
}

/// What the action of an `<<EOF>>` rule does.
#[derive(PartialEq, Eq)]
pub(in super::super) enum EndEffect {
    /// The input ends, as it does without such a rule.
    Stops,
    Fails,
    Returns(Spelling),
    Unclear,
}

pub(in super::super) struct Actions<'a> {
    flex: &'a Flex,
    sources: &'a Sources,
    walker: Walker<'a>,
}

impl<'a> Actions<'a> {
    pub(in super::super) fn new(flex: &'a Flex, yacc: &'a Yacc, sources: &'a Sources) -> Self {
        let mut definitions = Definitions::default();
        flex.code.iter().for_each(|&place| definitions.learn(sources.text(place), place));
        let mut actions: Vec<_> = flex.rules.iter().map(|rule| rule.action).collect();
        actions.extend(flex.end_rules.iter().map(|rule| rule.action));
        actions.dedup();
        for &place in flex.entry_code.iter().chain(&actions) {
            definitions.learn_names(sources.text(place), place);
        }
        definitions.define_default("yyterminate", true, &["return", "0"]);
        definitions.define_default("YY_BREAK", false, &["break", ";"]);
        if let Some(prefix) = &flex.prefix {
            let aliases = PREFIXED.split(' ').map(|name| (format!("{prefix}{name}"), format!("yy{name}")));
            definitions.aliases.extend(aliases);
        }
        Self { flex, sources, walker: Walker::new(Names::new(flex, yacc, definitions)) }
    }

    pub(in super::super) fn effect(&mut self, rule: &Rule, work: &mut Work) -> Effect {
        let code = self.sources.text(rule.action);
        let mode = if let [only] = rule.modes[..] { Some(only) } else { None };
        let Some(mut summary) = self.walker.action(code, mode) else { return self.unfollowed(code) };
        let loops = self.input_loops(rule, &mut summary, work).unwrap_or_default();
        let mut doubts: Vec<Diagnostic> = summary.doubts.iter().map(warning).collect();
        doubts.extend(loops.iter().any(|found| found.may_fail).then(errors::may_fail));
        // Where some paths fail, as when memory runs out, the others say what the text is.
        let mut endings: Vec<&(Path, Value)> =
            summary.endings.iter().filter(|ending| !is_failure(ending)).collect();
        let outcome = if endings.is_empty() {
            endings.extend(summary.endings.iter().filter(|(_, value)| *value != Value::Abort));
            doubts.push(errors::stops_scanning());
            Outcome::Invalid
        } else {
            let may_fail =
                summary.endings.iter().any(|ending| is_failure(ending) || ending.0.has_reported_error);
            doubts.extend(may_fail.then(errors::may_fail));
            self.outcome(&endings, &mut doubts)
        };
        let changes = changes(&endings, &outcome, mode, &mut doubts);
        let Summary { has_calls, has_assignments, .. } = summary;
        if outcome == Outcome::Skip
            && doubts.is_empty()
            && loops.is_empty()
            && self.may_hand_on(code, has_calls)
        {
            doubts.push(errors::returns_nothing());
        }
        Effect {
            outcome,
            changes,
            is_complete: !has_calls && !has_assignments && doubts.is_empty(),
            doubts,
            loops,
        }
    }

    /// What an action reads, if that is certain. The summary then loses all that the loops account for.
    fn input_loops(&self, rule: &Rule, summary: &mut Summary, work: &mut Work) -> Option<Vec<InputLoop>> {
        let calls = |doubt: &Doubt, names: &[&str]| matches!(doubt, Doubt::ScannerCall(name) if names.contains(&name.as_str()));
        let is_in_loop = |doubt: &Doubt| calls(doubt, &["input", "yyinput", "unput", "yyunput"]);
        let succeeds = |ending: &(Path, Value)| !is_failure(ending) && !ending.0.has_reported_error;
        let is_fit = summary.doubts.iter().any(|doubt| calls(doubt, &["input", "yyinput"]))
            && summary
                .doubts
                .iter()
                .all(|doubt| is_in_loop(doubt) || !matches!(doubt, Doubt::ScannerCall(_)))
            && summary.endings.iter().any(succeeds)
            && summary.endings.iter().all(|(_, value)| value.outcome() != Some(&Outcome::OwnCharacter))
            && rule.context.is_none();
        let code = is_fit.then(|| self.sources.text(rule.action))?;
        let loops = input::loops(code, &rule.regex, self.flex.unit, &self.walker.names, work)?;
        summary.doubts.retain(|doubt| !is_in_loop(doubt));
        summary.endings.retain(succeeds);
        Some(loops)
    }

    pub(in super::super) fn end_effect(&mut self, rule: &EndRule) -> EndEffect {
        let code = self.sources.text(rule.action);
        let Some(summary) = self.walker.action(code, None).filter(|summary| summary.doubts.is_empty()) else {
            return EndEffect::Unclear;
        };
        // These count as no token, like the end of input itself.
        let names_error =
            c::tokens(code, 0).any(|token| matches!(token.text, "YYerror" | "YYUNDEF" | "make_YYerror"));
        let is_main_plain = !self.flex.end_rules.iter().any(|other| other.modes.contains(&ModeId::MAIN));
        let effect = |(path, value): &(Path, Value)| match value {
            _ if path.has_reported_error => EndEffect::Fails,
            Value::Abort if c::tokens(code, 0).any(|token| token.text == "exit") => EndEffect::Unclear,
            Value::Abort => EndEffect::Fails,
            Value::Certain(Outcome::Invalid) if names_error => EndEffect::Fails,
            Value::Certain(Outcome::Invalid) => EndEffect::Stops,
            Value::Certain(Outcome::Token(spelling)) => EndEffect::Returns(spelling.clone()),
            // The scanner then meets the end again, in the new start condition.
            Value::Certain(Outcome::Skip)
                if is_main_plain && path.changes.last() == Some(ModeChange::Switch(ModeId::MAIN)) =>
            {
                EndEffect::Stops
            }
            _ => EndEffect::Unclear,
        };
        let mut effects: Vec<EndEffect> = summary.endings.iter().map(effect).collect();
        // A token at the end is mostly returned once, and then the input stops.
        if effects.iter().any(|effect| matches!(effect, EndEffect::Returns(_))) {
            effects.retain(|effect| *effect != EndEffect::Stops);
        }
        effects.dedup();
        <[EndEffect; 1]>::try_from(effects).map_or(EndEffect::Unclear, |[only]| only)
    }

    /// Whether an action seems to collect its text, or to pass a token on, rather than just to count lines.
    fn may_hand_on(&self, code: &str, has_calls: bool) -> bool {
        let names = &self.walker.names;
        c::tokens(code, 0).any(|token| match (token.kind, token.text) {
            (_, "yytext" | "YYText" | "ECHO") | (Kind::Character | Kind::String, _) => true,
            (Kind::Word, word) if has_calls && word != "BEGIN" && !names.is_mode(word) => {
                names.yacc.has_name(word) || !word.contains(char::is_lowercase)
            }
            _ => false,
        })
    }

    /// The effect of an action that cannot be followed, by what comes after its last `return`.
    fn unfollowed(&self, code: &str) -> Effect {
        let words: Vec<String> = c::tokens(code, 0).map(|token| token.text.to_owned()).collect();
        let returned = words.iter().rposition(|word| word == "return").map(|keyword| {
            self.walker.names.value(c::words::split(&words[keyword + 1..], ";")[0]).outcome().cloned()
        });
        let outcome = returned.map_or(Outcome::Skip, |outcome| outcome.unwrap_or(Outcome::Invalid));
        let doubts = vec![errors::action_not_followed(&outcome.describe())];
        Effect { outcome, changes: ModeChanges::default(), is_complete: false, doubts, loops: Vec::new() }
    }

    /// Of several, the last token that the action can return, which tends to be its default.
    fn outcome(&self, endings: &[&(Path, Value)], doubts: &mut Vec<Diagnostic>) -> Outcome {
        let yacc = self.walker.names.yacc;
        let rank = |outcome: &&Outcome| match outcome {
            Outcome::Token(spelling) => {
                2 + usize::from(yacc.by_spelling.get(spelling).is_some_and(|&id| yacc.symbols[id].is_used))
            }
            Outcome::OwnCharacter => 3,
            Outcome::Skip => 1,
            Outcome::Invalid => 0,
        };
        let outcomes = || endings.iter().map(|(_, value)| value.outcome());
        let Some(chosen) =
            outcomes().flatten().max_by_key(rank).filter(|&chosen| *chosen != Outcome::Invalid)
        else {
            doubts.push(errors::unclear_token());
            return Outcome::Invalid;
        };
        if outcomes().any(|other| other != Some(chosen)) {
            doubts.push(errors::conditional_token(&chosen.describe()));
        } else if endings.iter().any(|(_, value)| matches!(value, Value::Unclear(_))) {
            doubts.push(errors::guessed_token());
        }
        chosen.clone()
    }
}

impl Outcome {
    /// What the rule gives, for a message.
    fn describe(&self) -> String {
        match self {
            Self::Token(spelling) => format!("`{spelling}`"),
            Self::OwnCharacter => "its first character".to_owned(),
            Self::Skip => "no token".to_owned(),
            Self::Invalid => "a token that no rule accepts".to_owned(),
        }
    }
}

fn is_failure((path, value): &(Path, Value)) -> bool {
    match value {
        Value::Certain(Outcome::Skip) => path.has_reported_error,
        other => matches!(other, Value::Certain(Outcome::Invalid) | Value::Abort),
    }
}

/// Of several, the fewest changes on a path that has the chosen outcome. `mode` is the rule's, if it has only one.
fn changes(
    endings: &[&(Path, Value)],
    outcome: &Outcome,
    mode: Option<ModeId>,
    doubts: &mut Vec<Diagnostic>,
) -> ModeChanges {
    let idle = mode.map(|mode| ModeChanges::one(ModeChange::Switch(mode)));
    let real = |path: &Path| if Some(path.changes) == idle { ModeChanges::default() } else { path.changes };
    let rank = |(path, value): &&&(Path, Value)| {
        (value.outcome() == Some(outcome), !real(path).is_empty(), Reverse(real(path).iter().count()))
    };
    let Some((chosen, _)) = endings.iter().max_by_key(rank) else { return ModeChanges::default() };
    if endings.iter().any(|(path, _)| real(path) != real(chosen)) {
        doubts.push(errors::conditional_mode());
    } else if endings.iter().any(|(path, _)| path.is_approximate) {
        doubts.push(errors::unclear_mode());
    }
    real(chosen)
}

fn warning(doubt: &Doubt) -> Diagnostic {
    match doubt {
        Doubt::ScannerCall(name) if name == "input" || name == "yyinput" => errors::input_not_followed(),
        Doubt::ScannerCall(name) => errors::scanner_call(name),
        Doubt::ForeignMacro(name) => errors::foreign_macro(name),
        Doubt::ForeignModeCall(name) => errors::foreign_mode_call(name),
    }
}
