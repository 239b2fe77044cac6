//! Random broken programs, judged by a plain walk over the tree of the repaired input.

use descant_runtime::{Child, ErrorKind, Event, Language, Node, Span};
use fastrand::Rng;

use super::{Log, lalr, ll, ordered};
use crate::models::cases;

const WORDS: [&str; 20] = [
    "let", "show", "stop", "!", "{", "}", "(", ")", "=", ";", ",", "+", "-", "*", "x", "bad", "0", "7",
    "300", "$",
];

fn expr(rng: &mut Rng, depth: u32, words: &mut Vec<&'static str>) {
    match rng.u32(..if depth == 0 { 3 } else { 7 }) {
        0..3 => words
            .push(rng.choice(["x", "y", "z", "1", "2", "3", "4", "5", "0", "007", "300", "bad"]).unwrap()),
        3 => {
            words.push("(");
            expr(rng, depth - 1, words);
            words.push(")");
        }
        _ => {
            expr(rng, depth - 1, words);
            words.push(rng.choice(["+", "-", "*"]).unwrap());
            expr(rng, depth - 1, words);
        }
    }
}

fn statement(rng: &mut Rng, depth: u32, words: &mut Vec<&'static str>) {
    match rng.u32(..if depth == 0 { 5 } else { 7 }) {
        0 => words.extend(["stop", "!"]),
        1..5 => {
            let starts: [&[&str]; 4] =
                [&["let", "a", "="], &["let", "bad", "="], &["show"], &["show", "b", ","]];
            words.extend(rng.choice(starts).unwrap());
            expr(rng, 2, words);
            words.push(";");
        }
        _ => {
            words.push("{");
            (0..rng.u32(..4)).for_each(|_| statement(rng, depth - 1, words));
            words.push("}");
        }
    }
}

fn program(rng: &mut Rng) -> String {
    let mut words = Vec::new();
    (0..rng.u32(1..4)).for_each(|_| statement(rng, 2, &mut words));
    for _ in 0..rng.u32(..4) {
        let (at, word) = (rng.usize(..=words.len()), rng.choice(WORDS).unwrap());
        match rng.u32(..8) {
            _ if at == words.len() => words.push(word),
            0..3 => _ = words.remove(at),
            3..5 => words.insert(at, word),
            5..7 => words[at] = word,
            _ => words.truncate(at),
        }
    }
    words.join(" ")
}

/// What the actions of `broken_ll` must do, worked out from a tree.
#[derive(Default)]
struct Judge {
    log: Log,
    numbers: usize,
    failures: Vec<String>,
    /// The nodes that a repair breaks, by their order in a walk.
    charged: Vec<usize>,
}

fn name<L: Language>(node: Node<'_, L>) -> String {
    format!("{:?}", node.kind()).to_lowercase()
}

