//! `descant completions`.

use std::io::Write;

use clap::CommandFactory;

use crate::status::Outcome;
use crate::{Arguments, files};

/// Print a script that completes this command in a shell
#[derive(clap::Args)]
pub(crate) struct Completions {
    /// The shell that is to read the script
    shell: clap_complete::Shell,
}

impl Completions {
    pub(crate) fn run(&self) -> Outcome {
        // The library panics if it cannot write, as it cannot to a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "descant", &mut script);
        files::print(|output| output.write_all(&script))
    }
}
