//! `descant lsp --grammar`.

use std::fs;

use serde_json::{Value, json};

use super::client::{Client, framed, position, range};
use crate::folder::Folder;

const LUA: &str = include_str!("../../../../examples/lua/src/lua.descant");
const PYTHON: &str = include_str!("../../../../examples/python/src/python.descant");
const LISTS: &str = r#"token Name = r"\w+"; token Text = r"'[^']*'"; skip Space = r"\s+";
    #[outline(array, Name)] pub list = "(" Name (Name | Text | list)* ")";"#;

fn start_with(grammar: &str, capabilities: Value) -> (Folder, Client) {
    let folder = Folder::new(grammar);
    let client = Client::start(&folder, &["--grammar", "g.descant"], capabilities);
    (folder, client)
}

fn start(grammar: &str) -> (Folder, Client) {
    let symbols = json!({ "hierarchicalDocumentSymbolSupport": true });
    let workspace = json!({ "semanticTokens": { "refreshSupport": true } });
    start_with(grammar, json!({ "textDocument": { "documentSymbol": symbols }, "workspace": workspace }))
}

fn each(list: &Value, key: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

fn fixes(client: &mut Client, name: &str, line: u32) -> Value {
    client.ask(
        "codeAction",
        name,
        json!({ "range": range((line, 0), (line, 0)), "context": { "diagnostics": [] } }),
    )
}

fn folds(client: &mut Client, text: &str) -> Value {
    client.open("folded", text);
    let folds = client.ask("foldingRange", "folded", json!({}));
    folds.as_array().unwrap().iter().map(|fold| json!([fold["startLine"], fold["endLine"]])).collect()
}

#[test]
fn errors_follow_the_edits_and_their_fixes_mend_them() {
    let (_folder, mut client) = start(LUA);
    let name = "a folder/é [1].lua";
    let version = client.open(name, "print(1)\r\n");
    assert!(client.diagnostics(name, version).is_empty());
    for (typed, line, title, new_text) in [
        ("f(a b)", 1, "insert `,`", ","),
        ("if a then\r\n  f()\r\n", 3, "insert `end`", "\r\nend"),
        ("whille a do end", 1, "replace `whille` with `while`", "while"),
        ("x = 1 + * 2", 1, "remove `*`", ""),
    ] {
        let version = client.edit(name, (1, 0), (9, 0), typed);
        let errors = client.diagnostics(name, version);
        assert_eq!((errors.len(), &errors[0]["severity"]), (1, &json!(1)), "{errors:?}");
        assert_eq!(fixes(&mut client, name, 0), json!([]));
        let line = errors[0]["range"]["start"]["line"].as_u64().map_or(line, |line| line as u32);
        let fix = fixes(&mut client, name, line)[0].take();
        let edit = &fix["edit"]["changes"][client.uri(name)][0];
        assert_eq!((&fix["title"], edit["newText"].as_str().unwrap().trim_end()), (&json!(title), new_text));
        let version = client.change(name, json!([{ "range": edit["range"], "text": edit["newText"] }]));
        assert!(client.diagnostics(name, version).is_empty(), "{typed}");
    }
    let version = client.change(name, json!([{ "text": "x = (1" }]));
    let related = client.diagnostics(name, version)[0]["relatedInformation"][0].take();
    assert_eq!(related["location"], json!({ "uri": client.uri(name), "range": range((0, 4), (0, 5)) }));
    client.close(name);
    assert!(client.diagnostics(name, None).is_empty());
    client.shut_down();
}

#[test]
fn columns_count_in_the_encoding_that_was_agreed() {
    for (offered, agreed, width) in
        [(json!(["utf-32"]), "utf-16", 5), (json!(["utf-16", "utf-8"]), "utf-8", 8)]
    {
        let (_folder, mut client) = start_with(LISTS, json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(client.capabilities["positionEncoding"], agreed);
        client.open("a", "(a\r\n'é😀' 'b\rc')");
        let version = client.edit("a", (1, width), (1, width), "?");
        assert_eq!(client.diagnostics("a", version)[0]["range"], range((1, width), (1, width + 1)));
        let strings: Vec<_> = client.semantic_tokens("a").into_iter().filter(|it| it.3 == "string").collect();
        let places: Vec<_> = strings.iter().map(|it| (it.0, it.1, it.2)).collect();
        assert_eq!(places, [(1, 0, width), (1, width + 2, 2), (2, 0, 2)]);
    }
}

#[test]
fn half_a_character_and_an_unescaped_uri_keep_a_document_in_step() {
    let (_folder, mut client) = start(LISTS);
    let uri = client.uri("") + "a [b]";
    let document = json!({ "uri": uri, "languageId": "", "version": 1, "text": "(a 'HALF\\ud83d' ?)" });
    let message = json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } });
    client.send_bytes(framed(&message.to_string().replace("HALF", r"\ud83d")));
    assert_eq!(client.diagnostics("a [b]", 1)[0]["range"], range((0, 13), (0, 14)));
}

