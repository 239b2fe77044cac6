//! The worker for the scanners that Descant is not tuned on.

use harness::descant_scan;

mod mms {
    descant_runtime::include_grammar!("mms");
}

mod c {
    descant_runtime::include_grammar!("c");
}

mod sql {
    descant_runtime::include_grammar!("sql");
}

fn main() -> std::process::ExitCode {
    harness::serve(&[descant_scan!("mms", mms), descant_scan!("c", c), descant_scan!("sql", sql)])
}
