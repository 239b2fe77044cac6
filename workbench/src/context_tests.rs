//! Each command on grammars with contextual tokens. The interpreter is the judge.

use std::ops::ControlFlow;

use descant_grammar::Method;

use crate::testing::{messages, parse, parse_all, project, random_grammar};
use crate::{FactFormat, Form, Format, GeneralMethod, Notation, ParserChoice, Sentences, View};

const LL: ParserChoice = ParserChoice::Generated(Method::Ll);
const EARLEY: ParserChoice = ParserChoice::General(GeneralMethod::Earley);

const DIVISION: &str = r#"
    token Name = r"[a-z]+"; #[contextual] token Regex = r"/[^/]+/"; #[contextual] token Shift = ">>";
    skip Space = " ";
    pub quotient = atom (("/" | ">>") atom)*;
    atom = Name | Regex | "<" Name? ">" ">";
"#;

/// Without context, `Key` wins wherever `Value` matches.
const TWINS: &str =
    r#"#![contextual] token Key = r"[a-z]+"; token Value = r"[a-z]+"; pub s = (Key "=" Value ";")+;"#;

/// The sentences, and the messages.
fn sample(text: &str, wanted: Sentences) -> (Vec<String>, String) {
    let (mut project, mut sentences) = (project(text), Vec::new());
    crate::sample(&mut project, 0, wanted, Notation::Text, &mut |text, _| {
        sentences.push(String::from_utf8(text.to_vec()).unwrap());
        ControlFlow::Continue(())
    });
    (sentences, messages(&project))
}

/// A random grammar in which the text `ab` can be one token or two.
fn overlapping(seed: u64) -> String {
    random_grammar(seed).replace(r#"token B = "b";"#, r#"token B = r"a?b"; #![contextual]"#)
}

#[test]
fn general_methods_scan_in_context() {
    use GeneralMethod::{BottomUp, Cyk, Earley, TopDown};
    for (text, input) in
        [(DIVISION, "a/b/ /c/>><d>>>>e"), (DIVISION, "a / b / >"), (TWINS, "a=b;c=d;"), (TWINS, "a=;")]
    {
        let expected = parse(text, LL, input);
        for method in [Earley, Cyk, TopDown, BottomUp] {
            let found = parse(text, ParserChoice::General(method), input);
            assert_eq!(
                (&found.tree, &found.error),
                (&expected.tree, &expected.error),
                "{method:?} on {input}"
            );
        }
    }
}

#[test]
fn earley_and_lr_agree_in_random_contexts() {
    let word =
        |bits: u32| (0..bits.ilog2()).map(|bit| if bits >> bit & 1 == 0 { 'a' } else { 'b' }).collect();
    let (inputs, mut compared): (Vec<String>, _) = ((1..32).map(word).collect(), 0);
    for text in (0..600).map(overlapping) {
        let Some(expected) = parse_all(&text, ParserChoice::Generated(Method::Lr1), &inputs, false) else {
            continue;
        };
        let found = parse_all(&text, EARLEY, &inputs, false).unwrap();
        for (((found, _), (expected, _)), input) in found.iter().zip(&expected).zip(&inputs) {
            assert_eq!(found.tree, expected.tree, "{input} in\n{text}");
        }
        compared += 1;
    }
    assert!(compared > 10, "{compared}");
}

#[test]
fn samples_use_tokens_that_win_only_in_their_setting() {
    let surroundings = r##"
        token Name = r"[a-z]+"; skip Space = r"\s";
        token Call = r"[A-Z]" followed_by("(");
        #[start_of_line] token Heading = "#";
        token Document = "<" a:r"[x-z]+" "," b:r"[0-9]+" until("\n" b a followed_by("\n" | EndOfInput));
        pub s = Name Call "(" Heading Document Name;
    "##;
    let rest_of_line = r#"#![contextual] token Key = r"[a-z]+"; token Rest = r"[^\n]+"; skip Space = " ";
        pub s = (Key ":" Rest "\n")+;"#;
    for text in [DIVISION, TWINS, rest_of_line, surroundings] {
        let (sentences, messages) = sample(text, Sentences::Random { count: Some(30), seed: 1 });
        assert_eq!((sentences.len(), messages.as_str()), (30, ""), "{text}");
        for ((parse, _), sentence) in parse_all(text, LL, &sentences, false).unwrap().iter().zip(&sentences) {
            assert!(parse.error.is_none(), "{sentence:?} in\n{text}");
        }
    }
    assert_eq!(sample(TWINS, Sentences::UpTo(4)).0, ["a=a;"]);
}

#[test]
fn samples_of_random_grammars_parse_whether_or_not_there_are_conflicts() {
    let mut count = 0;
    for text in (0..60).map(overlapping) {
        let mut sentences = sample(&text, Sentences::UpTo(4)).0;
        sentences.extend(sample(&text, Sentences::Random { count: Some(2), seed: 0 }).0);
        sentences.retain(|sentence| sentence.len() < 30);
        let parses =
            parse_all(&text, LL, &sentences, false).or_else(|| parse_all(&text, EARLEY, &sentences, false));
        for ((parse, _), sentence) in parses.iter().flatten().zip(&sentences) {
            assert!(parse.error.is_none(), "{sentence:?} in\n{text}");
            count += 1;
        }
    }
    assert!(count > 200, "{count}");
}

#[test]
fn a_sentence_without_a_text_is_not_listed() {
    let text = r#"#[contextual] token Shift = ">>"; pub s = ">" ">" | ">>" "a";"#;
    let (lines, messages) = sample(text, Sentences::UpTo(2));
    assert!(lines == [">>a"] && messages.contains(r#"one has the tokens ">" ">""#), "{lines:?} {messages}");
}

#[test]
fn a_token_that_a_transformation_leaves_unused_stays_contextual() {
    let text = r#"#![contextual] token Do = "do"; token Name = r"[a-z]+"; pub s = Name "=" Name;
        #[allow(unused)] lost = "if" Do;"#;
    let reduced = crate::transform(&mut project(text), Form::Reduced).unwrap();
    assert!(!reduced.contains("lost") && parse(&reduced, LL, "if=do").error.is_none(), "{reduced}");
}

#[test]
fn listings_name_the_contextual_tokens() {
    let dfa = crate::show(&mut project(TWINS), View::Minimal, LL, Format::Text).unwrap();
    assert!(dfa.contains("Value alone starts") && dfa.contains("Value (contextual)"), "{dfa}");
    let facts = crate::analyze(&mut project(DIVISION), None, None, FactFormat::Json).unwrap();
    let facts: serde_json::Value = serde_json::from_str(&facts).unwrap();
    let expected = serde_json::json!({ "contextual": ["Regex", "Shift"], "competing": ["\"/\"", "\">\""] });
    assert_eq!(facts["context"], expected);
    let page = crate::report(&mut project(DIVISION)).unwrap();
    let row = page.lines().find(|line| line.contains("Punctuation only where it can come")).unwrap();
    assert!(row.contains("token-Shift") && !row.contains("&lt;"), "{row}");
}
