//! Finds what the expressions of an action do to the scanner, also within the functions of the file that they call.

use std::collections::{HashMap, HashSet};

use descant_grammar::{ModeChange, ModeId};

use super::Outcome;
use super::paths::{Path, divide, merge};
use super::values::{Names, Value, is_first_character};
use crate::c::words::{self, ASSIGNMENTS, at};
use crate::c::{self, Budget, Function, statements};
use crate::limits;

/// The functions that move the scanner within its input.
pub(super) const MOVES: [&str; 7] = ["yyless", "yymore", "unput", "yyunput", "input", "yyinput", "yyreject"];
/// The functions that give it another input, or take tokens from it.
const REDIRECTIONS: [&str; 13] = [
    "yylex",
    "yyrestart",
    "yyset_in",
    "switch_streams",
    "yy_switch_to_buffer",
    "yypush_buffer_state",
    "yypop_buffer_state",
    "yy_flush_buffer",
    "yy_scan_string",
    "yy_scan_bytes",
    "yy_scan_buffer",
    "yylex_destroy",
    "yyparse",
];
/// Flex's macros and variables with such effects.
const INTERNALS: [&str; 10] = [
    "REJECT",
    "YY_FLUSH_BUFFER",
    "YY_NEW_FILE",
    "yyin",
    "yy_start",
    "yy_start_stack_ptr",
    "yy_c_buf_p",
    "yy_cp",
    "yy_hold_char",
    "yy_act",
];
/// What never comes back.
pub(super) const ABORTS: [&str; 9] =
    ["throw", "exit", "_exit", "_Exit", "abort", "longjmp", "siglongjmp", "YY_FATAL_ERROR", "LexerError"];

/// Why what a piece of code does is not carried over.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Doubt {
    ScannerCall(String),
    /// It looks like a macro, so it may do anything, and the file does not define it.
    ForeignMacro(String),
    /// A function that the file does not define is given a start condition.
    ForeignModeCall(String),
}

/// All that a piece of code may do.
#[derive(Clone, Default)]
pub(super) struct Summary {
    pub(super) endings: Vec<(Path, Value)>,
    pub(super) doubts: Vec<Doubt>,
    /// Whether it calls anything but flex's functions for start conditions.
    pub(super) has_calls: bool,
    pub(super) has_assignments: bool,
    /// Whether it may write to the matched text.
    changes_text: bool,
}

