//! Imports random scanners with anchors, trailing contexts and loops, and holds them against a slow account of flex.

use std::collections::BTreeSet;
use std::fmt::Write;

use descant_grammar::testing::Random;
use descant_runtime::__internal::{Dynamic, Input, Scanner};

use super::{messages, project, try_import};

/// Characters to choose from, and whether they repeat.
type Row = Vec<(&'static str, bool)>;
/// How much a loop takes of the text after its opener, unless it fails.
type Taken = fn(&str) -> Option<usize>;

const LOOPS: [(&str, Taken); 5] = [
    (
        "int c, p = 0; while ((c = input()) && !(p == 'a' && c == 'b')) p = c; if (!c) yyerror(\"\");",
        |rest| Some(rest.find("ab")? + 2),
    ),
    ("int c; do c = input(); while (c != 'c' && c != EOF);", |rest| {
        Some(rest.find('c').map_or(rest.len(), |at| at + 1))
    }),
    ("int c; while ((c = input()) != 'b' && c > 0); unput(c);", |rest| {
        Some(rest.find('b').unwrap_or(rest.len()))
    }),
    ("for (;;) { int c = input(); if (c <= 0 || c == '\\n') exit(1); if (c == 'a') break; }", |rest| {
        rest.split('\n').next()?.find('a').map(|at| at + 1)
    }),
    ("int c; while ((c = input()) != 'c') if (!c || c == 'a' && !input()) return -1;", |rest| {
        let mut is_escaped = false;
        let is_closer = |c| {
            !std::mem::replace(&mut is_escaped, false) && {
                is_escaped = c == 'a';
                c == 'c'
            }
        };
        rest.find(is_closer).map(|at| at + 1)
    }),
];

/// The warnings after which tokens may differ.
const DOUBTS: [&str; 2] = ["may now lose", "not certain what this action reads"];

struct Rule {
    starts_line: bool,
    head: Row,
    context: Row,
    reads: Option<(&'static str, Taken)>,
}

fn row(random: &mut Random) -> Row {
    let sets = ["a", "b", "c", "a", "b", "\n", "ab", "bc", "a\n", "abc"];
    (0..=random.below(3)).map(|_| (random.pick(&sets), random.below(5) == 0)).collect()
}

fn rule(random: &mut Random) -> Rule {
    let (starts_line, head, kind) = (random.below(6) == 0, row(random), random.below(4));
    let context = if kind == 0 { row(random) } else { Vec::new() };
    Rule { starts_line, head, context, reads: (kind == 1).then(|| LOOPS[random.below(LOOPS.len())]) }
}

fn flex_file(rules: &[Rule]) -> String {
    let spell = |row: &Row| {
        let parts = row
            .iter()
            .map(|&(set, repeats)| format!("[{}]{}", set.escape_default(), if repeats { "+" } else { "" }));
        parts.collect::<Vec<_>>().concat()
    };
    let mut text = "%%\n".to_owned();
    for (index, Rule { starts_line, head, context, reads }) in rules.iter().enumerate() {
        let (anchor, slash) =
            (if *starts_line { "^" } else { "" }, if context.is_empty() { "" } else { "/" });
        let code = reads.map_or("", |reads| reads.0);
        let _ =
            writeln!(text, "{anchor}{}{slash}{} {{ {code} return T{index}; }}", spell(head), spell(context));
    }
    text
}

fn ends(row: &Row, text: &str, start: usize) -> BTreeSet<usize> {
    row.iter().fold(BTreeSet::from([start]), |starts, &(set, repeats)| {
        let most = |start: usize| {
            text[start..]
                .chars()
                .take_while(|&c| set.contains(c))
                .take(if repeats { usize::MAX } else { 1 })
                .count()
        };
        starts.into_iter().flat_map(|start| start + 1..=start + most(start)).collect()
    })
}

/// The tokens up to the first error.
fn scan_as_flex(rules: &[Rule], text: &str) -> Vec<String> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let is_first = start == 0 || text[..start].ends_with('\n');
        let mut matches = Vec::new();
        for (index, rule) in rules.iter().enumerate().filter(|(_, rule)| is_first || !rule.starts_line) {
            for end in ends(&rule.head, text, start) {
                matches.extend(
                    ends(&rule.context, text, end)
                        .into_iter()
                        .map(|all| (all, std::cmp::Reverse(index), end)),
                );
            }
        }
        let Some((_, std::cmp::Reverse(index), end)) = matches.into_iter().max() else {
            start += 1;
            continue;
        };
        let Some(taken) = rules[index].reads.map_or(Some(0), |reads| reads.1(&text[end..])) else {
            tokens.push("error".to_owned());
            break;
        };
        tokens.push(format!("T{index} {start}..{}", end + taken));
        start = end + taken;
    }
    tokens
}

#[test]
fn an_import_scans_as_flex_does_or_warns() {
    let mut exact = 0;
    for seed in 0..80 {
        let mut random = Random::new(seed);
        let rules: Vec<Rule> = (0..2 + random.below(3)).map(|_| rule(&mut random)).collect();
        let flex = flex_file(&rules);
        let (Some(text), warnings) = try_import("", &flex) else { panic!("{flex}") };
        let mut project = project(&text);
        let tables = project
            .run(descant_automata::scanner_tables)
            .unwrap_or_else(|| panic!("{}{flex}{text}", messages(&project)));
        if DOUBTS.iter().any(|doubt| warnings.contains(doubt)) {
            continue;
        }
        exact += 1;
        for _ in 0..100 {
            let input: String =
                (0..random.below(12)).map(|_| random.pick(&["a", "a", "b", "b", "c", "\n"])).collect();
            let (all, mut tokens) =
                (Scanner::new(Dynamic(&tables), input.as_bytes()).all_tokens().tokens, Vec::new());
            for token in &all[..all.len() - 1] {
                let name = &tables.token(token.kind).name;
                if !name.starts_with('T') {
                    tokens.push("error".to_owned());
                    break;
                }
                tokens.push(format!("{} {}", &name[..2], token.span));
            }
            assert_eq!(tokens, scan_as_flex(&rules, &input), "{input:?}\n{flex}\n{text}");
        }
    }
    assert!(exact > 60, "only {exact} imports were exact");
}
