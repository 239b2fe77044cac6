//! `descant lsp --grammar`: a server for the language of a grammar, which it interprets.

mod buffer;
mod completion;
mod errors;
mod grammar_files;
mod structure;

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::Arc;

use buffer::{Buffer, Parsed};
use grammar_files::{GrammarFiles, Loaded};
use lsp_types::notification::{LogMessage, ShowMessage};
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, FoldingRangeRequest, SelectionRangeRequest,
    SemanticTokensFullRequest, SemanticTokensRefresh,
};
use lsp_types::{
    CompletionOptions, LogMessageParams, MessageType, OneOf, ServerCapabilities, ShowMessageParams,
    TextDocumentIdentifier, Uri,
};

use crate::language::Language;
use crate::protocol::{Edit, Refusal, Request, Server, Session, notify};

/// The server. While its grammar has errors, it goes on with the last one that had none.
pub(crate) struct LanguageServer {
    files: GrammarFiles,
    /// What the client is still to hear of.
    first_load: Option<Loaded>,
    language: Option<Arc<Language>>,
    /// One for each open document, by its URI.
    buffers: BTreeMap<String, Buffer>,
}

impl LanguageServer {
    pub(crate) fn new(grammar: &Path, rule: Option<&str>) -> io::Result<Self> {
        let files = GrammarFiles::new(grammar, rule);
        let first_load = Some(files.load()?);
        Ok(Self { files, first_load, language: None, buffers: BTreeMap::new() })
    }

    /// The result of `feature` for a document, or `None` while there is no language.
    fn with<T>(
        &self,
        session: &Session<Self>,
        document: &TextDocumentIdentifier,
        feature: impl FnOnce(&Parsed<'_, '_>) -> T,
    ) -> Result<Option<T>, Refusal> {
        let document = session.document(&document.uri)?;
        Ok(self.buffers.get(document.uri.as_str()).and_then(|buffer| buffer.with_parsed(document, feature)))
    }
}

impl Server for LanguageServer {
    type Finished = Loaded;

    fn capabilities(&self) -> ServerCapabilities {
        ServerCapabilities {
            code_action_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions::default()),
            document_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(structure::colours_capability()),
            ..ServerCapabilities::default()
        }
    }

    fn opened(&mut self, _: &mut Session<Self>, uri: &Uri) {
        self.buffers.insert(uri.as_str().to_owned(), Buffer::default());
    }

    fn changed(&mut self, _: &mut Session<Self>, uri: &Uri, edits: &[Edit]) {
        if let Some(buffer) = self.buffers.get_mut(uri.as_str()) {
            buffer.note(edits);
        }
    }

    fn closed(&mut self, session: &mut Session<Self>, uri: &Uri) {
        self.buffers.remove(uri.as_str());
        session.publish(uri, Vec::new());
    }

    fn files_changed(&mut self, session: &mut Session<Self>) {
        self.idle(session);
    }

    fn idle(&mut self, session: &mut Session<Self>) {
        if self.files.have_changed() {
            let files = self.files.clone();
            session.background.start("grammar", move |_| Some(files.load_again()));
        }
    }

    fn caught_up(&mut self, session: &mut Session<Self>) {
        if let Some(loaded) = self.first_load.take() {
            self.finished(session, loaded);
        }
        let Some(language) = &self.language else { return };
        for document in session.documents() {
            if let Some(buffer) = self.buffers.get_mut(document.uri.as_str())
                && buffer.catch_up(language, document.text.as_str())
            {
                session.publish(
                    &document.uri,
                    buffer.with_parsed(document, errors::diagnostics).unwrap_or_default(),
                );
            }
        }
    }

    fn finished(&mut self, session: &mut Session<Self>, Loaded { files, language }: Loaded) {
        self.files = files;
        match language {
            Ok(language) => {
                self.language = Some(Arc::new(language));
                self.buffers.values_mut().for_each(|buffer| *buffer = Buffer::default());
                let colours = session.client.workspace.as_ref().and_then(|it| it.semantic_tokens.as_ref());
                if !self.buffers.is_empty() && colours.is_some_and(|it| it.refresh_support == Some(true)) {
                    session.ask::<SemanticTokensRefresh>(());
                }
            }
            Err(complaint) => {
                let outlook = if self.language.is_some() {
                    "its last valid version stays in use"
                } else {
                    "waiting for a valid one"
                };
                let message = format!("The grammar has an error; {outlook}. {}", complaint.summary);
                notify::<ShowMessage>(ShowMessageParams { typ: MessageType::ERROR, message });
                notify::<LogMessage>(LogMessageParams { typ: MessageType::LOG, message: complaint.details });
            }
        }
    }

    fn answer(&mut self, session: &mut Session<Self>, request: &mut Request) {
        request
            .on::<CodeActionRequest>(|asked| {
                self.with(session, &asked.text_document, |parsed| errors::quick_fixes(parsed, &asked))
            })
            .on::<Completion>(|asked| {
                let place = asked.text_document_position;
                self.with(session, &place.text_document, |parsed| {
                    completion::keywords(parsed, place.position)
                })
            })
            .on::<DocumentSymbolRequest>(|asked| {
                self.with(session, &asked.text_document, |parsed| structure::outline(parsed, &session.client))
            })
            .on::<FoldingRangeRequest>(|asked| {
                self.with(session, &asked.text_document, structure::folding_ranges)
            })
            .on::<SelectionRangeRequest>(|asked| {
                self.with(session, &asked.text_document, |parsed| {
                    asked
                        .positions
                        .iter()
                        .map(|&position| structure::selection_range(parsed, position))
                        .collect()
                })
            })
            .on::<SemanticTokensFullRequest>(|asked| {
                self.with(session, &asked.text_document, structure::colours)
            });
    }
}
