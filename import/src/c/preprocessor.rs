//! Gives each way in which the compiler may get to see a piece of code, since `#if` depends on how it is run.

use super::definitions::{Definitions, Macro};
use super::lexer::{self, Kind, Token};
use super::words;
use crate::limits;

/// How much more code may be looked at, in words. It ends macros and calls that multiply without bound.
pub(in super::super) struct Budget(usize);

impl Budget {
    pub(in super::super) fn new() -> Self {
        Self(limits::IMPORTED_CODE_WORDS)
    }

    /// Leaves enough for an ordinary action, however much those before it took.
    pub(in super::super) fn top_up(&mut self) {
        self.0 = self.0.max(limits::IMPORTED_CODE_WORDS / 1000);
    }

    /// `None` if there is not so much left.
    pub(in super::super) fn spend(&mut self, words: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(words);
        (self.0 > 0).then_some(())
    }
}

/// The words of `code` for each outcome of its `#if`s and each definition of its macros. `None` past a limit.
pub(in super::super) fn readings(
    code: &str,
    definitions: &Definitions<'_>,
    budget: &mut Budget,
) -> Option<Vec<Vec<String>>> {
    let lines = lines(code);
    let mut preprocessor = Preprocessor { definitions, budget, choices: Vec::new(), expanding: Vec::new() };
    let mut readings = Vec::new();
    for _ in 0..limits::IMPORTED_CODE_READINGS {
        let chosen = preprocessor.chosen_words(&lines)?;
        let reading = preprocessor.expand(&chosen, 0)?;
        if !readings.contains(&reading) {
            readings.push(reading);
        }
        if !preprocessor.choose_anew() {
            return Some(readings);
        }
    }
    None
}

/// The tokens of each line, without comments and without the `%{` and `%}` or `%top` around the code.
pub(super) fn lines(code: &str) -> Vec<Vec<Token<'_>>> {
    let (code, start) = match code.strip_suffix("%}").filter(|_| code.starts_with("%{")) {
        Some(open) => (open, "%{".len()),
        None => (code, if code.starts_with("%top") { "%top".len() } else { 0 }),
    };
    let tokens: Vec<Token<'_>> =
        lexer::tokens(code, start).filter(|token| token.kind != Kind::Comment).collect();
    tokens.split(|token| token.kind == Kind::LineEnd).map(<[_]>::to_vec).collect()
}

/// What an `#if` asks.
#[derive(Clone, PartialEq)]
pub(super) enum Test<'a> {
    Defined(&'a str),
    Expression(Vec<String>),
}

/// An `#if` that is open. A branch whose test has no answer counts as taken, but not for certain.
struct Group<'a> {
    is_active: bool,
    /// Whether a branch so far was taken for certain.
    is_settled: bool,
    /// The last test that had no answer.
    open_test: Option<Test<'a>>,
}

/// The `#if`s around a line.
#[derive(Default)]
pub(super) struct Conditionals<'a>(Vec<Group<'a>>);

impl<'a> Conditionals<'a> {
    pub(super) fn is_active(&self) -> bool {
        self.0.last().is_none_or(|group| group.is_active)
    }

    /// Whether a definition of `name` holds in any case. One under its own `#ifndef` is taken to.
    pub(super) fn is_certain_for(&self, name: &str) -> bool {
        let mut open_tests = self.0.iter().filter_map(|group| group.open_test.as_ref());
        open_tests.all(|test| matches!(test, Test::Defined(tested) if *tested == name))
    }

    /// Takes note of a directive, given without its `#`. Returns whether it is a conditional one.
    pub(super) fn follow(
        &mut self,
        directive: &[Token<'a>],
        answer: impl FnOnce(&Test<'a>) -> Option<bool>,
    ) -> bool {
        let Some((Token { text: name, .. }, rest)) = directive.split_first() else { return false };
        match *name {
            "if" | "ifdef" | "ifndef" => {
                self.0.push(Group { is_active: false, is_settled: !self.is_active(), open_test: None });
            }
            "elif" | "elifdef" | "elifndef" | "else" => {}
            "endif" => return self.0.pop().is_some(),
            _ => return false,
        }
        let Some(group) = self.0.last_mut() else { return false };
        let test = match rest {
            [tested, ..] if name.ends_with("def") => Test::Defined(tested.text),
            _ => Test::Expression(rest.iter().map(|token| token.text.to_owned()).collect()),
        };
        let is_taken = match *name {
            _ if group.is_settled => Some(false),
            "else" => Some(true),
            _ => answer(&test).map(|holds| holds != name.ends_with("ndef")),
        };
        group.is_active = is_taken != Some(false);
        group.is_settled |= is_taken == Some(true);
        if is_taken.is_none() {
            group.open_test = Some(test);
        }
        true
    }
}

/// One of several possibilities, taken for the length of a reading.
struct Choice {
    subject: String,
    taken: usize,
    count: usize,
}

struct Preprocessor<'p> {
    definitions: &'p Definitions<'p>,
    budget: &'p mut Budget,
    /// In the order in which they came up.
    choices: Vec<Choice>,
    /// A macro is not expanded within itself.
    expanding: Vec<String>,
}

impl<'p> Preprocessor<'p> {
    fn choose(&mut self, subject: &str, count: usize) -> usize {
        let known = self.choices.iter().find(|choice| choice.subject == subject).map(|choice| choice.taken);
        known.unwrap_or_else(|| {
            self.choices.extend((count > 1).then(|| Choice { subject: subject.to_owned(), taken: 0, count }));
            0
        })
    }

