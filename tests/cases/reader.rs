//! The checked-in reader of grammars is what Descant generates today.

use descant_automata::project::Project;
use descant_generator::__private::{Views, generate};

#[test]
fn regenerating_the_reader_changes_nothing() {
    let mut project =
        Project::from_text("descant.descant", include_str!("../../grammar/src/syntax/descant.descant"));
    let checked_in = include_str!("../../grammar/src/syntax/generated.rs").replace("\r\n", "\n");
    assert!(
        generate(&mut project, Views::Without) == Some(checked_in),
        "the reader is out of date; regenerate it with\n\n    cargo run -p descant-cli -- generate --no-views \
         grammar/src/syntax/descant.descant -o grammar/src/syntax/generated.rs\n"
    );
}
