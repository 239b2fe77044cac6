//! Imports broken and oddly saved ANTLR files. `tests/cases/import_antlr` has those that ANTLR judges.

use descant_grammar::testing::Random;

use super::messages;
use crate::Origin;

const SETTINGS: &str = "/** Settings. */
grammar Settings;
options { caseInsensitive = true; }
file : (key=NAME '=' value {count++;})*? EOF ;
value : <assoc=right> value '^' value # Power | ~('=' | '^') # Atom ;
NAME : LETTER (LETTER | '0'..'9')* ; // as in C
fragment LETTER : [a-z\\u00E4] ;
TEXT : '\"' ('\\\\' . | .)*? '\"' ;
GROUP : '(' (GROUP | ~[()])* ')' ;
SPACE : [ \\r\\n]+ -> channel(HIDDEN) ;
";

/// The grammar if there is one, and the messages.
fn try_import(file: impl AsRef<[u8]>, start: Option<&str>) -> (Option<String>, String) {
    let (project, text) = crate::import_antlr(vec![Origin::text("g.g4", file.as_ref())], start);
    (text, messages(&project))
}

#[test]
fn mistakes_are_errors_with_their_place() {
    let nested = format!("s : {}A{} ;", "(".repeat(5000), ")".repeat(5000));
    let doubled: Vec<String> = (0..40).map(|n| format!("D{} : D{n} D{n} ; ", n + 1)).collect();
    for (rules, title, place) in [
        ("s : expr ; expt : A ;", "did you mean `expt`?", "2:5"),
        ("s : A\nt : B ;", "found `:`", "3:3"),
        ("s : A ; s : B ;", "`s` is defined twice", "2:9"),
        ("s : t* ; t : A? ;", "without reading a token", "2:5"),
        ("s : A | s B? ;", "without reading a token", "2:9"),
        ("A : B ;", "there is no lexer rule `B`", "2:5"),
        ("A : [z-a] ;", "ends below its start", "2:5"),
        (r"A : '\q' ;", "bad escape", "2:5"),
        (r"A : [\p{Nonsense}] ;", "`Nonsense` is not known", "2:5"),
        ("A : ~'ab' ;", "only single characters", "2:6"),
        ("A : 'a' -> pushMode(M) ;", "there is no mode `M`", "2:21"),
        ("A : 'a' -> jump ;", "no lexer command", "2:12"),
        ("import Missing;", "`Missing` is not found", "2:8"),
        (&nested, "nested groups", "2:"),
        (&format!("D0 : 'a' ; {}", doubled.concat()), "too large", "2:"),
    ] {
        let (text, errors) = try_import(format!("grammar G;\n{rules}"), None);
        let is_placed = errors.contains(&format!("g.g4:{place}"));
        assert!(text.is_none() && errors.contains(title) && is_placed, "{title} at {place} in\n{errors}");
    }
}

#[test]
fn the_entry_points_are_the_rules_that_read_the_end_unless_one_is_named() {
    let file = "grammar G; item : 'a' ; items : item* EOF ; oneItem : item EOF ;";
    let entries = |start| {
        let text = try_import(file, start).0.unwrap();
        let names = text.lines().filter_map(|line| line.strip_prefix("pub ")?.split(' ').next());
        names.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(entries(None), "items oneItem");
    assert_eq!(entries(Some("item")), "item");
    assert!(try_import(file, Some("itemz")).1.contains("there is no rule `itemz`"));
}

#[test]
fn a_literal_of_the_parser_can_end_the_pieces_of_more() {
    let (text, said) = try_import("grammar G; s : ';'* ; PIECE : [a-z] -> more ;", None);
    assert!(text.unwrap().contains("#[lazy]") && !said.contains("does not pass"), "{said}");
}

#[test]
fn names_beyond_ascii_are_kept() {
    let (text, said) =
        try_import("grammar G; сумма : Число ; Число : ЦИФРА+ ; fragment ЦИФРА : [0-9] ;", None);
    let text = text.unwrap();
    assert!(text.contains("token Число = цифра+;") && text.contains("pub сумма = Число;"), "{text}");
    assert_eq!(said, "");
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let expected = try_import(SETTINGS, None).0.unwrap();
    let utf16: Vec<u8> = format!("\u{FEFF}{SETTINGS}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [format!("\u{FEFF}{SETTINGS}"), SETTINGS.replace('\n', "\r\n"), SETTINGS.replace('\n', "\r")];
    for file in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(try_import(file, None).0.unwrap(), expected);
    }
    assert!(try_import(b"grammar G; // \xE4\ns : 'a' ;", None).0.unwrap().contains("// ä"));
    assert!(try_import(b"grammar G;\ns : '\xE4' ;", None).1.contains("line 2 is not valid UTF-8"));
}

#[test]
fn a_damaged_file_gives_an_error_or_a_grammar() {
    let scraps: Vec<&str> = "{ } ' /* \\ < [ ] ( ) | ; ä * ? + ~ . EOF NAME value GROUP".split(' ').collect();
    let (mut random, mut imported) = (Random::new(0), 0);
    for _ in 0..150 {
        let mut words: Vec<&str> = SETTINGS.split(' ').collect();
        let at = random.below(words.len());
        words.splice(at..at + random.below(2), [scraps[random.below(scraps.len())]]);
        let (text, said) = try_import(words.join(" "), None);
        assert_eq!(text.is_none(), said.starts_with("error"), "{said}");
        imported += usize::from(text.is_some());
    }
    assert!((20..130).contains(&imported), "{imported}");
}
