//! Breaks real Lua files by one token each, and reports how many then get exactly one error, and how fast.

mod mutation;

#[allow(dead_code)]
mod lua {
    descant_runtime::include_grammar!("lua");
}

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Parser;
use descant_runtime::Event;
use mutation::{Change, Corpus, Mutant};

/// Each file's time is the best of so many.
const ROUNDS: usize = 7;
/// The repetitions in the smaller of the worst inputs.
const SMALL: usize = 20_000;

/// Measure error repair on real Lua
#[derive(Parser)]
struct Options {
    /// Folders that hold `.lua` files
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    /// The number of broken files
    #[arg(long, default_value_t = 5000)]
    count: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print the errors of the files that get at least so many
    #[arg(long, value_name = "N")]
    show: Option<usize>,
    /// Also time the worst inputs, at two sizes
    #[arg(long)]
    worst: bool,
}

fn main() -> Result<(), String> {
    let options = Options::parse();
    let corpus = Corpus::new(valid_files(&options.folders));
    if corpus.files.is_empty() {
        return Err("these folders hold no valid Lua file".to_owned());
    }
    let mut random = fastrand::Rng::with_seed(options.seed);
    let mutants = std::iter::repeat_with(|| corpus.mutate(&mut random));
    let broken: Vec<_> = mutants.filter(Mutant::is_broken).take(options.count).collect();
    if let Some(least) = options.show {
        for mutant in broken.iter().filter(|mutant| our_errors(&mutant.text) >= least) {
            let tree = lua::tree_chunk(mutant.text.as_bytes());
            println!("=== {}\n{}", mutant.summary, tree.errors().render(&mutant.original.name, &mutant.text));
        }
    }
    println!(
        "{} files, {} bytes\n",
        corpus.files.len(),
        corpus.files.iter().map(|file| file.text.len()).sum::<usize>()
    );
    print_shares(&broken);
    print_pairs(&corpus, &broken, &mut random);
    print_speed(&broken);
    if options.worst {
        print_growth();
    }
    Ok(())
}

/// The names and texts of the files that both parsers accept.
fn valid_files(folders: &[PathBuf]) -> impl Iterator<Item = (String, String)> {
    let entries =
        folders.iter().flat_map(|folder| walkdir::WalkDir::new(folder).sort_by_file_name()).flatten();
    entries
        .filter(|entry| {
            entry.file_type().is_file() && entry.path().extension().is_some_and(|end| end == "lua")
        })
        .filter_map(|entry| {
            Some((entry.path().display().to_string(), std::fs::read_to_string(entry.path()).ok()?))
        })
        .filter(|(_, text)| our_errors(text) == 0 && lelwel_errors(text) == 0)
}

fn our_errors(text: &str) -> usize {
    let tree = lua::tree_chunk(text.as_bytes());
    tree.errors().len() + tree.errors().omitted()
}

fn lelwel_errors(text: &str) -> usize {
    let mut errors = Vec::new();
    peers_lua::parser::Parser::new(text, &mut errors).parse(&mut errors);
    errors.len()
}

/// Whether the repaired tree has the nodes of the original, in their order and nesting.
fn is_restored(mutant: &Mutant<'_>) -> bool {
    let shape = |text: &str| -> Vec<_> {
        let tree = lua::tree_chunk(text.as_bytes());
        let steps = tree.walk().filter_map(|event| match event {
            Event::Enter(node) if !node.is_error() => Some(Some(node.kind())),
            Event::Leave(node) if !node.is_error() => Some(None),
            _ => None,
        });
        steps.collect()
    };
    shape(&mutant.text) == shape(&mutant.original.text)
}

