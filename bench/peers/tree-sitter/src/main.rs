//! Whole files of Lua with tree-sitter.

use std::cell::RefCell;

use harness::{Side, consume};
use tree_sitter::{Parser, Tree};

thread_local! {
    /// It keeps its stacks and pools from one file to the next.
    static PARSER: RefCell<Parser> = {
        let mut parser = Parser::new();
        parser.set_language(&tree_sitter_lua::LANGUAGE.into()).expect("the versions fit");
        RefCell::new(parser)
    };
}

const TREE: Side = Side {
    job: "tree",
    name: "tree-sitter",
    run: |text| consume(parse(text)),
    evidence: |text, evidence| evidence.verdict(!parse(text).root_node().has_error()),
};

fn parse(text: &str) -> Tree {
    PARSER.with_borrow_mut(|parser| parser.parse(text, None)).expect("nothing cancels the parse")
}

fn main() -> std::process::ExitCode {
    harness::serve(&[TREE])
}
