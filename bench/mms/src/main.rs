//! Measures `mmsc` against its speed targets, and prints a Markdown table. It needs a JDK and GNU `time`.
//!
//! Each figure is of a whole process, and is the best of several rounds in which the rivals take turns.

mod twins;

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use tempfile::TempDir;

const ROUNDS: usize = 5;

/// Each program in `programs/`, what it does, and its input.
const PROGRAMS: [(&str, &str, &str); 3] = [
    ("Sieve", "sieve to 1,000,000, 300 times", "1000000 300"),
    ("Queens", "eight queens, 10,000 times", "10000"),
    ("Matrix", "product of 300 x 300 matrices, 50 times", "300 50"),
];

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Bench {
    mmsc: PathBuf,
    folder: TempDir,
}

struct Run {
    seconds: f64,
    megabytes: f64,
    output: Vec<u8>,
}

fn main() -> Result<()> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let bench = Bench { mmsc: build_mmsc(&here.join("../.."))?, folder: TempDir::new()? };
    println!("| Job | MMS | Against | Ratio | Target |\n|---|--:|--:|--:|--:|");
    for (name, job, input) in PROGRAMS {
        for file in [format!("{name}.mms"), format!("{name}.java")] {
            bench.write(&file, &fs::read_to_string(here.join("programs").join(&file))?)?;
        }
        bench.write("input", input)?;
        bench.run(&format!("mmsc build {name}.mms"))?;
        bench.run(&format!("javac {name}.java"))?;
        let [mms, java] = bench.race([&format!("java -jar {name}.jar"), &format!("java -cp . {name}")])?;
        same_output(name, &mms, &java)?;
        row(job, [mms.seconds, java.seconds], "s", "Java", 1.5);
    }
    compile_speed(&bench)
}

fn compile_speed(bench: &Bench) -> Result<()> {
    let twins = twins::twins(100_000);
    bench.write("Big.mms", &twins.mms)?;
    bench.write("Big.java", &twins.java)?;
    bench.write("Huge.mms", &twins::twins(1_000_000).mms)?;
    let [big, javac, huge] = bench.race(["mmsc build Big.mms", "javac Big.java", "mmsc build Huge.mms"])?;
    same_output("Big", &bench.run("java -jar Big.jar")?, &bench.run("java -cp . Big")?)?;
    row("compile 100,000 lines", [big.seconds, javac.seconds], "s", "javac", 0.2);
    row("compile 1,000,000 lines, time", [huge.seconds, big.seconds], "s", "100,000 lines", 12.0);
    row("compile 1,000,000 lines, memory", [huge.megabytes, big.megabytes], "MB", "100,000 lines", 12.0);
    Ok(())
}

fn build_mmsc(root: &Path) -> Result<PathBuf> {
    let arguments = ["build", "--release", "--package", "mms-compiler", "--target-dir", "target"];
    if !Command::new(env!("CARGO")).current_dir(root).args(arguments).status()?.success() {
        return Err("mmsc does not build".into());
    }
    Ok(root.join("target/release/mmsc"))
}

fn same_output(name: &str, mms: &Run, java: &Run) -> Result<()> {
    if mms.output == java.output {
        Ok(())
    } else {
        Err(format!("the twins {name} print different results").into())
    }
}

fn row(job: &str, [ours, theirs]: [f64; 2], unit: &str, rival: &str, most: f64) {
    let (ratio, digits) = (ours / theirs, if unit == "s" { 2 } else { 0 });
    let verdict = if ratio <= most { "" } else { ", missed" };
    let [ours, theirs] = [ours, theirs].map(|figure| format!("{figure:.digits$} {unit}"));
    println!("| {job} | {ours} | {rival}: {theirs} | {ratio:.2} | {most}{verdict} |");
}

impl Bench {
    fn write(&self, file: &str, contents: &str) -> Result<()> {
        Ok(fs::write(self.folder.path().join(file), contents)?)
    }

    /// The fastest run of each command.
    fn race<const N: usize>(&self, commands: [&str; N]) -> Result<[Run; N]> {
        let mut best = commands.map(|_| Run { seconds: f64::INFINITY, megabytes: 0.0, output: Vec::new() });
        for _ in 0..ROUNDS {
            for (command, best) in commands.iter().zip(&mut best) {
                let run = self.run(command)?;
                if run.seconds < best.seconds {
                    *best = run;
                }
            }
        }
        Ok(best)
    }

    fn run(&self, line: &str) -> Result<Run> {
        let words = line.split(' ').map(|word| if word == "mmsc" { &self.mmsc } else { Path::new(word) });
        let mut command = Command::new("time");
        command.args(["--format", "%M"]).args(words).current_dir(&self.folder);
        command.stdin(File::open(self.folder.path().join("input"))?);

        let start = Instant::now();
        let output = command.output().map_err(|error| format!("cannot start GNU `time`: {error}"))?;
        let seconds = start.elapsed().as_secs_f64();
        let report = String::from_utf8_lossy(&output.stderr);
        if !output.status.success() {
            return Err(format!("`{line}` failed: {report}").into());
        }
        let kibibytes: f64 = report.lines().last().unwrap_or_default().parse()?;
        Ok(Run { seconds, megabytes: kibibytes * 1024.0 / 1e6, output: output.stdout })
    }
}
