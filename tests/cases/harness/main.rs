//! Makes a test of each case in the folders beside this one.
//!
//! `cargo test -p descant-cases -- TEXT` runs the cases with `TEXT` in their paths. `DESCANT_BLESS=1` rewrites their
//! snapshots.

mod case;
mod codegen;
mod diagnostics;
mod import;
mod import_antlr;
mod imported;
mod interpreted;
mod repair;
mod trees;

use std::path::Path;
use std::process::ExitCode;

use descant_generator::__private::on_large_stack;
use libtest_mimic::{Arguments, Trial};

use crate::case::Case;

/// Asserts what must hold of a case whatever its snapshot says, and returns the text for the snapshot.
type Suite = fn(&Case) -> String;

const SUITES: &[(&str, Suite)] = &[
    ("codegen", codegen::run),
    ("diagnostics", diagnostics::run),
    ("import", import::run),
    ("import_antlr", import_antlr::run),
    ("repair", repair::run),
];

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut trials = Vec::new();
    for &(folder, suite) in SUITES {
        let cases = Case::all_under(root, folder);
        assert!(!cases.is_empty(), "`{folder}` has no cases");
        trials.extend(cases.into_iter().map(|case| {
            Trial::test(case.name.clone(), move || {
                Ok(case.compare_with_snapshot(&on_large_stack(|| suite(&case)))?)
            })
        }));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
