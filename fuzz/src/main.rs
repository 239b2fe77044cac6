//! Damages sample files at random, and reports each result that panics, hangs or breaks a promise.
//!
//!     cargo run -- grammar --seconds 600 ../examples/*/src/*.descant

mod mutate;
mod targets;

use std::path::PathBuf;
use std::process::{self, ExitCode};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{fs, io, panic, thread};

use clap::Parser;
use descant_generator::__private::on_large_stack;
use fastrand::Rng;

const PATIENCE: Duration = Duration::from_secs(60);
const MOST_FINDINGS: usize = 10;

#[derive(Parser)]
struct Options {
    target: targets::Target,
    /// Files to start from
    #[arg(required = true)]
    samples: Vec<PathBuf>,
    #[arg(long, default_value_t = 600)]
    seconds: u64,
    /// The seed of the first input; each later one has the next
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

fn main() -> io::Result<ExitCode> {
    let options = Options::parse();
    let samples = options.samples.iter().map(fs::read).collect::<io::Result<Vec<_>>>()?;
    let findings = on_large_stack(|| fuzz(&options, &samples));
    Ok(if findings == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn fuzz(options: &Options, samples: &[Vec<u8>]) -> usize {
    let (announce, announced) = mpsc::channel();
    thread::spawn(move || watch(&announced));
    let (start, mut seed, mut accepted, mut findings) = (Instant::now(), options.seed, 0, 0);
    while start.elapsed().as_secs() < options.seconds && findings < MOST_FINDINGS {
        let random = &mut Rng::with_seed(seed);
        let mut input = mutate::mutant(samples, random);
        if matches!(options.target, targets::Target::Guards) {
            input = mutate::with_guards(&input, random);
        }
        let _ = announce.send((seed, input.clone()));
        match panic::catch_unwind(|| options.target.run(&input, &mut Rng::with_seed(seed))) {
            Ok(is_accepted) => accepted += u64::from(is_accepted),
            Err(_) => {
                keep(seed, &input);
                findings += 1;
            }
        }
        seed += 1;
    }
    println!("{} inputs, {accepted} accepted, {findings} findings", seed - options.seed);
    findings
}

/// Ends the process if one input takes too long.
fn watch(inputs: &Receiver<(u64, Vec<u8>)>) {
    let mut current = (0, Vec::new());
    loop {
        match inputs.recv_timeout(PATIENCE) {
            Ok(next) => current = next,
            Err(RecvTimeoutError::Disconnected) => return,
            Err(RecvTimeoutError::Timeout) => {
                eprintln!("no result after {PATIENCE:?}");
                keep(current.0, &current.1);
                process::exit(1);
            }
        }
    }
}

fn keep(seed: u64, input: &[u8]) {
    let path = std::env::temp_dir().join(format!("descant-fuzz-{}-{seed}", process::id()));
    match fs::write(&path, input) {
        Ok(()) => eprintln!("the input of seed {seed} is in {}", path.display()),
        Err(cause) => eprintln!("cannot keep the input of seed {seed}: {cause}"),
    }
}
