//! The workbench's commands and import, as far as arguments, streams and exit statuses go.

use crate::folder::Folder;

const FLAWED: &str = r#"pub s = a | s s | "x" | dead; a = s; dead = "y" dead; lost = "z";"#;
const FORMS: [&str; 8] =
    ["bnf", "reduced", "epsilon-free", "chain-free", "no-left-recursion", "left-factored", "cnf", "gnf"];

#[test]
fn a_grammar_with_conflicts_and_useless_rules_can_be_explored() {
    let folder = Folder::new(FLAWED).with("in", "x");
    folder.run("check g.descant").failure(1);
    for (command, part) in [
        ("analyze g.descant --k 2 --format json", r#""llk": false"#),
        ("show lr g.descant --parser canonical --k 2", "conflict: shift"),
        ("show minimal g.descant --format dot", "digraph"),
        ("sample g.descant --count 3", "x"),
        ("report g.descant", "<svg"),
        ("parse g.descant in --parser earley --format sexp", r#"(s "x")"#),
    ] {
        assert!(folder.run(command).success().contains(part), "{command}");
    }
}

#[test]
fn every_transformation_keeps_the_listed_sentences() {
    let folder = Folder::new(r#"skip Space = " "; pub s = s s | "(" s ")" | "[" s "]" | ;"#);
    let sentences = folder.run("sample g.descant --all --max-length 6").success();
    assert_eq!(sentences.lines().count(), 51);
    for form in FORMS {
        let transformed = folder.run(&format!("transform g.descant --to {form}")).success();
        assert_eq!(
            folder.run_on("sample - --all --max-length 6", transformed).success(),
            sentences,
            "{form}"
        );
    }
}

#[test]
fn every_method_reports_the_same_first_error() {
    let folder = Folder::new(r#"pub e = e "+" f | f; f = "(" e ")" | "a";"#);
    for method in ["ll", "slr", "lalr", "lr1", "canonical", "earley", "cyk", "topdown", "bottomup"] {
        let errors =
            folder.run_on(&format!("parse g.descant - --parser {method} --trace"), "(a+a(").failure(1);
        assert!(
            errors.contains("expected `+` or `)`, found `(`") && errors.contains("<stdin>:1:5"),
            "{method}: {errors}"
        );
    }
}

#[test]
fn a_single_sample_is_a_file_that_parses() {
    let folder = Folder::new(r#"pub s = "a"+;"#);
    folder.run_on("parse g.descant -", folder.run("sample g.descant --count 1").success()).success();
    assert_eq!(folder.run("sample g.descant --count 7").success().lines().count(), 7);
    assert!(
        Folder::new(r#"skip Space = r"\s"; pub s = "a";"#)
            .run("sample g.descant --count 1")
            .success()
            .ends_with('\n')
    );
}

#[test]
fn wrong_usage_is_told_apart_from_a_wrong_grammar() {
    let folder = Folder::new(r#"pub s = "a";"#).with("bad.descant", "pub s = t;").with("a.y", "%%\ns: t;");
    for command in [
        "sample g.descant --all",
        "sample g.descant --rule t",
        "analyze g.descant --k 0",
        "parse g.descant g.descant --k 2",
        "report g.descant -o g.descant",
        "import a.y a.y",
        "import missing.y",
    ] {
        assert!(folder.run(command).failure(2).contains("error"), "{command}");
    }
    for command in ["analyze", "show ll", "transform --to cnf", "sample", "report"] {
        assert!(folder.run(&format!("{command} bad.descant")).failure(1).contains("`t`"), "{command}");
    }
    assert!(folder.run("import a.y").failure(1).contains("a.y:2:4"));
}

#[test]
fn import_takes_its_files_in_either_order() {
    let folder = Folder::new("")
        .with("calc.y", "%token NUM\n%left '-'\n%%\nexpr: expr '-' expr { puts(\"}\"); } | NUM")
        .with("calc.l", "%%\n[0-9]+ return NUM;\n- return '-';\n");
    let grammar = folder.run("import calc.l calc.y").success();
    assert_eq!(grammar, folder.run("import calc.y calc.l").success());
    let tree = folder.with("g.descant", grammar).run_on("parse g.descant - --format sexp", "1-2-3").success();
    assert_eq!(tree, "(expr (expr (expr \"1\") \"-\" (expr \"2\")) \"-\" (expr \"3\"))\n");
}

#[test]
fn import_finds_an_antlr_lexer_beside_its_parser() {
    let folder =
        Folder::new("").with("parts/Words.g4", "lexer grammar Words; WORD : [a-z]+ ; COMMA : ',' ;").with(
            "parts/List.g4",
            "parser grammar List; options { tokenVocab = Words; } s : pair ; pair : WORD ',' WORD ;",
        );
    assert_eq!(folder.run("import parts/List.g4 --start pair -o g.descant").success(), "");
    let tree = folder.run_on("parse g.descant - --format sexp", "a,b").success();
    assert_eq!(tree, "(pair \"a\" \",\" \"b\")\n");
    folder.run("import parts/List.g4 -o parts/Words.g4").failure(2);
}

#[test]
fn import_starts_a_yacc_grammar_at_the_rule_that_is_named() {
    let folder = Folder::new("").with("a.y", "%%\nall: part part;\npart: 'a';");
    assert!(folder.run("import a.y --start parts").failure(1).contains("did you mean `part`?"));
    folder.run("import a.y --start part -o g.descant");
    assert_eq!(folder.run_on("parse g.descant - --format sexp", "a").success(), "(part \"a\")\n");
}

#[test]
fn sampled_token_names_are_read_back() {
    let folder = Folder::new(r#"token N = r"[0-9]"; pub s = "go to" " " "\n" "\"" N;"#);
    let names = folder.run("sample g.descant --token-names --count 1").success();
    folder.run_on("parse g.descant - --token-names", &names).success();
    folder.run_on("parse g.descant - --token-names", names.replace('N', "\"\"")).failure(1);
}

#[test]
fn contextual_tokens_are_scanned_in_a_grammar_with_conflicts() {
    let folder = Folder::new(r#"#![contextual] token K = "a"; token V = "a"; pub s = s s | K "=" V;"#);
    let tree = folder.run_on("parse g.descant - --parser earley --format sexp", "a=a").success();
    assert_eq!(tree, "(s \"a\" \"=\" \"a\")\n");
    assert_eq!(folder.run("sample g.descant --all --max-length 3").success(), "a=a\n");
    assert!(folder.run_on("tokens g.descant -", "a=a").failure(1).contains("without a parser"));
}