#[test]
fn the_outline_nests_if_the_client_can_and_survives_errors() {
    let text = "function a.b:c()\n  local function d() x = = 1 end\nend\nfunction e() end";
    let (_folder, mut client) = start(LUA);
    client.open("a", text);
    let symbols = client.ask("documentSymbol", "a", json!({}));
    assert_eq!(each(&symbols, "name"), ["a.b:c", "e"]);
    assert_eq!((&symbols[0]["kind"], &symbols[0]["range"]), (&json!(12), &range((0, 0), (2, 3))));
    assert_eq!(each(&symbols[0]["children"], "selectionRange"), [range((1, 17), (1, 18))]);

    let (_folder, mut client) = start_with(LISTS, json!({}));
    client.open("a", "(a (b (c)) (d))");
    let symbols = client.ask("documentSymbol", "a", json!({}));
    assert_eq!(each(&symbols, "containerName"), [Value::Null, json!("a"), json!("b"), json!("a")]);
}

#[test]
fn constructs_comments_and_long_tokens_fold_and_their_closers_stay() {
    let lua =
        "-- a\n-- b\n\n-- c\nif a then\n  x = 1\n  y = [[\n]]\nelse\n  f(function()\n    g()\n  end)\nend\n";
    assert_eq!(folds(&mut start(LUA).1, lua), json!([[0, 1], [4, 11], [6, 7], [8, 11], [9, 10]]));
    let python = "class A:\n  def f():\n    a\n    g(1)\n\n  x = [\n    1,\n  ]\n\nb\n";
    assert_eq!(folds(&mut start(PYTHON).1, python), json!([[0, 7], [1, 3], [5, 6]]));
}

#[test]
fn a_selection_grows_from_the_word_at_the_caret() {
    let (_folder, mut client) = start(LISTS);
    client.open("a", "(a (bc) d)\n");
    let answer =
        client.ask("selectionRange", "a", json!({ "positions": [position((0, 6)), position((7, 7))] }));
    let ranges =
        std::iter::successors(Some(&answer[0]), |inner| inner.get("parent")).map(|it| it["range"].clone());
    assert_eq!(
        ranges.collect::<Vec<_>>(),
        [range((0, 4), (0, 6)), range((0, 3), (0, 7)), range((0, 0), (1, 0))]
    );
    assert_eq!(answer[1]["parent"]["range"], range((0, 0), (1, 0)));
}

#[test]
fn only_the_keywords_that_fit_are_offered() {
    let (_folder, mut client) = start(LUA);
    client.open("a", "x = = 1\nwhile a + 'one two' d -- note");
    let mut offered = |column| client.ask("completion", "a", json!({ "position": position((1, column)) }));
    let items = offered(21);
    let mut labels = each(&items, "label");
    labels.sort_by_key(Value::to_string);
    assert_eq!(labels, ["and", "do", "or"]);
    assert_eq!(items[0]["textEdit"]["range"], range((1, 20), (1, 21)));
    assert_eq!([offered(13), offered(28)], [json!([]), json!([])]);
}