    /// Goes on to the next combination of choices, if there is one.
    fn choose_anew(&mut self) -> bool {
        while let Some(choice) = self.choices.pop() {
            if choice.taken + 1 < choice.count {
                self.choices.push(Choice { taken: choice.taken + 1, ..choice });
                return true;
            }
        }
        false
    }

    /// The words of the lines that the conditionals leave.
    fn chosen_words(&mut self, lines: &[Vec<Token<'_>>]) -> Option<Vec<String>> {
        let (mut conditionals, mut words) = (Conditionals::default(), Vec::new());
        for line in lines {
            self.budget.spend(line.len() + self.choices.len())?;
            match &line[..] {
                [Token { text: "#", .. }, directive @ ..] => {
                    conditionals.follow(directive, |test| {
                        let subject = match test {
                            Test::Defined(name) => format!("#ifdef {name}"),
                            Test::Expression(words) => format!("#if {}", words.join(" ")),
                        };
                        self.definitions.answer(test).or_else(|| Some(self.choose(&subject, 2) == 0))
                    });
                    if conditionals.is_active()
                        && directive.first().is_some_and(|name| name.text == "include")
                    {
                        words.extend(["#include", ";"].map(str::to_owned));
                    }
                }
                _ if conditionals.is_active() => words.extend(line.iter().map(|token| token.text.to_owned())),
                _ => {}
            }
        }
        Some(words)
    }

    /// The definition that holds in this reading.
    fn definition(&mut self, name: &str) -> Option<&'p Macro<'p>> {
        let all = self.definitions.macros(name);
        if all.is_empty()
            || self.expanding.iter().any(|outer| outer == name)
            || self.definitions.constant(name).is_some()
        {
            return None;
        }
        // A lone definition under an `#if` leaves open what the name means otherwise.
        let may_be_missing = matches!(all, [only] if !only.is_certain);
        all.get(self.choose(name, all.len() + usize::from(may_be_missing)))
    }

    fn expand(&mut self, mut words: &[String], depth: usize) -> Option<Vec<String>> {
        self.budget.spend(words.len()).filter(|()| depth < limits::IMPORTED_NESTING)?;
        let mut result: Vec<String> = Vec::new();
        while let Some((word, rest)) = words.split_first() {
            words = rest;
            result.push(self.definitions.aliases.get(word).unwrap_or(word).clone());
            // What a macro gives may end with the name of one whose arguments follow.
            let mut is_first = true;
            while let Some(name) = result.last().cloned()
                && let Some(found) = self.definition(&name)
            {
                let replacement = match &found.parameters {
                    Some(parameters) => {
                        let Some((arguments, rest)) = words::parenthesized(words) else { break };
                        words = rest;
                        self.substitute(&found.body, parameters, arguments, depth)?
                    }
                    None if is_first => self.substitute(&found.body, &[], &[], depth)?,
                    None => break,
                };
                result.pop();
                self.expanding.push(name);
                let expanded = self.expand(&replacement, depth + 1)?;
                self.expanding.pop();
                self.budget.spend(expanded.len())?;
                if expanded.is_empty() {
                    break;
                }
                result.extend(expanded);
                is_first = false;
            }
        }
        Some(result)
    }

    fn substitute(
        &mut self,
        body: &[String],
        parameters: &[&str],
        arguments: &[String],
        depth: usize,
    ) -> Option<Vec<String>> {
        let mut values = words::split(arguments, ",");
        // The last parameter of a variadic macro takes the rest, commas and all.
        if let Some(dots) = parameters.iter().position(|&parameter| parameter == "...") {
            let is_named = dots > 0 && !body.iter().any(|word| word == "__VA_ARGS__");
            values.truncate(dots - usize::from(is_named));
            let taken: usize = values.iter().map(|value| value.len() + 1).sum();
            values.push(arguments.get(taken..).unwrap_or_default());
        }
        let mut result: Vec<String> = Vec::new();
        for (index, word) in body.iter().enumerate().filter(|(_, word)| !matches!(word.as_str(), "#" | "##"))
        {
            let name = if word == "__VA_ARGS__" { "..." } else { word };
            let value =
                parameters.iter().position(|&parameter| parameter == name).and_then(|at| values.get(at));
            let (before, after) = (words::at(body, index.wrapping_sub(1)), words::at(body, index + 1));
            let mut value = match value {
                _ if before == "#" => vec!["\"\"".to_owned()],
                Some(value) if before == "##" || after == "##" => value.to_vec(),
                Some(value) => self.expand(value, depth + 1)?,
                None => vec![word.clone()],
            };
            if before == "##"
                && let Some(first) = value.first_mut()
                && let Some(left) = result.pop_if(|left| words::is_name(left))
            {
                first.insert_str(0, &left);
                self.budget.spend(first.len())?;
            }
            self.budget.spend(value.len())?;
            result.extend(value);
        }
        Some(result)
    }
}
