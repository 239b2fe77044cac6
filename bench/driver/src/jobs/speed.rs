//! The jobs that are measured in megabytes a second, and their targets.

use anyhow::{Result, ensure};

use super::{Bench, DESCANT, Job};
use crate::cargo::Profile;
use crate::inputs::Language::{self, C, Json, Lua, Mms, Sql, Toml};
use crate::inputs::{self, Input};
use crate::report::Table;
use crate::report::Target::{self, AtLeast};
use crate::timing;
use crate::worker::Side;

/// It picks its vector instructions when it is compiled, so it races only under the profile `native`.
const SONIC: &str = "sonic-rs";
const NO_TARGET: Target = Target::None;
const MEAN_JSON_SCAN: Target = AtLeast(1.2);
const WITH_ONE_ERROR: Target = AtLeast(1.0 / 3.0);

/// A language, what its workers call the job, and each peer with the ratio that Descant should reach.
struct Race(Language, &'static str, &'static [(&'static str, Target)]);

fn races_of(job: Job) -> &'static [Race] {
    match job {
        Job::Scan => {
            &[Race(Json, "scan", &[("logos", AtLeast(1.0))]), Race(Lua, "scan", &[("logos", AtLeast(1.8))])]
        }
        Job::Check => &[Race(Json, "check", &[("serde_json", AtLeast(1.0)), (SONIC, AtLeast(1.0))])],
        Job::Tree => &[
            Race(Json, "tree", &[("lelwel", AtLeast(2.0)), ("pest", NO_TARGET), (SONIC, AtLeast(1.0))]),
            Race(Lua, "tree", &[("lelwel", AtLeast(2.0)), ("tree-sitter", NO_TARGET)]),
            Race(Toml, "tree", &[("toml_edit", AtLeast(1.0))]),
        ],
        Job::Walk => &[
            Race(Json, "walk", &[("lelwel", AtLeast(1.5)), ("pest", NO_TARGET)]),
            Race(Lua, "walk", &[("lelwel", AtLeast(1.5))]),
        ],
        Job::Trivia => {
            &[Race(Json, "trivia", &[("lelwel", NO_TARGET)]), Race(Lua, "trivia", &[("lelwel", NO_TARGET)])]
        }
        Job::Values => &[Race(
            Json,
            "values",
            &[("by-hand", AtLeast(1.0)), ("lalrpop", AtLeast(1.5)), ("lalrpop-ascent", NO_TARGET)],
        )],
        Job::Lalr => &[Race(Json, "lalr", &[("lalrpop", AtLeast(1.3)), ("lalrpop-ascent", NO_TARGET)])],
        Job::Scanners => &[
            Race(Mms, "mms", &[("logos", AtLeast(1.0))]),
            Race(C, "c", &[("logos", AtLeast(1.0))]),
            Race(Sql, "sql", &[("logos", AtLeast(1.0))]),
        ],
        Job::First => &[
            Race(Json, "tree", &[("lelwel", NO_TARGET), ("pest", NO_TARGET)]),
            Race(Lua, "tree", &[("lelwel", NO_TARGET)]),
        ],
        _ => &[],
    }
}

pub(super) fn races(bench: &Bench, job: Job) -> Result<Table> {
    let mut table = Table::new(&["Input", "Peer", "Descant MB/s", "Peer MB/s", "Ratio"]);
    let time = if job == Job::First { timing::first } else { timing::warm };
    for &Race(language, task, peers) in races_of(job).iter().filter(|race| bench.includes(race.0)) {
        let takes_part =
            |peer| bench.includes_peer(peer) && (peer != SONIC || bench.profile == Profile::Native);
        let peers: Vec<_> = peers.iter().copied().filter(|peer| takes_part(peer.0)).collect();
        if peers.is_empty() {
            continue;
        }
        let names = std::iter::once(DESCANT).chain(peers.iter().map(|peer| peer.0));
        let sides = names.map(|name| bench.side(language, task, name)).collect::<Result<Vec<_>>>()?;
        if language == Json && job != Job::Scan {
            let damaged = inputs::damaged_json(bench.options.seed)?;
            let (lenient, strict): (Vec<_>, Vec<_>) = sides[1..].iter().partition(|side| side.name == SONIC);
            confirm_rejections(&sides[0], strict, &damaged)?;
            confirm_rejections(&sides[0], lenient, &inputs::without_disputed_json(&damaged)?)?;
        }
        let mut ratios = Vec::new();
        for input in &bench.inputs(language)? {
            let ours = sides[0].evidence(input)?;
            sides[1..].iter().try_for_each(|peer| ours.confirm(&peer.evidence(input)?, input))?;
            let timings =
                time(bench.options.rounds, &sides.iter().map(|side| (side, input)).collect::<Vec<_>>())?;
            for (&(peer, target), theirs) in peers.iter().zip(&timings[1..]) {
                let ratio = theirs.seconds / timings[0].seconds;
                table.row(
                    &[&input.name, peer, &timings[0].as_speed(input), &theirs.as_speed(input)],
                    ratio,
                    target,
                );
                ratios.push(ratio);
            }
        }
        if language == Json && job == Job::Scan {
            let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
            table.row(&["JSON, geometric mean", peers[0].0, "", ""], mean, MEAN_JSON_SCAN);
        }
    }
    Ok(table)
}

pub(super) fn errors(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(&["Input", "Tool", "Valid MB/s", "With errors MB/s", "Ratio"]);
    if !bench.includes(Lua) {
        return Ok(table);
    }
    let sides = [bench.side(Lua, "tree", DESCANT)?, bench.side(Lua, "tree", "lelwel")?];
    let (damaged, intact) = inputs::with_one_error(&bench.inputs(Lua)?[0], &sides[1], bench.options.seed)?;
    confirm_rejections(&sides[0], [&sides[1]], &damaged)?;
    sides[0].evidence(&intact)?.confirm(&sides[1].evidence(&intact)?, &intact)?;
    let runs: Vec<_> = sides.iter().flat_map(|side| [(side, &intact), (side, &damaged)]).collect();
    let timings = timing::warm(bench.options.rounds, &runs)?;
    for ((side, pair), target) in sides.iter().zip(timings.chunks(2)).zip([WITH_ONE_ERROR, NO_TARGET]) {
        let ratio = pair[1].megabytes_a_second(&damaged) / pair[0].megabytes_a_second(&intact);
        table.row(
            &["lua", side.name, &pair[0].as_speed(&intact), &pair[1].as_speed(&damaged)],
            ratio,
            target,
        );
    }
    table.note(format!("{} files, of {} bytes in all.", damaged.files.len(), damaged.bytes));
    Ok(table)
}

/// Requires that all sides reject the same files, and that there are some.
fn confirm_rejections<'a>(
    ours: &Side,
    peers: impl IntoIterator<Item = &'a Side>,
    input: &Input,
) -> Result<()> {
    let ours = ours.evidence(input)?;
    ensure!(ours.verdicts().any(|is_valid| !is_valid), "no file of {} is rejected", input.name);
    peers.into_iter().try_for_each(|peer| ours.confirm_facet("verdict", &peer.evidence(input)?, input))
}
