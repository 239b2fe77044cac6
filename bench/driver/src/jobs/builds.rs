//! The jobs that measure tools rather than parsers: how long they take, and how much they write.

use std::fs;
use std::path::{self, Path};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::Options;
use crate::cargo::{self, Artifacts};
use crate::report::{Table, Target};
use crate::timing::{self, Timing};

const JSON_EXAMPLE: &str = "../examples/json";
const LELWEL_EXAMPLE: &str = "peers/lelwel-json";
/// Does what lelwel's example does. Descant's own example has a second parser too, for values.
const LELWEL_TWIN: &str = "ours/json-tree";
const FASTER: Target = Target::AtLeast(1.0);

/// Uses the generated Lua parser as a program would. Code that nothing calls is checked, but not compiled.
const LUA_PROGRAM: &str = r#"
mod lua { include!("lua.rs"); }
fn main() { println!("{}", lua::tree_chunk(std::hint::black_box(b"")).errors().is_empty()); }
"#;

fn duration_table(what: &str, peer: &str, timings: &[Timing]) -> Table {
    let mut table = Table::new(&["Input", "Beside", "Descant s", "Other s", "Ratio"]);
    let ratio = timings[1].seconds / timings[0].seconds;
    table.row(&[what, peer, &timings[0].as_duration(), &timings[1].as_duration()], ratio, FASTER);
    table
}

/// Builds with cargo's default release profile, beside the workers, whichever workspace the package is in.
fn release(package: &str) -> Result<Artifacts> {
    Artifacts::of(
        cargo::build(package).arg("--release").arg("--target-dir").arg(cargo::bench_folder().join("target")),
    )
}

pub(super) fn size() -> Result<Table> {
    let mut table = Table::new(&["What", "Peer", "Descant kB", "Peer kB", "Descant / peer"]);
    let mut row = |what, peer, sizes: [f64; 2]| {
        let [ours, theirs] = sizes.map(|bytes| format!("{:.0}", bytes / 1e3));
        table.row(&[what, peer, &ours, &theirs], sizes[0] / sizes[1], Target::None);
    };
    let source = |package, file| bytes(&release(package)?.out_dir(package)?.join(file));
    let binary = |package| {
        let stripped = cargo::scratch("stripped")?.join("program");
        cargo::output(Command::new("strip").arg("-o").arg(&stripped).arg(release(package)?.executable()?))?;
        bytes(&stripped)
    };
    row("JSON source", "lelwel", [source("ours/json", "tree.rs")?, source(LELWEL_EXAMPLE, "generated.rs")?]);
    row("Lua source", "lelwel", [source("ours/lua", "lua.rs")?, source("peers/lua", "generated.rs")?]);
    let lalrpop = source("peers/json", "check_table_driven.rs")?;
    row("JSON source, LALR", "lalrpop", [source("ours/json", "lalr.rs")?, lalrpop]);
    row("JSON, the same program", "lelwel + logos", [binary(LELWEL_TWIN)?, binary(LELWEL_EXAMPLE)?]);
    row("JSON example, with values", "lelwel + logos", [binary(JSON_EXAMPLE)?, binary(LELWEL_EXAMPLE)?]);
    row("Lua worker", "lelwel + logos", [binary("ours/lua")?, binary("peers/lua")?]);
    row("MMS, C and SQL worker", "logos", [binary("ours/scanners")?, binary("peers/scanners")?]);
    table.note("Descant's source includes the scanner. The peers' does not, since logos is a macro.");
    Ok(table)
}

fn bytes(path: &Path) -> Result<f64> {
    Ok(fs::metadata(path).with_context(|| format!("cannot read {}", path.display()))?.len() as f64)
}

