//! Runs the Ivy program in a file.

use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs, io};

use descant_runtime::LineIndex;

const TROUBLE: u8 = 2;

fn main() -> ExitCode {
    let arguments: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    let [path] = &arguments[..] else {
        eprintln!("usage: ivy FILE");
        return ExitCode::from(TROUBLE);
    };
    let name = path.display().to_string();
    match fs::read_to_string(path) {
        Ok(source) => run(&name, &source),
        Err(cause) => {
            eprintln!("error: cannot read {name}: {cause}");
            ExitCode::from(TROUBLE)
        }
    }
}

fn run(name: &str, source: &str) -> ExitCode {
    let tree = ivy::syntax::tree_program(source);
    if !tree.errors().is_empty() {
        eprint!("{}", tree.errors().render(name, source));
        return ExitCode::FAILURE;
    }
    let Err(fault) = ivy::run(&tree, &mut io::stdout().lock()) else { return ExitCode::SUCCESS };
    let line = LineIndex::new(source).line(fault.span.start);
    eprintln!("{name}:{line}: error: {}", fault.message);
    ExitCode::FAILURE
}
