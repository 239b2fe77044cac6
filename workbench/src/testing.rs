//! Random grammars for the workbench's tests, and a slow and obvious account of their languages.

use std::collections::BTreeSet;

use descant_grammar::{Element, ElementKind, Grammar, TokenId};
use descant_reader::Project;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::__internal::{Dynamic, Interpreter, Recovery, Scanner};

use super::random::Random;
use super::{ParserChoice, Session};

pub(super) const JSON: &str = r#"
    //! JSON, as a tree.
    fragment digits = r"[0-9]+";
    /// A decimal number.
    token Number = "-"? ("0" | r"[1-9][0-9]*") ("." digits)? (r"[eE][+-]?" digits)?;
    token String = "\"" (r"[^\x22\\\x00-\x1F]" | r"\\[\x22\\/bfnrt]")* "\"";
    skip Space = r"[ \t\r\n]+";
    pub document = value;
    #[inline]
    value = object | array | String | Number | "true" | "false" | "null";
    object = "{" member* % "," "}";
    member = key:String ":" value;
    array = "[" value* % "," "]";
"#;

pub(super) fn project(text: &str) -> Project {
    Project::from_text("g.descant", text)
}

pub(super) fn messages(project: &Project) -> String {
    project.messages(Severity::Warning, Style::Plain)
}

/// Three rules over the tokens `a` and `b`, with cycles, useless rules and all forms of repetition.
pub(super) fn random_grammar(seed: u64) -> String {
    fn element(random: &mut Random, depth: usize) -> String {
        match random.below(if depth == 0 { 7 } else { 10 }) {
            pick @ 0..7 => ["A", "A", "B", "B", "s", "x", "y"][pick].to_owned(),
            7 => format!("({})", alternatives(random, depth - 1)),
            _ => format!(
                "({}{})",
                element(random, depth - 1),
                ["?", "?", "*", "+", "+ % A", "* %% B", "+ %% x"][random.below(7)]
            ),
        }
    }
    fn alternatives(random: &mut Random, depth: usize) -> String {
        let mut sequence = |_| {
            (0..[0, 1, 1, 2, 2, 2, 3][random.below(7)])
                .map(|_| element(random, depth))
                .collect::<Vec<_>>()
                .join(" ")
        };
        [0, 1, 2].map(&mut sequence)[random.below(3)..].join(" | ")
    }
    let mut random = Random(seed);
    let rules = ["pub s", "x", "y"]
        .map(|name| format!("{name} = {};\n", alternatives(&mut random, seed as usize % 3)));
    format!("token A = \"a\"; token B = \"b\";\n{}", rules.concat())
}

/// [`random_grammar`] with `EndOfInput` in place of some tokens.
pub(super) fn random_grammar_with_ends(seed: u64) -> String {
    let (text, mut random) = (random_grammar(seed), Random(!seed));
    let (tokens, rules) = text.split_once('\n').unwrap();
    let change = |letter: char| match letter {
        'A' | 'B' if random.below(3) == 0 => "EndOfInput".to_owned(),
        _ => letter.to_string(),
    };
    format!("{tokens}\n{}", rules.chars().map(change).collect::<String>())
}

pub(super) type Language = BTreeSet<Vec<TokenId>>;

/// The first entry point's sentences of up to `most` tokens, by applying the rules as written until nothing is new.
pub(super) fn language(grammar: &Grammar, most: usize) -> Language {
    let mut oracle = Oracle { rules: vec![Language::new(); grammar.rules.len()], most };
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (index, rule) in grammar.rules.iter().enumerate().rev() {
            let new: Language = rule
                .alternatives
                .iter()
                .flat_map(|alternative| oracle.sequence(&alternative.elements))
                .collect();
            has_grown |= new != std::mem::replace(&mut oracle.rules[index], new.clone());
        }
    }
    let rows = &oracle.rules[grammar.entries().next().unwrap().0 as usize];
    rows.iter().map(|row| without_end(row).to_vec()).collect()
}

fn without_end(row: &[TokenId]) -> &[TokenId] {
    row.strip_suffix(&[TokenId::END]).unwrap_or(row)
}

