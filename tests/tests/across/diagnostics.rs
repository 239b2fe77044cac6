//! Messages about grammars that are too large to keep as files. The others are in `tests/cases/diagnostics`.

use descant_generator::__private::Project;
use descant_runtime::__private::excerpt::{Severity, Style};

fn messages(grammar: &str, least: Severity) -> String {
    let mut project = Project::from_text("g.descant", grammar);
    project.check();
    project.messages(least, Style::Plain)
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
