//! Tells whether a file on disk has changed, without reading it.

use std::fs::Metadata;
use std::path::Path;
use std::time::SystemTime;

/// The time and the length of a file. `None` if there is no such file.
pub(crate) type Stamp = Option<(Option<SystemTime>, u64)>;

pub(crate) fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok().filter(Metadata::is_file)?;
    Some((metadata.modified().ok(), metadata.len()))
}
