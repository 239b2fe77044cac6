//! Warns of an input that recursive descent and an LR parser read differently, because of precedence.

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, Method, Node, NodeId, Sets, TokenId, TokenSet};
use descant_runtime::__internal::{self as runtime, Dynamic, Given, Interpreter, RawToken, Recovery};
use descant_runtime::{Event, Span};

use crate::compiled::tables_without_parser;
use crate::ll::{LlParser, Probe};
use crate::lr;
use crate::scanner::Scanner;

/// `parser` is the one for `written`, and has no conflicts.
pub(crate) fn check(written: &Grammar, parser: &LlParser<'_>, scanner: &Scanner) -> Option<Diagnostic> {
    // No LR parser takes a grammar with guards, or with decisions at run time.
    if written.levels.is_empty() || parser.looks_back() {
        return None;
    }
    let grammar = written.specialized(Method::Ll);
    let probes = parser.probes(grammar, &operators(grammar, grammar.sets()));
    probes.first()?;
    let grammar = with_all_nodes(written);
    let [top_down, bottom_up] = both_tables(&grammar, scanner)?;
    probes.iter().find_map(|probe| {
        (0..top_down.roots.len()).find_map(|entry| {
            let [ours, theirs] = [&top_down, &bottom_up].map(|tables| reading(tables, entry, &probe.tokens));
            (ours != theirs).then(|| disagreement(&grammar, probe, [ours, theirs]))
        })
    })
}

/// The tokens that have a level, or take that of their alternative.
fn operators(grammar: &Grammar, sets: &Sets) -> TokenSet {
    let mut tokens: TokenSet =
        grammar.tokens.ids().filter(|&token| grammar.tokens[token].level.is_some()).collect();
    for (id, rule) in grammar.rules.entries() {
        for alternative in rule
            .alternatives
            .iter()
            .filter(|it| it.level.is_some() && grammar.families().has_left_operand(id, it))
        {
            tokens.union_with(&sets.first_of(&alternative.elements[1..]));
        }
    }
    tokens
}

/// The grammar with nodes for inline rules too, whose grouping only their actions would show. It has no
/// descriptions, since no message is made from it.
fn with_all_nodes(written: &Grammar) -> Grammar {
    let mut grammar = written.clone();
    grammar.rules.iter_mut().for_each(|rule| rule.description = None);
    for rule in grammar.rules.iter_mut().filter(|rule| rule.is_inline) {
        let kind = NodeId(grammar.nodes.len() as u32);
        if grammar.nodes.len() < limits::KINDS {
            grammar.nodes.push(Node { name: rule.base_name.clone(), kind, docs: Vec::new() });
            rule.alternatives.iter_mut().for_each(|alternative| _ = alternative.node.get_or_insert(kind));
        }
    }
    grammar
}

/// `None` if `lr1` does not take the grammar.
fn both_tables(grammar: &Grammar, scanner: &Scanner) -> Option<[runtime::Tables; 2]> {
    let bottom_up =
        runtime::ParserTables::Lr(lr::plan(grammar, Method::Lr1, &mut Diagnostics::default())?.tables);
    let specialized = grammar.specialized(Method::Ll);
    let top_down =
        LlParser::new(specialized, &mut Diagnostics::default()).tables(specialized, &scanner.context);
    Some(
        [top_down, bottom_up]
            .map(|parser| runtime::Tables { parser, ..tables_without_parser(grammar, scanner) }),
    )
}

/// The tree of some tokens, without its nodes of one child. `None` if they are refused.
fn reading(tables: &runtime::Tables, entry: usize, input: &[TokenId]) -> Option<String> {
    let without_text = |token: &TokenId| RawToken::new(token.0 as u16, Span::new(0, 0));
    let tokens = input.iter().map(without_text).collect_vec();
    let tree = Interpreter::new(entry, Recovery::None).tree(&Given::new(Dynamic(tables), &b""[..], &tokens));
    let mut words = Vec::new();
    for event in tree.walk() {
        match event {
            Event::Enter(node) if node.children().nth(1).is_some() => words.push("(".to_owned()),
            Event::Leave(node) if node.children().nth(1).is_some() => words.push(")".to_owned()),
            Event::Token(leaf) => words.push(tables.token(leaf.kind()).name.to_string()),
            _ => {}
        }
    }
    tree.errors().is_empty().then(|| words.join(" "))
}

fn disagreement(grammar: &Grammar, probe: &Probe, readings: [Option<String>; 2]) -> Diagnostic {
    let token = &grammar.tokens[probe.token].name;
    let [ours, theirs] =
        readings.map(|tree| tree.map_or("refuses it".to_owned(), |tree| format!("reads it as  {tree}")));
    let (cause, help) = if probe.is_greedy {
        (
            "follows `#[greedy]`",
            format!(
                "let only one of them decide: take {token} out of the `precedence` block, or remove `#[greedy]`"
            ),
        )
    } else {
        (
            "looks further ahead",
            format!(
                "take {token} out of the `precedence` block and name the level of each of its alternatives with `#[prec]`, or make one token of each operator"
            ),
        )
    };
    Diagnostic::warning(format!("at {token}, `ll` and the LR methods read some inputs differently"))
        .label(probe.place, format!("`ll` {cause} here, where LR goes by the precedence of {token} alone"))
        .note(format!("for example  {}", grammar.spell(probe.tokens.iter().copied())))
        .note(format!("`ll` {ours}"))
        .note(format!("`lr1` {theirs}"))
        .help(help)
}
