//! Runs the examples of the manual.
//!
//! A `descant` block is saved as `g.descant`, and must pass `check` unless a `console` block follows it. In a
//! `console` block, each `$` line is run and must print what stands under it. `DESCANT_BLESS=1` rewrites those
//! outputs. The MMS compiler tests its own page.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::folder::Folder;

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let manual = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    manual
        .chain([root.join("README.md")])
        .filter(|path| {
            path.extension().is_some_and(|extension| extension == "md") && !path.ends_with("mms.md")
        })
        .collect()
}

fn run_in_shell(folder: &Folder, command: &str) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_descant")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("{{ {command}; }} 2>&1")).env("PATH", path).current_dir(folder.path(""));
    String::from_utf8(shell.output().unwrap().stdout).unwrap().trim_end().to_owned()
}

/// The page, with the outputs that its commands have now.
fn with_current_outputs(page: &str) -> String {
    let mut folder = Folder::new("");
    let mut parts: Vec<String> = page.split("\n```").map(str::to_owned).collect();
    for index in (1..parts.len()).step_by(2) {
        if let Some(grammar) = parts[index].strip_prefix("descant\n") {
            folder = folder.with("g.descant", format!("{grammar}\n"));
            if !parts.get(index + 2).is_some_and(|next| next.starts_with("console\n")) {
                folder.run("check g.descant").success();
            }
        } else if parts[index].starts_with("console\n") {
            let commands = parts[index].lines().filter_map(|line| line.strip_prefix("$ "));
            let transcripts = commands.map(|command| {
                format!("\n$ {command}\n{}", run_in_shell(&folder, command)).trim_end().to_owned()
            });
            parts[index] = std::iter::once("console".to_owned()).chain(transcripts).collect();
        }
    }
    parts.join("\n```")
}

#[test]
#[cfg(unix)]
fn the_manual_shows_what_the_commands_print() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let current = with_current_outputs(&page);
        if env::var_os("DESCANT_BLESS").is_some_and(|value| value == "1") {
            fs::write(&path, current).unwrap();
        } else {
            let difference = page.lines().zip(current.lines()).find(|(shown, printed)| shown != printed);
            assert!(
                page == current,
                "{} differs at {difference:?}; if that is intended, run this test with DESCANT_BLESS=1",
                path.display()
            );
        }
    }
}
