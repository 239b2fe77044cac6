//! The grammar's verdicts, which are those of `ast.parse` in Python 3.11.

use python_outline::syntax::{ast, check_file_input, tree_file_input};

/// Puts each text in the place of the frame's `$`.
fn assert_verdicts(frame: &str, valid: &[&str], invalid: &[&str]) {
    for text in valid.iter().chain(invalid) {
        let source = frame.replace('$', text);
        assert_eq!(check_file_input(&source).is_ok(), valid.contains(text), "{source:?}");
        let tree = tree_file_input(&source);
        assert_eq!(tree.errors().is_empty(), valid.contains(text), "{source:?}");
        assert_eq!(tree.walk().with_trivia().tokens().map(ast::Leaf::text).collect::<String>(), source);
    }
}

#[test]
fn integers_and_floats() {
    assert_verdicts(
        "x = $",
        &[
            "0_0",
            "1_000",
            "0x_fF",
            "0O17",
            "0b1_0",
            "1.",
            "1.e-5",
            ".5_5",
            "09.5",
            "09j",
            "1E3J",
            "1..real",
            "1if a else 2",
            "0xfor a",
        ],
        &["09", "1_", "1__0", "0x", "0b2", "0o8", "1e", "1._5", "1.real", "1L", "0or a"],
    );
}

#[test]
fn string_prefixes() {
    assert_verdicts(
        "x = $",
        &["u'a' F\"b\" Rf'c' fR'd' r''", "b'a' Rb'b' bR\"\"\"c\"\"\"", "''''a'''", "'' ''", "'''a''''b'"],
        &["ur'a'", "bf'a'", "'a' b'b'", "b'a' 'b'", "'''a'", "\"\"\"a\"", "'''a''''", "'a\nb'"],
    );
}

#[test]
fn escapes() {
    assert_verdicts(
        "x = $",
        &[
            r"'\x41\u00e9\U0010FFFF\N{EM DASH}\q\8'",
            r"b'\u\N'",
            r"r'\x\''",
            r"rb'\x'",
            "'a\\\r\nb'",
            "r'a\\\nb'",
            r"'''\''''",
        ],
        &[r"'\x4'", r"'\u123'", r"'\U00110000'", r"'\N'", r"b'\xZZ'", r"r'\'", "b'é'", "rb'''é'''", "'\0'"],
    );
}

#[test]
fn names() {
    assert_verdicts(
        "$ = 1",
        &["größe", "名前", "_", "_x·y", "match", "case", "ℌ"],
        &["€", "·x", "a\u{A0}b", "None", "async", "a.if"],
    );
}

#[test]
fn lines() {
    assert_verdicts(
        "$",
        &[
            "",
            "# only this",
            "\u{FEFF}a",
            "if a:\r\n\tb\r\n\r\n\tc",
            "if a:\r  b\rc",
            "\u{C}if a:\n  b\n\u{C}\n  c\n ",
            "a = \\\r\n  1",
            "a = (1,\n# note\n2)",
            "a; b;",
            "if a:\n    b\n  # note\n    c",
        ],
        &[
            " a",
            "if a:\nb",
            "if a:\n    b\n  c",
            "a \\ \nb",
            "a \\\n",
            r"a \",
            ";",
            "a;;",
            "a; if b: c",
            "(a",
        ],
    );
}

#[test]
fn targets() {
    assert_verdicts(
        "$ = x",
        &[
            "a.b[c]",
            "f().a",
            "(a)",
            "()",
            "[]",
            "*a, (b, [c, *d]),",
            "(a, b)[0]",
            "[a].b, c",
            "a = b.c = d, e",
            "'a'.b",
            "(a for a in b).c",
        ],
        &[
            "f()",
            "1",
            "a + b",
            "(a, 1)",
            "[f()]",
            "(*a)",
            "* *a, b",
            "a = f() = b",
            "a if b else c",
            "(a := b)",
            "a = yield = b",
            "await a",
        ],
    );
}

#[test]
fn other_targets() {
    assert_verdicts(
        "$",
        &[
            "(a.b) += 1",
            "a[0]: int = 1, 2",
            "(a): int",
            "a *= yield",
            "del a, (b, [c.d]), ()",
            "for a.b, *c in d, *e: pass",
            "[a for b[0] in c]",
        ],
        &[
            "a, b += 1",
            "[a] += 1",
            "f() += 1",
            "a += b += c",
            "a, b: int",
            "a: int = b = c",
            "del *a",
            "del f()",
            "del",
            "for f() in a: pass",
            "[a for b + c in d]",
        ],
    );
}

#[test]
fn arguments() {
    assert_verdicts(
        "f($)",
        &[
            "",
            "a, *b, c, d=1, *e, f=2, **g, h=3, **i,",
            "a for a in b",
            "a := 1, b",
            "*a or b",
            "match=1, _=2",
        ],
        &[
            ",",
            "a,,",
            "a=1, b",
            "**a, b",
            "**a, *b",
            "a=1, **b, *c",
            "a for a in b, c",
            "c, a for a in b",
            "*a for a in b",
            "a.b=1",
            "a=b := 1",
            "a b",
        ],
    );
}