/// A row that has matched `EndOfInput` has it once, after its tokens.
struct Oracle {
    rules: Vec<Language>,
    most: usize,
}

impl Oracle {
    fn join(&self, lefts: &Language, rights: &Language) -> Language {
        let pairs = lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)));
        pairs
            .filter(|(left, right)| without_end(left).len() + without_end(right).len() <= self.most)
            .filter_map(|(left, right)| match left.last() {
                Some(&TokenId::END) => without_end(right).is_empty().then(|| left.clone()),
                _ => Some([&left[..], right].concat()),
            })
            .collect()
    }

    fn sequence(&self, elements: &[Element]) -> Language {
        elements
            .iter()
            .fold(Language::from([Vec::new()]), |before, element| self.join(&before, &self.element(element)))
    }

    fn element(&self, element: &Element) -> Language {
        match &element.kind {
            ElementKind::Token { id, .. } => Language::from([vec![*id]]),
            ElementKind::Call { rule, .. } => self.rules[rule.0 as usize].clone(),
            ElementKind::Group(sequences) => {
                sequences.iter().flat_map(|sequence| self.sequence(&sequence.elements)).collect()
            }
            ElementKind::Optional { body, .. } => {
                self.element(body).into_iter().chain([Vec::new()]).collect()
            }
            ElementKind::Repeat(repeat) => {
                let (mut all, separator) =
                    (self.element(&repeat.body), self.sequence(repeat.separator.as_slice()));
                let round = self.join(&separator, &all);
                for _ in 0..self.most {
                    all.extend(self.join(&all, &round));
                }
                if repeat.may_trail {
                    all.extend(self.join(&all, &separator));
                }
                all.into_iter().chain((!repeat.at_least_one).then(Vec::new)).collect()
            }
            ElementKind::Action(_) | ElementKind::Predicate(_) | ElementKind::Guard(_) => {
                Language::from([Vec::new()])
            }
        }
    }
}

/// What a method makes of an input.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Parse {
    /// As an S-expression, if the input is accepted.
    pub(super) tree: Option<String>,
    /// The offset of the first error, and the kinds that could have come there.
    pub(super) error: Option<(u32, Vec<String>)>,
    pub(super) warning: String,
}

/// A result and a trace for each input, or `None` if the method refuses the grammar.
pub(super) fn parse_all(
    text: &str,
    choice: ParserChoice,
    inputs: &[impl AsRef<str>],
    is_traced: bool,
) -> Option<Vec<(Parse, String)>> {
    let mut project = project(text);
    let tables = crate::tables_for(&mut project, choice).filter(|_| !project.has_errors())?;
    let session = crate::session(&project, choice, 0, Style::Plain)?;
    let parse = |input: &str| {
        let (scanner, mut trace) = (Scanner::new(Dynamic(&tables), input.as_bytes()), String::new());
        let (tree, warning) = match &session {
            Session::General(parser) => {
                let parsed = parser.parse("input", &scanner, is_traced.then_some(&mut trace));
                let parsed = parsed.unwrap_or_else(|limit| panic!("{limit}for {input} in\n{text}"));
                (parsed.tree, parsed.warning)
            }
            Session::Tables(tracer) => {
                let interpreter = Interpreter::new(0, Recovery::None);
                trace.extend(is_traced.then(|| tracer.trace(&interpreter.tokens(&scanner)).unwrap()));
                (interpreter.tree(&scanner), String::new())
            }
        };
        let error = tree.errors().first().map(|error| (error.span().start, error.expected().to_vec()));
        (Parse { tree: error.is_none().then(|| format!("{tree:?}")), error, warning }, trace)
    };
    Some(inputs.iter().map(|input| parse(input.as_ref())).collect())
}

pub(super) fn parse(text: &str, choice: ParserChoice, input: &str) -> Parse {
    parse_all(text, choice, &[input], false)
        .unwrap_or_else(|| panic!("{choice:?} refuses\n{text}"))
        .remove(0)
        .0
}

/// The lines of a table, with one space between their words.
pub(super) fn squeezed(table: &str) -> Vec<String> {
    table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}
