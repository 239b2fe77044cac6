//! The macros, functions and variables that a file's code defines, since actions often do their work through them.

use std::collections::{BTreeMap, HashMap, HashSet};

use descant_grammar::sources::Place;
use descant_runtime::Span;

use super::lexer::{Kind, Token};
use super::preprocessor::{Conditionals, Test, lines};
use super::words::{self, ASSIGNMENTS};

pub(in super::super) struct Macro<'a> {
    /// `None` for a macro that is used without parentheses.
    pub(super) parameters: Option<Vec<&'a str>>,
    pub(in super::super) body: Vec<String>,
    /// That of its name.
    pub(in super::super) place: Place,
    /// Whether it holds whatever the compiler is told.
    pub(super) is_certain: bool,
}

#[derive(Clone)]
pub(in super::super) struct Function<'a> {
    pub(in super::super) parameters: Vec<&'a str>,
    pub(in super::super) body: &'a str,
    /// That of its name.
    pub(in super::super) place: Place,
}

/// A name has several definitions if it is overloaded, or if the preprocessor chooses among them.
#[derive(Default)]
pub(in super::super) struct Definitions<'a> {
    macros: HashMap<&'a str, Vec<Macro<'a>>>,
    pub(in super::super) functions: BTreeMap<&'a str, Vec<Function<'a>>>,
    pub(in super::super) enumerators: HashSet<&'a str>,
    /// The names that are assigned to, or declared as numbers.
    pub(in super::super) variables: HashSet<&'a str>,
    /// Other names for words, as `%option prefix` makes them.
    pub(in super::super) aliases: HashMap<String, String>,
}

impl<'a> Definitions<'a> {
    pub(in super::super) fn macros(&self, name: &str) -> &[Macro<'a>] {
        self.macros.get(name).map_or(&[], Vec::as_slice)
    }

    /// The value of a macro that is a number or a character. It is not expanded, since its name may be a token's.
    pub(in super::super) fn constant(&self, name: &str) -> Option<&[String]> {
        let [Macro { parameters: None, body, .. }] = self.macros(name) else { return None };
        let is_literal = |word: &String| word.starts_with(|c: char| c.is_ascii_digit() || c == '\'');
        let is_arithmetic =
            |word: &String| is_literal(word) || matches!(word.as_str(), "(" | ")" | "+" | "-" | "<" | "|");
        let is_constant = body.iter().any(is_literal) && body.iter().all(is_arithmetic);
        is_constant.then_some(body)
    }

    /// Defines a macro that the generated code would, unless the file does so.
    pub(in super::super) fn define_default(&mut self, name: &'a str, has_parentheses: bool, body: &[&str]) {
        self.macros.entry(name).or_insert_with(|| {
            let body = body.iter().map(|&word| word.to_owned()).collect();
            let parameters = has_parentheses.then(Vec::new);
            vec![Macro { parameters, body, place: Place::START, is_certain: true }]
        });
    }

    /// Learns what the code outside actions defines. `place` is that of `code`.
    pub(in super::super) fn learn(&mut self, code: &'a str, place: Place) {
        let tokens = self.learn_names(code, place);
        self.learn_functions(&tokens, code, place);
    }

