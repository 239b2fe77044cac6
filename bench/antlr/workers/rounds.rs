//! The protocol of a worker. Each line of input names a file. The answer is the nanoseconds of processor time that its
//! tree takes, or `-` if the file is refused.

use std::hint::black_box;
use std::{fs, io};

use cpu_time::ThreadTime;

/// The first of the `parsers` that accepts a file counts, without the attempts before it.
pub fn serve(parsers: &[&dyn Fn(&str) -> bool]) -> io::Result<()> {
    for path in io::stdin().lines() {
        let text = fs::read_to_string(path?)?;
        let time = parsers.iter().find_map(|accepts| {
            let start = ThreadTime::now();
            accepts(black_box(&text)).then(|| start.elapsed().as_nanos())
        });
        match time {
            Some(nanoseconds) => println!("{nanoseconds}"),
            None => println!("-"),
        }
    }
    Ok(())
}
