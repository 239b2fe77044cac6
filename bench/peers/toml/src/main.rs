//! TOML with `toml_edit`.

use harness::{Side, consume};
use toml_edit::Document;

/// `Document` borrows the text, as a tree does. `DocumentMut` would also copy its pieces.
const TREE: Side = Side {
    job: "tree",
    name: "toml_edit",
    run: |text| consume(Document::parse(text)),
    evidence: |text, evidence| evidence.verdict(Document::parse(text).is_ok()),
};

fn main() -> std::process::ExitCode {
    harness::serve(&[TREE])
}
