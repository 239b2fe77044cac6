//! Runs the `descant` binary as a user would, in one test binary to save link time.

mod docs;
mod fmt;
mod folder;
mod formats;
mod highlight;
mod languages;
mod lsp;
mod new;
mod usage;
mod workbench;
