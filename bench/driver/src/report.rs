//! Markdown tables, and the tally of targets.

use std::process::Command;
use std::{fs, thread};

use clap::ValueEnum;

use crate::cargo::{self, Profile};
use crate::jobs::Job;
use crate::spelling;

#[derive(Clone, Copy)]
pub(crate) enum Target {
    None,
    AtLeast(f64),
    AtMost(f64),
}

pub(crate) struct Table {
    headings: &'static [&'static str],
    rows: Vec<Row>,
    notes: Vec<String>,
}

struct Row {
    cells: Vec<String>,
    figure: f64,
    target: Target,
}

impl Row {
    /// The target, and whether it is met.
    fn judgement(&self) -> Option<(String, bool)> {
        match self.target {
            Target::None => None,
            Target::AtLeast(least) => Some((format!("≥ {least:.2}"), self.figure >= least)),
            Target::AtMost(most) => Some((format!("≤ {most:.2}"), self.figure <= most)),
        }
    }
}

impl Table {
    /// The first two columns name a row, and the last holds the figure that is judged.
    pub(crate) fn new(headings: &'static [&'static str]) -> Self {
        Self { headings, rows: Vec::new(), notes: Vec::new() }
    }

    pub(crate) fn row(&mut self, cells: &[&str], figure: f64, target: Target) {
        assert_eq!(cells.len() + 1, self.headings.len());
        self.rows.push(Row { cells: cells.iter().map(ToString::to_string).collect(), figure, target });
    }

    pub(crate) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    fn print(&self) {
        let mut lines: Vec<Vec<String>> = vec![self.headings.iter().map(ToString::to_string).collect()];
        let has_targets = self.rows.iter().any(|row| row.judgement().is_some());
        lines[0].extend(["Target", "Met"].map(String::from));
        for row in &self.rows {
            let judgement =
                row.judgement().map(|(target, is_met)| [target, if is_met { "yes" } else { "NO" }.into()]);
            let figure = format!("{:.2}", row.figure);
            lines.push(
                row.cells.iter().cloned().chain([figure]).chain(judgement.unwrap_or_default()).collect(),
            );
        }
        let columns = 0..self.headings.len() + if has_targets { 2 } else { 0 };
        let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).fold(3, usize::max);
        let widths: Vec<usize> = columns.map(width).collect();
        let rule =
            |(column, &width): (usize, &usize)| "-".repeat(width - 1) + if column < 2 { "-" } else { ":" };
        lines.insert(1, widths.iter().enumerate().map(rule).collect());
        for line in lines {
            for (column, (cell, width)) in line.iter().zip(&widths).enumerate() {
                if column < 2 { print!("| {cell:<width$} ") } else { print!("| {cell:>width$} ") }
            }
            println!("|");
        }
        println!();
    }
}

#[derive(Default)]
pub(crate) struct Report {
    met: usize,
    missed: Vec<String>,
    failed: Vec<String>,
}

impl Report {
    pub(crate) fn print(&mut self, job: Job, profile: Profile, table: &Table) {
        if table.rows.is_empty() && table.notes.is_empty() {
            return;
        }
        let title = print_heading(job, profile);
        if !table.rows.is_empty() {
            table.print();
        }
        for note in &table.notes {
            println!("{note}\n");
        }
        for row in &table.rows {
            match row.judgement() {
                Some((_, true)) => self.met += 1,
                Some((target, false)) => {
                    self.missed.push(format!(
                        "{title}, {}: {:.3}, not {target}",
                        row.cells[..2].join(", "),
                        row.figure
                    ));
                }
                None => {}
            }
        }
    }

    pub(crate) fn print_failure(&mut self, job: Job, profile: Profile, error: &anyhow::Error) {
        self.failed.push(print_heading(job, profile));
        println!("```text\nerror: {error:#}\n```\n");
    }

    pub(crate) fn print_summary(&self) {
        println!(
            "## Summary\n\n{} of {} measured targets are met.\n",
            self.met,
            self.met + self.missed.len()
        );
        for target in &self.missed {
            println!("- Missed: {target}");
        }
        for job in &self.failed {
            println!("- Failed to run: {job}");
        }
    }
}

fn print_heading(job: Job, profile: Profile) -> String {
    let title = if job.depends_on_profile() {
        format!("{} ({})", spelling(&job), spelling(&profile))
    } else {
        spelling(&job)
    };
    let help = job.to_possible_value().and_then(|value| value.get_help().map(ToString::to_string));
    println!("## {title}\n\n{}.\n", help.unwrap_or_default());
    title
}

pub(crate) fn print_machine() {
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let compiler = cargo::output(Command::new("rustc").arg("-V")).unwrap_or_default();
    println!("# Benchmarks\n\n{model}, {cores} cores, {}.", compiler.trim());
    println!(
        "Figures are from the best round. In parentheses is the spread: how much slower the median was.\n"
    );
}
