//! The life of a server: from `initialize`, through each message in turn, to `exit`.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use std::{io, thread};

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, LogMessage, Notification as _,
};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, LogMessageParams,
    MessageType, PositionEncodingKind, TextDocumentItem, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, from_value, json};

use super::framing::{self, Incoming};
use super::session::{notify, send, send_bytes};
use super::{Background, Edit, Encoding, Event, OpenDocument, Refusal, Request, Server, Session, Text, uri};

/// Longer than the pause between two keys, and short enough that a change on disk seems to show at once.
const IDLE_AFTER: Duration = Duration::from_millis(300);

/// How a server has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// After the request `shutdown`.
    Orderly,
    /// Without it, for which the protocol asks for the status 1.
    Abrupt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

/// Runs `server` on standard input and output, until the client ends it or goes away.
pub(crate) fn serve<S: Server>(server: S) -> Ending {
    let (sender, events) = channel();
    let session = Session::new(Background::new(sender.clone()));
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Ok(Some(incoming)) = framing::read(&mut input)
            && sender.send(Event::Received(incoming)).is_ok()
        {}
        let _ = sender.send(Event::Disconnected);
    });
    let mut running = Running { server, session, phase: Phase::Starting, events, queue: VecDeque::new() };
    running.run();
    if running.phase == Phase::ShutDown { Ending::Orderly } else { Ending::Abrupt }
}

struct Running<S: Server> {
    server: S,
    session: Session<S>,
    phase: Phase,
    events: Receiver<Event<S::Finished>>,
    /// What has arrived and waits for its turn. A request can be cancelled while it is here.
    queue: VecDeque<Event<S::Finished>>,
}

impl<S: Server> Running<S> {
    fn run(&mut self) {
        loop {
            match self.next_event() {
                Event::Disconnected => return,
                Event::Received(Incoming::Message(message)) => match message {
                    Message::Notification(notification) if notification.method == Exit::METHOD => return,
                    Message::Notification(notification) => self.take_notice(notification),
                    Message::Request(request) => {
                        let outcome = self.answer(&request.method, request.params);
                        respond(request.id, outcome);
                    }
                    Message::Response(_) => {}
                },
                Event::Received(Incoming::Malformed(id, Refusal(error))) => {
                    // A `Response` cannot have the null that stands for an unknown id.
                    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
                    let _ = send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
                }
                Event::JobEnded(job) => {
                    // A change that the server has yet to act on may supersede the job.
                    self.call(S::caught_up);
                    if let Some(result) = self.session.background.collect(job) {
                        self.call(|server, session| server.finished(session, result));
                    }
                }
            }
        }
    }

    fn next_event(&mut self) -> Event<S::Finished> {
        loop {
            while let Ok(event) = self.events.try_recv() {
                self.enqueue(event);
            }
            if let Some(event) = self.queue.pop_front() {
                return event;
            }
            self.call(S::caught_up);
            match self.events.recv_timeout(IDLE_AFTER) {
                Ok(event) => self.enqueue(event),
                Err(_) => _ = self.call(S::idle),
            }
        }
    }

    fn enqueue(&mut self, event: Event<S::Finished>) {
        match event {
            Event::Received(Incoming::Message(Message::Notification(mut notification)))
                if notification.method == Cancel::METHOD =>
            {
                let id = notification.params.get_mut("id").map(Value::take).unwrap_or_default();
                if let Ok(id) = from_value(id) {
                    self.cancel(id);
                }
            }
            event => self.queue.push_back(event),
        }
    }

    fn cancel(&mut self, id: RequestId) {
        let place = self.queue.iter().position(|event| {
            matches!(event, Event::Received(Incoming::Message(Message::Request(request))) if request.id == id)
        });
        if place.and_then(|place| self.queue.remove(place)).is_some() {
            respond(id, Err(Refusal::new(ErrorCode::RequestCanceled, "the request was cancelled")));
        }
    }

    /// Calls the server, if it is serving. After a panic, which has printed its cause, the result is `None`.
    fn call<T>(&mut self, method: impl FnOnce(&mut S, &mut Session<S>) -> T) -> Option<T> {
        let call = AssertUnwindSafe(|| method(&mut self.server, &mut self.session));
        if self.phase == Phase::Serving { catch_unwind(call).ok() } else { None }
    }

