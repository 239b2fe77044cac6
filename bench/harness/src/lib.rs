//! What both sides of every comparison share: how they are run, and what is done with their results.
//!
//! A worker is started as `WORKER JOB SIDE FILE...`, reads the files, and then answers requests, one a line. An empty
//! line ends each answer.
//!
//! | Request | Answer |
//! |---|---|
//! | `time N` | the nanoseconds of processor time that N passes over the files take |
//! | `evidence` | the results, as [`Evidence`] |
//! | `memory` | the bytes that the results hold, summed, and the highest peak; needs [`CountingAllocator`] |

mod evidence;
pub mod json;
mod sides;

use std::error::Error;
use std::hint::black_box;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{env, fs};

use cpu_time::ThreadTime;
pub use evidence::Evidence;
pub use peak_alloc::PeakAlloc as CountingAllocator;

/// One tool doing one job.
pub struct Side {
    pub job: &'static str,
    pub name: &'static str,
    /// What is measured.
    pub run: fn(&str),
    /// Does the same, and writes the result down.
    pub evidence: fn(&str, &mut Evidence),
}

/// A sum of kinds and spans, so that the optimiser has to compute all of them.
#[derive(Default)]
pub struct Digest(usize);

impl Digest {
    #[inline]
    pub fn add(&mut self, kind: usize, start: usize, end: usize) {
        self.0 = self.0.wrapping_add(kind ^ start).wrapping_add(end);
    }
}

static BYTES_WITH_RESULT: AtomicUsize = AtomicUsize::new(0);

/// Makes a result count as used, and notes the memory in use while it lives.
#[inline]
pub fn consume<T>(result: T) {
    black_box(&result);
    BYTES_WITH_RESULT.store(CountingAllocator.current_usage(), Relaxed);
    drop(result);
}

/// The `main` of a worker.
pub fn serve(sides: &[Side]) -> ExitCode {
    match answer_requests(sides) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn answer_requests(sides: &[Side]) -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let is_named = |side: &&Side| arguments.get(..2).is_some_and(|names| names == [side.job, side.name]);
    let side = sides.iter().find(is_named).ok_or_else(|| {
        let known: Vec<_> = sides.iter().map(|side| format!("{} {}", side.job, side.name)).collect();
        format!("expected JOB SIDE FILE..., with one of: {}", known.join(", "))
    })?;
    let read = |path: &std::ffi::OsString| {
        fs::read_to_string(path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))
    };
    let texts = arguments[2..].iter().map(read).collect::<Result<Vec<_>, _>>()?;
    // All workers take turns on one core, since cores can differ in speed.
    if let Some(core) = core_affinity::get_core_ids().and_then(|cores| cores.last().copied()) {
        core_affinity::set_for_current(core);
    }
    for request in io::stdin().lines() {
        let answer = match request?.split_whitespace().collect::<Vec<_>>()[..] {
            ["time", passes] => time(side, &texts, passes.parse()?),
            ["evidence"] => Evidence::gather(side, &texts),
            ["memory"] => memory(side, &texts),
            _ => return Err("expected `time N`, `evidence` or `memory`".into()),
        };
        writeln!(io::stdout(), "{answer}")?;
    }
    Ok(())
}

fn time(side: &Side, texts: &[String], passes: u32) -> String {
    let start = ThreadTime::now();
    for _ in 0..passes {
        for text in texts {
            (side.run)(black_box(text));
        }
    }
    format!("{}\n", start.elapsed().as_nanos())
}

fn memory(side: &Side, texts: &[String]) -> String {
    let (before, mut held) = (CountingAllocator.current_usage(), 0);
    CountingAllocator.reset_peak_usage();
    for text in texts {
        (side.run)(black_box(text));
        held += BYTES_WITH_RESULT.load(Relaxed) - before;
    }
    let peak = CountingAllocator.peak_usage() - before;
    format!("{held}\n{peak}\n")
}
