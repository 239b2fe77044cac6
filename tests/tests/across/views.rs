//! Typed views pick the right children, with either parsing method and whatever the names.

use descant_runtime::{Flow, View};

mod names {
    descant_runtime::include_grammar!("view_names");
}

mod ll {
    descant_runtime::include_grammar!("views");
}

mod greedy {
    descant_macros::grammar! {
        token Name = r"[a-z]";
        #[greedy]
        pub eager = (() | one:Name) two:Name? rest:Name*;
    }
}

mod lr {
    descant_macros::grammar! {
        #![parser(lalr)]
        import "grammars/views.descant";

        // Inline rules that are left recursive through each other.
        pub zigzag = zig;
        #[inline]
        zig = zag up:Name | "0";
        #[inline]
        zag = zig down:Name;
    }
}

/// The texts of an accessor's result, separated by spaces.
fn texts<'t, V: View<'t>>(views: impl IntoIterator<Item = V>) -> String {
    let text = |view: V| String::from_utf8_lossy(view.into_child().text().as_ref()).into_owned();
    views.into_iter().map(text).collect::<Vec<_>>().join(" ")
}

/// Parses `$text` with both methods, and compares the texts of each accessor of the root.
macro_rules! assert_fields {
    ($tree:ident, $root:ident, $text:expr, { $($accessor:ident: $expected:expr),* }) => {
        assert_fields!(ll, $tree, $root, $text, { $($accessor: $expected),* });
        assert_fields!(lr, $tree, $root, $text, { $($accessor: $expected),* });
    };
    ($method:ident, $tree:ident, $root:ident, $text:expr, { $($accessor:ident: $expected:expr),* }) => {{
        let tree = $method::$tree($text);
        let root = $method::ast::$root(&tree).unwrap();
        $(assert_eq!(texts(root.$accessor()), $expected, "{} of {tree:?}", stringify!($accessor));)*
    }};
}

#[test]
fn optional_children_of_one_kind_are_told_apart() {
    assert_fields!(tree_slice, slice, "[a:b+1:2]", { from: "a", to: "b+1", step: "2", colons: ": :" });
    assert_fields!(tree_slice, slice, "[a:]", { from: "a", to: "", step: "" });
    assert_fields!(tree_slice, slice, "[:b]", { from: "", to: "b", step: "" });
    assert_fields!(tree_slice, slice, "[::c]", { from: "", to: "", step: "c", r_bracket: "]" });
}

#[test]
fn left_recursive_alternatives_share_a_node() {
    use ll::ast::{BinaryOperator, Expr};
    let tree = ll::tree_slice("[a - 2 * (b) + c:]");
    let Some(Expr::Binary(sum)) = ll::ast::slice(&tree).unwrap().from() else { panic!("{tree:?}") };
    assert!(matches!(sum.operator(), Some(BinaryOperator::Plus(_))));
    assert!(matches!(sum.right(), Some(Expr::Name(name)) if name.text() == "c"));
    let Some(Expr::Binary(difference)) = sum.left() else { panic!("{tree:?}") };
    assert_eq!([texts(difference.left()), texts(difference.right())], ["a", "2 * (b)"]);
    assert_eq!(difference.parent(), Some(*sum));
}

#[test]
fn instances_of_a_template_are_told_apart() {
    assert_fields!(tree_call, call, "f<a>(1)", { names: "<a>", numbers: "(1)" });
    assert_fields!(tree_call, call, "f()", { names: "", numbers: "()" });
    assert_fields!(tree_call, call, "f<>", { names: "<>", numbers: "" });
    for (text, first, second) in [("<a", "a", ""), (">a", "", "a"), (">1", "1", "")] {
        let tree = ll::tree_flipped(text);
        let either = ll::ast::flipped(&tree).unwrap().either().unwrap();
        assert_eq!(either.kind(), ll::NodeKind::Either);
        assert_eq!([texts(either.first()), texts(either.second())], [first, second]);
    }
    let tree = ll::tree_call("f(1, 2, 3,)");
    assert_eq!(texts(ll::ast::call(&tree).unwrap().numbers().unwrap().items().rev()), "3 2 1");
}

#[test]
fn labels_show_through_recursive_inline_rules() {
    assert_fields!(tree_nest, nest, "([[(. a b c d", { round: "a d", square: "b c" });
    assert_fields!(tree_chain, chain, "a b c d e", { odd: "a c e", even: "b d" });
    assert_fields!(tree_sum, sum, "1 + 2 + 3", { first: "1", later: "2 3" });
    assert_fields!(lr, tree_zigzag, zigzag, "0 a b c d", { down: "a c", up: "b d" });
}

#[test]
fn long_recursions_are_matched_without_a_stack() {
    let count = 10_000;
    let text = "a b ".repeat(count);
    assert_eq!(ll::ast::chain(&ll::tree_chain(&text)).unwrap().even().count(), count);
    let text = "([".repeat(count) + "." + &" a b".repeat(count);
    let tree = ll::tree_nest(&text);
    assert_eq!(texts(ll::ast::nest(&tree).unwrap().round()), vec!["b"; count].join(" "));
}

