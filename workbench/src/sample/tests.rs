//! Samples are sentences: the parser takes them, and a slow account of the language lists the same ones.

use std::ops::ControlFlow;

use descant_grammar::{Method, Sets};
use descant_reader::testing::grammar;

use super::Notation;
use crate::testing::{
    JSON, language, messages, parse_all, project, random_grammar, random_grammar_with_ends,
};
use crate::{ParserChoice, Sentences, derived};

/// The sentences, and the messages.
fn sample(text: &str, wanted: Sentences) -> (Vec<String>, String) {
    let (mut project, mut sentences) = (project(text), Vec::new());
    crate::sample(&mut project, 0, wanted, Notation::Text, &mut |text, _| {
        sentences.push(String::from_utf8(text.to_vec()).unwrap());
        ControlFlow::Continue(())
    });
    (sentences, messages(&project))
}

/// The trees of some random sentences, which must come with no warning and have no error.
fn trees(text: &str, count: Option<usize>) -> String {
    let (sentences, messages) = sample(text, Sentences::Random { count, seed: 7 });
    assert_eq!(messages, "");
    assert!(count.map_or(sentences.len() >= 10, |count| sentences.len() == count));
    let parses = parse_all(text, ParserChoice::Generated(Method::Ll), &sentences, false).unwrap();
    parses
        .into_iter()
        .zip(sentences)
        .map(|((parse, _), text)| parse.tree.unwrap_or_else(|| panic!("{text}")))
        .collect()
}

#[test]
fn all_sentences_are_those_of_the_rules() {
    for text in (0..200).map(random_grammar).chain((0..50).map(random_grammar_with_ends)) {
        let grammar = grammar(&text);
        let bnf = derived::without_ends(derived::textbook(&grammar, &Sets::new(&grammar)));
        let listed = super::all::sentences(&bnf, 5).unwrap();
        let expected = language(&grammar, 5);
        assert!(
            listed.len() == expected.len() && listed.iter().all(|sentence| expected.contains(sentence)),
            "{text}"
        );
    }
}

