//! Holds a grammar to the trees that a file lists. Blessing never changes these.
//!
//! Each line is `input => tree`. The tree has square brackets around each node of several children, or is `refused`.
//! A line `methods: ll lalr` names the methods that must all read the later lines so.

use descant_automata::project::Project;
use descant_grammar::Method;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::__internal::{Dynamic, Interpreter, Recovery, Scanner, Tables};
use descant_runtime::{Event, Language, Node};

pub(crate) fn verify(grammar: &str, expected: &str) {
    let mut parsers = vec![("its own method", tables(grammar, None))];
    for line in expected.lines() {
        if let Some(names) = line.strip_prefix("methods: ") {
            let method = |name| Method::NAMES.iter().find(|known| known.0 == name).expect(name).1;
            parsers = names.split(' ').map(|name| (name, tables(grammar, Some(method(name))))).collect();
            continue;
        }
        let (input, tree) = line.split_once(" => ").expect("a line is `input => tree`");
        for (method, tables) in &parsers {
            assert_eq!(grouping(tables, input), tree, "`{input}` under {method}");
        }
    }
}

fn tables(grammar: &str, method: Option<Method>) -> Tables {
    let mut project = Project::from_text("g.descant", grammar);
    if let Some(method) = method {
        project.set_method(method);
    }
    project.tables().unwrap_or_else(|| panic!("{}", project.messages(Severity::Error, Style::Plain)))
}

fn grouping(tables: &Tables, input: &str) -> String {
    fn is_shown(node: Node<'_, impl Language>) -> bool {
        node.children().nth(1).is_some()
    }
    let (language, text) = (Dynamic(tables), input.as_bytes());
    let tree = Interpreter::new(0, Recovery::None).tree(&Scanner::new(language, text));
    let word = |event| match event {
        Event::Enter(node) => is_shown(node).then_some("[".into()),
        Event::Leave(node) => is_shown(node).then_some("]".into()),
        Event::Token(leaf) => Some(String::from_utf8_lossy(leaf.text())),
    };
    let words: Vec<_> = tree.walk().filter_map(word).collect();
    if tree.errors().is_empty() {
        words.join(" ").replace("[ ", "[").replace(" ]", "]")
    } else {
        "refused".to_owned()
    }
}
