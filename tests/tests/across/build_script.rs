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
