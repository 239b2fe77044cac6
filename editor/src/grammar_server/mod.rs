//! The language server for `.descant` files.
//!
//! Navigation, completion and colours come from each file's `index`, which a repaired tree gives even for a broken
//! file. Diagnostics come from `analyses`, which run the stages of a build on the editor's texts.

mod analyses;
mod colours;
mod completion;
mod file;
mod fixes;
mod formatting;
mod hover;
mod index;
mod indexer;
mod names;
mod navigation;
mod outline;
mod report;
mod vocabulary;
mod workspace;

use std::collections::BTreeSet;
use std::path::PathBuf;

use lsp_types::request::{
    CodeActionRequest, Completion, DocumentHighlightRequest, DocumentSymbolRequest, Formatting,
    GotoDefinition, HoverRequest, PrepareRenameRequest, References, Rename, SemanticTokensFullRequest,
};
use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, OneOf, PrepareRenameResponse, RenameOptions,
    ServerCapabilities, TextDocumentPositionParams, Uri, WorkDoneProgressOptions,
};

use self::analyses::{Analyses, Finished};
use self::file::{File, path_of};
use self::navigation::Cursor;
use self::workspace::Workspace;
use crate::protocol::{self, Edit, Refusal, Request, Server, Session};

/// Serves the grammars that an editor has open.
#[derive(Default)]
pub(crate) struct GrammarServer {
    workspace: Workspace,
    analyses: Analyses,
    /// The open documents whose text is newer than the workspace's.
    edited: BTreeSet<PathBuf>,
    /// Whether files may have come or gone.
    needs_search: bool,
}

impl Server for GrammarServer {
    type Finished = Finished;

    fn capabilities(&self) -> ServerCapabilities {
        let code_action_kinds = Some(vec![CodeActionKind::QUICKFIX]);
        let trigger_characters = Some(["[", "@"].map(str::to_owned).into());
        let work_done_progress_options = WorkDoneProgressOptions::default();
        ServerCapabilities {
            code_action_provider: Some(
                CodeActionOptions { code_action_kinds, ..CodeActionOptions::default() }.into(),
            ),
            completion_provider: Some(CompletionOptions {
                trigger_characters,
                ..CompletionOptions::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            hover_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options,
            })),
            semantic_tokens_provider: Some(colours::capability()),
            ..ServerCapabilities::default()
        }
    }

    fn opened(&mut self, session: &mut Session<Self>, uri: &Uri) {
        self.changed(session, uri, &[]);
        self.needs_search = true;
    }

    fn changed(&mut self, session: &mut Session<Self>, uri: &Uri, _: &[Edit]) {
        self.edited.extend(session.document(uri).map(path_of));
    }

    fn closed(&mut self, session: &mut Session<Self>, uri: &Uri) {
        let closed = self.workspace.open_files().find(|file| file.uri == *uri).map(|file| file.path.clone());
        if let Some(path) = closed {
            self.workspace.reload(&path);
            // It may still be open under another spelling.
            self.edited.insert(path);
            self.caught_up(session);
        }
    }

    fn files_changed(&mut self, _: &mut Session<Self>) {
        self.needs_search = true;
    }

    fn caught_up(&mut self, session: &mut Session<Self>) {
        if self.edited.is_empty() && !self.needs_search {
            return;
        }
        self.workspace.encoding = session.encoding;
        let edited = std::mem::take(&mut self.edited);
        for document in session.documents().filter(|&document| edited.contains(&path_of(document))) {
            self.workspace.put(File::open(document, session.encoding));
        }
        if std::mem::take(&mut self.needs_search) {
            self.workspace.search(&session.folders);
        }
        self.analyses.update(&self.workspace, session);
    }

    fn idle(&mut self, session: &mut Session<Self>) {
        if self.workspace.refresh(self.analyses.inputs()) {
            self.analyses.update(&self.workspace, session);
        } else {
            self.analyses.publish_early(session);
        }
    }

    fn finished(&mut self, session: &mut Session<Self>, result: Finished) {
        self.analyses.finish(result, session);
    }

    fn answer(&mut self, session: &mut Session<Self>, request: &mut Request) {
        request
            .on::<References>(|asked| {
                self.search(session);
                let cursor = self.cursor(session, &asked.text_document_position)?;
                Ok(navigation::references(cursor, asked.context.include_declaration))
            })
            .on::<Rename>(|asked| {
                self.search(session);
                navigation::rename(self.cursor(session, &asked.text_document_position)?, &asked.new_name)
                    .map(Some)
            });
        let (workspace, analyses) = (&self.workspace, &self.analyses);
        let (file, cursor) = (|uri| self.file(session, &uri), |place| self.cursor(session, &place));
        request
            .on::<GotoDefinition>(|asked| {
                Ok(navigation::definitions(cursor(asked.text_document_position_params)?).map(Into::into))
            })
            .on::<DocumentHighlightRequest>(|asked| {
                Ok(navigation::highlights(cursor(asked.text_document_position_params)?))
            })
            .on::<PrepareRenameRequest>(|place| {
                Ok(Some(PrepareRenameResponse::Range(navigation::renameable(cursor(place)?)?)))
            })
            .on::<HoverRequest>(|asked| {
                Ok(hover::hover(cursor(asked.text_document_position_params)?, analyses))
            })
            .on::<Completion>(|asked| {
                Ok(Some(completion::completions(cursor(asked.text_document_position)?).into()))
            })
            .on::<SemanticTokensFullRequest>(|asked| {
                Ok(Some(colours::colours(workspace, file(asked.text_document.uri)?).into()))
            })
            .on::<Formatting>(|asked| Ok(Some(formatting::edits(file(asked.text_document.uri)?))))
            .on::<CodeActionRequest>(|asked| {
                let actions =
                    fixes::quick_fixes(workspace, analyses, file(asked.text_document.uri)?, asked.range);
                let is_wanted =
                    asked.context.only.is_none_or(|kinds| kinds.contains(&CodeActionKind::QUICKFIX));
                Ok(is_wanted.then(|| actions.into_iter().map(Into::into).collect()))
            })
            .on::<DocumentSymbolRequest>(|asked| {
                let file = file(asked.text_document.uri)?;
                Ok(Some(protocol::outline::response(outline::outline(file), &file.uri, &session.client)))
            });
    }
}

impl GrammarServer {
    /// Catches up with the disk, for a request that must miss no file.
    fn search(&mut self, session: &mut Session<Self>) {
        self.needs_search = true;
        self.caught_up(session);
    }

    fn file(&self, session: &Session<Self>, uri: &Uri) -> Result<&File, Refusal> {
        let file = self.workspace.get(&path_of(session.document(uri)?));
        Ok(file.ok_or_else(|| Refusal::because(format_args!("{} could not be read", uri.as_str())))?)
    }

    fn cursor(
        &self,
        session: &Session<Self>,
        place: &TextDocumentPositionParams,
    ) -> Result<Cursor<'_>, Refusal> {
        let file = self.file(session, &place.text_document.uri)?;
        Ok(Cursor { workspace: &self.workspace, file, offset: file.text.offset(place.position) })
    }
}