fn print_shares(broken: &[Mutant<'_>]) {
    println!("| Change | Broken files | One error | Original nodes | lelwel: one error | lelwel: none |");
    println!("|---|--:|--:|--:|--:|--:|");
    for change in Change::ALL.map(Some).into_iter().chain([None]) {
        let group: Vec<_> =
            broken.iter().filter(|mutant| change.is_none_or(|change| change == mutant.change)).collect();
        let share = |holds: fn(&Mutant<'_>) -> bool| {
            100.0 * group.iter().filter(|mutant| holds(mutant)).count() as f64 / group.len() as f64
        };
        println!(
            "| {} | {} | {:.1}% | {:.1}% | {:.1}% | {:.1}% |",
            change.map_or("All".to_owned(), |change| format!("{change:?}")),
            group.len(),
            share(|mutant| our_errors(&mutant.text) == 1),
            share(is_restored),
            share(|mutant| lelwel_errors(&mutant.text) == 1),
            share(|mutant| lelwel_errors(&mutant.text) == 0),
        );
    }
}

/// A parser that gives up at the first error would top the shares above, but not this one.
fn print_pairs(corpus: &Corpus, broken: &[Mutant<'_>], random: &mut fastrand::Rng) {
    let twice_broken = broken.iter().filter_map(|first| {
        let second = Some(corpus.mutate_file(first.original, random)).filter(Mutant::is_broken)?;
        first.with(&second).or_else(|| second.with(first))
    });
    let texts: Vec<String> = twice_broken.collect();
    let [ours, lelwel] = [our_errors, lelwel_errors].map(|errors: fn(&str) -> usize| {
        100.0 * texts.iter().filter(|text| errors(text) == 2).count() as f64 / texts.len() as f64
    });
    println!("\ntwo errors for two mistakes, in {} files: {ours:.1}%, lelwel {lelwel:.1}%", texts.len());
}

/// Whole rounds alternate, so that neither side finds its own text in the branch predictor.
fn print_speed(broken: &[Mutant<'_>]) {
    let mut best = vec![[Duration::MAX; 2]; broken.len()];
    for side in [0, 1].repeat(ROUNDS) {
        for (mutant, best) in broken.iter().zip(&mut best) {
            // A fresh copy is in the cache, for both sides alike.
            let text = [&mutant.original.text, &mutant.text][side].clone();
            let start = Instant::now();
            drop(black_box(lua::tree_chunk(black_box(text.as_bytes()))));
            best[side] = best[side].min(start.elapsed());
        }
    }
    let megabytes = broken.iter().map(|mutant| mutant.text.len()).sum::<usize>() as f64 / 1e6;
    let [valid, repaired] =
        [0, 1].map(|side| megabytes / best.iter().map(|times| times[side]).sum::<Duration>().as_secs_f64());
    println!(
        "\ntree: {valid:.0} MB/s valid, {repaired:.0} MB/s with one error, ratio {:.2}",
        repaired / valid
    );
}

/// Times the worst inputs at two sizes. Linear time gives a factor of ten, or less where the search runs out of steps.
fn print_growth() {
    type Input = fn(usize) -> String;
    let inputs: [(&str, Input); 4] = [
        ("all errors", |count| "end ) x { = , 1 then ".repeat(count)),
        ("an error in each line", |count| "f(a b, c)\n".repeat(count)),
        ("errors in deep nesting", |count| {
            "do ".repeat(count) + &"x = = 1 ".repeat(count) + &"end ".repeat(count)
        }),
        ("unclosed at each level", |count| "if a then\n x = (1\n".repeat(count)),
    ];
    println!("\n| Input | MB | ms | ms at ten times the size |\n|---|--:|--:|--:|");
    for (name, input) in inputs {
        let [small, large] = [SMALL, 10 * SMALL].map(|count| {
            let text = input(count);
            let time = |_| {
                let start = cpu_time::ThreadTime::now();
                black_box(our_errors(&text));
                start.elapsed().as_millis()
            };
            (0..2).map(time).min().unwrap_or(0)
        });
        println!("| {name} | {:.1} | {small} | {large} |", input(SMALL).len() as f64 / 1e6);
    }
}
