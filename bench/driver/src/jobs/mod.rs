//! The jobs, and the workers and inputs that they share.

mod builds;
mod memory;
mod speed;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::cargo::{self, Artifacts, Profile};
use crate::inputs::{self, Input, Language};
use crate::report::Table;
use crate::worker::Side;
use crate::{Options, spelling};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Job {
    /// The kind and the span of every token
    Scan,
    /// Whether the input is valid
    Check,
    /// A lossless tree, built and dropped
    Tree,
    /// A tree, and one walk over all its nodes and tokens
    Walk,
    /// The same, with the trivia
    Trivia,
    /// JSON as values of one Rust type, built and dropped
    Values,
    /// Whether the input is valid, by an LALR parser
    Lalr,
    /// The job `scan`, on languages that Descant is not tuned on
    Scanners,
    /// Trees of Lua files that have one error each
    Errors,
    /// The first tree in a fresh process
    First,
    /// The memory that trees hold, and the peak while they are built
    Memory,
    /// Trees of ten times the input
    Scaling,
    /// The size of generated code and of stripped release binaries
    Size,
    /// A cold debug build of the JSON example
    ColdBuild,
    /// Generating Lua's parser in a debug build script, beside compiling it
    Generate,
    /// From the grammar given by `--yacc` to an LALR parser's source
    Bison,
}

impl Job {
    pub(crate) fn depends_on_profile(self) -> bool {
        !matches!(self, Self::Memory | Self::Size | Self::ColdBuild | Self::Generate | Self::Bison)
    }
}

const DESCANT: &str = "descant";

/// A run under one profile. Workers are built and inputs are made when a job first asks for them.
pub(crate) struct Bench<'a> {
    options: &'a Options,
    profile: Profile,
    programs: RefCell<HashMap<String, PathBuf>>,
    inputs: RefCell<HashMap<String, Vec<Input>>>,
}

impl<'a> Bench<'a> {
    pub(crate) fn new(options: &'a Options, profile: Profile) -> Self {
        Self { options, profile, programs: RefCell::default(), inputs: RefCell::default() }
    }

    pub(crate) fn run(&self, job: Job) -> Result<Table> {
        match job {
            Job::Errors => speed::errors(self),
            Job::Memory => memory::trees(self),
            Job::Scaling => memory::scaling(self),
            Job::Size => builds::size(),
            Job::ColdBuild => builds::cold(self.options),
            Job::Generate => builds::generate(self.options),
            Job::Bison => builds::bison(self.options),
            _ => speed::races(self, job),
        }
    }

    fn includes(&self, language: Language) -> bool {
        self.options.language.is_empty() || self.options.language.contains(&language)
    }

    fn includes_peer(&self, peer: &str) -> bool {
        self.options.peer.is_empty() || self.options.peer.iter().any(|chosen| peer.starts_with(chosen))
    }

    fn side(&self, language: Language, job: &'static str, name: &'static str) -> Result<Side> {
        let package = package(language, name);
        Ok(Side { program: self.program(&package, &package.replace('/', "-"), self.profile)?, job, name })
    }

    /// A side that counts its allocations, which do not depend on the profile.
    fn counted_side(&self, language: Language, job: &'static str, name: &'static str) -> Result<Side> {
        let package = package(language, name);
        let binary = package.replace('/', "-") + "-counted";
        Ok(Side { program: self.program(&package, &binary, Profile::Release)?, job, name })
    }

    fn program(&self, package: &str, binary: &str, profile: Profile) -> Result<PathBuf> {
        if !self.programs.borrow().contains_key(binary) {
            let mut build = cargo::build(package);
            let artifacts = Artifacts::of(profile.apply(&mut build).args(["--bin", binary]))?;
            self.programs.borrow_mut().insert(binary.into(), artifacts.executable()?);
        }
        Ok(self.programs.borrow()[binary].clone())
    }

    fn inputs(&self, language: Language) -> Result<Vec<Input>> {
        let name = spelling(&language);
        if !self.inputs.borrow().contains_key(&name) {
            let inputs = match (language, self.options) {
                (Language::Json, Options { json: Some(folder), .. }) => inputs::json_files(folder)?,
                (Language::Lua, Options { lua: Some(folder), .. }) => {
                    vec![self.valid(language, "lelwel", &inputs::lua_files(folder)?)?]
                }
                (Language::Toml, Options { toml: Some(folder), .. }) => {
                    vec![self.valid(language, "toml_edit", &inputs::toml_files(folder)?)?]
                }
                _ => inputs::generated(language, self.options.seed)?,
            };
            self.inputs.borrow_mut().insert(name.clone(), inputs);
        }
        Ok(self.inputs.borrow()[&name].clone())
    }

    /// Leaves out what both parsers reject, such as other dialects.
    fn valid(&self, language: Language, peer: &'static str, all: &Input) -> Result<Input> {
        let ours = self.side(language, "check", DESCANT)?.evidence(all)?;
        ours.confirm_facet("verdict", &self.side(language, "tree", peer)?.evidence(all)?, all)?;
        let texts = all.texts()?.into_iter().zip(ours.verdicts());
        let valid: Vec<_> = texts.filter_map(|(text, is_valid)| is_valid.then_some(text)).collect();
        ensure!(!valid.is_empty(), "none of the files is valid {}", all.name);
        let input = Input::write(&all.name, &valid)?;
        eprintln!("{} of {} distinct files are valid: {} bytes", valid.len(), all.files.len(), input.bytes);
        Ok(input)
    }
}

/// The folder of the package that holds a side.
fn package(language: Language, side: &str) -> String {
    // These take long to compile, and most jobs do without them.
    if matches!(side, "sonic-rs" | "tree-sitter") {
        return format!("peers/{side}");
    }
    let owner = if side == DESCANT { "ours" } else { "peers" };
    match language {
        Language::Json | Language::Lua | Language::Toml => format!("{owner}/{}", spelling(&language)),
        Language::Mms | Language::C | Language::Sql => format!("{owner}/scanners"),
    }
}