#[test]
fn greedy_rules_give_children_to_the_earliest_label() {
    assert_fields!(greedy, tree_eager, eager, "a", { one: "a", two: "", rest: "" });
    assert_fields!(greedy, tree_eager, eager, "abcd", { one: "a", two: "b", rest: "c d" });
}

#[test]
fn a_label_leaves_out_punctuation_and_separators() {
    assert_fields!(tree_wrapped, wrapped, "(a) b 1; c, 2", {
        inner: "a", l_paren: "(", name: "b", items: "1 c 2", separator: "; ,"
    });
}

#[test]
fn rules_that_make_nodes_have_enums_too() {
    use ll::ast::{AnyStatement, AtomChoice};
    let tree = ll::tree_atom("nil");
    assert!(matches!(ll::ast::atom(&tree).unwrap().choice(), Some(AtomChoice::KwNil(_))));
    assert_eq!(ll::ast::statement(&tree), None);
    let tree = ll::tree_statement("del a b");
    let Some(AnyStatement::Removal(removal)) = ll::ast::statement(&tree) else { panic!("{tree:?}") };
    assert_eq!(texts(removal.names()), "a b");
}

#[test]
fn skipped_and_missing_tokens_shift_nothing() {
    assert_fields!(tree_slice, slice, "[ ? : b : c ]", { to: "b", step: "c" });
    assert_fields!(tree_slice, slice, "? [ a : : c", { from: "a", to: "", step: "c" });
    let tree = ll::tree_slice("[a + ? b : c : d");
    let slice = ll::ast::slice(&tree).unwrap();
    let Some(ll::ast::Expr::Binary(sum)) = slice.from() else { panic!("{tree:?}") };
    assert_eq!(texts(sum.right()), "b");
    assert!(slice.r_bracket().unwrap().is_missing());
}

/// On every short input, right or wrong, the accessors share out the children with none left and none twice.
#[test]
fn each_child_has_exactly_one_accessor() {
    let tokens = ["[", "]", ":", "a", "+", "?"];
    for code in 0..tokens.len().pow(4) {
        let text = [0, 1, 2, 3].map(|digit| tokens[code / tokens.len().pow(digit) % tokens.len()]).join(" ");
        let tree = ll::tree_slice(&text);
        let slice = ll::ast::slice(&tree).unwrap();
        let operands = [slice.from(), slice.to(), slice.step()].into_iter().flatten().map(View::into_child);
        let marks = slice.l_bracket().into_iter().chain(slice.colons()).chain(slice.r_bracket());
        let picked: Vec<_> = operands.chain(marks.map(View::into_child)).collect();
        for child in slice.children() {
            let expected = usize::from(child.cast::<ll::ast::Error<'_>>().is_none());
            assert_eq!(picked.iter().filter(|&&other| other == child).count(), expected, "{tree:?}");
        }
    }
}

/// Writes down what it is told, and answers each group with `flow`.
struct Log {
    flow: Flow,
    entries: String,
}

impl<'t> ll::ast::Visitor<'t> for Log {
    fn enter_group(&mut self, _: ll::ast::Group<'t>) -> Flow {
        self.entries.push('<');
        self.flow
    }

    fn leave_group(&mut self, _: ll::ast::Group<'t>) {
        self.entries.push('>');
    }

    fn token(&mut self, token: ll::ast::Leaf<'t>) {
        self.entries.push_str(token.text());
    }
}

fn log(node: ll::ast::Node<'_>, flow: Flow) -> String {
    let mut log = Log { flow, entries: String::new() };
    ll::ast::Visitor::visit(&mut log, node);
    log.entries
}

#[test]
fn a_visitor_can_skip_and_stop() {
    let tree = ll::tree_slice("[((a)) + b : c]");
    assert_eq!(log(tree.root(), Flow::Continue), "[<(<(a)>)>+b:c]");
    assert_eq!(log(tree.root(), Flow::SkipChildren), "[<>+b:c]");
    assert_eq!(log(tree.root(), Flow::Stop), "[<");
    let group = tree.walk().nodes().find(|node| node.kind() == ll::NodeKind::Group).unwrap();
    assert_eq!(log(group, Flow::Continue), "<(<(a)>)>");
}

#[test]
fn a_visitor_does_not_recurse() {
    let depth = 100_000;
    let text = format!("[{}a{}:]", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(log(ll::tree_slice(&text).root(), Flow::Continue).matches('>').count(), depth);
}

#[test]
fn keywords_and_colliding_names_work() {
    use names::ast::{self, Choice};

    struct Count(usize);
    impl<'t> ast::Visitor2<'t> for Count {
        fn enter_error(&mut self, _: ast::Error<'t>) -> ast::Flow2 {
            self.0 += 1;
            Flow::Continue
        }
    }

    let tree = names::tree_self("nlfvOTtSewWksabrmRT");
    let root: ast::Self_<'_> = ast::self_(&tree).unwrap();
    assert_eq!([texts(root.r#type()), texts(root.type2()), texts(root.type3())], ["n", "t", "T"]);
    assert_eq!([texts(root.self_()), texts(root.self_2()), texts(root.text())], ["l", "S", "O"]);
    assert!(matches!(root.choice(), Some(Choice::Type(_))));
    let mut count = Count(0);
    ast::Visitor2::visit(&mut count, *root);
    assert_eq!(count.0, 1);
}
