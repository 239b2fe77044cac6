//! The server for grammars.

mod assistance;
mod diagnostics;
mod fixes;
mod navigation;
mod robustness;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::client::{Client, position};
use crate::folder::Folder;

/// A client that keeps the texts of its files, and finds places in them. It counts in UTF-16.
struct Editor {
    client: Client,
    folder: Folder,
    texts: BTreeMap<String, String>,
}

impl Editor {
    /// Saves `files`, and opens none.
    fn new(files: &[(&str, &str)]) -> Self {
        let folder = files.iter().fold(Folder::new(""), |folder, (name, text)| folder.with(name, text));
        let symbols = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
        let client = Client::start(&folder, &[], json!({ "textDocument": symbols }));
        Self { client, folder, texts: files.iter().map(|&(name, text)| (name.into(), text.into())).collect() }
    }

    /// Has `text` open as `g.descant`.
    fn with(text: &str) -> Self {
        let mut editor = Self::new(&[]);
        editor.open("g.descant", text);
        editor
    }

    fn open(&mut self, name: &str, text: &str) -> i64 {
        self.texts.insert(name.into(), text.into());
        self.client.open(name, text)
    }

    fn open_saved(&mut self, name: &str) -> i64 {
        self.client.open(name, &self.texts[name])
    }

    /// The position of the `‸` in `marked`, which without it is a part of the file.
    #[track_caller]
    fn position(&self, name: &str, marked: &str) -> Value {
        let text = &self.texts[name];
        position_of(text, text.find(&marked.replace('‸', "")).expect(marked) + marked.find('‸').unwrap())
    }

    #[track_caller]
    fn ask(&mut self, method: &str, name: &str, marked: &str) -> Value {
        let parameters = json!({ "position": self.position(name, marked), "context": { "includeDeclaration": true, "triggerKind": 1 } });
        self.client.ask(method, name, parameters)
    }

    fn name_of(&self, uri: &str) -> String {
        self.texts.keys().find(|name| self.client.uri(name) == uri).expect(uri).clone()
    }

    /// Each location as `file:line:text`, with lines from 1.
    fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let (name, range) = (self.name_of(location["uri"].as_str().unwrap()), &location["range"]);
            let line = range["start"]["line"].as_u64().unwrap() + 1;
            format!("{}:{line}:{}", name.trim_end_matches(".descant"), cut(&self.texts[&name], range))
        };
        locations.as_array().into_iter().flatten().map(place).collect()
    }

    /// The texts of all files after a workspace edit.
    fn after(&self, edit: &Value) -> BTreeMap<String, String> {
        let mut texts = self.texts.clone();
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            let name = self.name_of(uri);
            texts.insert(name.clone(), edited(&self.texts[&name], edits));
        }
        texts
    }
}

fn position_of(text: &str, offset: usize) -> Value {
    let last_line = text[..offset].rsplit('\n').next().unwrap();
    position((text[..offset].matches('\n').count() as u32, last_line.encode_utf16().count() as u32))
}

fn offset_of(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    start + String::from_utf16(&text[start..].encode_utf16().take(column).collect::<Vec<_>>()).unwrap().len()
}

fn cut<'t>(text: &'t str, range: &Value) -> &'t str {
    &text[offset_of(text, &range["start"])..offset_of(text, &range["end"])]
}

fn edited(text: &str, edits: &Value) -> String {
    let mut edits: Vec<&Value> = edits.as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| offset_of(text, &edit["range"]["start"]));
    edits.into_iter().rev().fold(text.to_owned(), |mut result, edit| {
        let [start, end] = ["start", "end"].map(|side| offset_of(text, &edit["range"][side]));
        result.replace_range(start..end, edit["newText"].as_str().unwrap());
        result
    })
}

fn titles(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics
        .iter()
        .map(|diagnostic| diagnostic["message"].as_str().unwrap().lines().next().unwrap())
        .collect()
}
