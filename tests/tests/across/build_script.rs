//! What a build script does, alone and under cargo.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::SystemTime;

use descant_generator::Config;

#[test]
fn output_is_rewritten_only_when_it_changes_and_never_after_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let (grammar, config) =
        (folder.path().join("g.descant"), Config::new().out_dir(folder.path().join("out")).name("syntax"));
    let build = |text: &str| {
        fs::write(&grammar, text).unwrap();
        config.try_build(&grammar)
    };
    let output = build(r#"pub s = "a";"#).unwrap();
    assert!(output.ends_with("out/syntax.rs"));
    File::options().write(true).open(&output).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    let is_untouched = || output.metadata().unwrap().modified().unwrap() == SystemTime::UNIX_EPOCH;
    build(r#"pub s = "a"; // a comment"#).unwrap();
    assert!(build("pub s = missing;").unwrap_err().to_string().contains("unknown rule `missing`"));
    assert!(is_untouched());
    build(r#"pub s = "b"; spare = "c";"#).unwrap();
    assert!(!is_untouched());
    assert!(
        config
            .clone()
            .deny_warnings(true)
            .try_build(&grammar)
            .unwrap_err()
            .to_string()
            .contains("`spare` is never used")
    );
    assert!(config.try_build(folder.path().join("absent")).unwrap_err().to_string().contains("cannot read"));
}

#[test]
fn cargo_rebuilds_when_an_imported_file_changes_and_shows_the_grammars_messages() {
    let (project, temporary) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), Path::new(env!("CARGO_TARGET_TMPDIR")));
    let folder = temporary.join("user");
    fs::create_dir_all(folder.join("src")).unwrap();
    let write = |name: &str, text: &str| fs::write(folder.join(name), text).unwrap();
    let dependency = |name: &str| format!("descant-{name}.path = '{}'", project.join(name).display());
    let [runtime, macros, generator] = ["runtime", "macros", "generator"].map(dependency);
    let package =
        "[workspace]\n[package]\nname = 'user'\nedition = '2021'\n[profile.dev]\ndebug = 'line-tables-only'";
    write(
        "Cargo.toml",
        &format!("{package}\n[dependencies]\n{runtime}\n{macros}\n[build-dependencies]\n{generator}"),
    );
    fs::copy(project.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    write("build.rs", r#"fn main() { descant_generator::build("src/built.descant"); }"#);
    write(
        "src/main.rs",
        r#"mod built { descant_runtime::include_grammar!("built"); }
        mod expanded { descant_macros::grammar!(file = "src/expanded.descant"); }
        fn main() { print!("{} {}", built::parse_s("").unwrap(), expanded::parse_s("").unwrap()); }"#,
    );
    for name in ["built", "expanded"] {
        write(&format!("src/{name}.descant"), &format!(r#"import "{name}_part.descant";"#));
        write(&format!("src/{name}_part.descant"), "pub s -> u8 = => { 1 };");
    }
    let run = || {
        // The macro's tests build the same dependencies in that folder.
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["run", "--offline", "--color=never"])
            .current_dir(&folder)
            .env("CARGO_TARGET_DIR", temporary.join("../tests/trybuild"));
        let output = cargo.output().unwrap();
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    };
    let [printed, said] = run();
    assert_eq!(printed, "1 1", "{said}");

    write("src/expanded_part.descant", "pub s -> u8 = => { 2 };");
    assert_eq!(run()[0], "1 2");

    write("src/built_part.descant", "pub s -> u8 = => { 3 };\nspare = ;");
    let [printed, said] = run();
    assert_eq!(printed, "3 2");
    assert!(
        said.contains("the rule `spare` is never used") && said.contains("built_part.descant:2:1"),
        "{said}"
    );

    write("src/built_part.descant", "pub s = missing;");
    let [_, said] = run();
    assert!(said.contains("built_part.descant:1:9") && !said.contains("panicked"), "{said}");
}
