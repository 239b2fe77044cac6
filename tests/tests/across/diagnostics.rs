//! Messages about grammars that are too large or too many to keep as files. The others are in `tests/cases/diagnostics`.

use descant_runtime::__internal::excerpt::Severity;

use crate::interpreted::messages;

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

#[test]
fn a_stray_mark_anywhere_neither_hides_nor_causes_a_mistake() {
    let grammars = [
        include_str!("../../grammars/views.descant"),
        include_str!("../../grammars/both_ll.descant"),
        include_str!("../../grammars/values.descant"),
        include_str!("../../grammars/outline.descant"),
        include_str!("../../cases/codegen/modes.descant"),
        include_str!("../../cases/codegen/precedence.descant"),
    ];
    let mut broken = 0;
    for mut rng in crate::models::cases(44, 200) {
        let mut grammar = grammars[rng.usize(..grammars.len())].to_owned();
        let (at, _) = rng.choice(grammar.match_indices(' ').collect::<Vec<_>>()).unwrap();
        grammar.insert_str(at, [" (", " )", " [", " ]", " {", " }", " ~", " \""][rng.usize(..8)]);
        let said = messages(&format!("{grammar}\nlast = absent;"), Severity::Error);
        let about_others = ["error: unknown", "error: conflict"].map(|start| said.matches(start).count());
        assert!(about_others == [1, 0] && said.contains("unknown rule `absent`"), "{said}");
        broken += usize::from(said.matches("error: ").count() > 1);
    }
    assert!(broken > 100);
}

#[test]
fn the_limit_of_brackets_in_a_grammar_counts_brackets() {
    let nested = |depth| {
        let grammar = format!("pub s = {}\"a\"{};", "(".repeat(depth), ")".repeat(depth));
        descant_generator::__private::on_large_stack(|| messages(&grammar, Severity::Error))
    };
    assert_eq!(nested(195), "");
    assert!(nested(201).contains("brackets are nested deeper than the limit of 200"));
}
