//! Accessors on random grammars, judged by the parser itself.
//!
//! Each grammar has a twin in which every labelled element and every separator is a node. The twin's tree shows
//! which children a label covers, with no need to match anything.

use std::collections::VecDeque;

use descant_grammar::testing::Random;
use descant_grammar::{Grammar, NodeId, Sets};
use descant_reader::Project;
use descant_reader::testing::grammar;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::__internal::{Dynamic, Interpreter, Recovery, Scanner, Select, Tables};
use descant_runtime::{Child, Node, Span, Tree, View};

use super::pattern::{Patterns, Role};
use super::plan::{Definition, Field, Plan, Selection, Type, plan};
use crate::emit::Views;
use crate::generate::generate;

const TOKENS: &str = r#"token A = "a"; token B = "b"; token C = "c";"#;

/// Writes a grammar and its twin side by side.
struct Twins {
    random: Random,
    /// The twin's rules for labels and separators.
    markers: Vec<String>,
}

impl Twins {
    fn generate(seed: u64, setting: &str) -> [String; 2] {
        let mut twins = Self { random: Random::new(seed), markers: Vec::new() };
        let mut texts = [(); 2].map(|()| [setting, TOKENS].concat());
        let own = twins.random.pick(&[" @n", " @k"]);
        for (head, node) in [("pub s", ""), ("#[inline] p", ""), ("#[inline] q", own), ("n", "")] {
            let (first, second) = (twins.sequence(1), twins.sequence(1));
            // A token of its own at the start makes a conflict less likely.
            let start = twins.random.pick(&["A ", "B ", "C ", ""]);
            for (index, text) in texts.iter_mut().enumerate() {
                text.extend(["\n", head, " = ", start, &first[index], node, " | ", &second[index], ";"]);
            }
        }
        texts[1].extend(twins.markers);
        texts
    }

    fn sequence(&mut self, depth: usize) -> [String; 2] {
        let parts: Vec<_> = (0..=self.random.below(2 + depth)).map(|_| self.element(depth)).collect();
        [0, 1].map(|index| parts.iter().map(|part| part[index].as_str()).collect::<Vec<_>>().join(" "))
    }

    fn element(&mut self, depth: usize) -> [String; 2] {
        let symbol = self.random.pick(&["A", "B", "C", "A", "B", "C", "p", "q", "n"]);
        let mut texts = [symbol.to_owned(), symbol.to_owned()];
        if depth > 0 && self.random.below(8) == 0 {
            let other = self.sequence(depth - 1);
            texts = [0, 1].map(|index| format!("({symbol} | {})", other[index]));
        }
        let suffixes = match self.random.below(14) {
            0 | 1 => ["?", "?"].map(str::to_owned),
            2 => ["+", "+"].map(str::to_owned),
            3 => ["* %% C".to_owned(), format!("* %% {}", self.marker("C", "separator"))],
            _ => Default::default(),
        };
        let [text, twin] = [0, 1].map(|index| format!("{}{}", texts[index], suffixes[index]));
        match self.random.pick(&["x", "y", "", ""]) {
            "" => [text, twin],
            label => [format!("({label}:{text})"), self.marker(&twin, label)],
        }
    }

    fn marker(&mut self, body: &str, node: &str) -> String {
        let name = format!("m{}", self.markers.len());
        self.markers.push(format!("\n{name} = {body} @{node};"));
        name
    }
}

type AnyChild<'t> = Child<'t, Dynamic<'t>>;

#[derive(Clone, Copy)]
struct Untyped<'t>(AnyChild<'t>);

impl<'t> View<'t> for Untyped<'t> {
    type Language = Dynamic<'t>;

    fn from_child(child: AnyChild<'t>) -> Option<Self> {
        Some(Self(child))
    }

    fn into_child(self) -> AnyChild<'t> {
        self.0
    }
}

fn tree<'t>(tables: &'t Tables, text: &'t [u8]) -> Tree<'t, Dynamic<'t>> {
    Interpreter::new(0, Recovery::None).tree(&Scanner::new(Dynamic(tables), text))
}

fn fits(grammar: &Grammar, plan: &Plan, view: Type, child: AnyChild<'_>) -> bool {
    match (view, child) {
        (Type::Node(kind), Child::Node(node)) => grammar.nodes[NodeId(node.kind().into())].kind == kind,
        (Type::Token(kind), Child::Token(token)) => kind.0 == u32::from(token.kind()),
        (Type::Choice(choice), _) => match &plan.choices[choice].definition {
            Definition::Variants(types) => types.iter().any(|&view| fits(grammar, plan, view, child)),
            Definition::Alias(other) => fits(grammar, plan, Type::Choice(*other), child),
        },
        _ => false,
    }
}

/// What the generated accessor would return.
fn accessor<'t>(
    grammar: &Grammar,
    plan: &'static Plan,
    field: &Field,
    node: Node<'t, Dynamic<'t>>,
) -> Vec<Span> {
    let select = match field.selection {
        Selection::Kind => Select::Type,
        Selection::Position(position) => Select::Position(position),
        Selection::Match(start, role) => Select::Role(&plan.program, start, role),
    };
    let children =
        select.all(node).map(Untyped::into_child).filter(|&child| fits(grammar, plan, field.view, child));
    children.take(if field.is_many { usize::MAX } else { 1 }).map(Child::span).collect()
}

