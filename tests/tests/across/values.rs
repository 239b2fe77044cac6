//! Actions and the values of rules.

mod lists {
    descant_runtime::include_grammar!("lists");
}

#[test]
fn a_build_script_makes_a_parser() {
    assert_eq!(lists::parse_list("[1, [2, 3]]"), Ok(6));
}
