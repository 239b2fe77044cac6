//! `descant fmt`: its style, what it must keep, and the command around it.

mod random;

use std::fs;

use descant_editor::format::format;
use descant_generator::__private::{Views, generate};
use descant_reader::Project;
use descant_reader::syntax::{Piece, pieces};

use crate::folder::Folder;

#[track_caller]
fn assert_formats(text: &str, expected: &str) {
    let formatted = format(text).unwrap();
    assert!(formatted == expected, "it is\n{formatted}");
    assert_eq!(format(expected).unwrap(), expected);
}

#[test]
fn spaces_follow_from_the_syntax() {
    assert_formats(
        r#"#! [ expect ( shift_reduce=1 ) ] token  X="a" until ( "x" , "y" )|"c" {2 , 3}%"x" extend{ a  };
a < X,Y > (x :u8,y : Vec<u8>)->u8=x : # [greedy] y ? ! z & w & { true } [ a|b ] { c } d < a|b,(c) > . with (1,2) @ n;
e=;f=until(a)|(|a)(a|)( )=>{1}|;#[recover{x}]g=a;mode M{
}precedence{left "a";}"#,
        r#"#![expect(shift_reduce = 1)]
token X = "a" until("x", "y") | "c"{2,3} % "x" extend { a  };
a<X, Y>(x: u8, y: Vec<u8>) -> u8 = x:#[greedy] y? !z &w &{ true } [a | b] {c} d<a | b, (c)>.with(1,2) @n;
e = ;
f = until (a) | (| a) (a |) () => {1} | ;
#[recover {x}] g = a;
mode M {}
precedence { left "a"; }
"#,
    );
    assert_formats("", "");
    assert_formats("\n\n // only this ", "// only this\n");
}

#[test]
fn a_line_break_spreads_to_what_is_around_it() {
    assert_formats(
        "\n#[inline] a = b c | d | e |\n f (g h\n| i)* j\n;\n\n\n\nprecedence { left A;\nleft B; \n\n}",
        "#[inline]
a
    = b c
    | d | e
    | f
      ( g h
      | i
      )* j;

precedence {
    left A;
    left B;
}
",
    );
}

#[test]
fn comments_stay_with_what_they_follow() {
    assert_formats(
        "a = b | // on b\n  c /* on c */ | // one\n      // two\n// on d\n  d; // on a\n  /// on e\ne = f;",
        "a
    = b // on b
    | c /* on c */ // one
        // two
    // on d
    | d; // on a
/// on e
e = f;
",
    );
}

#[test]
fn rust_moves_as_a_whole_but_for_its_strings() {
    assert_formats(
        "a = b => {\n\t\t\tif x {\n\t\t\t\tf(\"1\n 2\",  3)\n\n\t\t\t}\n\t\t} | c;",
        "a\n    = b => {\n        if x {\n            f(\"1\n 2\",  3)\n\n        }\n    }\n    | c;\n",
    );
}

#[test]
fn a_long_line_breaks_at_its_outermost_gaps() {
    let word = "w".repeat(35);
    assert_formats(
        &"a = W W W W => { W } | W (W W | W W)?; b = W | W | W | W; c = W | W | W;".replace('W', &word),
        &"a
    = W W W
      W
        => { W }
    | W
      ( W W
      | W W
      )?;
b
    = W | W | W
    | W;
c = W | W | W;
"
        .replace('W', &word),
    );
}

/// The items as the reader has them, doc comments included, without their places.
fn meaning(text: &str) -> String {
    let items = format!("{:?}", Project::from_text("g.descant", text).items);
    items
        .split("span: ")
        .map(|part| part.split_once('}').map_or(part, |(_, rest)| rest).replace(' ', ""))
        .collect()
}

fn kept(text: &str, is_kept: impl Fn(Piece, &str) -> bool) -> Vec<&str> {
    pieces(text).filter(|&(piece, text)| is_kept(piece, text)).map(|(_, text)| text.trim_end()).collect()
}

