//! The Language Server Protocol, as far as it is the same for every server.
//!
//! A server implements [`Server`], and [`serve`] runs it. One thread reads the client's messages, and one handles them
//! in their order, with all the server's state. Slow work goes to the [`Background`], and its result comes back
//! between two messages.

mod background;
mod framing;
mod message_loop;
pub(crate) mod outline;
mod request;
pub(crate) mod semantic_tokens;
mod session;
mod text;
pub(crate) mod uri;

use background::Background;
use lsp_types::{ServerCapabilities, Uri};
pub use message_loop::Ending;
pub(crate) use message_loop::serve;
pub(crate) use request::{Refusal, Request};
pub(crate) use session::{OpenDocument, Session, notify};
pub(crate) use text::{Edit, Encoding, Text};

/// What is particular to one server. A method that panics costs the client one message, and not the server.
pub(crate) trait Server: Sized {
    /// The result of a job in the [`Background`].
    type Finished: Send + 'static;

    /// What it offers, apart from the encoding of positions and the synchronisation of documents.
    fn capabilities(&self) -> ServerCapabilities;

    /// A document was opened, or opened anew. [`Session::document`] has it.
    fn opened(&mut self, session: &mut Session<Self>, uri: &Uri);

    /// The `edits` were made to a document, one after the other. More may be waiting, so leave work to
    /// [`Server::caught_up`].
    fn changed(&mut self, session: &mut Session<Self>, uri: &Uri, edits: &[Edit]);

    /// A document was closed, and the session has it no longer.
    fn closed(&mut self, session: &mut Session<Self>, uri: &Uri);

    /// The client has saved a document, or has seen a file change.
    fn files_changed(&mut self, session: &mut Session<Self>);

    /// No further message is waiting, or the next is a request: the time to act on a burst of changes.
    fn caught_up(&mut self, session: &mut Session<Self>);

    /// The client has been silent for a moment. Not every editor can watch files for a server, so this is the time to
    /// look at the disk.
    fn idle(&mut self, session: &mut Session<Self>);

    /// A job has ended, and no later one with its key has been started.
    fn finished(&mut self, session: &mut Session<Self>, result: Self::Finished);

    /// Offers the request a [handler](Request::on) for each method that the server knows.
    fn answer(&mut self, session: &mut Session<Self>, request: &mut Request);
}

/// Whatever the handling thread waits for.
enum Event<T> {
    Received(framing::Incoming),
    /// The client has closed the input.
    Disconnected,
    JobEnded(background::Ended<T>),
}
