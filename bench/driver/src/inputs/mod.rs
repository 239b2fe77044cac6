//! What is parsed: the user's files, or generated ones.

mod damage;
mod templates;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
pub(crate) use damage::{damaged_json, with_one_error, without_disputed_json};
use templates::Generator;
use walkdir::WalkDir;

use crate::{cargo, spelling};

const GENERATED_BYTES: usize = 1_500_000;
const GENERATED_FILES: usize = 200;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Language {
    Json,
    Lua,
    Toml,
    Mms,
    C,
    Sql,
}

/// Files that are parsed one after another, and timed together.
#[derive(Clone)]
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) bytes: usize,
}

impl Input {
    /// Puts the texts in files of their own, which stay for use with a profiler.
    pub(crate) fn write(name: &str, texts: &[String]) -> Result<Self> {
        let folder = cargo::scratch(&format!("inputs/{name}"))?;
        let files: Vec<_> = (0..texts.len()).map(|number| folder.join(format!("{number:04}"))).collect();
        files.iter().zip(texts).try_for_each(|(path, text)| fs::write(path, text))?;
        Ok(Self { name: name.into(), files, bytes: texts.iter().map(String::len).sum() })
    }

    pub(crate) fn texts(&self) -> Result<Vec<String>> {
        self.files.iter().map(|path| read(path)).collect()
    }

    /// One valid file that holds all of this input, so many times.
    pub(crate) fn repeated(&self, language: Language, times: usize) -> Result<Self> {
        let texts = self.texts()?;
        let parts: Vec<&str> = texts.iter().map(String::as_str).collect::<Vec<_>>().repeat(times);
        let text = if language == Language::Json {
            format!("[{}]", parts.join(","))
        } else {
            format!("do\n{}\nend", parts.join("\nend\ndo\n"))
        };
        Self::write(&format!("{}-x{times}", self.name), &[text])
    }
}

pub(crate) fn generated(language: Language, seed: u64) -> Result<Vec<Input>> {
    let (mut generator, name) = (Generator::new(language, seed), spelling(&language));
    match language {
        Language::Json => ["numbers", "records", "messages"]
            .into_iter()
            .map(|shape| {
                Input::write(shape, &[format!("[{}]", generator.items(shape, GENERATED_BYTES).join(","))])
            })
            .collect(),
        Language::Lua | Language::Toml => {
            let file = |_| generator.items("item", GENERATED_BYTES / GENERATED_FILES).concat();
            Ok(vec![Input::write(&name, &(0..GENERATED_FILES).map(file).collect::<Vec<_>>())?])
        }
        _ => Ok(vec![Input::write(&name, &[generator.items("item", GENERATED_BYTES).concat()])?]),
    }
}

pub(crate) fn json_files(folder: &Path) -> Result<Vec<Input>> {
    let input = |path: PathBuf| {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Input { name, bytes: read(&path)?.len(), files: vec![path] })
    };
    find(folder, 1, &[".json"])?.into_iter().map(input).collect()
}

/// Each distinct text that is UTF-8, without what Lua's loader removes before it scans: a byte-order mark and a `#` line.
pub(crate) fn lua_files(folder: &Path) -> Result<Input> {
    distinct_texts("lua", &find(folder, usize::MAX, &[".lua"])?, |text| {
        let text = text.trim_start_matches('\u{feff}');
        &text[if text.starts_with('#') { text.find('\n').unwrap_or(text.len()) } else { 0 }..]
    })
}

pub(crate) fn toml_files(folder: &Path) -> Result<Input> {
    distinct_texts("toml", &find(folder, usize::MAX, &[".toml", "Cargo.lock"])?, |text| text)
}

/// One input of the `part` of each file that is UTF-8, without duplicates.
fn distinct_texts(name: &str, paths: &[PathBuf], part: fn(&str) -> &str) -> Result<Input> {
    let mut texts = BTreeSet::new();
    for path in paths {
        match read(path) {
            Ok(text) => drop(texts.insert(part(&text).to_owned())),
            Err(error) => eprintln!("left out: {error:#}"),
        }
    }
    Input::write(name, &Vec::from_iter(texts))
}

fn find(folder: &Path, depth: usize, endings: &[&str]) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in WalkDir::new(folder).max_depth(depth).sort_by_file_name() {
        let path = entry.with_context(|| format!("cannot list {}", folder.display()))?.into_path();
        if endings.iter().any(|ending| path.to_string_lossy().ends_with(ending)) && path.is_file() {
            paths.push(path);
        }
    }
    ensure!(!paths.is_empty(), "{} holds no file that ends in {}", folder.display(), endings.join(" or "));
    Ok(paths)
}

fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}
