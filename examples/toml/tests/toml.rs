//! The grammar's verdicts and repairs, the paths of values, and the command.

use std::path::Path;
use std::process::Command;

use toml_keys::entries;
use toml_keys::syntax::{check_document, tokens, tree_document};

const SAMPLE: &str = include_str!("../sample.toml");

/// Keys that look like values, and brackets that look like those of headers.
const CONTESTED: &str =
    "1.2 = 1.2\ntrue.\"a\" = [[1979-05-27], [true], {inf = inf}]\n[[2020-01-01]]\n[1e3.0x1]\n-0 = [[]]";

fn is_valid(text: &str) -> bool {
    let is_valid = check_document(text).is_ok();
    assert_eq!(tree_document(text).errors().is_empty(), is_valid, "{text:?}");
    is_valid
}

fn listed(text: &str) -> Vec<String> {
    entries(&tree_document(text)).map(|entry| format!("{}={}", entry.path, entry.value.text())).collect()
}

/// The exit status, standard output and standard error for a file with this content.
fn run(name: &str, content: impl AsRef<[u8]>, arguments: &[&str]) -> (i32, String, String) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, content).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_toml-keys")).arg(path).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn each_value_is_one_token_of_its_kind() {
    for (kind, values) in [
        ("Integer", &["0", "-0", "+4_2", "0xdead_BEEF", "0o17", "0b1_0"][..]),
        ("Float", &["0.5", "-1_0.2_5", "3e07", "1.5E-3", "nan", "-inf"]),
        ("Boolean", &["true", "false"]),
        ("OffsetDateTime", &["2031-05-17T19:30:00Z", "2031-05-17 19:30:00.25-11:45", "2016-12-31t23:59:60z"]),
        ("LocalDateTime", &["2031-05-17 00:00:00"]),
        ("LocalDate", &["0000-02-29"]),
        ("LocalTime", &["23:59:59.999999999999"]),
        ("BasicString", &["\"\"", "\"\t#\u{85}é\"", r#""\b\t\n\f\r\"\\\uD7FF\ue000\U0010FFFF\U00000000""#]),
        ("LiteralString", &["''", r#"'\x"'"#]),
        ("MultilineBasicString", &[r#""""""""#, r#""""""a""b""""""#, "\"\"\"a\\ \t\r\n b\n\"\"\""]),
        ("MultilineLiteralString", &["''''''", "'''''a''\\\r\n'''''"]),
    ] {
        for value in values {
            let text = format!("k = {value} # c");
            let kinds: Vec<_> = tokens(&text).map(|token| token.kind.name()).collect();
            assert!(is_valid(&text) && kinds[2..] == [kind], "{text}: {kinds:?}");
        }
    }
}

#[test]
fn malformed_values_are_refused() {
    let scalars = "01 1_ _1 1__0 +0x1 0X1 0o8 0b2 0x_1 1. .5 1.e3 1e 1e_3 00.1 Inf True truer word 24:00:00 00:60:00 \
        00:00:61 07:30 07:30:00. 07:30:00Z 2031-5-17 2031-05-17T 2031-05-17T00:00:00+24:00 2031-05-17T00:00:00+01";
    let strings = r#"" ' "\e" "\x41" "\u12" "\uD800" "\udfff" "\U0000D800" "\U00110000" """a"""""" '''a'''''' """\a""""#;
    let others = ["", "\n1", "\"a\nb\"", "\"\"\"a\\ b\"\"\"", "[,]", "[1,,]", "[1 2]", "{a=1,}", "{a=1\n}"];
    for value in scalars.split(' ').chain(strings.split(' ')).chain(others) {
        assert!(!is_valid(&format!("k = {value}\n")), "{value:?}");
    }
}

#[test]
fn only_the_tab_of_all_control_characters_may_stand_in_text() {
    for control in (0..0x20).chain([0x7F]).map(char::from).filter(|&control| control != '\n') {
        for place in ["#@x", "k='@'", "k=\"@\"", "k='''@'''", "k=\"\"\"@\"\"\"", "k@=1"] {
            assert_eq!(
                is_valid(&place.replace('@', &control.to_string())),
                control == '\t',
                "{place} {control:?}"
            );
        }
    }
}

#[test]
fn dates_are_those_of_the_calendar() {
    let days_of_one_year = (0..14).flat_map(|month| (0..33).map(move |day| (2031, month, day)));
    for (year, month, day) in days_of_one_year.chain((0..2500).map(|year| (year, 2, 29))) {
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let length = [0, 31, 28 + usize::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0][month];
        let text = format!("k = {year:04}-{month:02}-{day:02}");
        assert_eq!(check_document(&text).is_ok(), (1..=length).contains(&day), "{text}");
    }
}

#[test]
fn lines_hold_one_thing_each() {
    for text in
        ["", "# c", "\u{FEFF}a=1", "\r\n\n[ a . 'b' ]\r\n", "[[ a ]]", "a=[\n1\n,#c\n2,\n]", "a={b=[\n]}"]
    {
        assert!(is_valid(text), "{text:?}");
    }
    for text in ["a=1 b=2", "[a] b=1", "[a]]", "[[a] ]", "[ [a]]", "[]", "[a\n]", "a.=1", "é=1", "'''a'''=1"]
    {
        assert!(!is_valid(text), "{text:?}");
    }
}

#[test]
fn the_place_decides_between_a_key_and_a_value() {
    assert!(is_valid(CONTESTED));
    let listed = listed(CONTESTED);
    for entry in ["1.2=1.2", "true.a[0][0]=1979-05-27", "true.a[2].inf=inf", "1e3.0x1.-0[0]=[]"] {
        assert!(listed.iter().any(|line| line == entry), "{entry}: {listed:?}");
    }
}

#[test]
fn checking_allocates_nothing() {
    let long_key = format!("{0}.{0} = 1\n", "1".repeat(100));
    for text in [SAMPLE, CONTESTED, &long_key, "", "a = 2031-05-17 # c", "a = \"é\"\n[[b]]\nc = [[[1]]]"] {
        assert_eq!(allocation_counter::measure(|| check_document(text).unwrap()).count_total, 0, "{text}");
    }
}

#[test]
fn a_missing_bracket_is_one_error() {
    for (at, bracket) in SAMPLE.match_indices([']', '}']) {
        let text = [&SAMPLE[..at], &SAMPLE[at + bracket.len()..]].concat();
        let tree = tree_document(&text);
        assert_eq!(tree.errors().len(), 1, "{}", tree.errors());
        assert_eq!(entries(&tree).last().unwrap().value.text(), "true");
    }
}

#[test]
fn a_malformed_token_is_one_error_that_names_it() {
    for (line, part) in [
        ("a = 25:00:00", "impossible time"),
        ("a = 2031-02-30 07:30:00", "impossible time"),
        ("# a\u{1}b", "a comment with a control character"),
        ("a = \"\"\"b\n\\q c\n\"\"\"", "a wrong escape"),
        ("a = '''b", "needs `'''`"),
        ("a = \"\\q\"", "`\\q` is not allowed in a string"),
    ] {
        let errors = check_document(&format!("{line}\nz = 1\n")).unwrap_err();
        assert!(errors.len() == 1 && errors[0].message().contains(part), "{errors}");
    }
}

#[test]
fn a_header_means_the_latest_table_of_an_array() {
    let text = "[[a]]\n[[a.b]]\n[[a.b]]\nx=1\n[[a]]\n[a.c]\nx=2\n[['a'.b]]\nx=3";
    assert_eq!(listed(text), ["a[0].b[1].x=1", "a[1].c.x=2", "a[1].b[0].x=3"]);
}

#[test]
fn a_name_has_one_spelling() {
    assert_eq!(listed(r#""\u0061\U00000062".'c'."".'d.\'."\t\"" = 1"#), [r#"ab.c.""."d.\\"."\u0009\""=1"#]);
}

#[test]
fn the_command_lists_reads_and_replaces() {
    let (_, all, _) = run("list.toml", SAMPLE, &[]);
    assert!(all.lines().count() == 10 && all.contains("hall.\"stage size\".depth = 8\n"), "{all}");
    assert_eq!(run("get.toml", SAMPLE, &["hall.seats"]), (0, "1_200\n".into(), String::new()));
    let (_, changed, _) = run("set.toml", SAMPLE, &["piece[0].voices[0]", "'alto'"]);
    assert_eq!(changed, SAMPLE.replace("\"descant\"", "'alto'"));
}

#[test]
fn the_command_says_what_is_wrong() {
    for (content, arguments, status, part) in [
        (&b"a = 2031-13-01"[..], &[][..], 1, "wrong.toml:1:5"),
        (b"\na = '\xE9'", &[], 1, "line 2 of"),
        (b"a = 1", &["b"], 1, "no value has the path `b`"),
        (b"a = 1\n'a' = 2", &["a"], 1, "defined twice"),
        (b"a = 1", &["a", "word"], 2, "not one TOML value"),
        (b"a = [1]", &["a[0]", "1, 2"], 2, "not one TOML value"),
        (b"a = 1", &["a", "1", "2"], 2, "usage"),
    ] {
        let (found, output, message) = run("wrong.toml", content, arguments);
        assert!(found == status && output.is_empty() && message.contains(part), "{message}");
    }
}
