//! Reads a grammar as it is written, imports included. Knows nothing of what names mean.

pub(crate) mod ast;
mod errors;
#[rustfmt::skip]
mod generated;
mod habits;
mod lexical;
mod load;
mod outline;
mod reader;
mod recovery;
mod semicolons;

pub(crate) use lexical::{Piece, pieces};
#[cfg(feature = "workbench")]
pub(crate) use load::decode_file;
pub(crate) use load::{Loader, Origin};

#[cfg(test)]
mod tests {
    use crate::project::Project;

    #[test]
    fn regenerating_the_reader_changes_nothing() {
        let mut project = Project::from_text("descant.descant", include_str!("descant.descant"));
        project.has_views = false;
        assert!(
            project.generate() == Some(include_str!("generated.rs").replace("\r\n", "\n")),
            "the reader is out of date; regenerate it with\n\n    cargo run -p descant-cli -- generate --no-views \
             generator/src/syntax/descant.descant -o generator/src/syntax/generated.rs\n"
        );
    }
}