pub(super) struct Walker<'a> {
    pub(super) names: Names<'a>,
    /// The functions that the code so far leads to.
    pub(super) called: HashSet<String>,
    /// How deep statements, expressions and calls are nested.
    pub(super) depth: usize,
    budget: Budget,
    /// That of the code at hand, so far.
    summary: Summary,
    /// The start condition in which the code at hand starts, if it can be only one.
    mode: Option<ModeId>,
    /// The functions that are being followed.
    callers: Vec<String>,
    has_recursed: bool,
    /// By the function's name and its constant arguments.
    known: HashMap<(String, Vec<Vec<String>>), Summary>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(names: Names<'a>) -> Self {
        Self {
            names,
            called: HashSet::new(),
            depth: 0,
            budget: Budget::new(),
            summary: Summary::default(),
            mode: None,
            callers: Vec::new(),
            has_recursed: false,
            known: HashMap::new(),
        }
    }

    /// What code does as an action. `None` if it cannot be followed.
    pub(super) fn action(&mut self, code: &str, mode: Option<ModeId>) -> Option<Summary> {
        self.budget.top_up();
        (self.summary, self.mode, self.depth, self.has_recursed) = (Summary::default(), mode, 0, false);
        self.callers.clear();
        self.follow(code, &[], &Value::Certain(Outcome::Skip))?;
        Some(std::mem::take(&mut self.summary))
    }

    /// Goes one level deeper, at some cost. `None` past a limit.
    pub(super) fn descend(&mut self, cost: usize) -> Option<()> {
        self.depth += 1;
        self.budget.spend(cost).filter(|()| self.depth < limits::IMPORTED_NESTING)
    }

    /// Adds all readings of a body to the summary. `at_end` is its value where it does not return.
    fn follow(&mut self, code: &str, arguments: &[(&str, &[String])], at_end: &Value) -> Option<()> {
        for mut reading in c::readings(code, &self.names.definitions, &mut self.budget)? {
            for (parameter, argument) in arguments {
                self.budget.spend(reading.len())?;
                if !argument.is_empty() && !words::changes(&reading, parameter) {
                    let replace =
                        |word: String| if word == *parameter { argument.to_vec() } else { vec![word] };
                    reading = reading.into_iter().flat_map(replace).collect();
                }
            }
            self.summary.changes_text |= words::changes(&reading, "yytext");
            let (paths, jumps) = self.body(&statements::parse(&reading)?)?;
            // Flex puts an action into a `switch` within a loop, so each of these scans on.
            let unreturned = paths.into_iter().chain(jumps.breaks).chain(jumps.continues);
            merge(&mut self.summary.endings, jumps.returns);
            merge(&mut self.summary.endings, unreturned.map(|path| (path, at_end.clone())));
        }
        for (_, value) in &mut self.summary.endings {
            if self.summary.changes_text && *value == Value::Certain(Outcome::OwnCharacter) {
                *value = Value::Unclear(Some(Outcome::OwnCharacter));
            }
        }
        Some(())
    }

    fn doubt(&mut self, doubt: Doubt) {
        merge(&mut self.summary.doubts, [doubt]);
    }

    pub(super) fn expression_statement(&mut self, words: &[String], paths: Vec<Path>) -> Option<Vec<Path>> {
        let first = at(words, 0);
        let is_capitals = first.contains(char::is_uppercase) && !first.contains(char::is_lowercase);
        // A name alone does nothing, unless it is a macro.
        let looks_like_macro = first == "#include"
            || (words::is_name(first) && (words.len() == 1 || (is_capitals && at(words, 1) == "(")));
        let is_known = matches!(first, "BEGIN" | "ECHO")
            || INTERNALS.contains(&first)
            || ABORTS.contains(&first)
            || self.names.definitions.functions.contains_key(first);
        if looks_like_macro && !is_known && !paths.is_empty() {
            self.doubt(Doubt::ForeignMacro(first.to_owned()));
        }
        self.effects(words, paths)
    }

    /// Each value that an expression may have, with the path that leads to it.
    pub(super) fn evaluate(&mut self, words: &[String], paths: Vec<Path>) -> Option<Vec<(Path, Value)>> {
        self.descend(words.len())?;
        let words = words::bare(words);
        let mut results = Vec::new();
        let first_operator = words::find(words, &["=", "?"]).filter(|&index| words[index] == "=");
        if let Some(operator) = words::find(words, &[","]).or(first_operator) {
            let paths = self.effects(&words[..=operator], paths)?;
            results = self.evaluate(&words[operator + 1..], paths)?;
        } else if let Some([condition, then, otherwise]) = words::conditional(words) {
            let (holding, failing) = divide(self.effects(condition, paths)?, self.names.truth(condition));
            results = self.evaluate(then, holding)?;
            merge(&mut results, self.evaluate(otherwise, failing)?);
        } else if let Some(("yylex", arguments)) = words::call(words) {
            let paths = self.effects(arguments, paths)?;
            // The next token comes in place of this one, unless a caller gets to do more.
            if !self.callers.is_empty() {
                self.doubt(Doubt::ScannerCall("yylex".to_owned()));
            }
            results.extend(paths.into_iter().map(|path| (path, Value::Certain(Outcome::Skip))));
        } else if let Some((name, arguments)) = words::call(words)
            && self.names.definitions.functions.contains_key(name)
            && !self.is_namesake(name, at(words, 1))
        {
            let paths = self.effects(arguments, paths)?;
            for (path, value) in self.call(name, arguments, &paths)? {
                let guess = || match self.names.value(words) {
                    Value::Certain(outcome) => Value::Unclear(Some(outcome)),
                    other => other,
                };
                results.push((path, if value == Value::Unclear(None) { guess() } else { value }));
            }
        } else {
            let value = self.names.value(words);
            results.extend(self.effects(words, paths)?.into_iter().map(|path| (path, value.clone())));
        }
        self.depth -= 1;
        Some(results)
    }

    /// The paths that come out of an expression.
    pub(super) fn effects(&mut self, words: &[String], mut paths: Vec<Path>) -> Option<Vec<Path>> {
        self.descend(words.len())?;
        let (mut index, mut may_be_skipped) = (0, false);
        while let Some(word) = words.get(index).filter(|_| !paths.is_empty()) {
            let is_member = matches!(at(words, index.wrapping_sub(1)), "." | "->")
                && !matches!(at(words, index.wrapping_sub(2)), "this" | "yyg");
            let mut rest = &words[index + 1..];
            let before = if may_be_skipped { paths.clone() } else { Vec::new() };
            if word == "BEGIN" {
                // Flex's macro needs no parentheses, and takes in all that follows.
                let (target, after) = rest.split_at(words::operand_length(rest));
                paths = self.effects(target, paths)?;
                paths = self.enter(target, ModeChange::Switch, &paths)?;
                rest = after;
            } else if words::is_name(word) {
                let arguments = words::parenthesized(rest).map(|(arguments, after)| {
                    rest = after;
                    arguments
                });
                paths = self.effects(arguments.unwrap_or_default(), paths)?;
                if !self.is_namesake(word, at(words, index.wrapping_sub(1))) {
                    paths = self.name(word, arguments, is_member, paths)?;
                }
            } else {
                may_be_skipped |= matches!(word.as_str(), "?" | "&&" | "||" | "{");
                self.summary.has_assignments |= ASSIGNMENTS.contains(&word.as_str());
            }
            merge(&mut paths, before);
            index = words.len() - rest.len();
        }
        self.depth -= 1;
        Some(paths)
    }

    /// Whether a call within `make_NAME` is one of `parser::make_NAME`, and so no recursion. `mark` qualifies the name.
    fn is_namesake(&self, name: &str, mark: &str) -> bool {
        mark == "::" && name.starts_with("make_") && self.callers.iter().any(|caller| caller == name)
    }

    /// The paths after a name, which is called if it has `arguments`.
    fn name(
        &mut self,
        name: &str,
        arguments: Option<&[String]>,
        is_member: bool,
        mut paths: Vec<Path>,
    ) -> Option<Vec<Path>> {
        let first_argument = arguments.map(|arguments| words::split(arguments, ",")[0]);
        match (name, first_argument) {
            ("yybegin", Some(target)) => return self.enter(target, ModeChange::Switch, &paths),
            ("yy_push_state", Some(target)) => return self.enter(target, ModeChange::Push, &paths),
            ("yy_pop_state", Some(_)) => return Some(after(&paths, Path::changing(ModeChange::Pop))),
            _ => self.summary.has_calls |= arguments.is_some() || name == "ECHO",
        }
        let is_own = self.names.definitions.functions.contains_key(name);
        let is_flex_call = arguments.is_some() && (MOVES.contains(&name) || REDIRECTIONS.contains(&name));
        if (is_flex_call || INTERNALS.contains(&name)) && (!is_member || name.starts_with("yy")) {
            self.doubt(Doubt::ScannerCall(name.to_owned()));
        } else if ABORTS.contains(&name) && !is_member && (arguments.is_some() || name == "throw") {
            merge(&mut self.summary.endings, paths.drain(..).map(|path| (path, Value::Abort)));
        } else if is_own {
            let results = self.call(name, arguments.unwrap_or_default(), &paths)?;
            // It is not certain that a pointer to the function is called, nor that a method is the file's.
            paths.retain(|_| arguments.is_none() || is_member);
            merge(&mut paths, results.into_iter().map(|(path, _)| path));
        } else if arguments.is_some_and(|arguments| {
            words::split(arguments, ",")
                .iter()
                .any(|argument| matches!(argument, [only] if self.names.is_mode(only)))
        }) {
            self.doubt(Doubt::ForeignModeCall(name.to_owned()));
        }
        if arguments.is_some() && reports_error(name) {
            paths = after(&paths, Path { has_reported_error: true, ..Path::default() });
        }
        Some(paths)
    }

    /// The paths after a change to the start condition that `target` names. An unknown one is taken for `INITIAL`.
    fn enter(
        &mut self,
        target: &[String],
        change: fn(ModeId) -> ModeChange,
        paths: &[Path],
    ) -> Option<Vec<Path>> {
        self.descend(target.len())?;
        let target = words::bare(target);
        let mut results = Vec::new();
        if let Some([condition, then, otherwise]) = words::conditional(target) {
            let (holding, failing) = divide(paths.to_vec(), self.names.truth(condition));
            results = self.enter(otherwise, change, &failing)?;
            merge(&mut results, self.enter(then, change, &holding)?);
        } else {
            let is_current = matches!(target, [only] if only == "YY_START" || only == "YYSTATE");
            for path in paths {
                let current = match path.changes.last() {
                    None => self.mode.filter(|_| self.callers.is_empty()),
                    Some(ModeChange::Push(mode) | ModeChange::Switch(mode)) => Some(mode),
                    Some(ModeChange::Pop) => None,
                };
                let mode = if is_current { current } else { self.names.mode(target) };
                let step = Path::changing(change(mode.unwrap_or(ModeId::MAIN)));
                merge(&mut results, [path.followed_by(Path { is_approximate: mode.is_none(), ..step })]);
            }
        }
        self.depth -= 1;
        Some(results)
    }

    /// The paths that come back from a function of the file, each with its value.
    fn call(&mut self, name: &str, arguments: &[String], paths: &[Path]) -> Option<Vec<(Path, Value)>> {
        let mut results = Vec::new();
        if paths.is_empty() {
            return Some(results);
        }
        let callee = self.function(name, arguments)?;
        self.budget.spend(paths.len() * callee.endings.len())?;
        merge(&mut self.summary.doubts, callee.doubts);
        self.summary.has_calls = true;
        self.summary.changes_text |= callee.changes_text;
        for (inner, value) in callee.endings {
            let endings = if value == Value::Abort { &mut self.summary.endings } else { &mut results };
            merge(endings, paths.iter().map(|path| (path.followed_by(inner), value.clone())));
        }
        Some(results)
    }

    fn function(&mut self, name: &str, arguments: &[String]) -> Option<Summary> {
        let constant = |argument: &[String]| {
            let argument = words::bare(argument);
            let is_plain =
                argument.len() == 1 || words::path_end(argument).is_some() || is_first_character(argument);
            if is_plain { argument.to_vec() } else { Vec::new() }
        };
        let key =
            (name.to_owned(), words::split(arguments, ",").into_iter().map(constant).collect::<Vec<_>>());
        if let Some(summary) = self.known.get(&key) {
            return Some(summary.clone());
        }
        if self.callers.contains(&key.0) {
            self.has_recursed = true;
            return Some(Summary {
                endings: vec![(Path::default(), Value::Unclear(None))],
                ..Summary::default()
            });
        }
        self.called.insert(name.to_owned());
        self.callers.push(name.to_owned());
        let outer = (std::mem::take(&mut self.summary), std::mem::take(&mut self.has_recursed));
        for Function { parameters, body, .. } in self.names.definitions.functions[name].clone() {
            let arguments: Vec<_> = parameters.into_iter().zip(key.1.iter().map(Vec::as_slice)).collect();
            self.follow(body, &arguments, &Value::Unclear(None))?;
        }
        self.callers.pop();
        let mut summary = std::mem::replace(&mut self.summary, outer.0);
        // A recursion repeats its changes an unknown number of times, and its parts are not known apart from it.
        for (path, _) in &mut summary.endings {
            path.is_approximate |= self.has_recursed && !path.changes.is_empty();
        }
        if !self.has_recursed || self.callers.is_empty() {
            self.known.insert(key, summary.clone());
        }
        self.has_recursed |= outer.1;
        Some(summary)
    }
}

/// Each of `paths` followed by `step`.
fn after(paths: &[Path], step: Path) -> Vec<Path> {
    let mut results = Vec::new();
    merge(&mut results, paths.iter().map(|path| path.followed_by(step)));
    results
}

/// Whether a function reports an error, to judge by its name.
pub(super) fn reports_error(name: &str) -> bool {
    let name = name.to_lowercase();
    matches!(name.as_str(), "die" | "ereport")
        || ["error", "fatal", "panic"].iter().any(|sign| name.contains(sign))
}