#[test]
fn sentences_are_listed_by_length() {
    let (lines, _) =
        sample(r#"skip Space = " "; pub s = s s | "(" s ")" | "[" s "]" | ;"#, Sentences::UpTo(6));
    assert_eq!((lines.len(), &lines[..4]), (51, &["", "( )", "[ ]", "( ( ) )"].map(String::from)[..]));
    assert_eq!(sample(r#"pub s = "a" "\n"?;"#, Sentences::UpTo(usize::MAX)).0, ["a", r"a\n"]);
    assert_eq!(sample(JSON, Sentences::UpTo(1)).0, ["\"\"", "0", "false", "null", "true"]);
}

#[test]
fn too_many_sentences_stop_at_the_limit() {
    let letters: Vec<String> = (0..3000).map(|number| format!("\"{number}\"")).collect();
    let (lines, messages) = sample(&format!("pub s = x x; x = {};", letters.join(" | ")), Sentences::UpTo(2));
    assert!(
        lines.is_empty() && messages.contains("listing the sentences stopped at the limit"),
        "{messages}"
    );
}

#[test]
fn random_sentences_parse_and_depend_only_on_the_seed() {
    trees(JSON, Some(200));
    let first = |seed| sample(JSON, Sentences::Random { count: Some(1), seed }).0;
    assert_eq!(first(3), first(3));
    assert!((1..=50).map(first).collect::<std::collections::HashSet<_>>().len() > 30);
}

#[test]
fn every_alternative_is_used_however_deep_it_lies() {
    let rules: Vec<String> =
        (0..60).map(|n| format!("r{n} = \"x\" @short{n}_ | \"(\" r{} \")\" @long{n}_;", n + 1)).collect();
    let trees = trees(&format!("pub {} r60 = \"y\";", rules.concat()), None);
    assert!((0..60).all(|n| trees.contains(&format!("short{n}_")) && trees.contains(&format!("long{n}_"))));
}

#[test]
fn texts_do_not_run_into_keywords_or_into_one_another() {
    trees(
        r#"token Name = r"[ab]{1,2}"; skip Comment = "/*" until("*/"); pub s = (Name | "a" | "ab" | "." | "...")+;"#,
        Some(100),
    );
}

#[test]
fn modes_and_delimited_tokens_scan_back() {
    let text = r#"
        skip Space = " ";
        token Long = "[" level:"="* "[" until("]" level "]");
        token Nested = nested("(*", "*)");
        #[push(Text)] token Quote = "'";
        #[pop] token Close = "}";
        #[switch(Raw)] skip EnterRaw = "<";
        mode Text { token Chars = r"[a-z ]+"; #[push(main)] token Open = "{"; #[pop] token End = "'"; }
        mode Raw { #[switch(main)] token Word = r"[a-z]+>"; }
        pub s = Long | Nested | Word | Quote (Chars | Open s Close)* End;
    "#;
    assert!(trees(text, Some(100)).contains(r#""{" (s"#));
}

#[test]
fn blocks_are_indented() {
    let text = r#"
        token Newline = r"\r?\n"; token Name = r"[a-z]+"; skip Space = r"[ \t]+";
        indentation { newline Newline; indent Indent; dedent Dedent; brackets "(" ")"; }
        pub file = statement*;
        statement = Name ("(" Name ")")? Newline | "if" Name ":" Newline Indent statement+ Dedent;
    "#;
    assert!(trees(text, Some(100)).contains("Dedent) Dedent"));
}

#[test]
fn nonassoc_operators_are_not_chained() {
    trees(r#"precedence { nonassoc "<"; left "+"; } pub e = e "<" e | e "+" e | "a";"#, Some(100));
}

#[test]
fn tokens_without_a_pattern_are_avoided_or_named() {
    let (lines, messages) = sample(r#"token Error; pub s = "a" | Error "b";"#, Sentences::UpTo(2));
    assert!(lines == ["a"] && messages.contains("are left out"), "{messages}");
    let (lines, messages) = sample(r#"token Name; pub s = Name "b";"#, Sentences::UpTo(2));
    assert!(lines == [r#"Name "b""#] && messages.contains("written as token names"), "{messages}");
}

#[test]
fn what_cannot_be_sampled_is_said() {
    let random = Sentences::Random { count: None, seed: 0 };
    assert!(sample(r#"pub s = "a" s;"#, random).1.contains("there are no sentences"));
    let (lines, messages) = sample(r#"token N = r"[0-9]+"; pub s = N N | "x";"#, random);
    assert!(lines.iter().all(|line| line == "x") && messages.contains("with this alternative"), "{messages}");
}

#[test]
fn sentences_that_a_settled_conflict_rules_out_are_left_out() {
    for (text, expected) in [
        (r#"pub s = #[greedy] "a"? t; t = "a" | "b"; #![lookahead(1)]"#, &["b", "aa", "ab"][..]),
        (r#"#![parser(lalr)] #![expect(shift_reduce = 1)] pub s = x "a" | "a" "b"; x = ;"#, &["ab"]),
        (
            r#"#![parser(lalr)] precedence { left "a"; } pub s = x "a" | "a" "b"; x = #[prec("a")] ();"#,
            &["a"],
        ),
    ] {
        assert_eq!(sample(text, Sentences::UpTo(3)).0, expected, "{text}");
        let (lines, _) = sample(text, Sentences::Random { count: Some(50), seed: 0 });
        assert!(lines.len() == 50 && lines.iter().all(|line| expected.contains(&line.as_str())), "{lines:?}");
    }
}

#[test]
fn what_the_parser_never_accepts_is_said() {
    let random = Sentences::Random { count: None, seed: 0 };
    let (lines, messages) = sample(r#"#![lookahead(1)] pub s = #[greedy] "a"* "a" | "b";"#, random);
    assert!(lines == ["b"; 10] && messages.contains("no sentence that was drawn with this"), "{messages}");
    let (lines, messages) = sample(r#"#![lookahead(1)] pub s = #[greedy] "a"* "a";"#, random);
    assert!(lines.is_empty() && messages.starts_with("error: the parser accepts no sentence"), "{messages}");
}

#[test]
fn guards_hold_in_every_sentence() {
    let grammar = r#"token N = r"[a-z]"; skip Space = r"\s+";
        pub file = (!"(" item #[new_line] ())+;
        #[inline] item = N #[adjacent] "(" ")" @call | "[" #[new_line] "]" @tall | "(" @never | "-" !"-" item @minus;"#;
    let (sentences, _) = sample(grammar, Sentences::Random { count: Some(20), seed: 7 });
    let parses = parse_all(grammar, ParserChoice::Generated(Method::Ll), &sentences, false).unwrap();
    let trees: String = parses.into_iter().map(|(parse, _)| parse.tree.unwrap()).collect();
    assert!(["(call", "(tall", "(minus"].iter().all(|node| trees.contains(node)), "{trees}");
    assert_eq!(sample(grammar, Sentences::UpTo(3)).0, [r"- (\n", r"[\n]\n", r"- [\n]\n", r"a( )\n"]);
}