#[test]
fn parameters() {
    assert_verdicts(
        "def f($): pass",
        &[
            "",
            "a, b: int, /, c, d: int = 1, *e: *T, f, g=2, **h: int,",
            "a=1, /, b=2",
            "a, /",
            "*, a",
            "*a, b=1, c",
            "**a",
        ],
        &[
            "a=1, b",
            "a: int = 1, b: int",
            "a=1, /, b",
            "/",
            "a, /, b, /",
            "*",
            "*,",
            "*, **a",
            "*a, *b",
            "*a, /",
            "**a, b",
            "*a=1",
            "**a=1",
            "a: *T",
            "(a, b)",
            "a b",
        ],
    );
}

#[test]
fn lambdas() {
    assert_verdicts(
        "lambda $",
        &[": 0", "a, /, b=1, *c, d, **e,: 0", "a=lambda: 0: lambda: 1", "*, a: b if c else d"],
        &["a=1, b: 0", "*: 0", "(a): 0", "a: yield", "a: *b"],
    );
}

#[test]
fn operators() {
    assert_verdicts(
        "x = $",
        &[
            "-a ** -b",
            "not not a",
            "a is not b not in c",
            "await a.b ** c",
            "a @ b",
            "a if b else c if d else e",
            "*a, b",
            "(yield from a)",
        ],
        &[
            "a + not b",
            "a == not b",
            "a not b",
            "a <> b",
            "await -a",
            "await await a",
            "a if b",
            "a or lambda: 0",
            "a := 1",
            "(a.b := 1)",
            "*a or b, c",
            "yield from a, b",
        ],
    );
}

#[test]
fn displays_and_slices() {
    assert_verdicts(
        "x = $",
        &[
            "(*a,)",
            "[*a, b := 1,]",
            "{a: 1, **b,}",
            "{*a, b}",
            "{a := 1}",
            "{a: b async for a in c if d if e for f in g}",
            "a[:, ::, b:c:d, *e, f := 1,]",
        ],
        &[
            "(*a)",
            "(,)",
            "[*a for a in b]",
            "[a, b for a in c]",
            "[a for a in b, c]",
            "{**a for a in b}",
            "{a: 1, b}",
            "{a, b: 1}",
            "{a := 1: 2}",
            "{*a: 1}",
            "a[]",
            "a[b:c:d:e]",
            "a[b := 1:2]",
        ],
    );
}

#[test]
fn with_items() {
    assert_verdicts(
        "with $: pass",
        &[
            "(a as b, c as d,)",
            "(a, b)",
            "(a, b) as c",
            "(a).b as c, (d)",
            "(a for a in b)",
            "(yield)",
            "()",
            "a as (b, *c)",
            "(a := b)",
        ],
        &["a,", "(a as b) as c", "(a as b), c", "a as f()", "((a as b))", "a as b + c"],
    );
}

#[test]
fn imports() {
    assert_verdicts(
        "$",
        &["import a.b as c, d", "from . import a", "from ....a.b import (c as d, e,)", "from a import *"],
        &[
            "import a,",
            "import .a",
            "import a as b.c",
            "from a import b,",
            "from a import ()",
            "from a import (*)",
            "from import a",
            "from a import b.c",
        ],
    );
}

#[test]
fn clauses() {
    assert_verdicts(
        "$",
        &[
            "try: a\nexcept B as c: d\nexcept: e\nelse: f\nfinally: g",
            "try: a\nexcept* B: c",
            "try: a\nfinally: b",
            "@a := b\n@c[0]\nasync def f(): pass",
            "class A(B, c=1): pass",
            "while a: b\nelse: c",
        ],
        &[
            "try: a",
            "try: a\nelse: b\nfinally: c",
            "try: a\nexcept* B: c\nexcept D: e",
            "try: a\nexcept*: b",
            "try: a\nexcept B, C: d",
            "@a\nb = 1",
            "class A(b for b in c): pass",
            "async class A: pass",
            "if a: b\nelse: c\nelif d: e",
        ],
    );
}

#[test]
fn soft_keywords() {
    assert_verdicts(
        "$",
        &[
            "match(a, b)",
            "match[a]: int",
            "match -a",
            "match * a, b",
            "match (a, b):\n case case: case(match)",
            "match -a:\n case _: _",
            "match *a, b:\n case match.case: pass",
            "match match:\n case _ if _: pass",
        ],
        &["match a", "match a: pass", "match a:\n pass", "match *a:\n case _: pass", "case a: pass"],
    );
}

#[test]
fn patterns() {
    assert_verdicts(
        "match x:\n case $: pass",
        &[
            "-1 | 1.5 - 2j | 'a' 'b' | None as c",
            "a, *_",
            "*a,",
            "(a)",
            "()",
            "[a, *b, (c, d)]",
            "{1: a, b.c: _, **d,}",
            "a.B(c, d.e, f=1, g=[],)",
        ],
        &[
            "1 + 2",
            "1j + 2j",
            "+1",
            "a as _",
            "a as b.c",
            "*a",
            "(*a)",
            "{a: 1}",
            "{**_}",
            "{**a, 1: b}",
            "A(b=1, c)",
            "A(*b)",
            "a[0]",
            "_.a",
            "a as b | c",
        ],
    );
}
