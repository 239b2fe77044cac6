//! Times the trees of the Python example beside ruff's.

mod nodes;

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use cpu_time::ThreadTime;
use python_outline::syntax::tree_file_input;

/// Smaller files are left out of the list of the slowest, since a parse has a fixed cost too.
const SMALL: usize = 2000;

/// Time the Python example beside ruff's parser
#[derive(Parser)]
struct Options {
    /// Folders that hold `.py` files; a `site-packages` inside one is passed over
    #[arg(required_unless_present = "nodes")]
    folders: Vec<PathBuf>,
    /// Each file's processor time is the best of so many
    #[arg(long, default_value_t = 21, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// List so many files with the most time for each byte
    #[arg(long, default_value_t = 5)]
    slowest: usize,
    /// Time nothing, and answer the questions of compare.py
    #[arg(long)]
    nodes: bool,
}

/// A parser's name, and whether it accepts a text. What it builds is dropped inside the call.
type Side = (&'static str, fn(&str) -> bool);

const SIDES: [Side; 2] = [
    ("tree_file_input", |text| black_box(tree_file_input(text)).errors().is_empty()),
    ("ruff's parse_module", |text| black_box(ruff_python_parser::parse_module(text)).is_ok()),
];

struct File {
    path: PathBuf,
    text: String,
    best: [Duration; SIDES.len()],
}

fn main() -> Result<(), String> {
    let options = Options::parse();
    if options.nodes {
        return nodes::serve().map_err(|cause| cause.to_string());
    }
    let mut files = valid_files(&options.folders);
    if files.is_empty() {
        return Err("these folders hold no valid Python file".to_owned());
    }
    // A side reads all files before its next round, so that no branch predictor learns one by heart.
    for _ in 0..options.rounds {
        for (side, (_, parse)) in SIDES.iter().enumerate() {
            for file in &mut files {
                let start = ThreadTime::now();
                black_box(parse(black_box(&file.text)));
                file.best[side] = file.best[side].min(start.elapsed());
            }
        }
    }
    print_speeds(&files);
    print_slowest(&files, options.slowest);
    Ok(())
}

/// The files in UTF-8 that all sides accept.
fn valid_files(folders: &[PathBuf]) -> Vec<File> {
    let walk = |folder| {
        let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
        entries.filter_entry(|entry| entry.depth() == 0 || entry.file_name() != "site-packages")
    };
    let paths = folders.iter().flat_map(walk).flatten().map(walkdir::DirEntry::into_path);
    paths
        .filter(|path| path.extension().is_some_and(|end| end == "py"))
        .filter_map(|path| {
            Some(File {
                text: std::fs::read_to_string(&path).ok()?,
                path,
                best: [Duration::MAX; SIDES.len()],
            })
        })
        .filter(|file| SIDES.iter().all(|(_, parse)| parse(&file.text)))
        .collect()
}

fn megabytes_a_second(bytes: usize, time: Duration) -> f64 {
    bytes as f64 / 1e6 / time.as_secs_f64()
}

fn print_speeds(files: &[File]) {
    let bytes = files.iter().map(|file| file.text.len()).sum();
    let speed = |side: usize| megabytes_a_second(bytes, files.iter().map(|file| file.best[side]).sum());
    println!("{} files, {bytes} bytes\n\n| Parser | MB/s | Ratio |\n|---|--:|--:|", files.len());
    for (side, (name, _)) in SIDES.iter().enumerate() {
        println!("| {name} | {:.0} | {:.2} |", speed(side), speed(side) / speed(SIDES.len() - 1));
    }
}

/// A file that generated code hands to the interpreter would stand out here.
fn print_slowest(files: &[File], count: usize) {
    let speed = |file: &File, side: usize| megabytes_a_second(file.text.len(), file.best[side]);
    let mut large: Vec<_> = files.iter().filter(|file| file.text.len() >= SMALL).collect();
    large.sort_by(|a, b| speed(a, 0).total_cmp(&speed(b, 0)));
    println!("\n| Slowest trees | MB/s | ruff |\n|---|--:|--:|");
    for file in large.into_iter().take(count) {
        println!("| {} | {:.0} | {:.0} |", file.path.display(), speed(file, 0), speed(file, SIDES.len() - 1));
    }
}
