//! Lua with Descant.

use harness::{Side, descant_scan, descant_trees, recognizer};

mod lua {
    descant_runtime::include_grammar!("lua");
}

descant_trees!(lua::tree_chunk);

pub static SIDES: &[Side] = &[
    descant_scan!("scan", lua),
    recognizer!("check", "descant", |text: &str| lua::check_chunk(text.as_bytes()).is_ok()),
    TREE,
    WALK,
    TRIVIA,
];
