//! Generated files in the eyes of the compiler and of clippy, which are run directly since that is quicker than cargo.

use std::collections::BTreeSet;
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

const WORDS: &str = r#"
    use alloc::vec::Vec;
    context limit: usize;
    token Word = r"\w+";
    skip Comment = "/*" until("*/");
    precedence { nonassoc "<"; left "+"; }
    pub words -> Vec<&'src str> = gen* %% ",";
    pub effects = "!" => { limit.checked_add(1).ok_or(0u8) } (a:Word b:Word)? outcome "?" => {};
    pub letters -> usize = all:letter* => { all.len() };
    letter = "A" | "B" | "C" | "D" | "E" | "F" | "G" | "H";
    outcome -> Result<u8, u8> = "ok" => { Ok(1) };
    gen -> &'src str = l:gen "+" gen => { l } | gen "<" r:gen => { r } | "if" ("(" | "[")? word:Word => { word.text.get(..limit).ok_or("short")? };
"#;

/// What careful crates forbid by name.
const FORBIDDEN: &str = "#![forbid(
    unsafe_code, missing_docs, missing_debug_implementations, missing_copy_implementations, unused_must_use,
    unused_results, trivial_casts, trivial_numeric_casts, elided_lifetimes_in_paths, non_ascii_idents, deprecated,
    unused_lifetimes, unused_extern_crates, rustdoc::broken_intra_doc_links, clippy::unwrap_used, clippy::expect_used,
    clippy::panic, clippy::panic_in_result_fn, clippy::todo, clippy::unimplemented, clippy::unreachable,
    clippy::indexing_slicing, clippy::string_slice, clippy::dbg_macro, clippy::print_stdout, clippy::print_stderr,
    clippy::exit, clippy::mem_forget, clippy::float_arithmetic, clippy::integer_division,
    clippy::undocumented_unsafe_blocks, clippy::std_instead_of_core, clippy::std_instead_of_alloc
)]";

