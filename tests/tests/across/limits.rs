//! Input that is very deep or very long. Nothing is timed: the inputs are so long that quadratic work would take hours.

use descant_runtime::__internal::{Dynamic, Interpreter, Recovery, Scanner};
use descant_runtime::{ErrorKind, Event, Language, Leaf, Node};

use crate::judges::pointer_tree;

mod nested {
    descant_macros::grammar! {
        token Text = r"[a-z]+";
        skip Space = " "+;
        precedence { left "+"; right "^"; }

        pub depth -> usize
            = "(" inner:depth ")" => { inner + 1 }
            | l:depth "+" r:depth => { l.max(r) }
            | l:depth "^" r:depth => { l.max(r) }
            | Text => { 0 };

        pub fat -> [u64; 1000] = "(" inner:fatter ")" => { inner[0] += 1; inner } | Text => { [0; 1000] };
        fatter -> [u64; 1000] = fat;

        pub gaps = nothing (Text nothing)*;
        nothing = ;
    }
}

mod shallow {
    descant_macros::grammar! {
        #![nesting_limit(3)]
        pub list -> usize = "(" items:list* ")" => { items.len() };
    }
}

pub(crate) fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

pub(crate) fn brackets(depth: usize) -> String {
    ["(".repeat(depth), "x".to_owned(), ")".repeat(depth)].concat()
}

#[test]
fn a_million_levels_are_parsed_walked_and_dropped() {
    on_a_small_stack(|| {
        let text = brackets(1_000_000);
        let tree = nested::tree_depth(&text);
        assert!(tree.errors().is_empty());
        assert_eq!(tree.walk().filter(|event| matches!(event, Event::Leave(_))).count(), 1_000_001);
        let innermost = tree.token_at(1_000_000).unwrap().parent();
        assert_eq!(std::iter::successors(Some(innermost), |node| node.parent()).count(), 1_000_001);
    });
}

#[test]
fn long_chains_of_operators_need_no_stack() {
    on_a_small_stack(|| {
        assert_eq!(nested::check_depth(&("x^".repeat(30_000) + "x")), Ok(()));
        let sum = "x+".repeat(30_000) + "x";
        assert_eq!(nested::parse_depth(&sum), Ok(0));
        let tree = nested::tree_depth(&sum);
        assert!(
            tree.walk().nodes().all(|node| node.children().next().unwrap().span().start == node.span().start)
        );
    });
}

#[test]
fn values_nest_up_to_a_limit_whatever_they_weigh() {
    on_a_small_stack(|| {
        assert_eq!(nested::parse_depth(&brackets(999)), Ok(999));
        assert_eq!(nested::parse_depth(&brackets(1000)).unwrap_err()[0].kind(), ErrorKind::Limit);
        assert_eq!(nested::parse_fat(&brackets(3)).unwrap()[0], 3);
        assert_eq!(nested::parse_fat(&brackets(999)).unwrap_err()[0].kind(), ErrorKind::Limit);
        assert_eq!(nested::parse_depth(&"(".repeat(2000)).unwrap_err()[0].kind(), ErrorKind::Syntax);
    });
}

#[test]
fn the_limit_can_be_set_and_counts_depth_alone() {
    assert_eq!(shallow::parse_list("((())(())(()))"), Ok(3));
    let errors = shallow::parse_list("(((())))").unwrap_err();
    assert_eq!((errors[0].kind(), errors[0].column()), (ErrorKind::Limit, 4));
    assert_eq!(shallow::check_list("(((())))"), Ok(()));
}

#[test]
fn tokens_around_the_longest_that_a_tree_stores_inline_keep_their_spans() {
    let words = [65_534, 65_535, 1, 65_536, 70_000].map(|length| "a".repeat(length));
    let text = words.join(" ");
    let tree = nested::tree_gaps(&text);
    assert!(tree.walk().tokens().map(Leaf::text).eq(words.iter().map(String::as_str)));
    pointer_tree::verify(&tree);
}

#[test]
fn what_is_built_before_an_error_is_kept_wherever_the_error_lies() {
    let words: Vec<String> =
        (0..80).map(|index| "a".repeat(if index % 30 == 1 { 70_000 } else { 1 })).collect();
    let sum = words.join("+");
    let by_tables = Dynamic(nested::Syntax.tables());
    for (offset, _) in sum.match_indices('+').step_by(7) {
        // One mistake; a likely edit that proves wrong; two mistakes; and a mistake past the bound on the stack.
        let deep = "(".repeat(5000);
        for (before, mistake, after) in
            [("", " ", ""), ("", "^+", ")"), ("", " ", "+"), (deep.as_str(), "++", "")]
        {
            let text = [before, &sum[..offset], mistake, &sum[offset + 1..], after].concat();
            let input = Scanner::new(by_tables, text.as_bytes());
            let interpreted = Interpreter::new(0, Recovery::Best).tree(&input);
            let tree = nested::tree_depth(&text);
            assert!(!tree.errors().is_empty() && tree.errors() == interpreted.errors());
            assert!(tree.walk().nodes().map(Node::span).eq(interpreted.walk().nodes().map(Node::span)));
            assert!(tree.walk().tokens().map(Leaf::span).eq(interpreted.walk().tokens().map(Leaf::span)));
        }
    }
}

#[test]
fn a_tree_can_be_sent_and_first_entered_by_several_threads_at_once() {
    let text = brackets(2000);
    let tree = std::thread::scope(|scope| scope.spawn(|| nested::tree_depth(&text)).join().unwrap());
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                assert_eq!(tree.walk().nodes().filter_map(Node::parent).count(), 2000);
            });
        }
    });
}

mod far_sighted {
    descant_macros::grammar! {
        token Long = r"a+b|(xy)+z|e+!";
        token Raw = "r" hashes:"#"* "'" until("'" hashes);
        pub all = (Long | Raw | "a" | "x" | "y" | one | two)*;
        one = "-" "a";
        two = "-" "x";
    }
}

#[test]
fn scanning_is_linear_though_every_token_looks_to_the_end() {
    const LENGTH: usize = 200_000;
    assert_eq!(far_sighted::tokens(&"a".repeat(LENGTH)).count(), LENGTH);
    assert_eq!(far_sighted::tokens(&"xy".repeat(LENGTH / 2)).with_trivia().count(), LENGTH);
    assert_eq!(far_sighted::tokens(&"e".repeat(LENGTH)).count(), 1);
    assert_eq!(far_sighted::check_all(&format!("x-{}", "a".repeat(LENGTH))), Ok(()));
    let almost = "#".repeat(LENGTH / 2);
    assert_eq!(far_sighted::tokens(&format!("r#{almost}'{}'#{almost}", "'#".repeat(LENGTH / 4))).count(), 1);
}
