//! Writes files so that no reader ever sees half of one.

use std::path::Path;
use std::{fs, io, process};

/// Replaces the file in one step, unless it already holds `contents`; then it keeps its time, and nothing is rebuilt.
///
/// # Errors
/// If the file cannot be written. It is then as it was.
#[doc(hidden)]
pub fn write_if_changed(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe cannot be replaced.
        return fs::write(path, contents);
    } else if fs::read(path).is_ok_and(|old| old == contents) {
        return Ok(());
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut temporary = target.clone().into_os_string();
    temporary.push(format!(".{}.tmp", process::id()));
    let written = fs::write(&temporary, contents)
        .and_then(|()| {
            existing.map_or(Ok(()), |metadata| fs::set_permissions(&temporary, metadata.permissions()))
        })
        .and_then(|()| fs::rename(&temporary, &target));
    if written.is_err() {
        let _ = fs::remove_file(&temporary);
    }
    written
}
