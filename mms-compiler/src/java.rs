//! Runs a jar with `java`, so that no file stays behind however the run ends.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::{Command, ExitStatus};

use tempfile::{NamedTempFile, TempPath};

use crate::jvm::{TEMPORARY_JAR_PROPERTY, TERMINAL_PROPERTY};

/// A jar that exists as long as this value.
pub(crate) enum TemporaryJar {
    /// It is in no folder, so the system frees it even if `mmsc` is killed. `path` leads to the open file.
    Unnamed { _file: std::fs::File, path: PathBuf },
    /// Where open files have no path. The program removes it when it starts, since a signal would skip our `drop`.
    Named(TempPath),
}

impl TemporaryJar {
    pub(crate) fn new(contents: &[u8]) -> io::Result<Self> {
        #[cfg(unix)]
        {
            let mut file = tempfile::tempfile()?;
            let descriptor = std::os::fd::AsRawFd::as_raw_fd(&file);
            // `self` is resolved here, for `java` would find its own files under it.
            let folder = std::fs::canonicalize("/proc/self").unwrap_or_default();
            let path = folder.join("fd").join(descriptor.to_string());
            if path.is_absolute() && path.exists() {
                file.write_all(contents)?;
                return Ok(Self::Unnamed { _file: file, path });
            }
        }
        let mut file = NamedTempFile::with_suffix(".jar")?;
        file.write_all(contents)?;
        Ok(Self::Named(file.into_temp_path()))
    }

    /// Runs it on the standard streams of this process.
    pub(crate) fn run(&self) -> io::Result<ExitStatus> {
        let mut java = Command::new("java");
        // A killed JVM would leave its file of performance counters.
        java.arg("-XX:-UsePerfData").arg(format!("-D{TERMINAL_PROPERTY}={}", io::stdout().is_terminal()));
        match self {
            Self::Unnamed { path, .. } => java.arg("-jar").arg(path),
            Self::Named(path) => java.arg(format!("-D{TEMPORARY_JAR_PROPERTY}=true")).arg("-jar").arg(path),
        };
        java.status()
    }
}
