//! The grammar's verdicts and trees, and the tool.

use std::process::{Command, Output};

use javascript::dependencies;
use javascript::syntax::{NodeKind, TokenKind, check_program, tokens, tree_program};

fn assert_accepted(sources: &[&str]) {
    for source in sources {
        assert_eq!(check_program(source).map_err(|errors| errors.to_string()), Ok(()), "{source}");
    }
}

fn assert_refused(sources: &[&str]) {
    for source in sources {
        assert!(check_program(source).is_err(), "{source}");
    }
}

/// The texts of the nodes of one kind, the outer ones first.
fn texts(kind: NodeKind, source: &str) -> Vec<String> {
    let tree = tree_program(source);
    assert!(tree.errors().is_empty(), "{source}: {}", tree.errors());
    tree.walk().nodes().filter(|node| node.kind() == kind).map(|node| node.text().to_owned()).collect()
}

/// The texts of the statements at the top.
fn statements(source: &str) -> Vec<String> {
    let tree = tree_program(source);
    assert!(tree.errors().is_empty(), "{source}: {}", tree.errors());
    tree.root().children().map(|child| child.text().to_owned()).collect()
}

fn regexes(source: &str) -> Vec<&str> {
    assert_accepted(&[source]);
    let found = tokens(source).filter(|token| token.kind == TokenKind::RegularExpressionLiteral);
    found.map(|token| &source[token.span.range()]).collect()
}

#[test]
fn a_line_end_supplies_a_semicolon_where_nothing_can_go_on() {
    assert_eq!(statements("tide = 1\nwind = 2"), ["tide = 1", "wind = 2"]);
    assert_eq!(statements("tide /*\n*/ wind\u{2028}rain"), ["tide", "wind", "rain"]);
    assert_eq!(statements("let tide\n[wind] = rain"), ["let tide", "[wind] = rain"]);
    assert_eq!(statements("do ebb(); while (low) flow()"), ["do ebb(); while (low)", "flow()"]);
    for one in [
        "tide\n(wind)",
        "tide\n[0]",
        "tide\n`wind`",
        "tide\n- wind",
        "tide\n.wind",
        "tide\n;",
        "new Tide\n(1)",
    ] {
        assert_eq!(statements(one), [one]);
    }
    assert_refused(&[
        "tide wind",
        "tide /* */ wind",
        "for (tide\nwind\n) ;",
        "if (low)\nelse ebb()",
        "tide\n(;",
    ]);
}

#[test]
fn restricted_productions_stay_on_their_line() {
    assert_eq!(statements("tide\n++\nwind"), ["tide", "++\nwind"]);
    assert_eq!(statements("return\ntide"), ["return", "tide"]);
    assert_eq!(statements("break\ntide\ncontinue\nwind"), ["break", "tide", "continue", "wind"]);
    assert_eq!(statements("yield\ntide"), ["yield", "tide"]);
    assert_eq!(statements("async\nfunction ebb() {}"), ["async", "function ebb() {}"]);
    assert_eq!(statements("async\ntide => 1"), ["async", "tide => 1"]);
    assert_refused(&["throw\ntide", "tide\n=> 1", "async (tide)\n=> 1", "({ async\nebb() {} })"]);
}

#[test]
fn a_slash_divides_after_an_operand() {
    assert_eq!(regexes("if (low) /ebb/.test(log); (low) /ebb/ log"), ["/ebb/"]);
    assert_eq!(regexes("{} /[/]\\//g; depth = {} /ebb/g"), ["/[/]\\//g"]);
    assert_eq!(regexes("function ebb() {} /=/.test(log); depth /= 2 / 3"), ["/=/"]);
    assert_eq!(regexes("let depth\n/ebb/g; depth\n/flow/g; depth++\n/flow/g"), ["/ebb/g"]);
    assert_eq!(
        regexes("log.return /flow/g; typeof /ebb/; await /low/; yield /high/"),
        ["/ebb/", "/low/", "/high/"]
    );
    assert_eq!(regexes("depth\n/=flow/g; ebb = () => {}\n/ebb/g"), ["/ebb/g"]);
    assert_refused(&["depth\n/ebb/.test(log)", "depth = /ebb\n/"]);
}

