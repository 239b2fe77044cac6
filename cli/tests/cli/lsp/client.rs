//! A small editor: it starts `descant lsp`, and shares no code with it.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::folder::Folder;

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Client {
    server: Child,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    /// What has arrived while another message was awaited.
    passed_over: VecDeque<Value>,
    root: PathBuf,
    /// Numbers both requests and versions.
    counter: i64,
    /// What the server has offered.
    pub(crate) capabilities: Value,
}

/// A range from `(line, column)` to `(line, column)`.
pub(crate) fn range(start: (u32, u32), end: (u32, u32)) -> Value {
    json!({ "start": position(start), "end": position(end) })
}

pub(crate) fn position((line, character): (u32, u32)) -> Value {
    json!({ "line": line, "character": character })
}

pub(crate) fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&length| length > 0)?;
    }
    let length = header.strip_prefix("Content-Length: ").expect("stray output").trim().parse().unwrap();
    let message: Value = serde_json::from_reader(output.take(length)).unwrap();
    assert_eq!(message["jsonrpc"], "2.0");
    Some(message)
}

impl Client {
    /// Runs `descant lsp` with `arguments` in `folder`, and says nothing yet.
    pub(crate) fn spawn(folder: &Folder, arguments: &[&str]) -> Self {
        let root = folder.path("").canonicalize().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_descant"));
        command.arg("lsp").args(arguments).current_dir(&root);
        let mut server =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let stderr = BufReader::new(server.stderr.take().unwrap());
        let (sender, output) = channel();
        let complaints = sender.clone();
        thread::spawn(move || {
            while let Some(message) = read_message(&mut stdout)
                && sender.send(message).is_ok()
            {}
        });
        // The server survives its panics, and the test must not.
        thread::spawn(move || {
            let mut lines = stderr.lines().map_while(Result::ok);
            while let Some(line) = lines.find(|line| line.contains("panicked")) {
                let _ = complaints.send(json!({ "panic": [line, lines.next()] }));
            }
        });
        let (input, passed_over) = (server.stdin.take(), VecDeque::new());
        Self { server, input, output, passed_over, root, counter: 0, capabilities: Value::Null }
    }

    /// A server that is initialized, for a client with these `capabilities`.
    pub(crate) fn start(folder: &Folder, arguments: &[&str], capabilities: Value) -> Self {
        let mut client = Self::spawn(folder, arguments);
        let mut parameters = json!({ "processId": null, "rootUri": client.uri("") });
        parameters["capabilities"] = capabilities;
        client.capabilities = client.request("initialize", parameters)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    /// The URI of a file in the folder.
    pub(crate) fn uri(&self, name: &str) -> String {
        let path = self.root.join(name).to_str().unwrap().replace('\\', "/");
        let escaped = path.trim_start_matches(['/', '?']).bytes().map(|byte| {
            let is_plain = byte.is_ascii_alphanumeric() || b"/:.-_~".contains(&byte);
            if is_plain { char::from(byte).to_string() } else { format!("%{byte:02X}") }
        });
        format!("file:///{}", escaped.collect::<String>())
    }

    pub(crate) fn send_bytes(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.as_ref().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    fn send(&mut self, mut message: Value, parameters: Value) {
        (message["jsonrpc"], message["params"]) = (json!("2.0"), parameters);
        self.send_bytes(framed(&message.to_string()));
    }

    pub(crate) fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({ "method": method }), parameters);
    }

    /// Sends a request and returns its id, without waiting.
    pub(crate) fn send_request(&mut self, method: &str, parameters: Value) -> Value {
        self.counter += 1;
        self.send(json!({ "id": self.counter, "method": method }), parameters);
        json!(self.counter)
    }