fn code(text: &str) -> String {
    let mut project = Project::from_text("g.descant", text);
    let code =
        generate(&mut project, Views::With).unwrap_or_else(|| panic!("{:?}\n{text}", project.diagnostics));
    // Plain comments say on which line of the grammar an action stands.
    kept(&code, |piece, text| piece != Piece::Space && !text.starts_with("// ")).join(" ")
}

#[test]
fn random_grammars_keep_their_tokens_comments_and_code_and_settle_at_once() {
    let setting = |name: &str| std::env::var(name).map_or(1, |value| value.parse::<u64>().unwrap());
    let mut random = fastrand::Rng::with_seed(setting("DESCANT_TEST_SEED"));
    for case in 0..100 * setting("DESCANT_TEST_SCALE") {
        let text = random::grammar(&mut random);
        let formatted = format(&text).unwrap_or_else(|errors| panic!("{errors:?}\n{text}"));
        let again = format(&formatted).unwrap();
        assert!(again == formatted, "{text}\n-- becomes\n{formatted}\n-- and then\n{again}");
        let is_comment = |piece, _: &str| piece == Piece::Comment;
        let is_token = |piece, _: &str| !matches!(piece, Piece::Comment | Piece::Space);
        assert_eq!(kept(&text, is_comment), kept(&formatted, is_comment));
        assert_eq!(kept(&text, is_token), kept(&formatted, is_token));
        assert!(meaning(&text) == meaning(&formatted), "{text}\n-- differs from\n{formatted}");
        if case % 20 == 0 {
            assert!(code(&text) == code(&formatted), "{text}\n-- differs from\n{formatted}");
        }
    }
}

#[test]
fn the_command_checks_rewrites_and_filters() {
    let grammar = "token   Name=r\"[a-z]+\" ; // first\nskip Space=\" \";\n/// second\npub list=\"(\" Name*%\",\" /* third */ \")\"|\n \"[\" \"]\" ;\n";
    let folder = Folder::new(grammar)
        .with("broken.descant", "pub   a = ( \"x\" ;")
        .with("latin.descant", b"\n// \xE9");
    let read = |name: &str| fs::read_to_string(folder.path(name)).unwrap();
    assert!(folder.run("fmt --check g.descant").failure(1).contains("g.descant:1 is not formatted"));
    assert_eq!(read("g.descant"), grammar);
    assert!(folder.run("fmt broken.descant g.descant").failure(1).contains("--> broken.descant:1:"));
    assert_eq!(read("broken.descant"), "pub   a = ( \"x\" ;");
    assert_eq!(folder.run("fmt --check g.descant").success(), "");
    assert_eq!(folder.run_on("fmt -", grammar).success(), read("g.descant"));
    let tree = folder.run_on("parse g.descant - --format sexp", "(a, b)").success();
    assert_eq!(tree, "(list \"(\" \"a\" \",\" \"b\" \")\")\n");
    assert_eq!(
        folder.run_on("fmt -", "\u{FEFF}a=b\r\n|c;").success(),
        "\u{FEFF}a\r\n    = b\r\n    | c;\r\n"
    );
    assert!(folder.run("fmt latin.descant").failure(1).contains("latin.descant:2 is not UTF-8"));
    assert!(
        folder.run("fmt absent.descant broken.descant").failure(2).contains("cannot read absent.descant")
    );
    folder.run_on("fmt --check -", "a=b;").failure(1);
    folder.run_on("fmt -", format!("a = {}b{};", "(".repeat(5000), ")".repeat(5000))).failure(1);
}

#[test]
fn transformed_and_imported_grammars_are_formatted() {
    let long: Vec<String> = (0..40).map(|number| format!("\"word{number}\"")).collect();
    let folder = Folder::new(format!("pub s = ({})* \"end\" | {};", long.join(" | "), long.join(" ")))
        .with("g.y", format!("%%\ns : {} {{ act(); }} | /* nothing */ ;", long.join(" ")));
    for command in ["transform g.descant --to bnf", "import g.y"] {
        let grammar = folder.run(command).success();
        assert!(grammar.contains("word39") && grammar.lines().all(|line| line.len() <= 120), "{grammar}");
        folder.run_on("fmt --check -", grammar).success();
    }
}
