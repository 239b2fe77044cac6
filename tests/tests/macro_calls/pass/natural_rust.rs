//! What a Rust programmer would try without asking.
#![deny(warnings)]

mod words {
    descant_macros::grammar! {
        token Word = r"[a-z]+";

        pub pair -> (&str, Option<Lexeme<'_>>) = self:word "," other:Word? => { (self_, other) };
        word -> &str = word:Word => { word.text };
        pub measure -> fn(&str) -> usize = "#" => { str::len };
        pub bits -> [&str; 3 & 1] = word:word => { [word] };
        pub _ -> u8 = "_" => { 1 };
    }
}

fn main() {
    assert_eq!(words::parse_pair("a,"), Ok(("a", None)));
    assert_eq!(words::parse_bits("a"), Ok(["a"]));

    let tree = words::tree_pair("a,a");
    let leaves: std::collections::HashSet<_> = tree.walk().tokens().chain(tree.token_at(0)).collect();
    assert_eq!(leaves.len(), 3);
    assert_eq!(tree.walk().next(), Some(descant_runtime::Event::Enter(tree.root())));
    assert!(format!("{:?}", tree.walk()).starts_with(r#"[Enter(pair), Enter(word), Token("a")"#));
    assert_eq!(words::parse_measure("#").unwrap()("abc"), 3);
    assert_eq!((words::parse__("_"), words::tree__("_").root().kind()), (Ok(1), words::NodeKind::Underscore));
}
