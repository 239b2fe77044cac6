//! Generated files in the eyes of the compiler and of clippy, which are run directly since that is quicker than cargo.

use std::fs;
use std::path::Path;
use std::process::Command;

use descant_generator::Config;
use tempfile::TempDir;

/// A folder with the runtime compiled in it.
struct Workshop(TempDir);

impl Workshop {
    fn new() -> Self {
        let workshop = Self(tempfile::tempdir().unwrap());
        let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../runtime/src/lib.rs");
        let said = workshop.compile(
            "rustc",
            &runtime,
            "--edition 2024 --crate-name descant_runtime --cap-lints allow",
        );
        assert_eq!(said, "");
        workshop
    }

    fn write(&self, name: &str, text: &str) -> std::path::PathBuf {
        let path = self.0.path().join(name);
        fs::write(&path, text).unwrap();
        path
    }

    fn generate(&self, grammar: &Path) {
        Config::new().out_dir(self.0.path()).try_build(grammar).unwrap();
    }

    /// Returns the messages.
    fn compile(&self, compiler: &str, source: &Path, options: &str) -> String {
        let output = Command::new(compiler)
            .args(["--crate-type", "lib", "--emit", "metadata", "--out-dir"])
            .args([self.0.path(), source, Path::new("-L"), self.0.path()])
            .args(options.split(' '))
            .env("OUT_DIR", self.0.path())
            .output()
            .unwrap();
        String::from_utf8(output.stderr).unwrap()
    }
}

#[test]
fn generated_code_draws_no_warning_without_std_in_either_edition() {
    let workshop = Workshop::new();
    let words = r#"
        use alloc::vec::Vec;
        context limit: usize;
        token Word = r"\w+";
        skip Comment = "/*" until("*/");
        precedence { nonassoc "<"; left "+"; }
        pub words -> Vec<&'src str> = gen* %% ",";
        gen -> &'src str = l:gen "+" gen => { l } | gen "<" r:gen => { r } | "if" ("(" | "[")? word:Word => { word.text.get(..limit).ok_or("short")? };
    "#;
    workshop.generate(&workshop.write("words.descant", words));
    workshop.generate(&workshop.write("lalr.descant", &format!("#![parser(lalr)] {words}")));
    workshop.generate(
        &workshop.write("guarded.descant", r#"#![bytes] pub s = &{ next.len() == 1 } b"\xFF" | "a"+;"#),
    );
    workshop.generate(&workshop.write("empty.descant", ""));
    workshop.generate(&Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars/outline.descant"));
    let modules = ["words", "lalr", "guarded", "empty", "outline"].map(|name| {
        let include = format!("descant_runtime::include_grammar!({name:?});");
        format!("/// Exported.\npub mod {name} {{ {include} }}\nmod unused_{name} {{ {include} }}\n")
    });
    let heading = "//! Strict.
        #![no_std]
        #![forbid(unsafe_code)]
        #![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms, unreachable_pub, unused)]
        #![deny(clippy::all, clippy::pedantic)]
        extern crate alloc;
    ";
    let source = workshop.write("strict.rs", &(heading.to_owned() + &modules.concat()));
    let has_clippy =
        Command::new("clippy-driver").arg("--version").output().is_ok_and(|output| output.status.success());
    for (compiler, edition) in [("rustc", 2021), (if has_clippy { "clippy-driver" } else { "rustc" }, 2024)] {
        let said =
            workshop.compile(compiler, &source, &format!("--edition {edition} --extern descant_runtime"));
        assert!(said.is_empty(), "{said}");
    }
}

#[test]
fn a_type_error_shows_its_file_and_line_in_the_grammar() {
    let workshop = Workshop::new();
    workshop.write("part.descant", "flag -> bool = \"f\" => {\n    let text = \"yes\";\n    text\n};");
    let main = "import \"part.descant\";\npub s -> u8 = \"a\" => { 'a' }\n| sized.with(flag_less);\nsized(n: u8) -> u8 = flag => { n };";
    workshop.generate(&workshop.write("main.descant", main));
    let source = workshop.write("wrong.rs", r#"mod g { descant_runtime::include_grammar!("main"); }"#);
    let said = workshop.compile("rustc", &source, "--edition 2024 --extern descant_runtime");
    for (code, place) in
        [("'a'", "main.descant:2"), ("flag_less", "main.descant:3"), ("text", "part.descant:3")]
    {
        assert!(said.lines().any(|line| line.contains(code) && line.ends_with(place)), "{place} in\n{said}");
    }
}
