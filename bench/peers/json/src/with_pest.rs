//! JSON trees with pest.

use harness::{Digest, Evidence, Side, consume};
use pest::Parser;
use pest::iterators::Pairs;

#[derive(pest_derive::Parser)]
#[grammar = "json.pest"]
struct Json;

pub(crate) const TREE: Side = Side { job: "tree", name: "pest", run: |text| consume(build(text)), evidence };
pub(crate) const WALK: Side = Side { job: "walk", run: build_and_walk, ..TREE };

fn build(text: &str) -> Option<Pairs<'_, Rule>> {
    Json::parse(Rule::document, text).ok()
}

fn build_and_walk(text: &str) {
    let (tree, mut digest) = (build(text), Digest::default());
    for pair in tree.clone().into_iter().flat_map(Pairs::flatten) {
        let span = pair.as_span();
        digest.add(pair.as_rule() as usize, span.start(), span.end());
    }
    consume((tree, digest));
}

fn evidence(text: &str, evidence: &mut Evidence) {
    let tree = build(text);
    evidence.verdict(tree.is_some());
    for pair in tree.into_iter().flat_map(Pairs::flatten) {
        if let kind @ (Rule::object | Rule::member | Rule::array) = pair.as_rule() {
            evidence.node(kind, pair.as_span().start()..pair.as_span().end());
        }
    }
}