    fn answer(&mut self, method: &str, parameters: Value) -> Result<Value, Refusal> {
        match (self.phase, method) {
            (Phase::Starting, Initialize::METHOD) => Ok(self.initialize(&parameters)),
            (Phase::Starting, _) => {
                Err(Refusal::new(ErrorCode::ServerNotInitialized, "send `initialize` first"))
            }
            (Phase::ShutDown, _) => Err(Refusal::new(ErrorCode::InvalidRequest, "the server has shut down")),
            (Phase::Serving, Initialize::METHOD) => {
                Err(Refusal::new(ErrorCode::InvalidRequest, "the server is initialized already"))
            }
            (Phase::Serving, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving, _) => {
                let mut request = Request::new(method.to_owned(), parameters);
                self.call(S::caught_up);
                match self.call(|server, session| server.answer(session, &mut request)) {
                    Some(()) => request.outcome(),
                    None => {
                        Err(Refusal::new(ErrorCode::InternalError, "a bug in Descant; see the server's log"))
                    }
                }
            }
        }
    }

    /// Reads only what it needs, so that nothing else in the parameters can keep the server from starting.
    fn initialize(&mut self, parameters: &Value) -> Value {
        let client = &parameters["capabilities"];
        self.session.client = from_value(client.clone()).unwrap_or_default();
        let folders =
            parameters["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let path = |folder: &Value| uri::to_path(&uri::escaped(folder.as_str()?).parse().ok()?);
        self.session.folders = folders.chain([&parameters["rootUri"]]).filter_map(path).collect();
        self.session.folders.dedup();
        let offered = client["general"]["positionEncodings"].as_array();
        let mut capabilities = self.server.capabilities();
        (self.session.encoding, capabilities.position_encoding) =
            if offered.is_some_and(|offered| offered.contains(&json!("utf-8"))) {
                (Encoding::Utf8, Some(PositionEncodingKind::UTF8))
            } else {
                (Encoding::Utf16, Some(PositionEncodingKind::UTF16))
            };
        let synchronisation = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(lsp_types::TextDocumentSyncSaveOptions::Supported(true)),
            ..TextDocumentSyncOptions::default()
        };
        capabilities.text_document_sync = Some(synchronisation.into());
        self.phase = Phase::Serving;
        json!({
            "capabilities": capabilities,
            "serverInfo": { "name": "descant", "version": env!("CARGO_PKG_VERSION") },
        })
    }

    fn take_notice(&mut self, Notification { method, params }: Notification) {
        self.call(|server, session| {
            let handled = match method.as_str() {
                DidOpenTextDocument::METHOD => from_value(params).map(|params| open(server, session, params)),
                DidChangeTextDocument::METHOD => {
                    from_value(params).map(|params| change(server, session, params))
                }
                DidCloseTextDocument::METHOD => {
                    from_value(params).map(|params| close(server, session, &params))
                }
                DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
                    return server.files_changed(session);
                }

                _ => return,
            };
            if let Err(cause) = handled {
                let message = format!("a malformed `{method}` was ignored: {cause}");
                notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message });
            }
        });
    }
}

fn respond(id: RequestId, outcome: Result<Value, Refusal>) {
    send(&Response { id, response_result: outcome.map_err(|Refusal(error)| error) }.into());
}

fn open<S: Server>(server: &mut S, session: &mut Session<S>, parameters: DidOpenTextDocumentParams) {
    let TextDocumentItem { uri, version, text, .. } = parameters.text_document;
    let path = uri::to_path(&uri).map(|path| uri::canonical(&path));
    let document = OpenDocument { uri: uri.clone(), path, version, text: Text::new(text, session.encoding) };
    session.documents.insert(uri.as_str().to_owned(), document);
    server.opened(session, &uri);
}

fn change<S: Server>(server: &mut S, session: &mut Session<S>, parameters: DidChangeTextDocumentParams) {
    let uri = parameters.text_document.uri;
    let Some(OpenDocument { version, text, .. }) = session.documents.get_mut(uri.as_str()) else { return };
    *version = parameters.text_document.version;
    let mut edits = Vec::new();
    for change in parameters.content_changes {
        let edit = match change.range {
            Some(range) => Edit { range: text.span(range).range(), text: change.text },
            None => text.difference(&change.text),
        };
        text.apply(&edit);
        edits.push(edit);
    }
    server.changed(session, &uri, &edits);
}

fn close<S: Server>(server: &mut S, session: &mut Session<S>, parameters: &DidCloseTextDocumentParams) {
    let uri = &parameters.text_document.uri;
    if session.documents.remove(uri.as_str()).is_some() {
        server.closed(session, uri);
    }
}