    /// Learns all but functions, and returns the tokens that the compiler may get to see.
    pub(in super::super) fn learn_names(&mut self, code: &'a str, place: Place) -> Vec<Token<'a>> {
        let (mut conditionals, mut tokens) = (Conditionals::default(), Vec::new());
        for line in lines(code) {
            match &line[..] {
                [Token { text: "#", .. }, directive @ ..] => {
                    conditionals.follow(directive, |test| self.answer(test));
                    if conditionals.is_active() {
                        self.directive(directive, &conditionals, place);
                    }
                }
                _ if conditionals.is_active() => tokens.extend(line),
                _ => {}
            }
        }
        let mut is_in_enum = false;
        for window in tokens.windows(3) {
            let [before, name, after] = [0, 1, 2].map(|index| window[index].text);
            is_in_enum = (is_in_enum || before == "enum") && !matches!(before, "}" | ";" | ")");
            if window[1].kind != Kind::Word || matches!(before, "." | "->") {
                continue;
            }
            if is_in_enum && matches!(before, "{" | ",") {
                self.enumerators.insert(name);
            } else if ASSIGNMENTS.contains(&after) || (words::is_type_name(before) && after != "(") {
                self.variables.insert(name);
            }
        }
        tokens
    }

    /// The result of a preprocessor's test, if the file alone decides it.
    pub(super) fn answer(&self, test: &Test<'_>) -> Option<bool> {
        match test {
            Test::Defined(name) => self.macros(name).iter().any(|found| found.is_certain).then_some(true),
            Test::Expression(words) => words::integer(words).map(|value| value != 0),
        }
    }

    fn directive(&mut self, directive: &[Token<'a>], conditionals: &Conditionals<'_>, code: Place) {
        match directive {
            [Token { text: "undef", .. }, name, ..] => {
                self.macros
                    .get_mut(name.text)
                    .into_iter()
                    .flatten()
                    .for_each(|found| found.is_certain = false);
            }
            [Token { text: "define", .. }, name, rest @ ..] => {
                let has_parameters =
                    rest.first().is_some_and(|open| open.text == "(" && open.start == name.end());
                let close = rest.iter().position(|token| token.text == ")").filter(|_| has_parameters);
                let parameters = close.map(|close| {
                    rest[1..close].iter().map(|token| token.text).filter(|&word| word != ",").collect()
                });
                let body = rest[close.map_or(0, |close| close + 1)..].iter();
                self.macros.entry(name.text).or_default().push(Macro {
                    parameters,
                    body: body.map(|token| token.text.to_owned()).collect(),
                    place: place_of(name, code),
                    is_certain: conditionals.is_certain_for(name.text),
                });
            }
            _ => {}
        }
    }

    /// Looks into every block that is no function's, so as to find those in namespaces and classes.
    fn learn_functions(&mut self, tokens: &[Token<'a>], code: &'a str, place: Place) {
        // The last name with its parameters, and whether the declaration that holds it is still going on.
        let (mut header, mut is_in_header) = (None, false);
        let mut index = 0;
        while let Some(token) = tokens.get(index) {
            let before = tokens.get(index.wrapping_sub(1));
            match (token.text, before) {
                ("(", Some(name)) if name.kind == Kind::Word => {
                    let close = closer(tokens, index, ["(", ")"]);
                    // What follows a constructor's `:` initializes its members.
                    let is_initializer =
                        is_in_header && matches!(tokens[index.saturating_sub(2)].text, ":" | ",");
                    if !is_initializer && !matches!(name.text, "__attribute__" | "noexcept" | "throw") {
                        (header, is_in_header) = (Some((name, &tokens[index + 1..close])), true);
                    }
                    index = close;
                }
                // In old C, declarations of the parameters stand before the body.
                ("{", Some(before)) if is_in_header || before.text == ";" => {
                    let close = closer(tokens, index, ["{", "}"]);
                    if let Some((name, parameters)) = header.take() {
                        let parameters = parameters.split(|token| token.text == ",").map(parameter_name);
                        self.functions.entry(name.text).or_default().push(Function {
                            parameters: parameters.collect(),
                            body: &code[token.start..tokens.get(close).map_or(code.len(), Token::end)],
                            place: place_of(name, place),
                        });
                    }
                    (index, is_in_header) = (close, false);
                }
                (";" | "=" | "}" | "namespace" | "class", _) => is_in_header = false,
                _ => {}
            }
            index += 1;
        }
    }
}

/// The index of the bracket that closes the one at `open`, or else the number of tokens.
fn closer(tokens: &[Token<'_>], open: usize, brackets: [&str; 2]) -> usize {
    let mut depth = 0;
    let length = tokens[open..].iter().position(|token| {
        depth = token.depth_after(depth, brackets);
        depth == 0
    });
    length.map_or(tokens.len(), |length| open + length)
}

fn parameter_name<'a>(declaration: &[Token<'a>]) -> &'a str {
    let before_default = declaration.iter().take_while(|token| !matches!(token.text, "=" | "["));
    before_default.filter(|token| token.kind == Kind::Word).last().map_or("", |token| token.text)
}

fn place_of(token: &Token<'_>, code: Place) -> Place {
    let start = code.span.start + token.start as u32;
    Place { span: Span::new(start, start + token.text.len() as u32), ..code }
}
