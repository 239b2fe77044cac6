//! Prints the first line of its input, which names the columns, and the rows that meet a condition.

mod query;

mod syntax {
    descant_runtime::include_grammar!("filter");
}

use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> io::Result<ExitCode> {
    let Some(source) = std::env::args().nth(1) else {
        eprintln!("usage: filter CONDITION < TABLE");
        return Ok(ExitCode::from(2));
    };
    let mut lines = io::stdin().lines();
    let header = lines.next().transpose()?.unwrap_or_default();
    let columns: Vec<&str> = header.split_whitespace().collect();
    let condition = match syntax::parse_condition(&source, &columns) {
        Ok(condition) => condition,
        Err(errors) => {
            eprint!("{}", errors.render("condition", &source));
            return Ok(ExitCode::FAILURE);
        }
    };
    let mut out = io::stdout().lock();
    writeln!(out, "{header}")?;
    for line in lines {
        let line = line?;
        let row: Vec<f64> = line.split_whitespace().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        if condition.holds(&row) {
            writeln!(out, "{line}")?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
