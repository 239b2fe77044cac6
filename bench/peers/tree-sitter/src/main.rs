//! Whole files of JSON and Lua with tree-sitter.

use std::cell::RefCell;
use std::thread::LocalKey;

use harness::{Side, consume};
use tree_sitter::{Language, Parser, Tree};

// A parser keeps its stacks and pools from one file to the next.
thread_local! {
    static JSON: RefCell<Parser> = parser(&tree_sitter_json::LANGUAGE.into());
    static LUA: RefCell<Parser> = parser(&tree_sitter_lua::LANGUAGE.into());
}

fn parser(language: &Language) -> RefCell<Parser> {
    let mut parser = Parser::new();
    parser.set_language(language).expect("the grammar is made for this version of tree-sitter");
    RefCell::new(parser)
}

fn parse(parser: &'static LocalKey<RefCell<Parser>>, text: &str) -> Tree {
    parser.with_borrow_mut(|parser| parser.parse(text, None)).expect("nothing cancels the parse")
}

macro_rules! tree {
    ($name:literal, $parser:ident) => {
        Side {
            job: "tree",
            name: $name,
            run: |text| consume(parse(&$parser, text)),
            evidence: |text, evidence| evidence.verdict(!parse(&$parser, text).root_node().has_error()),
        }
    };
}

fn main() -> std::process::ExitCode {
    harness::serve(&[tree!("tree-sitter-json", JSON), tree!("tree-sitter-lua", LUA)])
}
