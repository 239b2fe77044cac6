//! Inputs on which scanning in context would take quadratic time, if it tried each token afresh. Their sizes are such
//! that this would not end within a test run.

use crate::interpreted::Interpreted;

const COUNT: usize = 300_000;

mod compiled {
    descant_macros::grammar! {
        token Name = r"[a-z]+";
        #[contextual] token Rest = r"[^=\n][^\n]*";
        #[contextual] token Long = "[[" until("]]");

        pub line = (Name | "," | "[")* ("=" (Rest | Long))?;
    }
}

fn assert_accepted(grammar: &str, text: &str) {
    for method in ["ll", "lalr"] {
        assert_eq!(
            Interpreted::new(&format!("#![parser({method})] {grammar}")).check(text.as_bytes()),
            Ok(())
        );
    }
}

#[test]
fn a_long_token_that_cannot_come_is_not_scanned_again_and_again() {
    let grammar = r#"token Name = r"[a-z]+"; #[contextual] token Rest = r"[^=\n][^\n]*";
        pub line = (Name | ",")* ("=" Rest)?;"#;
    assert_accepted(grammar, &"a,".repeat(COUNT));
    assert_eq!(compiled::check_line(&"a,".repeat(COUNT)), Ok(()));
}

#[test]
fn an_opener_that_cannot_come_seeks_its_closer_once() {
    assert_eq!(compiled::check_line(&"[".repeat(2 * COUNT)), Ok(()));
}

#[test]
fn asking_the_parser_does_not_unwind_a_long_list_each_time() {
    let grammar = r#"token Name = r"[a-z]"; #[contextual] token Keyword = "a"; #[inline] list = Name list | ;
        pub file = list "." Keyword;"#;
    assert_accepted(grammar, &("a".repeat(COUNT / 3) + ".a"));
}

#[test]
fn a_word_of_many_literals_is_measured_once() {
    let grammar = r#"#![contextual] token Letter = r"[a-z]"; token Word = r"a*b";
        pub file = (Letter | "a")* ("=" Word)?;"#;
    assert_accepted(grammar, &("a".repeat(COUNT) + "b"));
}
