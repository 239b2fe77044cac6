//! Holds a grammar to the trees that a file lists. Blessing never changes these.
//!
//! Each line is `input => tree`. The tree has square brackets around each node of several children, or is `refused`.
//! A line `methods: ll lalr` names the methods that must all read the later lines so.

use descant_grammar::Method;
use descant_runtime::__internal::Tables;
use descant_runtime::{Event, Language, Node};

use crate::interpreted::{project, tables, valid_tree};

pub(crate) fn verify(grammar: &str, expected: &str) {
    let mut parsers = vec![("its own method", tables(&mut project(grammar)))];
    for line in expected.lines() {
        if let Some(names) = line.strip_prefix("methods: ") {
            let method = |name| Method::NAMES.iter().find(|known| known.0 == name).expect(name).1;
            parsers = names.split(' ').map(|name| (name, tables_with(grammar, method(name)))).collect();
            continue;
        }
        let (input, tree) = line.split_once(" => ").expect("a line is `input => tree`");
        for (method, tables) in &parsers {
            assert_eq!(grouping(tables, input), tree, "`{input}` under {method}");
        }
    }
}

fn tables_with(grammar: &str, method: Method) -> Tables {
    let mut project = project(grammar);
    project.set_method(method);
    tables(&mut project)
}

fn grouping(tables: &Tables, input: &str) -> String {
    fn is_shown(node: Node<'_, impl Language>) -> bool {
        node.children().nth(1).is_some()
    }
    let Some(tree) = valid_tree(tables, input) else { return "refused".to_owned() };
    let word = |event| match event {
        Event::Enter(node) => is_shown(node).then_some("[".into()),
        Event::Leave(node) => is_shown(node).then_some("]".into()),
        Event::Token(leaf) => Some(String::from_utf8_lossy(leaf.text())),
    };
    let words: Vec<_> = tree.walk().filter_map(word).collect();
    words.join(" ").replace("[ ", "[").replace(" ]", "]")
}
