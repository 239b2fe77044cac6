//! The checked-in reader of grammars is what Descant generates today.

use descant_generator::__private::{Views, generate};
use descant_reader::Project;

#[test]
fn regenerating_the_reader_changes_nothing() {
    let mut project =
        Project::from_text("descant.descant", include_str!("../../reader/src/syntax/descant.descant"));
    let checked_in = include_str!("../../reader/src/syntax/generated.rs").replace("\r\n", "\n");
    assert!(
        generate(&mut project, Views::Without) == Some(checked_in),
        "the reader is out of date; regenerate it with\n\n    cargo run -p descant-cli -- generate --no-views \
         reader/src/syntax/descant.descant -o reader/src/syntax/generated.rs\n"
    );
}
