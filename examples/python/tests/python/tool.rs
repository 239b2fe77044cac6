//! The outline and its command.

use std::process::Command;

use python_outline::definitions;
use python_outline::syntax::tree_file_input;

#[test]
fn the_tool_lists_definitions_with_their_lines() {
    let output = Command::new(env!("CARGO_BIN_EXE_python-outline")).arg("sample.py").output().unwrap();
    let expected = "\
sample.py:7-14: class Choir
sample.py:10-14: def Choir.balance(self, /, least, *, strict)
sample.py:11-12: def Choir.balance.is_thin(voice)
sample.py:17-23: def rehearse(piece, *parts, **marks)
";
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stdout)), (Some(0), expected));
}

#[test]
fn a_mistake_is_one_error_and_spares_the_outline() {
    for mistake in ["a = (1,", "f() = 1", "if a\n            b", "a = 09", r"a = '\x'", "with (a as b: pass"]
    {
        let source = format!("class A:\n    def f(self):\n        {mistake}\n    def g(self): pass\n");
        let tree = tree_file_input(&source);
        let paths: Vec<_> = definitions(&tree).into_iter().map(|definition| definition.path).collect();
        assert_eq!(tree.errors().len(), 1, "{mistake}");
        assert_eq!(paths, ["A", "A.f", "A.g"], "{mistake}");
    }
}
