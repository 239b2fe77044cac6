//! The memory of trees, and how it and the time grow with the input.

use anyhow::{Result, ensure};

use super::{Bench, DESCANT};
use crate::inputs::Language::{self, Json, Lua};
use crate::report::Table;
use crate::report::Target::{self, AtMost};
use crate::timing;

const TEN_TIMES_THE_INPUT: Target = AtMost(12.0);

/// A label, a job, a side, and the bytes that it may hold for each token or node. A walk uses the links to parents.
const TREES: [(&str, &str, &str, Target); 4] = [
    ("descant", "tree", DESCANT, AtMost(12.0)),
    ("descant, with links", "walk", DESCANT, AtMost(16.0)),
    ("lelwel", "tree", "lelwel", Target::None),
    ("pest", "tree", "pest", Target::None),
];

fn languages(bench: &Bench) -> impl Iterator<Item = Language> {
    [Json, Lua].into_iter().filter(|&language| bench.includes(language))
}

pub(super) fn trees(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(&["Input", "Tree", "Peak kB", "Held kB", "Tokens and nodes", "Bytes each"]);
    for language in languages(bench) {
        for input in &bench.inputs(language)? {
            let ours = bench.counted_side(language, "tree", DESCANT)?.evidence(input)?;
            // Each file has a root, which evidence leaves out.
            let elements = ours.facts("token").count() + ours.facts("node").count() + input.files.len();
            for (label, job, name, target) in
                TREES.into_iter().filter(|tree| language == Json || tree.2 != "pest")
            {
                let side = bench.counted_side(language, job, name)?;
                ours.confirm(&side.evidence(input)?, input)?;
                let memory = side.memory(input)?;
                let [peak, held] = [memory.peak, memory.held].map(|bytes| format!("{:.0}", bytes / 1e3));
                let cells = [&input.name, label, &peak, &held, &elements.to_string()];
                table.row(&cells, memory.held / elements as f64, target);
            }
        }
    }
    table.note(
        "Held bytes include spare capacity, and are summed over files. The peak is that of the largest file. \
         The count leaves out trivia, which lelwel stores and Descant finds again.",
    );
    Ok(table)
}

pub(super) fn scaling(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(&["Input", "Measure", "Once", "Ten times", "Ratio"]);
    for language in languages(bench) {
        let (side, counted) =
            (bench.side(language, "tree", DESCANT)?, bench.counted_side(language, "tree", DESCANT)?);
        for input in &bench.inputs(language)? {
            let (small, large) = (input.repeated(language, 1)?, input.repeated(language, 10)?);
            for repeated in [&small, &large] {
                let evidence = bench.side(language, "check", DESCANT)?.evidence(repeated)?;
                ensure!(evidence.verdicts().eq([true]), "{} is not valid", repeated.files[0].display());
            }
            let (rounds, runs) = (bench.options.rounds, [(&side, &small), (&side, &large)]);
            let (warm, first) = (timing::warm(rounds, &runs)?, timing::first(rounds, &runs)?);
            for (measure, timings) in [("time, warm (MB/s)", warm), ("time, first parse (MB/s)", first)] {
                let cells =
                    [&input.name, measure, &timings[0].as_speed(&small), &timings[1].as_speed(&large)];
                table.row(&cells, timings[1].seconds / timings[0].seconds, TEN_TIMES_THE_INPUT);
            }
            let peaks = [counted.memory(&small)?.peak, counted.memory(&large)?.peak];
            let [once, ten_times] = peaks.map(|bytes| format!("{:.0}", bytes / 1e3));
            table.row(
                &[&input.name, "peak memory (kB)", &once, &ten_times],
                peaks[1] / peaks[0],
                TEN_TIMES_THE_INPUT,
            );
        }
    }
    Ok(table)
}
