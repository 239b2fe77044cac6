//! All that Descant says about a grammar, as snapshots. `INSTA_UPDATE=always` rewrites them.
//!
//! A file in `diagnostics/` holds grammars, each after a line `// SEVERITY: title`. One may be followed by `// mended`
//! and the grammar with the message's advice taken, which must draw no complaint.

use descant_generator::__private::Project;
use descant_runtime::__private::excerpt::{Severity, Style};

fn messages(grammar: &str, least: Severity) -> String {
    let mut project = Project::from_text("g.descant", grammar);
    project.check();
    project.messages(least, Style::Plain)
}

fn report(cases: &str) -> String {
    let mut report = String::new();
    for case in cases.replace("\r\n", "\n").split("\n\n") {
        let (heading, grammars) = case.split_once('\n').unwrap();
        let (grammar, mended) = grammars.split_once("// mended\n").unwrap_or((grammars, ""));
        let (severity, said) = (heading[3..].split(':').next().unwrap(), messages(grammar, Severity::Note));
        assert!(said.starts_with(severity), "{heading}\n{said}");
        assert_eq!(messages(mended, Severity::Warning), "", "{heading}");
        report.extend([heading, "\n", &said]);
    }
    report
}

#[test]
fn conflicts() {
    insta::assert_snapshot!(report(include_str!("../../diagnostics/conflicts.txt")));
}

#[test]
fn names() {
    insta::assert_snapshot!(report(include_str!("../../diagnostics/names.txt")));
}

#[test]
fn syntax() {
    insta::assert_snapshot!(report(include_str!("../../diagnostics/syntax.txt")));
}

#[test]
fn tokens() {
    insta::assert_snapshot!(report(include_str!("../../diagnostics/tokens.txt")));
}

#[test]
fn values() {
    insta::assert_snapshot!(report(include_str!("../../diagnostics/values.txt")));
}

#[test]
fn a_grammar_past_a_limit_is_refused_with_that_limit() {
    let doubling: String =
        (0..30).map(|n| format!("fragment f{} = f{n} f{n};", n + 1)).collect::<Vec<_>>().concat();
    let chain: String =
        (0..300).map(|n| format!("fragment f{} = f{n}+;", n + 1)).collect::<Vec<_>>().concat();
    let modes = (0..1000).map(|n| format!("mode M{n} {{}}")).collect::<Vec<_>>().concat();
    let described =
        (0..16_001).map(|n| format!(r#"#[inline] #[describe("r")] r{n} = ;"#)).collect::<Vec<_>>().concat();
    let cases = [
        (modes, "with `M999`, the grammar passes the limit of 1000 modes"),
        (described, "with `r16000`, the grammar passes the limit"),
        (
            r#"token Small = "s"; token Huge = r"[01]*1[01]{30}";"#.to_owned(),
            "`Huge` takes the scanner past the limit",
        ),
        (format!("pub s = {}\"a\"{};", "(".repeat(20_000), ")".repeat(20_000)), "limit"),
        (format!("pub s = \"a\"{};", "?".repeat(20_000)), "limit"),
        (format!("fragment f0 = \"a\"; {doubling} token T = f30;"), "with `T`, the patterns pass the limit"),
        (format!("fragment f0 = \"a\"; {chain} token T = f300;"), "`T` is nested deeper than the limit"),
        (format!("pub s -> i8 = => {{ {}1 }};", "-".repeat(100_000)), "deeper than the limit"),
        (
            r#"pub s = up<"a">; up<X> = X | "b" up<box<X>>; box<X> = "[" X "]";"#.to_owned(),
            "`up` grows without end",
        ),
    ];
    for (grammar, expected) in cases {
        let said = descant_generator::__private::on_large_stack(|| messages(&grammar, Severity::Error));
        assert!(said.contains(expected), "{said}");
    }
}
