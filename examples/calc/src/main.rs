//! A calculator with variables: reads a line, or more if it is incomplete, prints the value, and goes on after errors.

use std::collections::HashMap;
use std::f64::consts;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

mod syntax {
    descant_macros::grammar! {
        use std::collections::HashMap;
        use crate::{apply, finite};

        context variables: &HashMap<String, f64>;

        #[describe("a number")]
        token Number = r"[0-9]+(\.[0-9]*)?|\.[0-9]+" r"[eE][+-]?[0-9]+"?;
        #[describe("a name")]
        token Name = r"[\p{XID_Start}_]\p{XID_Continue}*";
        skip Space = r"\s+";

        precedence {
            left "+" "-";
            left "*" "/" "%";
            right negation;
            right "^";
        }

        // The caller assigns, since an action here would run even if the rest of the line had an error.
        pub line -> (&'src str, f64)
            = name:Name "=" value:expr => { (name.text, value) }
            | value:expr => { ("_", value) };

        #[describe("an expression")]
        expr -> f64
            = l:expr "+" r:expr => { finite(l + r)? }
            | l:expr "-" r:expr => { finite(l - r)? }
            | l:expr "*" r:expr => { finite(l * r)? }
            | l:expr "/" r:expr => { finite(l / r)? }
            | l:expr "%" r:expr => { finite(l % r)? }
            | l:expr "^" r:expr => { finite(l.powf(r))? }
            | #[prec(negation)] "-" e:expr => { -e }
            | "(" expr ")"
            | n:Number => { finite(n.parse()?)? }
            | f:Name "(" e:expr ")" => { apply(f.text, e)? }
            | n:Name => { *variables.get(n.text).ok_or_else(|| format!("`{n}` has no value; give it one with `{n} = 1`"))? };
    }
}

fn finite(value: f64) -> Result<f64, String> {
    if value.is_finite() { Ok(value) } else { Err("this has no finite value".to_owned()) }
}

fn apply(function: &str, argument: f64) -> Result<f64, String> {
    finite(match function {
        "abs" => argument.abs(),
        "cos" => argument.cos(),
        "ln" => argument.ln(),
        "sin" => argument.sin(),
        "sqrt" => argument.sqrt(),
        _ => return Err(format!("there is no function `{function}`, only abs, cos, ln, sin and sqrt")),
    })
}

fn main() -> io::Result<ExitCode> {
    let mut variables = HashMap::from([("pi".to_owned(), consts::PI), ("e".to_owned(), consts::E)]);
    let (is_interactive, mut out, mut status) = (io::stdin().is_terminal(), io::stdout(), ExitCode::SUCCESS);
    let (mut lines, mut input) = (io::stdin().lines(), String::new());
    loop {
        if is_interactive {
            write!(out, "{} ", if input.is_empty() { '>' } else { '|' })?;
            out.flush()?;
        }
        let line = lines.next().transpose()?;
        let addition = line.as_deref().filter(|line| !line.trim().is_empty());
        match addition {
            Some(line) if input.is_empty() => input += line,
            Some(line) => input = input + "\n" + line,
            None if line.is_none() && input.is_empty() => return Ok(status),
            None if input.is_empty() => continue,
            None => {}
        }
        match syntax::parse_line(&input, &variables) {
            Ok((name, value)) => {
                writeln!(out, "{value}")?;
                variables.insert(name.to_owned(), value);
            }
            // An empty line, or the end of input, gives up on it.
            Err(errors) if errors.is_incomplete() && addition.is_some() => continue,
            Err(errors) => {
                eprint!("{}", errors.render("input", &input));
                status = if is_interactive { status } else { ExitCode::FAILURE };
            }
        }
        input.clear();
    }
}