#[test]
fn templates_nest_and_keep_their_braces_apart() {
    let source = "`a${ { b: `c${d}` }.b }$${() => { e }}\\`}`; { f } `g`";
    let expected = [&source[..source.find(';').unwrap()], "`c${d}`", "`g`"];
    assert_eq!(texts(NodeKind::TemplateLiteral, source), expected);
    assert_refused(&["`${}`", "`${tide`", "`tide", "tide?.wind`rain`", "tide?.wind\n`rain`"]);
}

#[test]
fn parentheses_are_parameters_only_before_an_arrow() {
    let source = "(a, b); (a, b) => (c = (d) => d, { e = 1 }, ...[f]) => {}; async (g); async (g) => g";
    let inner = "(c = (d) => d, { e = 1 }, ...[f]) => {}";
    assert_eq!(texts(NodeKind::ArrowFunction, source), [&format!("(a, b) => {inner}"), inner, "(d) => d"]);
    assert_eq!(texts(NodeKind::AsyncArrowFunction, source), ["async (g) => g"]);
    assert_eq!(texts(NodeKind::CallExpression, source), ["async (g)"]);
    assert_refused(&[
        "()",
        "(tide,)",
        "(...tide)",
        "(tide.low) => 1",
        "((tide)) => 1",
        "1 + tide => 1",
        "tide => {} + 1",
    ]);
}

#[test]
fn only_targets_and_patterns_are_assigned_to() {
    let source = "[a, , { b = 1, c: d.e, ...f }, ...[g]] = [h, { i }]; [j][0] = 1; for ({ k } of l) ;";
    assert_eq!(
        texts(NodeKind::ArrayAssignmentPattern, source),
        ["[a, , { b = 1, c: d.e, ...f }, ...[g]]", "[g]"]
    );
    assert_eq!(texts(NodeKind::ObjectAssignmentPattern, source), ["{ b = 1, c: d.e, ...f }", "{ k }"]);
    assert_eq!(texts(NodeKind::ArrayLiteral, source), ["[h, { i }]", "[j]"]);
    assert_accepted(&[
        "(tide) = 1",
        "((tide.low)) ||= 1",
        "ebb().low **= 2",
        "super.low = 1",
        "[(tide)] = log",
    ]);
    assert_refused(&[
        "7 = tide",
        "ebb() = 1",
        "tide + wind = 1",
        "tide?.low = 1",
        "[tide] += 1",
        "([tide]) = log",
    ]);
    assert_refused(&[
        "[7] = log",
        "[...tide, wind] = log",
        "log = { tide = 1 }",
        "let [tide.low] = log",
        "let { tide }",
    ]);
}

#[test]
fn operators_group_as_the_specification_says() {
    assert_eq!(texts(NodeKind::AdditiveExpression, "a << b - c * d + e"), ["b - c * d + e", "b - c * d"]);
    assert_eq!(texts(NodeKind::ExponentiationExpression, "a * b ** c ** -d"), ["b ** c ** -d", "c ** -d"]);
    assert_eq!(texts(NodeKind::LogicalAndExpression, "a || b | c && #d in e"), ["b | c && #d in e"]);
    assert_eq!(
        texts(NodeKind::ConditionalExpression, "a = b?.5:c ? d : e = f"),
        ["b?.5:c ? d : e = f", "c ? d : e = f"]
    );
    assert_eq!(
        texts(NodeKind::NewExpression, "new new a.b()().c(); new d"),
        ["new new a.b()()", "new a.b()", "new d"]
    );
    assert_eq!(texts(NodeKind::CallExpression, "a?.b(c)?.(d).e"), ["a?.b(c)?.(d)", "a?.b(c)"]);
    assert_accepted(&[
        "(a || b) ?? c ?? d | e",
        "(-a) ** b",
        "for (let a = (b in c), d = e ? f in g : h; ; ) ;",
    ]);
    assert_refused(&[
        "a || b ?? c",
        "a ?? b && c",
        "-a ** b",
        "new a?.b()",
        "#a",
        "for (let a = b in c; ; ) ;",
    ]);
}

