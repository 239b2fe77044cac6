//! Diagnostics as the user types, in one file and across imports.

use std::fs;

use serde_json::{Value, json};

use super::{Editor, cut, titles};
use crate::folder::Folder;
use crate::lsp::client::{Client, range};

const NONE: [&str; 0] = [];

#[test]
fn positions_count_in_the_agreed_encoding_whatever_the_line_ends() {
    for (encodings, column, mark) in [(json!(["utf-16"]), 15, 1), (json!(["utf-16", "utf-8"]), 18, 3)] {
        for line_end in ["\n", "\r\n", "\r"] {
            let folder = Folder::new("");
            let mut client =
                Client::start(&folder, &[], json!({ "general": { "positionEncodings": encodings } }));
            let name = "a b/größe.descant";
            let version = client.open(name, &format!("// é{line_end}{line_end}pub a = \"é😀\"  bé;"));
            let (found, end) = (client.diagnostics(name, version), column + if mark == 1 { 2 } else { 3 });
            assert_eq!(titles(&found), ["unknown rule `bé`"]);
            assert_eq!(found[0]["range"], range((2, column), (2, end)));
            let version = client.edit(name, (2, column), (2, end), &format!("c;{line_end}c = \"😀\""));
            assert_eq!(titles(&client.diagnostics(name, version)), NONE);
            let definition =
                client.ask("definition", name, json!({ "position": { "line": 2, "character": column } }));
            assert_eq!(definition, json!([{ "uri": client.uri(name), "range": range((3, 0), (3, 1)) }]));
            let version = client.change(name, json!([{ "text": "\u{FEFF}pub a = b;" }]));
            assert_eq!(client.diagnostics(name, version)[0]["range"], range((0, mark + 8), (0, mark + 9)));
            client.shut_down();
        }
    }
}

#[test]
fn a_conflict_comes_with_its_example_its_other_places_and_its_helps() {
    let text = "pub s = \"if\" s (\"else\" s)? | \"x\";\nidle = \"y\";";
    let mut editor = Editor::new(&[]);
    let version = editor.open("g.descant", text);
    let [conflict, unused] = &editor.client.diagnostics("g.descant", version)[..] else { panic!() };
    let message = conflict["message"].as_str().unwrap();
    assert!(message.starts_with("conflict in `s`") && message.contains("\nhelp: to go on"), "{message}");
    assert!(
        message.contains("\nnote: for example, at the mark in  \"if\" \"if\" \"x\" • \"else\""),
        "{message}"
    );
    assert_eq!((&conflict["severity"], cut(text, &conflict["range"])), (&json!(1), "(\"else\" s)?"));
    assert_eq!(cut(text, &conflict["relatedInformation"][0]["location"]["range"]), "\"else\"");
    assert_eq!((&unused["severity"], &unused["tags"]), (&json!(2), &json!([1])));
    editor.client.close("g.descant");
    assert_eq!(titles(&editor.client.diagnostics("g.descant", None)), NONE);
}

#[test]
fn an_import_counts_as_the_editor_has_it_and_else_as_it_is_on_disk() {
    let (main, part, new) =
        ("my grammar/main.descant", "my grammar/parts/words.descant", "my grammar/new.descant");
    let mut editor = Editor::new(&[
        (main, "import \"parts/words.descant\";\npub s = Word;"),
        (part, "token Word = Letter;"),
    ]);
    let version = editor.open_saved(main);
    assert_eq!(titles(&editor.client.diagnostics(main, version)), NONE);
    assert_eq!(titles(&editor.client.diagnostics(part, None)), ["unknown fragment or token `Letter`"]);

    let part_version = editor.open(part, "import \"../new.descant\";");
    assert!(titles(&editor.client.diagnostics(part, part_version))[0].starts_with("cannot import"));
    editor.open(new, "import \"parts/../main.descant\"; token Other = \"o\";");
    assert_eq!(titles(&editor.client.diagnostics(part, part_version)), NONE);
    assert_eq!(titles(&editor.client.diagnostics(main, version)), ["unknown token `Word`"]);

    editor.client.close(part);
    assert_eq!(titles(&editor.client.diagnostics(main, version)), NONE);
    editor.client.close(new);
    fs::write(editor.folder.path(part), "").unwrap();
    assert_eq!(titles(&editor.client.diagnostics(main, version)), ["unknown token `Word`"]);
    editor.client.shut_down();
}

#[test]
fn a_part_is_judged_within_the_grammars_that_import_it() {
    let part = "shared/deep/list.descant";
    let mut editor = Editor::new(&[
        ("one/a.descant", "import \"../shared/deep/list.descant\"; pub s = list; item = \"i\";"),
        ("two/b.descant", "import \"../shared/deep/list.descant\"; pub s = list; item = \"i\"?;"),
        (part, "list = item*;"),
    ]);
    let version = editor.open_saved(part);
    assert_eq!(
        titles(&editor.client.diagnostics(part, version)),
        ["a repetition of something that can be empty"]
    );
}

#[test]
fn a_buffer_without_a_file_is_checked_too() {
    let mut editor = Editor::new(&[]);
    let document =
        json!({ "uri": "untitled:Untitled-1", "languageId": "descant", "version": 1, "text": "pub a = b;" });
    editor.client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let told = editor.client.wait_for(|message| message["params"]["uri"] == "untitled:Untitled-1");
    assert_eq!(titles(told["params"]["diagnostics"].as_array().unwrap()), ["unknown rule `b`"]);
}

/// The scanner of `SLOW` grows to its limit, which takes far longer than all that the test does meanwhile.
#[test]
fn a_slow_analysis_holds_up_nothing_and_gives_way_to_the_next() {
    const SLOW: &str = "token Slow = r\"[ab]*a([ab]?){300}[ab]{40}\";\npub s = Slow typo;\n";
    let mut editor = Editor::new(&[]);
    let version = editor.open("g.descant", SLOW);
    let definition = editor.ask("definition", "g.descant", "= ‸Slow typo");
    assert_eq!(editor.places(&definition), ["g:1:Slow"]);
    assert_eq!(titles(&editor.client.diagnostics("g.descant", version)), ["unknown rule `typo`"]);
    // Were these not stopped, they would take all threads.
    for round in 0..20 {
        editor.client.edit("g.descant", (2, 0), (2, 0), &format!("// {round}\n"));
        assert!(
            editor.ask("hover", "g.descant", "pub ‸s")["contents"]["value"]
                .as_str()
                .unwrap()
                .contains("`Slow`")
        );
    }
    let version = editor.client.edit("g.descant", (0, 13), (1, 17), "\"s\"; pub s = Slow");
    let next = editor.client.wait_for(|message| message["method"] == "textDocument/publishDiagnostics");
    assert_eq!(
        (&next["params"]["version"], &next["params"]["diagnostics"]),
        (&Value::from(version), &json!([]))
    );
    editor.client.shut_down();
}
