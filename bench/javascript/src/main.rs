//! Times the JavaScript example's tree beside oxc's, on all files under some folders.

use std::hint::black_box;
use std::path::PathBuf;
use std::{env, fs};

use cpu_time::ThreadTime;
use oxc_allocator::Allocator;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::SourceType;
use walkdir::WalkDir;

/// Each file's time is the best of so many.
const ROUNDS: usize = 31;
/// So many files are listed as the slowest. One that falls to the interpreter stands out among them.
const SLOWEST: usize = 5;

struct File {
    path: PathBuf,
    text: String,
    source_type: SourceType,
    /// Ours and oxc's.
    seconds: [f64; 2],
}

fn main() -> Result<(), String> {
    if env::args().len() < 2 {
        return Err("usage: javascript-bench FOLDER...".to_owned());
    }
    // One arena serves all files, as oxc advises.
    let mut arena = Allocator::default();
    for folder in env::args().skip(1) {
        let mut files = valid_files(&folder, &mut arena)?;
        for _ in 0..ROUNDS {
            time(&mut files, 0, |file| ours(&file.text));
            time(&mut files, 1, |file| oxc(&file.text, file.source_type, &mut arena));
        }
        report(&folder, files);
    }
    Ok(())
}

fn ours(text: &str) -> bool {
    black_box(javascript::syntax::tree_program(text)).errors().is_empty()
}

fn oxc(text: &str, source_type: SourceType, arena: &mut Allocator) -> bool {
    arena.reset();
    let options = ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
    black_box(Parser::new(arena, text, source_type).with_options(options).parse()).diagnostics.is_empty()
}

/// The files that oxc accepts, each as a script or else as a module. It is an error if we refuse one.
fn valid_files(folder: &str, arena: &mut Allocator) -> Result<Vec<File>, String> {
    let mut files = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let path = entry.map_err(|cause| cause.to_string())?.into_path();
        if !path.is_file() || !path.extension().is_some_and(|it| it == "js" || it == "mjs" || it == "cjs") {
            continue;
        }
        let text = fs::read_to_string(&path).map_err(|cause| format!("{}: {cause}", path.display()))?;
        let fitting = [SourceType::cjs(), SourceType::mjs()].into_iter().find(|&it| oxc(&text, it, arena));
        match fitting {
            None => eprintln!("left out, as oxc refuses it: {}", path.display()),
            Some(_) if !ours(&text) => return Err(format!("only oxc accepts {}", path.display())),
            Some(source_type) => files.push(File { path, text, source_type, seconds: [f64::INFINITY; 2] }),
        }
    }
    if files.is_empty() { Err(format!("{folder} holds no valid JavaScript")) } else { Ok(files) }
}

fn time(files: &mut [File], side: usize, mut parse: impl FnMut(&File) -> bool) {
    for file in files {
        let start = ThreadTime::now();
        black_box(parse(black_box(file)));
        file.seconds[side] = file.seconds[side].min(start.elapsed().as_secs_f64());
    }
}

fn report(folder: &str, mut files: Vec<File>) {
    let megabytes = files.iter().map(|file| file.text.len()).sum::<usize>() as f64 / 1e6;
    let [ours, oxc] = [0, 1].map(|side| megabytes / files.iter().map(|file| file.seconds[side]).sum::<f64>());
    println!("{folder}: {} files, {megabytes:.1} MB", files.len());
    println!("Descant {ours:.0} MB/s, oxc {oxc:.0} MB/s, ratio {:.2}; the lowest ratios:", ours / oxc);
    let ratio = |file: &File| file.seconds[1] / file.seconds[0];
    files.sort_by(|one, other| ratio(one).total_cmp(&ratio(other)));
    for file in files.iter().take(SLOWEST) {
        println!("  {:.2} on {} bytes: {}", ratio(file), file.text.len(), file.path.display());
    }
}