/// The stand-in of the rule that made a node. A name in an expression is a match of `expr` as well.
fn stand_in<L: Language>(node: Node<'_, L>) -> Option<&'static str> {
    match name(node).as_str() {
        "file" | "error" => None,
        "let" | "show" | "shout" | "stop" | "block" => Some("statement?"),
        "name" => {
            let mut earlier = std::iter::successors(node.previous_sibling(), |child| match child {
                Child::Node(node) => node.previous_sibling(),
                Child::Token(token) => token.previous_sibling(),
            });
            let token = earlier.find_map(Child::token);
            token.is_none_or(|token| format!("{:?}", token.kind()) != "KwLet").then_some("expr?")
        }
        _ => Some("expr?"),
    }
}

impl Judge {
    fn file<L: Language<Source = str>>(&mut self, root: Node<'_, L>) -> Option<(String, usize)> {
        let nodes: Vec<_> = root.walk().nodes().collect();
        let tokens: Vec<_> = root.walk().tokens().collect();
        let is_skipped = |index: usize| tokens[index].parent().is_error();
        for (index, token) in tokens.iter().enumerate() {
            let is_required =
                matches!(&*format!("{:?}", token.kind()), "Semicolon" | "Comma" | "Eq" | "RParen" | "RBrace");
            let is_fault = if is_skipped(index) {
                // Tokens that are replaced count where the new ones stand.
                !(index..tokens.len())
                    .find(|&later| !is_skipped(later))
                    .is_some_and(|next| tokens[next].is_missing())
            } else {
                token.is_missing() && (!is_required || index > 0 && is_skipped(index - 1))
            };
            if is_fault {
                let mut around = std::iter::successors(Some(token.parent()), |node| node.parent());
                let holder = around.find(|&node| stand_in(node).is_some())?;
                self.charged.extend(nodes.iter().position(|&node| node == holder));
            }
        }
        let charged: Vec<_> = self.charged.iter().map(|&index| nodes[index]).collect();
        Some((self.value(root, &charged)?, self.numbers))
    }

    fn value<L: Language<Source = str>>(
        &mut self,
        node: Node<'_, L>,
        charged: &[Node<'_, L>],
    ) -> Option<String> {
        let is_charged = charged.contains(&node);
        let value = if is_charged { None } else { self.act(node, charged) };
        value.or_else(|| Some(self.log.note(stand_in(node)?, Span::default(), &[])))
    }

    fn act<L: Language<Source = str>>(
        &mut self,
        node: Node<'_, L>,
        charged: &[Node<'_, L>],
    ) -> Option<String> {
        let (kind, mut parts) = (name(node), Vec::new());
        if kind == "block" {
            self.log.note("open", Span::default(), &[]);
        }
        for inner in node.children().filter_map(Child::node).filter(|inner| !inner.is_error()) {
            parts.push(self.value(inner, charged)?);
        }
        let failure = match (kind.as_str(), node.text()) {
            ("product", _) if parts[1] == "(number 0)" => Some("Zero"),
            ("name", "bad") => Some("Forbidden(\"bad\")"),
            ("number", "300") => Some("TooBig"),
            _ => None,
        };
        self.numbers += usize::from(kind == "number");
        self.failures.extend(
            failure.or((node.text() == "007" && kind == "number").then_some("Padded")).map(String::from),
        );
        match kind.as_str() {
            _ if failure.is_some() => return None,
            "stop" => parts.push("!".to_owned()),
            "name" => parts.push(node.text().to_owned()),
            "number" => parts.push(node.text().parse::<u8>().expect("no number is invented").to_string()),
            _ => {}
        }
        Some(self.log.note(&kind, Span::default(), &parts))
    }
}

macro_rules! recovered {
    ($module:ident, $text:expr) => {{
        let (text, mut log, mut judge) = ($text, Log::default(), Judge::default());
        let (value, errors) = $module::recover_file(text, &mut log, 0);
        let tree = $module::tree_file(text);
        assert_eq!(value, judge.file(tree.root()), "{text}\n{tree:?}");
        // So each action runs once at most, in order, and none inside a rule that is charged.
        let values = |log: &Log| log.0.iter().map(|(value, _)| value.clone()).collect::<Vec<_>>();
        assert_eq!(values(&log), values(&judge.log), "{text}");
        assert!(log.0.iter().all(|(value, _)| value != "(name )" && value != "(stop )"), "{text}");
        assert!(log.0.iter().all(|(_, span)| text[span.range()].trim().len() == span.len()), "{text}: {log:?}");

        assert!(errors.is_sorted_by_key(|error| error.span().start), "{text}");
        let syntax = errors.iter().filter(|error| error.kind() == ErrorKind::Syntax);
        assert!(syntax.map(|error| format!("{error:?}")).eq(tree.errors().iter().map(|error| format!("{error:?}"))));
        let mut failures: Vec<_> = errors.iter().filter_map(|error| Some(error.action()?.to_string())).collect();
        failures.sort();
        judge.failures.sort();
        assert_eq!(failures, judge.failures, "{text}");

        let mut parse_log = Log::default();
        let parsed = $module::parse_file(text, &mut parse_log, 0);
        assert_eq!(parsed.is_ok(), errors.is_empty(), "{text}");
        if let Ok(parsed) = parsed {
            assert_eq!((Some(&parsed), &parse_log), (value.as_ref(), &log), "{text}");
        }
        let missing = tree.walk().filter(|event| matches!(event, Event::Token(token) if token.is_missing())).count();
        (format!("{tree:?}"), (value, log, errors.to_string()), missing)
    }};
}

#[test]
fn values_and_effects_are_those_that_the_repaired_tree_calls_for() {
    let (mut valid, mut with_stand_in, mut mended, mut lost) = (0, 0, 0, 0);
    for mut rng in cases(40, 1500) {
        let text = program(&mut rng);
        let ((tree, outcome, missing), (other_tree, other, _)) =
            (recovered!(ll, &text), recovered!(lalr, &text));
        // The methods may choose different repairs.
        if tree == other_tree {
            assert_eq!((&outcome.0, &outcome.1), (&other.0, &other.1), "{text}");
        }
        match outcome {
            (None, ..) => lost += 1,
            (Some((value, _)), ..) if value.contains('?') => with_stand_in += 1,
            (.., errors) if errors.is_empty() => valid += 1,
            _ => mended += usize::from(missing > 0),
        }
    }
    assert!(valid.min(with_stand_in).min(mended).min(lost) > 20, "{valid} {with_stand_in} {mended} {lost}");
}

#[test]
fn so_they_are_with_guards_ordered_decisions_and_left_recursion_through_rules() {
    let (mut with_stand_in, mut shouts) = (0, 0);
    for mut rng in cases(42, 400) {
        let mut text = program(&mut rng);
        for _ in 0..rng.u32(..3) {
            let (old, new) =
                rng.choice([(" ;", "\n!"), (" ;", "\n;"), (" ; ", "\n"), (" ;", ""), (" !", "\n!")]).unwrap();
            text = text.replacen(old, new, 1);
        }
        let value = recovered!(ordered, &text).1.0.unwrap_or_default().0;
        with_stand_in += usize::from(value.contains('?'));
        shouts += usize::from(value.contains("shout"));
    }
    assert!(with_stand_in > 100 && shouts > 10, "{with_stand_in} {shouts}");
}
