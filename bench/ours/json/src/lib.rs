//! JSON with Descant.

use harness::{Side, descant_scan, descant_trees, evaluator, recognizer};

mod tree {
    descant_runtime::include_grammar!("tree");
}

mod lalr {
    descant_runtime::include_grammar!("lalr");
}

mod values {
    descant_runtime::include_grammar!("values");
}

descant_trees!(tree::tree_document);

pub static SIDES: &[Side] = &[
    descant_scan!("scan", tree),
    recognizer!("check", "descant", |text| tree::check_document(text).is_ok()),
    recognizer!("lalr", "descant", |text| lalr::check_document(text).is_ok()),
    TREE,
    WALK,
    TRIVIA,
    evaluator!("descant", |text| values::parse_value(text).ok()),
];
