//! Arguments, files and exit statuses.

use std::process::{Command, Stdio};

use crate::folder::Folder;

const PAIR: &str = r#"token Name = r"[a-z]+"; skip Space = r"\s+"; pub pair = Name "=" Name;"#;

#[test]
fn a_dash_is_standard_input() {
    let tree = Folder::new(PAIR).run_on("parse g.descant - --format sexp", "a = b").success();
    assert_eq!(tree, "(pair \"a\" \"=\" \"b\")\n");
}

#[test]
fn an_unreadable_file_is_wrong_usage() {
    assert!(Folder::new(PAIR).run("parse g.descant absent").failure(2).contains("cannot read absent"));
}

#[test]
fn wrong_arguments_are_wrong_usage() {
    let folder = Folder::new(PAIR);
    for arguments in [
        "",
        "frobnicate",
        "check",
        "check absent",
        "parse g.descant - --format xml",
        "generate g.descant --check",
    ] {
        assert_eq!(folder.run(arguments).status, 2, "{arguments}");
    }
    assert!(folder.run("parse g.descant - --rule par").failure(2).contains("the entry points are pair"));
    assert!(Folder::new(r#"token A = "a";"#).run("parse g.descant -").failure(2).contains("no entry point"));
}

#[test]
fn a_bad_grammar_fails_every_command_and_a_warning_fails_none() {
    for command in ["check g.descant", "generate g.descant", "tokens g.descant -", "parse g.descant -"] {
        let run = Folder::new("pub s = missing;").run(command);
        assert_eq!((run.status, run.stdout.as_str()), (1, ""), "{command}");
        assert!(run.stderr.contains("g.descant:1:9") && !run.stderr.contains('\u{1B}'), "{command}");
        Folder::new("pub s = ; spare = ;").run(command).success();
    }
}

#[test]
fn every_file_is_parsed_and_the_gravest_failure_counts() {
    let folder = Folder::new(PAIR).with("good", "a = b").with("bad", "a =");
    let run = folder.run("parse g.descant bad good --format sexp");
    assert_eq!((run.status, run.stdout.lines().last()), (1, Some(r#"(pair "a" "=" "b")"#)));
    let run = folder.run("parse g.descant absent bad --quiet");
    assert_eq!((run.status, run.stdout.as_str()), (2, ""));
    assert!(run.stderr.contains("bad:1:4"));
}

#[test]
fn any_rule_can_be_chosen_and_fed_token_names() {
    let folder = Folder::new(format!("{PAIR} pub list = item*; item = \"(\" pair \")\";"));
    let tree = folder
        .run_on("parse g.descant - --rule item --token-names --format sexp", "( Name \"=\" Name\n)")
        .success();
    assert_eq!(tree, "(item \"(\" (pair \"Name\" \"\\\"=\\\"\" \"Name\") \")\")\n");
}

#[test]
fn generated_code_is_reproducible_and_can_be_checked() {
    let folder = Folder::new(PAIR);
    assert!(folder.run("generate g.descant -o g.rs --check").failure(1).contains("out of date"));
    folder.run("generate g.descant -o g.rs").success();
    let code = std::fs::read_to_string(folder.path("g.rs")).unwrap();
    for _ in 0..3 {
        assert_eq!(folder.run("generate g.descant").success(), code);
    }
    folder.run("generate g.descant -o g.rs --check").success();
    let folder = folder.with("crlf.rs", code.replace('\n', "\r\n"));
    folder.run("generate g.descant -o crlf.rs --check").success();
    folder.run("generate g.descant -o g.descant").failure(2);

    let folder = folder.with("g.descant", "pub s = missing;");
    folder.run("generate g.descant -o g.rs").failure(1);
    assert_eq!(std::fs::read_to_string(folder.path("g.rs")).unwrap(), code);
}

#[test]
fn files_are_read_as_people_save_them() {
    let (grammar, input) = ("// Maße\r\nskip Space = r\"\\s\";\rpub s = \"ö\"+;\r\n", "ö\r\nö");
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        let tree =
            Folder::new(encode(grammar)).run_on("parse g.descant - --format sexp", encode(input)).success();
        assert_eq!(tree, "(s \"ö\" \"ö\")\n");
    }
    let said = Folder::new(grammar).run_on("parse g.descant -", b"\n\xF6").failure(1);
    assert!(said.contains("line 2") && said.contains("save the file as UTF-8"), "{said}");
    Folder::new(b"// Ma\xDFe\npub s = ;").run("check g.descant").success();
    assert!(Folder::new(b"pub s = \"\xF6\";").run("check g.descant").failure(1).contains("Latin-1"));
    // A lone carriage return ends a comment too.
    let said = Folder::new(b"// note\rpub s = \"\xF6\";").run("check g.descant").failure(1);
    assert!(said.contains("line 2") && said.contains("Latin-1"), "{said}");
}

#[test]
fn a_reader_that_has_had_enough_is_no_error() {
    let folder = Folder::new(PAIR).with("long", "a ".repeat(50_000));
    let mut child = Command::new(env!("CARGO_BIN_EXE_descant"))
        .arg("tokens")
        .args([folder.path("g.descant"), folder.path("long")])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &[][..]));
}

#[test]
fn the_escape_route_of_an_lr_parser_inserts_up_to_the_first_anchor() {
    let folder = Folder::new(r#"pub s = x y | s x y; x = "a" | "a" "a" "b"; y = "b" | "b" "b" "a";"#);
    let run = folder.run_on("parse g.descant - --parser lalr --repair escape --format sexp", "aaab");
    let tree = r#"(s (s (x "a" "a" (MISSING "b")) (y (MISSING "b"))) (x "a") (y "b"))"#;
    assert_eq!((run.status, run.stdout.trim_end()), (1, tree));
}

#[test]
fn code_that_would_exhaust_memory_is_refused_before_it_is_printed() {
    let rules: Vec<String> = (0..12_000).map(|n| format!(r#"r{n} = "a" r{} | "b";"#, n + 1)).collect();
    let folder = Folder::new(format!(r#"pub s = r0; {} r12000 = "x";"#, rules.concat()));
    assert!(folder.run("generate g.descant").failure(1).contains("limit of 4500000 tokens"));
}

#[test]
fn standard_input_is_read_only_once() {
    for command in ["parse - -", "parse g.descant - -", "tokens - -", "import - -"] {
        assert!(Folder::new(PAIR).run_on(command, PAIR).failure(2).contains("only once"), "{command}");
    }
}

#[test]
fn the_remedy_for_stale_code_keeps_the_options() {
    let folder = Folder::new(PAIR);
    let said = folder.run("generate g.descant -o g.rs --no-views --check").failure(1);
    folder.run(said.split('`').nth(1).unwrap().strip_prefix("descant ").unwrap()).success();
    folder.run("generate g.descant -o g.rs --no-views --check").success();
}

#[test]
fn a_yacc_file_in_place_of_a_grammar_points_to_import() {
    let folder = Folder::new("").with("a.y", "%token A\n%%\ns: A;").with("b.y", PAIR);
    assert!(folder.run("check a.y").failure(1).contains("`descant import a.y`"));
    folder.run("check b.y").success();
}

#[test]
fn white_space_that_nothing_skips_is_explained() {
    let (bare, spaced) = (Folder::new(r#"pub s = "a"+;"#), Folder::new(r#"skip S = " "; pub s = "a"+;"#));
    for command in ["parse g.descant -", "parse g.descant - --quiet", "tokens g.descant -"] {
        assert_eq!(bare.run_on(command, "a a a").failure(1).matches("the grammar has no `skip`").count(), 1);
        assert!(
            spaced.run_on(command, "a a\n").failure(1).contains(r#"no `skip` of the grammar matches "\n""#)
        );
        assert!(!bare.run_on(command, "a?").failure(1).contains("skip"));
    }
}

#[test]
fn a_refused_input_points_to_the_warnings_of_the_grammar() {
    let folder = Folder::new(r#"token Number = "[0-9]+"; pub s = Number;"#);
    assert!(folder.run_on("parse g.descant -", "12").failure(1).contains("the grammar has warnings"));
    assert_eq!(folder.run_on("parse g.descant -", "[0-9]+").stderr, "");
}