    /// Takes the earliest message that is `wanted`, and waits for one if need be.
    #[track_caller]
    pub(crate) fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(place) = self.passed_over.iter().position(&wanted) {
                return self.passed_over.remove(place).unwrap();
            }
            match self.output.recv_timeout(PATIENCE) {
                Ok(message) if message["panic"].is_null() => self.passed_over.push_back(message),
                other => panic!("{other:?}, after {:#?}", self.passed_over),
            }
        }
    }

    /// The whole response, with its `result` or `error`.
    #[track_caller]
    pub(crate) fn response(&mut self, id: &Value) -> Value {
        self.wait_for(|message| message.get("id") == Some(id) && message["method"].is_null())
    }

    /// The result of a request that must succeed.
    #[track_caller]
    pub(crate) fn request(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.send_request(method, parameters);
        let mut response = self.response(&id);
        assert!(response.get("result").is_some(), "{method}: {response}");
        response["result"].take()
    }

    /// The error of a request that must fail.
    #[track_caller]
    pub(crate) fn refusal(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.send_request(method, parameters);
        let mut response = self.response(&id);
        assert!(response.get("error").is_some(), "{method}: {response}");
        response["error"].take()
    }

    /// The result of `textDocument/METHOD` for the file `name`, with further `parameters`.
    #[track_caller]
    pub(crate) fn ask(&mut self, method: &str, name: &str, mut parameters: Value) -> Value {
        parameters["textDocument"] = json!({ "uri": self.uri(name) });
        self.request(&format!("textDocument/{method}"), parameters)
    }

    /// Returns the version.
    pub(crate) fn open(&mut self, name: &str, text: &str) -> i64 {
        self.counter += 1;
        let document =
            json!({ "uri": self.uri(name), "languageId": "", "version": self.counter, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.counter
    }

    /// Sends a list of `contentChanges`, and returns the version.
    pub(crate) fn change(&mut self, name: &str, changes: Value) -> i64 {
        self.counter += 1;
        let mut parameters = json!({ "textDocument": { "uri": self.uri(name), "version": self.counter } });
        parameters["contentChanges"] = changes;
        self.notify("textDocument/didChange", parameters);
        self.counter
    }

    /// Replaces a range, and returns the version.
    pub(crate) fn edit(&mut self, name: &str, start: (u32, u32), end: (u32, u32), text: &str) -> i64 {
        self.change(name, json!([{ "range": range(start, end), "text": text }]))
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// The next diagnostics for a file: for a `version` of it, or with `None` for one that is not open.
    #[track_caller]
    pub(crate) fn diagnostics(&mut self, name: &str, version: impl Into<Option<i64>>) -> Vec<Value> {
        let (uri, version) = (self.uri(name), version.into());
        let message = self.wait_for(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == uri
                && message["params"]["version"].as_i64() == version
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// All semantic tokens of a file, as line, column, length and class.
    #[track_caller]
    pub(crate) fn semantic_tokens(&mut self, name: &str) -> Vec<(u32, u32, u32, String)> {
        let tokens = self.ask("semanticTokens/full", name, json!({}));
        self.decode_tokens(&tokens)
    }

    pub(crate) fn decode_tokens(&self, tokens: &Value) -> Vec<(u32, u32, u32, String)> {
        let classes = &self.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
        let data: Vec<u32> = serde_json::from_value(tokens["data"].clone()).unwrap();
        let (mut line, mut column) = (0, 0);
        let decode = |token: &[u32]| {
            (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
            (line, column, token[2], classes[token[3] as usize].as_str().unwrap().to_owned())
        };
        data.chunks(5).map(decode).collect()
    }

    pub(crate) fn disconnect(&mut self) {
        self.input = None;
    }

    /// Waits for the server to end, and returns its status.
    #[track_caller]
    pub(crate) fn status(mut self) -> i32 {
        loop {
            match self.output.recv_timeout(PATIENCE) {
                Ok(message) => assert!(message["panic"].is_null(), "{message}"),
                Err(RecvTimeoutError::Timeout) => panic!("the server does not end"),
                Err(RecvTimeoutError::Disconnected) => return self.server.wait().unwrap().code().unwrap(),
            }
        }
    }

    /// Ends the server as the protocol says, which must succeed.
    #[track_caller]
    pub(crate) fn shut_down(mut self) {
        assert_eq!(self.request("shutdown", Value::Null), Value::Null);
        self.notify("exit", Value::Null);
        assert_eq!(self.status(), 0);
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