fn is_marker(name: &str) -> bool {
    ["x", "y", "separator"].contains(&name)
}

/// For each child under the markers of a twin's node, the innermost of `label` and `separator` around it.
fn marked<'t>(tables: &'t Tables, node: Node<'t, Dynamic<'t>>, label: &str, within: &'t str) -> Vec<&'t str> {
    let children = node.children().flat_map(|child| {
        let named = child.node().map(|inner| (inner, &*tables.nodes[usize::from(inner.kind())]));
        match named {
            Some((inner, name)) if name == label || name == "separator" => marked(tables, inner, label, name),
            Some((inner, name)) if is_marker(name) => marked(tables, inner, label, within),
            _ => vec![within],
        }
    });
    children.collect()
}

/// The shortest sentences, found by extending texts that are wrong only at their end.
fn sentences(tables: &Tables) -> Vec<Vec<u8>> {
    let (mut prefixes, mut sentences) = (VecDeque::from([Vec::new()]), Vec::new());
    for _ in 0..150 {
        let Some(text) = prefixes.pop_front() else { break };
        let error = tree(tables, &text).errors().first().map(descant_runtime::Error::span);
        if error.is_none_or(Span::is_empty) {
            prefixes.extend(b"abc".map(|token| [&text[..], &[token]].concat()));
        }
        sentences.extend(error.is_none().then_some(text));
    }
    sentences
}

#[test]
fn labels_cover_what_the_parser_puts_under_them() {
    judge_labels("#![parser(lr1)]", 500);
}

#[test]
fn so_they_do_where_order_has_chosen_among_readings() {
    judge_labels("#![ordered]", 80);
}

fn judge_labels(setting: &str, grammars: u64) {
    let mut nonempty_results = [0; 3];
    for seed in 0..grammars {
        // The matcher shares the calls of an inline rule, and with that loses the order among their readings.
        let inline = if setting == "#![ordered]" { "" } else { "#[inline]" };
        let [text, twin_text] = Twins::generate(seed, setting).map(|text| text.replace("#[inline]", inline));
        let Some(twin) = Project::from_text("twin", twin_text).run(descant_automata::tables) else {
            continue;
        };
        let Some(tables) = Project::from_text("g", text.as_str()).run(descant_automata::tables) else {
            continue;
        };
        let grammar = grammar(&text);
        let patterns = Patterns::new(&grammar, &Sets::new(&grammar));
        let plan: &Plan = Box::leak(Box::new(plan(&grammar, &patterns).ok().unwrap()));
        for input in sentences(&tables) {
            let ours = tree(&tables, &input);
            let theirs = tree(&twin, &input);
            let originals =
                theirs.walk().nodes().filter(|node| !is_marker(&twin.nodes[usize::from(node.kind())]));
            for (node, twin_node) in ours.walk().nodes().zip(originals) {
                for field in &plan.fields[grammar.nodes[NodeId(node.kind().into())].kind] {
                    let Some(Role::Label(label)) = field.role else { continue };
                    let label = patterns.labels[label];
                    let places = node.children().zip(marked(&twin, twin_node, label, ""));
                    let expected: Vec<Span> = places
                        .filter(|(_, marker)| *marker == label)
                        .map(|(child, _)| child.span())
                        .collect();
                    assert_eq!(
                        accessor(&grammar, plan, field, node),
                        expected,
                        "{label} of {node:?} in {text}"
                    );
                    nonempty_results[match field.selection {
                        Selection::Kind => 0,
                        Selection::Position(_) => 1,
                        Selection::Match(..) => 2,
                    }] += usize::from(!expected.is_empty());
                }
            }
        }
    }
    assert!(nonempty_results.iter().all(|&count| count > 10), "{nonempty_results:?}");
}

#[test]
fn labels_that_only_a_guard_tells_apart_draw_a_warning() {
    for (other, is_warned) in [("b:X", true), ("a:X", false), ("b:X @far", false), ("b:X X", false)] {
        let text = format!(r#"token X = "x"; #[ordered] pub s = #[adjacent] a:X | {other};"#);
        let mut project = Project::from_text("g", text);
        generate(&mut project, Views::With).unwrap();
        assert_eq!(
            project.messages(Severity::Warning, Style::Plain).contains("typed views cannot"),
            is_warned
        );
    }
}

#[test]
fn inline_rules_are_not_multiplied_out() {
    let rules = (0..60).map(|level| format!("#[inline] r{level} = a:r{0} b:r{0};", level + 1));
    let text = format!(r#"pub s = r0; {} r60 = "x";"#, rules.collect::<Vec<_>>().concat());
    let code = generate(&mut Project::from_text("g", text), Views::With).unwrap();
    let views = &code[code.find("pub mod ast").unwrap()..code.find("struct Rules").unwrap()];
    assert!(views.len() < 20_000, "{}", views.len());
}

#[test]
fn views_can_be_left_out() {
    let mut project = Project::from_text("g", r#"pub s = "x";"#);
    assert!(generate(&mut project, Views::With).unwrap().contains("pub mod ast"));
    assert!(!generate(&mut project, Views::Without).unwrap().contains("pub mod ast"));
}