pub(super) fn cold(options: &Options) -> Result<Table> {
    let mut packages = [JSON_EXAMPLE, LELWEL_EXAMPLE];
    for package in packages {
        // Downloads must not be timed.
        cargo::output(&mut cargo::command(package, "fetch"))?;
    }
    let timings = timing::interleave(options.build_rounds, &mut packages, |package| {
        let mut build = cargo::build(package);
        // Descant's workspace asks for less debug information, which a user's copy of the example would not.
        build.env("CARGO_PROFILE_DEV_DEBUG", "true").env("RUSTC_WRAPPER", "");
        // It also optimises the runtime, for the sake of its tests.
        build.args(["--config", "profile.dev.package.descant-runtime.opt-level=0"]);
        // Cargo compiles only local crates incrementally, which costs time. Here Descant is local, and lelwel is not.
        build.env("CARGO_INCREMENTAL", "0");
        timing::wall_clock(build.arg("--offline").arg("--target-dir").arg(cargo::scratch("cold")?))
    })?;
    cargo::scratch("cold")?;
    Ok(duration_table("JSON example", "lelwel + logos", &timings))
}

pub(super) fn generate(options: &Options) -> Result<Table> {
    const PACKAGE: &str = "ours/lua";
    let (artifacts, folder) =
        (Artifacts::of(cargo::build(PACKAGE).arg("--lib"))?, cargo::scratch("generate")?);
    let mut script = Command::new(artifacts.build_script(PACKAGE)?);
    script.current_dir(cargo::bench_folder().join(PACKAGE)).env("OUT_DIR", &folder);
    cargo::output(&mut script)?;

    fs::write(folder.join("main.rs"), LUA_PROGRAM)?;
    let runtime = artifacts.library("descant_runtime")?;
    let mut rustc = Command::new("rustc");
    rustc.current_dir(&folder).args(["main.rs", "--edition=2024", "--emit=obj", "-Cdebuginfo=2"]);
    rustc.arg(format!("--extern=descant_runtime={}", runtime.display()));
    rustc.arg("-L").arg(runtime.parent().context("a library lies in a folder")?);
    let timings = timing::interleave(options.build_rounds, &mut [script, rustc], timing::wall_clock)?;
    Ok(duration_table("Lua", "rustc, without linking", &timings))
}

pub(super) fn bison(options: &Options) -> Result<Table> {
    let Some(yacc) = &options.yacc else {
        let mut table = Table::new(&[]);
        table.note("Not measured: name a grammar with `--yacc FILE`.");
        return Ok(table);
    };
    let (yacc, program, folder) =
        (path::absolute(yacc)?, release("../cli")?.executable()?, cargo::scratch("bison")?);
    let descant = |arguments: &[&str]| {
        let mut command = Command::new(&program);
        command.current_dir(&folder).args(arguments);
        command
    };
    let bison = |arguments: &[&str]| {
        let mut command = Command::new("bison");
        command.current_dir(&folder).args(["-Wnone", "-o", "parser.c"]).args(arguments).arg(&yacc);
        command
    };
    fs::write(folder.join("imported.descant"), cargo::output(descant(&["import"]).arg(&yacc))?)?;

    let analysis =
        cargo::output(&mut descant(&["analyze", "imported.descant", "--parser=lalr", "--format=json"]))?;
    let ours = serde_json::from_str::<serde_json::Value>(&analysis)?["lr"]["lalr"]["states"].as_u64();
    let ours = ours.context("`descant analyze` reported no number of states")?;
    cargo::output(&mut bison(&["-Flr.keep-unreachable-state=true"]))?;
    let theirs = bison_states(&String::from_utf8_lossy(&fs::read(folder.join("parser.c"))?))?;
    // Only bison has a state after the end of input.
    ensure!(
        ours + 1 == theirs,
        "the automata differ: descant has {ours} states, and bison {theirs} less one"
    );

    let mut commands = [descant(&["generate", "imported.descant", "-o", "parser.rs"]), bison(&[])];
    let timings = timing::interleave(options.build_rounds, &mut commands, timing::wall_clock)?;
    let name = format!("{}, {ours} states", yacc.file_name().unwrap_or_default().display());
    Ok(duration_table(&name, "bison", &timings))
}

fn bison_states(parser: &str) -> Result<u64> {
    let count = parser.lines().find_map(|line| line.strip_prefix("#define YYNSTATES"));
    Ok(count
        .context("bison's output defines no YYNSTATES: use a grammar for its C skeleton")?
        .trim()
        .parse()?)
}
