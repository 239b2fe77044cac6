//! Talks to a worker: a process in which one tool does one job on one input. The harness defines the requests.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::inputs::Input;
use crate::verify::Evidence;

/// One tool doing one job.
#[derive(Clone)]
pub(crate) struct Side {
    pub(crate) program: PathBuf,
    pub(crate) job: &'static str,
    pub(crate) name: &'static str,
}

impl Side {
    /// A process as any user would start it.
    pub(crate) fn start_fresh(&self, input: &Input) -> Result<Worker> {
        Worker::start(self.name, &mut self.command(input))
    }

    /// A process in which glibc keeps freed memory. By default, whether a pass pays for page faults again depends on
    /// the sizes of its blocks, which would hit the sides that allocate most.
    pub(crate) fn start_warm(&self, input: &Input) -> Result<Worker> {
        let tunables = "glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=4000000000";
        Worker::start(self.name, self.command(input).env("GLIBC_TUNABLES", tunables))
    }

    pub(crate) fn evidence(&self, input: &Input) -> Result<Evidence> {
        Ok(Evidence { side: self.name, lines: self.start_fresh(input)?.ask("evidence")? })
    }

    pub(crate) fn memory(&self, input: &Input) -> Result<Memory> {
        let answer = self.start_fresh(input)?.ask("memory")?;
        let (held, peak) = answer.trim().split_once('\n').context("expected two numbers")?;
        let memory = Memory { held: held.parse()?, peak: peak.parse()? };
        ensure!(memory.peak > 0.0, "{} counted no allocation", self.program.display());
        Ok(memory)
    }

    fn command(&self, input: &Input) -> Command {
        let mut command = Command::new(&self.program);
        command.args([self.job, self.name]).args(&input.files);
        command
    }
}

/// Bytes requested from the allocator.
pub(crate) struct Memory {
    /// By the results, summed over the files.
    pub(crate) held: f64,
    /// At most at one time.
    pub(crate) peak: f64,
}

pub(crate) struct Worker {
    name: &'static str,
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Worker {
    fn start(name: &'static str, command: &mut Command) -> Result<Self> {
        let process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process = process.with_context(|| format!("cannot start the worker for {name}"))?;
        let answers = BufReader::new(process.stdout.take().context("no pipe")?);
        Ok(Self { name, process, answers })
    }

    /// The seconds that one pass takes, averaged over so many. The worker reads the clock itself.
    pub(crate) fn time(&mut self, passes: u32) -> Result<f64> {
        let nanoseconds: f64 = self.ask(&format!("time {passes}"))?.trim().parse()?;
        Ok(nanoseconds.max(1.0) / 1e9 / f64::from(passes))
    }

    fn ask(&mut self, request: &str) -> Result<String> {
        let stopped = || format!("the worker for {} stopped", self.name);
        writeln!(self.process.stdin.as_mut().context("no pipe")?, "{request}").with_context(stopped)?;
        let mut answer = String::new();
        loop {
            let length = self.answers.read_line(&mut answer)?;
            ensure!(length > 0, stopped());
            if length == 1 {
                answer.pop();
                return Ok(answer);
            }
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it. A failure has been reported by `ask`.
        let _ = self.process.wait();
    }
}