/// Generates grammars of every kind, and returns the text of a crate that has each as a public and as an unused module.
fn modules_of_every_kind(workshop: &Workshop) -> String {
    workshop.generate(&workshop.write("words.descant", WORDS));
    workshop.generate(&workshop.write("lalr.descant", &format!("#![parser(lalr)] {WORDS}")));
    workshop.generate(
        &workshop.write("guarded.descant", r#"#![bytes] pub s = &{ next.len() == 1 } b"\xFF" | "a"+;"#),
    );
    workshop.generate(&workshop.write("empty.descant", ""));
    workshop.generate(&Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars/outline.descant"));
    let modules = ["words", "lalr", "guarded", "empty", "outline"].map(|name| {
        let include = format!("descant_runtime::include_grammar!({name:?});");
        format!("/// Exported.\npub mod {name} {{ {include} }}\nmod unused_{name} {{ {include} }}\n")
    });
    "extern crate alloc;\n".to_owned() + &modules.concat()
}

/// Clippy, if it is installed.
fn strictest_compiler() -> &'static str {
    let has_clippy =
        Command::new("clippy-driver").arg("--version").output().is_ok_and(|output| output.status.success());
    if has_clippy { "clippy-driver" } else { "rustc" }
}

#[test]
fn generated_code_draws_no_warning_without_std_in_either_edition() {
    let workshop = Workshop::new();
    let denied =
        "#![deny(warnings, rust_2018_idioms, single_use_lifetimes, unreachable_pub, unused_qualifications)]
        #![deny(clippy::all, clippy::pedantic, clippy::nursery, clippy::arithmetic_side_effects)]
        #![deny(clippy::as_conversions, clippy::allow_attributes_without_reason, clippy::shadow_unrelated)]";
    let modules = modules_of_every_kind(&workshop);
    let source =
        workshop.write("strict.rs", &format!("//! Strict.\n#![no_std] {denied} {FORBIDDEN} {modules}"));
    for (compiler, edition) in [("rustc", 2021), (strictest_compiler(), 2024)] {
        let said =
            workshop.compile(compiler, &source, &format!("--edition {edition} --extern descant_runtime"));
        assert!(said.is_empty(), "{said}");
    }
}

#[test]
fn a_crate_may_forbid_whole_groups_of_lints() {
    let workshop = Workshop::new();
    let groups =
        "#![forbid(warnings, unused, nonstandard_style, rust_2018_idioms, clippy::all, clippy::pedantic)]";
    let source = workshop.write("groups.rs", &format!("{groups} {}", modules_of_every_kind(&workshop)));
    let said = workshop.compile(strictest_compiler(), &source, "--edition 2024 --extern descant_runtime");
    assert!(said.is_empty(), "{said}");
}

#[test]
fn rustfmt_leaves_a_checked_in_module_alone_with_either_line_end() {
    let workshop = Workshop::new();
    workshop.generate(&workshop.write("words.descant", WORDS));
    let code = fs::read_to_string(workshop.0.path().join("words.rs")).unwrap();
    for code in [code.replace('\n', "\r\n"), code] {
        let (module, root) = (workshop.write("words.rs", &code), workshop.write("lib.rs", "mod  words;"));
        let options = ["--edition", "2024", "--config", "max_width=60,hard_tabs=true"];
        let output = Command::new("rustfmt").args(options).arg(&root).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(fs::read_to_string(root).unwrap().trim(), "mod words;");
        assert!(fs::read_to_string(module).unwrap() == code);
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

/// Each line that ends in `// wrong` has a mistake, and rustc must lead to those lines and to no others.
#[test]
fn every_error_in_a_grammars_rust_leads_to_its_line() {
    let padding = "1 + ".repeat(60);
    let mistakes = format!(
        r#"pub s -> u8
            = "a" => {{ 'a' }} // wrong
            | "b" flag // wrong
            | "c" => {{
                let fine = self::ONE;
                let text: u8 = "over
                    lines".len() as u8 + fine; let late: bool = 1; // wrong
                super::TWO == 2 // wrong
            }}
            | "d" => {{ let long: u8 = {padding} 1; let odd: char = long; {padding} 1 }} // wrong
            | "e" => {{ "1".parse::<u16>()? }} // wrong
            | "f" => {{ missing(); }} "g" => {{ 0 }} // wrong
            | "h" either:(flag | s) => {{ drop(either); 0 }}; // wrong
        flag -> Flag = "t" => {{ Flag }};"#
    );
    let names = r#"use crate::absent; // wrong
        context state: &mut Nowhere; // wrong
        pub s -> Vec<&Unknown> // wrong
            = "a" => { Vec::new() };"#;
    let workshop = Workshop::new();
    for (method, grammar) in [("ll", &*mistakes), ("lalr", &mistakes), ("ll", names), ("lalr", names)] {
        workshop.generate(&workshop.write("g.descant", &format!("#![parser({method})] {grammar}")));
        let source = r#"const TWO: u8 = 2; mod g { struct Flag; const ONE: u8 = 1; descant_runtime::include_grammar!("g"); }"#;
        let source = workshop.write("wrong.rs", source);
        let said = workshop.compile("rustc", &source, "--edition 2024 --extern descant_runtime");
        let marked = |error: &str| {
            let lines: Vec<&str> = error.lines().collect();
            let mark = lines.iter().position(|line| line.contains('^'))?;
            lines[mark - 1].rsplit_once("// g.descant:")?.1.parse::<usize>().ok()
        };
        let errors = said.split("error[").skip(1);
        let found: BTreeSet<usize> = errors
            .map(|error| marked(error).unwrap_or_else(|| panic!("{method}: no place in\n{error}")))
            .collect();
        let wrong = (1..).zip(grammar.lines()).filter(|(_, line)| line.ends_with("// wrong"));
        assert_eq!(found, wrong.map(|(number, _)| number).collect(), "{method}:\n{said}");
    }
}

#[test]
fn long_lines_are_broken_and_keep_their_meaning() {
    let texts = ["word ".repeat(200), " ".repeat(900), "é\t\u{A0}\n\"\\".repeat(150), "x".repeat(900)];
    let digest = |text: &str| text.bytes().fold(0u64, |sum, byte| sum.wrapping_mul(31) ^ u64::from(byte));
    let check = |literal: String, text: &str| {
        format!("const _: () = assert!(digest({literal}) == {});", digest(text))
    };
    let checks: String = texts
        .iter()
        .map(|text| check(format!("{text:?}"), text) + &check(format!("r#\"{text}\"#"), text))
        .collect();
    let (prose, solid, list) = (&texts[0], &texts[3], "1,".repeat(500));
    let grammar = format!(
        "//! {prose}
        /// {solid}
        #[describe(\"{prose}\")] token Long = \"{solid}\";
        /// {prose}
        pub s -> usize = Long => {{ {checks} /* {prose} {solid} */ vec![{list}].len() // {prose} {solid}
        }};"
    );
    let workshop = Workshop::new();
    workshop.generate(&workshop.write("long.descant", &grammar));
    crate::readability::assert_readable(&fs::read_to_string(workshop.0.path().join("long.rs")).unwrap());
    let source = r#"pub mod g { use super::digest; descant_runtime::include_grammar!("long"); }
        const fn digest(text: &str) -> u64 {
            let (mut sum, mut rest) = (0u64, text.as_bytes());
            while let [byte, after @ ..] = rest { (sum, rest) = (sum.wrapping_mul(31) ^ *byte as u64, after); }
            sum
        }"#;
    let options = "--edition 2024 --extern descant_runtime --allow dead_code --allow unused_imports";
    assert_eq!(workshop.compile("rustc", &workshop.write("long_lines.rs", source), options), "");
}
