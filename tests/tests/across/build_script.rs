//! What a build script does, alone and under cargo.

use std::fs::{self, File};
use std::time::SystemTime;

use descant_generator::Config;

use crate::user_crate::{Printed, UserCrate};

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
    let denied = config.clone().deny_warnings(true).try_build(&grammar).unwrap_err();
    assert!(denied.to_string().contains("`spare` is never used"));
    assert!(config.try_build(folder.path().join("absent")).unwrap_err().to_string().contains("cannot read"));
}

#[test]
fn two_grammars_cannot_share_an_output() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second, third] = ["a/syntax", "b/syntax", "b/other"].map(|name| {
        let path = folder.path().join(name).with_extension("descant");
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, format!("pub s = {name:?};")).unwrap();
        path
    });
    let config = Config::new().out_dir(folder.path().join("out"));
    let output = config.try_build(&first).unwrap();
    let code = fs::read_to_string(&output).unwrap();
    config.try_build(folder.path().join("b/../a/syntax.descant")).unwrap();

    let renamed = Config::new().out_dir(folder.path().join("a/../out")).name("syntax");
    for (config, grammar) in [(&config, &second), (&renamed, &third)] {
        let message = config.try_build(grammar).unwrap_err().to_string();
        for part in [first.to_str().unwrap(), grammar.to_str().unwrap(), "`Config::name`"] {
            assert!(message.contains(part), "{message}");
        }
    }
    assert_eq!(fs::read_to_string(&output).unwrap(), code);
    config.name("second").try_build(&second).unwrap();
}

#[test]
fn cargo_notices_a_missing_import_that_appears_even_in_a_crate_for_an_old_rust() {
    let user = UserCrate::new("lenient", "g");
    user.edit("Cargo.toml", "edition = '2021'", "edition = '2021'\nrust-version = '1.70'");
    user.write(
        "build.rs",
        r#"fn main() {
            let built = descant_generator::Config::new().try_build("src/g.descant").is_ok();
            println!("cargo:rustc-env=BUILT={built}");
        }"#,
    );
    user.write("src/main.rs", r#"fn main() { print!(env!("BUILT")); }"#);
    user.write("src/g.descant", r#"import "later.descant";"#);
    let Printed { stdout, stderr } = user.run(&[]);
    assert_eq!(stdout, "false", "{stderr}");

    user.write("src/later.descant", "pub s = ; spare = ;");
    let Printed { stdout, stderr } = user.run(&[]);
    assert!(stdout == "true" && stderr.contains("`spare` is never used"), "{stderr}");
}

#[test]
fn cargo_rebuilds_when_an_imported_file_changes_and_shows_the_grammars_messages() {
    let user = UserCrate::new("user", "built");
    user.write(
        "src/main.rs",
        r#"mod built { descant_runtime::include_grammar!("built"); }
        mod expanded { descant_macros::grammar!(file = "src/expanded.descant"); }
        fn main() { print!("{} {}", built::parse_s("").unwrap(), expanded::parse_s("").unwrap()); }"#,
    );
    for name in ["built", "expanded"] {
        user.write(&format!("src/{name}.descant"), &format!(r#"import "{name}_part.descant";"#));
        user.write(&format!("src/{name}_part.descant"), "pub s -> u8 = => { 1 };");
    }
    let Printed { stdout, stderr } = user.run(&[]);
    assert_eq!(stdout, "1 1", "{stderr}");

    user.write("src/expanded_part.descant", "pub s -> u8 = => { 2 };");
    assert_eq!(user.run(&[]).stdout, "1 2");

    user.write("src/built_part.descant", "pub s -> u8 = => { 3 };\nspare = ;");
    let Printed { stdout, stderr } = user.run(&[]);
    assert_eq!(stdout, "3 2");
    assert!(
        stderr.contains("the rule `spare` is never used") && stderr.contains("built_part.descant:2:1"),
        "{stderr}"
    );

    user.write("src/built_part.descant", "pub s = missing;");
    let stderr = user.run(&[]).stderr;
    assert!(stderr.contains("built_part.descant:1:9") && !stderr.contains("panicked"), "{stderr}");
}
