//! JSON with `sonic-rs`.

use harness::{Side, consume, recognizer};
use serde::de::IgnoredAny;
use sonic_rs::{Value, from_str};

const CHECK: Side = recognizer!("check", "sonic-rs", |text| from_str::<IgnoredAny>(text).is_ok());

const TREE: Side = Side {
    job: "tree",
    name: "sonic-rs",
    run: |text| consume(from_str::<Value>(text)),
    evidence: |text, evidence| evidence.verdict(from_str::<Value>(text).is_ok()),
};

fn main() -> std::process::ExitCode {
    harness::serve(&[CHECK, TREE])
}
