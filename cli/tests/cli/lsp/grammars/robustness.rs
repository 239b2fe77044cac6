//! No text and no position makes the server fail a request.

use serde_json::json;

use super::{Editor, position_of};
use crate::lsp::client::position;

const GRAMMAR: &str = r##"//! Doc.
#![lookahead(2)]
import "part.descant";
use std::{fmt, mem};
context log: &mut Vec<u8>;
/// A name: é😀.
#[push(Text)] token Name = letter+ not_followed_by("!") | tag:"#"+ until(tag);
fragment letter = r"[a-z]"{1,2};
mode Text { #[pop] token End = "`" extend { rest.find('`') }; }
precedence { left "+"; right sign; }
indentation { newline Line; indent In; dedent Out; }
pub e -> u8 = l:e "+" r:e => { l + r } @sum | #[prec(sign)] !End list<Name> held.with(1) &{ true } => { 0 };
list<T> -> Vec<T> = "(" T* %% "," ")";
held(n: u8) = [In] {Out};
"##;

impl Editor {
    /// Makes every request. The client fails the test if the server panics, or answers with an error.
    fn ask_everything(&mut self, place: &serde_json::Value) {
        let parameters = json!({
            "position": place,
            "range": { "start": position((0, 0)), "end": position((u32::MAX, u32::MAX)) },
            "context": { "includeDeclaration": true, "triggerKind": 1, "diagnostics": [] },
            "options": { "tabSize": 4, "insertSpaces": true },
        });
        for method in [
            "definition",
            "references",
            "documentHighlight",
            "hover",
            "completion",
            "codeAction",
            "documentSymbol",
            "semanticTokens/full",
            "formatting",
        ] {
            self.client.ask(method, "g.descant", parameters.clone());
        }
        let document = json!({ "uri": self.client.uri("g.descant") });
        let id = self.client.send_request(
            "textDocument/rename",
            json!({ "textDocument": document, "position": place, "newName": "x" }),
        );
        assert_ne!(self.client.response(&id)["error"]["code"], -32603);
    }
}

#[test]
fn random_edits_end_in_the_diagnostics_of_a_fresh_start() {
    let setting = |name: &str| std::env::var(name).map_or(1, |value| value.parse::<u64>().unwrap());
    let mut random = fastrand::Rng::with_seed(setting("DESCANT_TEST_SEED"));
    let scraps: Vec<&str> =
        "\" r#\" /* */ // ' ; = | ( ) { } [ ] < > #[ => @ : , \n \0 é 😀 \u{A0} \u{FEFF} token mode x"
            .split(' ')
            .collect();
    let mut editor = Editor::new(&[("part.descant", "token Line = \"\\n\";")]);
    for _ in 0..12 * setting("DESCANT_TEST_SCALE") {
        let (mut text, mut version) = (GRAMMAR.to_owned(), editor.open("g.descant", GRAMMAR));
        for _ in 0..random.usize(1..6) {
            let offsets: Vec<usize> =
                text.char_indices().map(|(offset, _)| offset).chain([text.len()]).collect();
            let first = random.usize(..offsets.len());
            let (start, end) =
                (offsets[first], offsets[(first + random.usize(..3).pow(3)).min(offsets.len() - 1)]);
            let new = if random.bool() { scraps[random.usize(..scraps.len())] } else { "" };
            let range = json!({ "start": position_of(&text, start), "end": position_of(&text, end) });
            version = editor.client.change("g.descant", json!([{ "range": range, "text": new }]));
            text.replace_range(start..end, new);
            println!("{text:?}");
            editor.ask_everything(&position_of(&text, start + new.len()));
        }
        let followed = editor.client.diagnostics("g.descant", version);
        let version = editor.open("g.descant", &text);
        assert_eq!(followed, editor.client.diagnostics("g.descant", version));
    }
    editor.client.shut_down();
}

#[test]
fn extreme_texts_are_served() {
    let mut editor = Editor::new(&[("folder.descant/x", "")]);
    for text in [
        String::new(),
        format!("a = {}b{};", "(".repeat(3000), ")".repeat(3000)),
        format!("a = b{};", "?".repeat(3000)),
        "mode m {".repeat(300),
        "a = ;;\n".repeat(300),
        "import \"g.descant\"; import \"folder.descant\"; import \"\"; import \"\\0\";".to_owned(),
    ] {
        let version = editor.open("g.descant", &text);
        editor.ask_everything(&position((0, 4)));
        editor.ask_everything(&position((u32::MAX, u32::MAX)));
        assert_eq!(editor.client.diagnostics("g.descant", version).is_empty(), text.is_empty());
    }
    editor.client.shut_down();
}
