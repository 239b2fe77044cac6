//! Interleaved rounds, and their best and spread.

use std::process::Command;
use std::time::Instant;

use anyhow::Result;

use crate::cargo;
use crate::inputs::Input;
use crate::worker::Side;

/// Long enough for the clock and for refilling caches, and short enough to fit between disturbances.
const SAMPLE_SECONDS: f64 = 0.02;

#[derive(Clone, Copy)]
pub(crate) struct Timing {
    /// The best round.
    pub(crate) seconds: f64,
    /// How much slower the median round was, as a share of the best.
    spread: f64,
}

impl Timing {
    fn of(mut samples: Vec<f64>) -> Self {
        samples.sort_by(f64::total_cmp);
        Self { seconds: samples[0], spread: samples[samples.len() / 2] / samples[0] - 1.0 }
    }

    pub(crate) fn megabytes_a_second(self, input: &Input) -> f64 {
        input.bytes as f64 / 1e6 / self.seconds
    }

    pub(crate) fn as_speed(self, input: &Input) -> String {
        format!("{:.0} ({:.0}%)", self.megabytes_a_second(input), self.spread * 100.0)
    }

    pub(crate) fn as_duration(self) -> String {
        format!("{:.3} ({:.0}%)", self.seconds, self.spread * 100.0)
    }
}

/// Samples each contestant once a round. Each round starts with the next one, so that none always follows another.
pub(crate) fn interleave<T>(
    rounds: u16,
    contestants: &mut [T],
    sample: impl Fn(&mut T) -> Result<f64>,
) -> Result<Vec<Timing>> {
    let mut samples = vec![Vec::new(); contestants.len()];
    for round in 0..usize::from(rounds) {
        for turn in 0..contestants.len() {
            let index = (round + turn) % contestants.len();
            samples[index].push(sample(&mut contestants[index])?);
        }
    }
    Ok(samples.into_iter().map(Timing::of).collect())
}

/// Times passes in processes that have made them before.
pub(crate) fn warm(rounds: u16, runs: &[(&Side, &Input)]) -> Result<Vec<Timing>> {
    let mut workers = Vec::new();
    for (side, input) in runs {
        let mut worker = side.start_warm(input)?;
        worker.time(1)?;
        #[expect(
            clippy::cast_possible_truncation,
            clippy::cast_sign_loss,
            reason = "a small, positive number"
        )]
        let passes = (SAMPLE_SECONDS / worker.time(1)?).ceil() as u32;
        workers.push((worker, passes));
    }
    interleave(rounds, &mut workers, |(worker, passes)| worker.time(*passes))
}

/// Times the first pass of new processes, once they have read their input.
pub(crate) fn first(rounds: u16, runs: &[(&Side, &Input)]) -> Result<Vec<Timing>> {
    interleave(rounds, &mut runs.to_vec(), |(side, input)| side.start_fresh(input)?.time(1))
}

/// The seconds that a program takes from start to end.
pub(crate) fn wall_clock(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    cargo::output(command)?;
    Ok(start.elapsed().as_secs_f64())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_contestant_gets_its_own_best_and_median() {
        let mut contestants = [vec![3.0, 2.0, 9.0], vec![5.0, 4.0, 4.0]];
        let timings = interleave(3, &mut contestants, |samples| Ok(samples.remove(0))).unwrap();
        let printed: Vec<_> = timings.into_iter().map(Timing::as_duration).collect();
        assert_eq!(printed, ["2.000 (50%)", "4.000 (0%)"]);
    }
}
