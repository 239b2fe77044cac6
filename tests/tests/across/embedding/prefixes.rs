//! The longest sentence at the start of a text.

use descant_runtime::__internal::{Dynamic, Entry, prefix};
use descant_runtime::{ErrorKind, Errors};

use super::interface::{lalr, ll};
use super::samples::PLAIN;
use crate::interpreted::Interpreted;
use crate::judges::earley::Earley;
use crate::models::sentences::sentence;
use crate::models::{cases, growth};

fn end(parser: &Interpreted, entry: usize, text: &str) -> Result<usize, Errors> {
    prefix(Entry::interpreted(Dynamic(&parser.0), entry), text.as_bytes(), |_, _| Ok(())).map(|((), end)| end)
}

#[test]
fn it_is_the_longest_that_a_general_recogniser_accepts() {
    for (index, mut rng) in cases(67, 16).enumerate() {
        let grammar = [growth::unambiguous, growth::bottom_up][index % 2](&mut rng);
        let (parser, judge) = (Interpreted::new(&grammar.to_string()), Earley::new(&grammar));
        for _ in 0..8 {
            let input = sentence(&grammar, &mut rng).input.mutated(&mut rng);
            if input.tokens.len() < 25 {
                let count =
                    (0..=input.tokens.len()).rfind(|&count| judge.recognize(&input.tokens[..count]).is_ok());
                let theirs = count.map(|count| input.spans[..count].last().map_or(0, |last| last.end));
                assert_eq!(
                    end(&parser, 0, &(input.text.clone() + " ¿")).ok(),
                    theirs,
                    "{:?}\n{grammar}",
                    input.text
                );
            }
        }
    }
}

#[test]
fn generated_code_finds_what_the_interpreter_does_and_runs_only_those_actions() {
    let parser = PLAIN.parsers().next().unwrap();
    for mut rng in cases(68, 60) {
        let text = PLAIN.broken(PLAIN.file([2, 150][rng.usize(..2)], &mut rng), 2, &mut rng);
        let (mut logs, file_end) = ([(); 3].map(|()| Vec::new()), end(&parser, 0, &text).unwrap());
        let whole = ll::parse_file(&text[..file_end], &mut logs[0]).map(|()| ((), file_end));
        assert_eq!(ll::prefix_file(&text, &mut logs[1]), whole, "{text:?}");
        assert_eq!(lalr::prefix_file(&text, &mut logs[2]), whole, "{text:?}");
        assert!(logs[0] == logs[1] && logs[0] == logs[2]);
        for found in [ll::prefix_item(&text, &mut logs[1]), lalr::prefix_item(&text, &mut logs[2])] {
            if !found.as_ref().is_err_and(|errors| errors[0].kind() == ErrorKind::Action) {
                assert_eq!(found.map(|(_, end)| end), end(&parser, 1, &text), "{text:?}");
            }
        }
    }
}

#[test]
fn what_follows_need_not_be_tokens_and_tokens_may_look_at_it() {
    mod sums {
        descant_macros::grammar! {
            token N = r"[0-9]+";
            token Unit = r"[a-z]+" followed_by("}");
            skip Space = " ";
            pub sum -> u32 = all:N+ % "+" unit:Unit? => { all.iter().map(|n| n.parse::<u32>().unwrap()).sum::<u32>() * (1 + u32::from(unit.is_some())) };
        }
    }
    assert_eq!(sums::prefix_sum("1 + 2 }} text"), Ok((3, 5)));
    assert_eq!(sums::prefix_sum("3 + ¿"), Ok((3, 1)));
    assert_eq!(sums::prefix_sum(" 3 pairs}"), Ok((6, 8)));
    assert_eq!(sums::prefix_sum(" + 3").unwrap_err().to_string(), "1:2: expected N, found `+`");
    assert!(ll::prefix_item("[a, \"b", &mut Vec::new()).unwrap_err().is_incomplete());
}
