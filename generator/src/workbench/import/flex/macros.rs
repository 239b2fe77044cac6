//! The macros and functions that a flex file defines, since actions often return their tokens through one.

use std::collections::HashMap;

use crate::workbench::import::c_code::{self, Kind, Token};

/// Macros expanded from within macros.
const DEPTH: usize = 4;
/// An action is not expanded beyond this many words.
const WORDS: usize = 5000;
/// No function of more bytes than this is looked into.
const LONGEST_FUNCTION: usize = 20_000;

struct Macro<'a> {
    /// `None` for a macro that is used without parentheses.
    parameters: Option<Vec<&'a str>>,
    body: Vec<&'a str>,
}

#[derive(Default)]
pub(super) struct Macros<'a> {
    macros: HashMap<&'a str, Macro<'a>>,
    functions: HashMap<&'a str, &'a str>,
}

impl<'a> Macros<'a> {
    /// Learns what a piece of code defines.
    pub(super) fn learn(&mut self, code: &'a str) {
        let code = code.strip_prefix("%{").or(code.strip_prefix("%top{")).unwrap_or(code);
        let tokens: Vec<Token<'a>> =
            c_code::tokens(code, 0).filter(|token| token.kind != Kind::Comment).collect();
        let (mut braces, mut parentheses, mut last_word) = (0_usize, 0_usize, "");
        // The word before the last outermost `(`, and where the outermost block starts.
        let (mut function, mut body) = (None, 0);
        for line in tokens.split(|token| token.kind == Kind::LineEnd) {
            if let [Token { text: "#", .. }, directive @ ..] = line {
                self.define(directive);
                continue;
            }
            for token in line {
                match (token.text, braces, parentheses) {
                    ("(", 0, 0) => function = Some(last_word),
                    ("{", 0, _) => body = token.start,
                    ("}", 1, _) => {
                        self.functions.extend(function.take().map(|name| (name, &code[body..token.end()])));
                    }
                    _ if token.kind == Kind::Word => last_word = token.text,
                    _ => {}
                }
                braces = token.depth_after(braces, ["{", "}"]);
                parentheses = token.depth_after(parentheses, ["(", ")"]);
            }
        }
    }

    fn define(&mut self, directive: &[Token<'a>]) {
        let [Token { text: "define", .. }, name, rest @ ..] = directive else { return };
        let mut body: Vec<&str> = rest.iter().map(|token| token.text).collect();
        let has_parameters = rest.first().is_some_and(|open| open.text == "(" && open.start == name.end());
        let close = body.iter().position(|&word| word == ")").filter(|_| has_parameters);
        let parameters = close
            .map(|close| body.drain(..=close).filter(|word| !matches!(*word, "(" | "," | ")")).collect());
        // A constant may be a token's number, and its name is the better one.
        let is_constant =
            parameters.is_none() && body.iter().all(|word| !word.starts_with(char::is_alphabetic));
        if !is_constant && body.len() < WORDS {
            self.macros.insert(name.text, Macro { parameters, body });
        }
    }

    /// The words of a function's body.
    pub(super) fn function(&self, name: &str) -> Option<Vec<String>> {
        self.functions.get(name).filter(|body| body.len() < LONGEST_FUNCTION).map(|body| self.expand(body))
    }

    /// The words of `code` without comments, and with macros replaced.
    pub(super) fn expand(&self, code: &str) -> Vec<String> {
        let tokens =
            c_code::tokens(code, 0).filter(|token| !matches!(token.kind, Kind::Comment | Kind::LineEnd));
        let mut words: Vec<String> = tokens.map(|token| token.text.to_owned()).collect();
        for _ in 0..DEPTH {
            let Some(expanded) = self.expand_once(&words) else { break };
            words = expanded;
        }
        words
    }

    /// `None` if there is no macro, or if the result is too long.
    fn expand_once(&self, mut words: &[String]) -> Option<Vec<String>> {
        let (mut result, mut has_changed) = (Vec::<String>::new(), false);
        while let Some((word, rest)) = words.split_first() {
            words = rest;
            let is_called = rest.first().is_some_and(|next| next == "(");
            let Some(found) =
                self.macros.get(word.as_str()).filter(|found| is_called || found.parameters.is_none())
            else {
                result.push(word.clone());
                continue;
            };
            let mut values = Vec::new();
            if found.parameters.is_some() {
                (values, words) = arguments(rest);
            }
            for (index, &part) in found.body.iter().enumerate().filter(|(_, part)| **part != "#") {
                let position = found.parameters.iter().flatten().position(|&parameter| parameter == part);
                let mut value = position
                    .and_then(|at| values.get(at))
                    .map_or_else(|| vec![part.to_owned()], |value| value.to_vec());
                if found.body[..index].ends_with(&["#", "#"])
                    && let Some(first) = value.first_mut()
                {
                    first.insert_str(0, &result.pop()?);
                }
                result.extend(value);
                if result.len() > WORDS || result.last().is_some_and(|last| last.len() > WORDS) {
                    return None;
                }
            }
            has_changed = true;
        }
        has_changed.then_some(result)
    }
}

/// The arguments of the call whose `(` opens `words`, and what follows it.
pub(super) fn arguments(words: &[String]) -> (Vec<&[String]>, &[String]) {
    let (mut arguments, mut start, mut depth) = (Vec::new(), 1, 0_usize);
    for (index, word) in words.iter().enumerate() {
        match (word.as_str(), depth) {
            ("(", _) => depth += 1,
            ("," | ")", 1) => {
                arguments.push(&words[start..index]);
                start = index + 1;
                if word == ")" {
                    return (arguments, &words[start..]);
                }
            }
            (")", 2..) => depth -= 1,
            _ => {}
        }
    }
    (arguments, &[])
}
