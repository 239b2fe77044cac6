//! Each command shows guards and `#[ordered]`, or says that it leaves them out.

use crate::testing::{messages, parse_all, project};
use crate::{FactFormat, Form, Format, GeneralMethod, ParserChoice, View, own_parser};

const GUARDED: &str = r#"
    token Name = r"[a-z]+"; skip Space = r"\s+";
    pub file = (!label Name end)*;
    label = Name ":";
    #[ordered] end = ";" | &("}" | EndOfInput) | #[new_line] ();"#;
const AMBIGUOUS: &str = r#"#[ordered] pub s = "a" @one | "a" @other | "b";"#;

#[test]
fn listings_warn_that_they_leave_guards_out_and_have_no_rules_for_them() {
    let mut analyzed = project(GUARDED);
    let facts = crate::analyze(&mut analyzed, None, None, FactFormat::Json).unwrap();
    let facts: serde_json::Value = serde_json::from_str(&facts).unwrap();
    let mut rules: Vec<&String> = facts["first"].as_object().unwrap().keys().collect();
    rules.sort();
    assert_eq!(rules, ["end", "file", "label"]);
    assert!(messages(&analyzed).contains("guards are left out"));
    for view in [View::Ll, View::Lr, View::Pda] {
        let mut shown = project(GUARDED);
        let parser = own_parser(&shown);
        assert!(!crate::show(&mut shown, view, parser, Format::Text).unwrap().contains("\"}\""));
        assert!(messages(&shown).contains("guards are left out"));
    }
}

#[test]
fn a_transformation_says_what_it_drops() {
    let mut guarded = project(GUARDED);
    let text = crate::transform(&mut guarded, Form::Bnf).unwrap();
    assert!(messages(&guarded).contains("without guards and `#[ordered]`"), "{}", messages(&guarded));
    assert_eq!(messages(&project(&text)), "", "{text}");
    let mut ordered = project(r#"#![ordered] pub s = "a"* "a"*;"#);
    assert!(crate::transform(&mut ordered, Form::Bnf).unwrap().starts_with("#![ordered]"));
    assert!(!messages(&ordered).contains("ordered"));
}

#[test]
fn a_report_shows_them_where_they_stand() {
    let page = crate::report(&mut project(GUARDED)).unwrap();
    assert_eq!(page.matches("<section id=\"rule-").count(), 3);
    for part in
        ["!<a href=\"#rule-label\">", "#[new_line] ()", "on a new line", "not before label", ">ordered<"]
    {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("#rule-guard"));
}

#[test]
fn general_methods_refuse_guards_and_warn_where_order_would_choose() {
    for method in [GeneralMethod::Earley, GeneralMethod::Cyk, GeneralMethod::TopDown, GeneralMethod::BottomUp]
    {
        let (choice, mut guarded) = (ParserChoice::General(method), project(GUARDED));
        assert!(crate::tables_for(&mut guarded, choice).is_none());
        assert!(messages(&guarded).contains("cannot evaluate guards"));
        let parses = parse_all(AMBIGUOUS, choice, &["a".to_owned(), "b".to_owned()], false).unwrap();
        let warned = parses.iter().map(|(parse, _)| parse.warning.contains("ignores `#[ordered]`"));
        assert_eq!(warned.collect::<Vec<_>>(), [true, false]);
    }
}