#[test]
fn a_changed_grammar_is_loaded_again_and_a_broken_one_is_waited_for() {
    let is_complaint = |message: &Value| message["method"] == "window/showMessage";
    let (folder, mut client) = start(r#"import "a b.descant"; pub all = item*;"#);
    assert!(client.wait_for(is_complaint)["params"]["message"].as_str().unwrap().contains("g.descant:1:8"));
    let version = client.open("a", "xy");
    assert_eq!(client.ask("foldingRange", "a", json!({})), Value::Null);
    let save = |text: &str| {
        fs::write(folder.path("draft"), text).unwrap();
        fs::rename(folder.path("draft"), folder.path("a b.descant")).unwrap();
    };
    save(r#"item = "x";"#);
    assert_eq!(client.diagnostics("a", version).len(), 1);
    client.wait_for(|message| message["method"] == "workspace/semanticTokens/refresh");
    save(r#"item = "x" | "y";"#);
    assert!(client.diagnostics("a", version).is_empty());
    save("item = (");
    client.wait_for(is_complaint);
    let version = client.edit("a", (0, 0), (0, 0), "z");
    assert_eq!(client.diagnostics("a", version).len(), 1);
    client.shut_down();
}

#[test]
fn a_grammar_that_cannot_be_read_is_wrong_usage() {
    assert!(
        Folder::new("").run("lsp --grammar none.descant").failure(2).contains("cannot read none.descant")
    );
}

/// All that the server says of a document.
fn answers(client: &mut Client, name: &str, at: (u32, u32)) -> String {
    let parameters = json!({
        "position": position(at), "positions": [position(at)],
        "range": range((0, 0), at), "context": { "diagnostics": [], "triggerKind": 1 },
    });
    let methods = [
        "semanticTokens/full",
        "documentSymbol",
        "foldingRange",
        "selectionRange",
        "completion",
        "codeAction",
    ];
    let answers: Value =
        methods.into_iter().map(|method| client.ask(method, name, parameters.clone())).collect();
    answers.to_string().replace(&client.uri(name), "")
}

#[test]
fn after_any_edits_the_answers_are_those_for_a_fresh_document() {
    let pieces = [
        "function f(a) ",
        "end ",
        "x = 'é😀' ",
        "--[[",
        "]]",
        "\r\n",
        "\n",
        "(",
        ")",
        "a.b",
        "def g():\n  ",
        "é",
        "",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for grammar in [LUA, PYTHON] {
        let (_folder, mut client) = start(grammar);
        let mut text = String::new();
        client.open("edited", "");
        for _ in 0..40 {
            let (mut changes, mut caret) = (Vec::new(), (0, 0));
            for _ in 0..random.usize(1..4) {
                let places: Vec<usize> = (0..=text.len())
                    .filter(|&at| text.is_char_boundary(at) && !text[..at].ends_with('\r'))
                    .collect();
                let first = random.usize(..places.len());
                let ends =
                    [first, (first + random.usize(..4)).min(places.len() - 1)].map(|index| places[index]);
                let [from, to] = ends.map(|at| {
                    let column = text[..at].rsplit('\n').next().unwrap().encode_utf16().count();
                    (text[..at].matches('\n').count() as u32, column as u32)
                });
                let piece = pieces[random.usize(..pieces.len())];
                changes.push(json!({ "range": range(from, to), "text": piece }));
                text.replace_range(ends[0]..ends[1], piece);
                caret = from;
            }
            let versions = (client.change("edited", changes.into()), client.open("fresh", &text));
            let ranges = |errors: Vec<Value>| each(&errors.into(), "range");
            assert_eq!(
                ranges(client.diagnostics("edited", versions.0)),
                ranges(client.diagnostics("fresh", versions.1))
            );
            assert_eq!(
                answers(&mut client, "edited", caret),
                answers(&mut client, "fresh", caret),
                "{text:?}"
            );
        }
        client.shut_down();
    }
}

#[test]
fn empty_deep_and_hopeless_documents_get_answers() {
    let (_folder, mut client) = start(LISTS);
    for text in [
        String::new(),
        "\u{FEFF}\0".to_owned(),
        "(a ".repeat(3000) + &")".repeat(3000),
        "(a".to_owned() + &" ? b c".repeat(150),
    ] {
        client.open("a", &text);
        client.edit("a", (u32::MAX, u32::MAX), (0, 9001), "");
        answers(&mut client, "a", (0, 8000));
    }
    let version = client.edit("a", (9, 9), (9, 9), ")");
    let errors = client.diagnostics("a", version);
    assert_eq!(errors[100]["message"], "later errors are not shown; there are 50");
    client.shut_down();
}