#[test]
fn contextual_keywords_are_names_elsewhere() {
    assert_accepted(&[
        "var as, async, await, from, get, let, meta, of, set, static, target, yield",
        "let = async.await + yield.of; await = 1; let in log",
        "for (let of of of) ; for (let in log) ; for (async.of of log) ; for await (async of log) ;",
        "log = { get, set: 1, async() {}, get get() {}, async *async() {}, if: 1, new() {} }.class",
        "import { as as as, default as from, 'low tide' as of } from 'log'; export { of as 'of', as as if }",
        "import log from 'log' with { type: 'json' }; import 'log'\nwith (log) ;",
    ]);
    assert_refused(&[
        "var class",
        "log = { if }",
        "import { if } from 'log'",
        "for (async of log) ;",
        "if (low) let [a] = b",
    ]);
}

#[test]
fn classes_have_fields_blocks_and_private_names() {
    let source = "class Buoy extends (Float) { static; get; #a = 1\n static #b\n static { c() } async\n d() {} get\n e() {} }";
    assert_eq!(texts(NodeKind::FieldDefinition, source), ["static;", "get;", "#a = 1", "#b", "async"]);
    assert_eq!(texts(NodeKind::MethodDefinition, source), ["d() {}", "get\n e() {}"]);
    assert_eq!(texts(NodeKind::ClassStaticBlock, source), ["static { c() }"]);
    assert_refused(&["class Buoy { a b }", "class Buoy { get a(b) {} }", "class { }", "log = { #a() {} }"]);
}

#[test]
fn a_statement_does_not_start_like_a_declaration() {
    assert_eq!(statements("function ebb() {} (1)"), ["function ebb() {}", "(1)"]);
    assert_eq!(
        statements("export default async function () {} [1]"),
        ["export default async function () {}", "[1]"]
    );
    assert_eq!(texts(NodeKind::LabelledStatement, "{ tide: 1 }"), ["tide: 1"]);
    assert_refused(&[
        "function () {}",
        "async function () {}",
        "{ tide: 1, wind: 2 }",
        "while (low) class Buoy {}",
    ]);
}

#[test]
fn tokens_are_those_of_the_specification() {
    assert_accepted(&[
        "#!/bin/node\n\u{FEFF}größe\u{A0}= \\u0061\\u{1D4B6}\u{200D} + ℘ + 𠮷",
        "[1_000n, 0XfF, 0b1_0, 0o17, 017, 089.5, .5e-1_0, 1., 1..valueOf()]",
        "['\\x41\\u{10FFFF}\\\r\n\u{2028}', tag`\\u`]",
        "<!-- a comment\ntide\n  --> another\ntide-->wind",
    ]);
    assert_refused(&[
        "7in log",
        "1__0",
        "1_",
        "0_1",
        "1.5n",
        "0b2",
        "'\\x4'",
        "'\\u{110000}'",
        "'a\nb'",
        " #!/bin/node",
    ]);
}

#[test]
fn deep_nesting_needs_no_deep_stack() {
    let depth = 500;
    assert_accepted(&[&format!("{}tide{}", "(a = ".repeat(depth), ") => 1".repeat(depth))]);
}

#[test]
fn dependencies_are_found_in_spite_of_an_error() {
    let tree = tree_program("import a from 'a'\nconst b = require('b';\nimport(c)");
    assert_eq!(tree.errors().len(), 1);
    let found: Vec<_> = dependencies(&tree).iter().map(|it| (it.form, it.specifier)).collect();
    assert_eq!(found, [("import", "'a'"), ("require()", "'b'"), ("import()", "c")]);
}

fn tool(arguments: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_javascript"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(arguments).output().unwrap()
}

#[test]
fn the_tool_lists_modules_or_spans() {
    let expected = r#"sample.js:2: import "node:fs/promises"
sample.js:3: export "./tides.js"
sample.js:13: import() `./words/${locale}.js`
sample.js:18: require() "./units.cjs"
"#;
    assert_eq!(String::from_utf8(tool(&["sample.js"]).stdout).unwrap(), expected);
    let spans = String::from_utf8(tool(&["--spans", "sample.js"]).stdout).unwrap();
    assert_eq!(spans.lines().nth(1), Some("ImportDeclaration 20..63"));
}

#[test]
fn the_status_tells_errors_from_trouble() {
    let status = |arguments| tool(arguments).status.code();
    assert_eq!([&["sample.js"][..], &["build.rs"], &["absent.js"], &[]].map(status), [0, 1, 2, 2].map(Some));
}
