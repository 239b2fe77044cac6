//! Tokens whose end a block of Rust finds.

use crate::interpreted::Interpreted;

fn length(text: &str) -> Option<usize> {
    text.trim_end_matches(':').parse().ok()
}

mod fields {
    use super::length;

    descant_macros::grammar! {
        token Field = r"[0-9]+:" extend { length(text) };
        token Time = r"[0-9]+::";
        token Sigil = "%" followed_by(r"[/|]") extend { Some(rest[1..].find(&rest[..1])? + 2) };
        skip Note = "#" extend { rest.find('#').map(|at| at + 1) };
        token Never = "!" extend { None };
        pub file = ((Field | Time | Sigil | Never) ",")*;
    }
}

mod packets {
    descant_macros::grammar! {
        #![bytes]
        use std::convert::identity;
        #[push(Tail)] token Packet = r"(?s:.)" extend { identity(Some(usize::from(text[0]))) };
        mode Tail { #[pop] token Check = r"(?s:.)"; }
    }
}

mod contextual {
    use super::length;

    descant_macros::grammar! {
        #![contextual]
        token Field = r"[0-9]:" extend { length(text) };
        token Time = r"[0-9]::";
        token Key = r"[0-9]";
        pub file = Key ":" (Field | Time)*;
    }
}

#[test]
fn a_contextual_token_may_be_extended() {
    let tree = contextual::tree_file("1:2:ab3::");
    assert_eq!(
        tree.walk().tokens().map(descant_runtime::Leaf::text).collect::<Vec<_>>(),
        ["1", ":", "2:ab", "3::"]
    );
}

fn pieces(text: &str) -> Vec<(&'static str, &str)> {
    fields::tokens(text)
        .map(|token| (token.kind.name(), &text[token.span.range()]))
        .filter(|piece| piece.1 != ",")
        .collect()
}

#[test]
fn the_block_says_how_much_more_belongs_to_the_token() {
    assert_eq!(
        pieces("3:a,b,#,#0:,%|a,|,2:é"),
        [("Field", "3:a,b"), ("Field", "0:"), ("Sigil", "%|a,|"), ("Field", "2:é")]
    );
    let ends: Vec<u32> = packets::tokens(b"\x02\xFF\xFF!\x00!").map(|token| token.span.end).collect();
    assert_eq!(ends, [3, 4, 5, 6]);
}

#[test]
fn what_the_pattern_matched_competes_by_its_own_length() {
    assert_eq!(pieces("1::"), [("Time", "1::")]);
}

#[test]
fn no_length_or_an_impossible_one_makes_an_error_token() {
    for (text, start) in
        [("!", "!"), ("2:,", "2:"), ("1:é", "1:"), ("18446744073709551615:", "18446744073709551615:")]
    {
        assert_eq!(pieces(text)[0], ("ERROR", start));
    }
    assert_eq!(packets::tokens(b"\x02a").next().unwrap().kind, packets::TokenKind::Error);
    let errors = fields::check_file("9:,").unwrap_err();
    assert!(
        errors[0].to_string().contains("`9:` starts Field, but what follows does not complete it"),
        "{errors}"
    );
}

#[test]
fn blocks_also_run_when_the_input_is_scanned_again_after_an_error() {
    let tree = fields::tree_file("1:,,,3:a,b,#,#2:,,,");
    let fields =
        tree.walk().tokens().filter(|leaf| leaf.kind() == fields::TokenKind::Field && !leaf.is_missing());
    assert_eq!(fields.map(descant_runtime::Leaf::text).collect::<Vec<_>>(), ["1:,", "3:a,b", "2:,,"]);
    assert_eq!(tree.errors().len(), 1);
}

#[test]
fn a_grammars_own_names_keep_their_meaning() {
    let parser = Interpreted::new(
        r#"fragment extend = "e"; fragment followed_by = "f"; fragment not_followed_by = "n"; token EndOfInput = "$";
           token T = "t" extend { "x" } followed_by ("y") not_followed_by ("z") EndOfInput;
           token U = "u" extend { "x" };
           pub s = T U EndOfInput;"#,
    );
    assert!(parser.check(b"texxfynz$uexx$").is_ok());
    assert!(Interpreted::new(r#"pub s = extend { "x" }; extend = "e";"#).check(b"exx").is_ok());
}
