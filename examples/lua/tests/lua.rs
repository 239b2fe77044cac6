//! The grammar's verdicts, which are those of `luac5.4 -p`, its trees, and the tool.

use std::process::Command;

use lua::syntax::{ast, check_chunk, tree_chunk};

fn assert_verdicts(prefix: &str, valid: &[&str], invalid: &[&str]) {
    for text in valid.iter().chain(invalid) {
        let source = format!("{prefix}{text}").into_bytes();
        assert_eq!(check_chunk(&source).is_ok(), valid.contains(text), "{prefix}{text}");
        let tree = tree_chunk(&source);
        let pieces = tree.walk().with_trivia().tokens().flat_map(ast::Leaf::text);
        assert!(pieces.eq(&source), "{prefix}{text}");
    }
}

#[test]
fn numerals() {
    assert_verdicts(
        "x = ",
        &["3.", ".5e-3", "0xA.8p+1", "0x.1", "0xe+1", "1 ..2"],
        &["3x = 1", "1..2", "0x", "1e", "1e+", "0x1p", "1.2.3", "1or 2", "1_0"],
    );
}

#[test]
fn escapes() {
    assert_verdicts(
        "x = ",
        &[r"'\255\0\25a\0256'", r"'\x4F'", r"'\u{007FFFFFFF}'", "'a\\z \n\n b'", "'\\\r\n'", r#""\"'""#],
        &[r"'\256'", r"'\x4'", r"'\u{80000000}'", r"'\u{}'", r"'\q'", "'a\n'", "'\\\n\n'", "'a", r"'\'"],
    );
    assert_eq!(check_chunk(b"x = '\xFF\0' -- \xE9"), Ok(()));
}

#[test]
fn long_brackets() {
    assert_verdicts(
        "",
        &["x = [==[ ]] ]=] ]==]", "--[[ \n ]] x = 1", "--[= no long comment", "f[[a]]"],
        &["x = [=[ ]]", "x = [= 1 =]", "--[[ open", "x = a[[1]]]"],
    );
}

#[test]
fn the_first_line() {
    assert_verdicts(
        "",
        &["#!lua\nx = #y", "\u{FEFF}#!lua\n", "\u{FEFF}x = 1", "#", ""],
        &[" #!lua", "\n#!lua"],
    );
}

#[test]
fn attributes() {
    assert_verdicts(
        "local ",
        &["a <const>, b <close> = 1", "const <const> = close < const", "a = f:close()"],
        &["a <other> = 1", "a <const>= 1", "a.b = 1"],
    );
}

#[test]
fn statements_call_or_assign() {
    assert_verdicts(
        "",
        &[
            "f()",
            "(f)()",
            "a.b:c 'd' {} .e = 1",
            "(a).b, c, f()[1] = 1",
            "a = b\n(c)()",
            "::a:: goto a",
            "return;",
        ],
        &[
            "a",
            "a.b",
            "(a)",
            "(a) = 1",
            "f() = 1",
            "a, f() = 1",
            "a, (b) = 1",
            "a:b = 1",
            "'s':f()",
            "return; f()",
        ],
    );
}

#[test]
fn prefix_expressions_nest_to_the_left() {
    let tree = tree_chunk(b"a.b(c)[1], d = (e):f 'g' (h) i.j()");
    let block = ast::chunk(&tree).and_then(ast::Chunk::block).unwrap();
    let statements: Vec<_> =
        block.children().map(|statement| format!("{:?}", statement.node().unwrap())).collect();
    let targets = r#"(index (call (member "a" "." "b") "(" "c" ")") "[" "1" "]") "," "d""#;
    let value = r#"(call (method_call (parenthesized "(" "e" ")") ":" "f" "'g'") "(" "h" ")")"#;
    let call = r#"(call (member "i" "." "j") "(" ")")"#;
    assert_eq!(statements, [&format!(r#"(assignment {targets} "=" {value})"#), call]);
}

#[test]
fn operators_nest_as_the_manual_says() {
    let tree = tree_chunk(b"return -a ^ b .. c .. d < e or f");
    let block = ast::chunk(&tree).and_then(ast::Chunk::block).unwrap();
    let ast::Expr::Binary(value) = block.return_statement().unwrap().values().next().unwrap() else {
        panic!()
    };
    assert_eq!(
        format!("{:?}", *value),
        r#"(binary (binary (binary (unary "-" (binary "a" "^" "b")) ".." (binary "c" ".." "d")) "<" "e") "or" "f")"#
    );
}

#[test]
fn functions_are_named_after_what_receives_them() {
    let tree = tree_chunk(b"local a, b = 1, function() end; c, d.e = {f = function() end}, function() end");
    let names: Vec<_> = lua::functions(&tree).into_iter().filter_map(|function| function.name).collect();
    assert_eq!(names, ["b", "f", "d.e"]);
}

#[test]
fn the_tool_lists_functions_with_their_lines() {
    let output = Command::new(env!("CARGO_BIN_EXE_lua")).arg("sample.lua").output().unwrap();
    let expected = "\
sample.lua:7-9: Queue.new(...)
sample.lua:11-15: Queue:pop()
sample.lua:17-21: count(text)
sample.lua:19-19: function()
sample.lua:23-23: Queue.__tostring(queue)
";
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stdout)), (Some(0), expected));
}
