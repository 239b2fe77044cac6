//! Which rules are parsed together.

use descant_reader::testing::grammar;

/// The names in the family of the first rule.
fn family(text: &str) -> String {
    let grammar = grammar(text);
    let first = grammar.entries().next().unwrap();
    let mut names: Vec<_> =
        grammar.families().family(first).into_iter().map(|rule| &*grammar.rules[rule].name).collect();
    names.sort_unstable();
    names.join(" ")
}

#[test]
fn a_family_ends_where_its_ways_have_met() {
    let below = r#"a = m "a"; b = m "b"; m = k "m"; k = k "k" | "x";"#;
    assert_eq!(family(&format!("pub s = a | b; {below}")), "a b s");
    assert_eq!(family(&format!("pub s = a | k; {below}")), "a m s");
    assert_eq!(family(&format!(r#"pub s = a | a "!" | "(" b; {below}"#)), "s");
    assert_eq!(family(&format!("#[ordered] pub s = a | b; {below}")), "s");
}

#[test]
fn a_cycle_joins_whole_and_only_if_it_is_entered_twice() {
    let cycle = r#"a = c "a" | "x"; b = c "b"; c = a | b;"#;
    assert_eq!(family(&format!("pub s = a | b; {cycle}")), "a b c s");
    assert_eq!(family(&format!("pub s = a; {cycle}")), "s");
}

#[test]
fn rules_that_share_no_left_recursion_stay_apart() {
    assert_eq!(family(r#"pub s = a | b; a = m "a"; b = m "b"; m = "m"+;"#), "s");
}
