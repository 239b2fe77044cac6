//! FIRST and FOLLOW of the rules as written.

use descant_reader::testing::grammar;

fn first_and_follow(text: &str) -> Vec<(String, String)> {
    let grammar = grammar(text);
    let sets = grammar.sets();
    grammar
        .rules
        .ids()
        .map(|rule| (grammar.spell(sets.first[rule].iter()), grammar.spell(sets.follow[rule].iter())))
        .collect()
}

#[test]
fn sets_flow_through_nullable_rules() {
    let sets =
        first_and_follow(r#"pub s = a b; b = "a" a b | ; a = c d; d = "b" c d | ; c = "c" s "d" | "g";"#);
    assert_eq!(sets[0], (r#""c" "g""#.into(), r#"$ "d""#.into()));
    assert_eq!(sets[4], (r#""c" "g""#.into(), r#"$ "a" "b" "d""#.into()));
}

#[test]
fn only_a_trailing_separator_can_end_its_list() {
    let sets = first_and_follow(r#"pub s = x+ % p "!" x* %% q "?"; x = "x"; p = ","; q = ";";"#);
    assert_eq!(sets[1].1, r#""!" "?" "," ";""#);
    assert_eq!(sets[2].1, r#""x""#);
    assert_eq!(sets[3].1, r#""?" "x""#);
}
