//! What a server knows of its client, and how it speaks to it.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use lsp_server::Message;
use lsp_types::notification::{Notification, PublishDiagnostics};
use lsp_types::{ClientCapabilities, Diagnostic, PublishDiagnosticsParams, Uri};

use super::{Background, Encoding, Refusal, Server, Text};

/// A document as the editor has it, saved or not.
pub(crate) struct OpenDocument {
    /// As the client spells it.
    pub(crate) uri: Uri,
    /// `None` if it is no file, like a buffer that was never saved.
    pub(crate) path: Option<PathBuf>,
    /// The client's count of its changes.
    pub(crate) version: i32,
    /// The contents.
    pub(crate) text: Text,
}

/// One client, from its first message to its last.
pub(crate) struct Session<S: Server> {
    /// What the client can do.
    pub(crate) client: ClientCapabilities,
    /// The folders that the client has open.
    pub(crate) folders: Vec<PathBuf>,
    /// What the columns of positions count.
    pub(crate) encoding: Encoding,
    /// For work that must not hold up the next message.
    pub(crate) background: Background<S::Finished>,
    pub(super) documents: BTreeMap<String, OpenDocument>,
    requests_sent: i32,
}

impl<S: Server> Session<S> {
    pub(super) fn new(background: Background<S::Finished>) -> Self {
        let (client, folders, encoding, documents) = Default::default();
        Self { client, folders, encoding, background, documents, requests_sent: 0 }
    }

    /// An open document, or else the refusal of a request about it.
    pub(crate) fn document(&self, uri: &Uri) -> Result<&OpenDocument, Refusal> {
        let document = self.documents.get(uri.as_str());
        document.ok_or_else(|| Refusal::because(format_args!("{} is not open", uri.as_str())))
    }

    /// All open documents.
    pub(crate) fn documents(&self) -> impl Iterator<Item = &OpenDocument> {
        self.documents.values()
    }

    /// Sends a request whose answer does not matter.
    pub(crate) fn ask<R: lsp_types::request::Request>(&mut self, parameters: R::Params) {
        self.requests_sent += 1;
        send(&lsp_server::Request::new(self.requests_sent.into(), R::METHOD.to_owned(), parameters).into());
    }

    /// Replaces the diagnostics of a file. If it is open, they must be for its present version.
    pub(crate) fn publish(&self, uri: &Uri, diagnostics: Vec<Diagnostic>) {
        let version = self.document(uri).ok().map(|document| document.version);
        notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri.clone(), diagnostics, version));
    }
}

pub(crate) fn notify<N: Notification>(parameters: N::Params) {
    send(&lsp_server::Notification::new(N::METHOD.to_owned(), parameters).into());
}

/// Writes in one piece, so that the client wakes once. If it has gone, the end of the input ends the server.
pub(super) fn send(message: &Message) {
    let mut bytes = Vec::new();
    let _ = message.write(&mut bytes).and_then(|()| send_bytes(&bytes));
}

pub(super) fn send_bytes(bytes: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(bytes)?;
    output.flush()
}
