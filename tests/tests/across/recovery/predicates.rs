//! `recover_` where predicates decide, as the names of types do in C.

use descant_runtime::ErrorKind;

use super::Log;
use crate::models::cases;

mod g {
    descant_macros::grammar! {
        use super::{Log, is_type};

        context log: &mut Log;

        token Name = r"[a-z]+";
        token Number = r"[0-9]+";
        skip Space = " ";

        pub file -> String = all:item* => { all.join(" ") };
        #[recover { log.note("?", span, &[]) }]
        item -> String
            = "type" name:Name ";" => { log.note("type", span, &[name.to_string()]) }
            | &{ is_type(log, next.text) } of:Name "*"? name:Name ";" => { log.note("declare", span, &[of.to_string(), name.to_string()]) }
            | l:Name "*" r:factor ";" => { log.note("multiply", span, &[l.to_string(), r]) }
            | "{" all:item* "}" => { log.note("block", span, &all) };
        #[recover { log.note("?", span, &[]) }]
        factor -> String = n:Number => { n.parse::<u8>()?.to_string() } | name:Name => { name.to_string() };
    }
}

fn is_type(log: &Log, name: &str) -> bool {
    assert!(name.starts_with(char::is_alphabetic), "a predicate has seen `{name}`");
    log.0.iter().any(|(value, _)| *value == format!("(type {name})"))
}

fn recovered(text: &str) -> (String, String) {
    let (value, errors) = g::recover_file(text, &mut Log::default());
    (value.unwrap_or_else(|| "none".to_owned()), errors.to_string())
}

#[test]
fn predicates_decide_before_and_after_a_repair() {
    let (value, errors) = recovered("a * b; type a; type ; a * b; b * 1 b * 300; b * c;");
    assert_eq!(
        value,
        "(multiply a b) (type a) (?) (declare a b) (multiply b 1) (multiply b (?)) (multiply b c)"
    );
    assert_eq!(errors.lines().count(), 3, "{errors}");
}

#[test]
fn what_a_predicate_refuses_is_a_syntax_error_with_a_stand_in() {
    let (value, errors) = recovered("type a; { b c; a d; } a * 1; a e;");
    assert_eq!(value, "(type a) (block (?) (declare a d)) (?) (declare a e)");
    assert_eq!(errors, "1:13: expected `*`, found `c`\n1:27: expected Name, found `1`");
}

#[test]
fn whatever_is_broken_each_action_agrees_with_the_types_so_far_and_runs_once() {
    const ITEMS: [&str; 9] = [
        "type a ;",
        "type b ;",
        "a * b ;",
        "b * c ;",
        "c * 1 ;",
        "c * 300 ;",
        "a c ;",
        "{ a * c ; }",
        "{ b * a ; { } }",
    ];
    let (mut valid, mut with_stand_in, mut lost) = (0, 0, 0);
    for mut rng in cases(41, 500) {
        let mut words: Vec<_> =
            (0..rng.u32(1..7)).flat_map(|_| rng.choice(ITEMS).unwrap().split(' ')).collect();
        for _ in 0..rng.u32(..3) {
            let (at, word) =
                (rng.usize(..words.len()), rng.choice(["type", "a", "*", ";", "{", "}", "1", "$"]).unwrap());
            match rng.u32(..3) {
                0 => _ = words.remove(at),
                1 => words.insert(at, word),
                _ => words[at] = word,
            }
        }
        let (text, mut log, mut parse_log) = (words.join(" "), Log::default(), Log::default());
        let (value, errors) = g::recover_file(&text, &mut log);
        let parsed = g::parse_file(&text, &mut parse_log);
        assert_eq!(parsed.is_ok(), errors.is_empty(), "{text}");
        assert!(parsed.is_err() || (parsed.ok(), &parse_log) == (value.clone(), &log), "{text}");
        assert!(errors.iter().all(|error| error.kind() != ErrorKind::Limit), "{text}");
        let mut earlier = Log::default();
        for (done, span) in &log.0 {
            let words: Vec<_> = done.trim_matches(['(', ')']).split(' ').collect();
            assert!(
                !words.contains(&"") && (done == "(?)" || !earlier.0.contains(&(done.clone(), *span))),
                "{text}"
            );
            if let [what @ ("declare" | "multiply"), first, _] = words[..] {
                assert_eq!(what == "declare", is_type(&earlier, first), "{text}: {log:?}");
            }
            earlier.0.push((done.clone(), *span));
        }
        match value {
            None => lost += 1,
            Some(value) => *if value.contains('?') { &mut with_stand_in } else { &mut valid } += 1,
        }
    }
    assert!(valid > 30 && with_stand_in > lost, "{valid} {with_stand_in} {lost}");
}
