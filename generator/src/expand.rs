//! The expansion of `grammar!`.
//!
//! An inline grammar is written out as text, so that the one reader serves it too. The offset of each token is kept:
//! errors then point at the macro's own tokens, and actions are passed on with their spans.

use std::path::PathBuf;

use descant_grammar::diagnostic::{Diagnostic, MOST_SHOWN, Severity};
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_reader::MacroTokens;
use descant_reader::Project;
use descant_reader::syntax::Origin;
use descant_runtime::__internal::excerpt::Style;
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::emit::{Destination, Views};
use crate::generate::module;

/// The code for the contents of a `grammar!` call.
#[doc(hidden)]
#[must_use]
pub fn expand(input: TokenStream) -> TokenStream {
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    let mut transcript = Transcript::default();
    let (mut project, fallback) = if let Some(file) = file_argument(&input) {
        match Origin::file(&folder.join(file.value())) {
            Ok(origin) => (Project::new(Origin { name: file.value(), ..origin }, None), file.span()),
            Err(cause) => {
                let message = format!(
                    "cannot read {}: {cause}\nthe path is relative to the folder of Cargo.toml",
                    file.value()
                );
                return compile_error(file.span(), &message);
            }
        }
    } else {
        if let Err(span) = transcript.write(input, 0) {
            return compile_error(span, "these brackets are nested deeper than the limit");
        }
        let origin = Origin { folder, ..Origin::text("grammar!", transcript.text.as_str()) };
        (Project::new(origin, Some(&transcript.tokens)), Span::call_site())
    };
    let code = module(&mut project, Views::With, Destination::Macro(&transcript.tokens))
        .unwrap_or_else(|| transcript.errors(&project, fallback));
    // Cargo watches only the files that the expansion includes.
    let paths = project.paths().map(|path| path.to_string_lossy());
    quote!(#(const _: &[u8] = ::core::include_bytes!(#paths);)* #code)
}

/// The path in `file = "path"`. With a `;` after it, that would be a rule.
fn file_argument(input: &TokenStream) -> Option<syn::LitStr> {
    let parser = |input: syn::parse::ParseStream<'_>| {
        let (key, _, path, _) = (
            input.parse::<syn::Ident>()?,
            input.parse::<syn::Token![=]>()?,
            input.parse()?,
            input.parse::<Option<syn::Token![,]>>()?,
        );
        Ok((key == "file").then_some(path))
    };
    syn::parse::Parser::parse2(parser, input.clone()).ok()?
}

fn compile_error(span: Span, message: &str) -> TokenStream {
    quote_spanned!(span=> ::core::compile_error!(#message);)
}

/// Whether no space comes between two tokens. `%%` is not a token of Rust, so `macro_rules!` passes it on in halves.
fn is_joined(token: &TokenTree, next: Option<&TokenTree>) -> bool {
    let is_percent = |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == '%');
    matches!(token, TokenTree::Punct(mark) if mark.spacing() == Spacing::Joint)
        || (is_percent(token) && next.is_some_and(is_percent))
}

#[derive(Default)]
struct Transcript {
    text: String,
    tokens: MacroTokens,
}

impl Transcript {
    fn write(&mut self, stream: TokenStream, depth: usize) -> Result<(), Span> {
        let tokens = stream.into_iter().collect_vec();
        let mut rest = tokens.as_slice();
        while let [token, after @ ..] = rest {
            let start = self.text.len() as u32;
            rest = after;
            match token {
                TokenTree::Punct(mark) if mark.as_char() == '#' => match doc_comment(after) {
                    Some((comment, after)) => {
                        self.text += &comment;
                        rest = after;
                    }
                    None => self.text.push('#'),
                },
                TokenTree::Group(group) if depth > 2 * limits::NESTING => return Err(group.span_open()),
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None => ("", ""),
                    };
                    self.text += open;
                    self.write(group.stream(), depth + 1)?;
                    self.text += close;
                }
                _ => self.text += &token.to_string(),
            }
            if self.text.len() as u32 > start {
                self.tokens.get_or(start, (self.text.len() as u32, token.clone()));
            }
            if !is_joined(token, rest.first()) {
                self.text.push(' ');
            }
        }
        Ok(())
    }

    /// The span of the innermost token at a place in the transcript, or else of the one before it.
    fn span(&self, place: Place) -> Option<Span> {
        let offset = place.span.start;
        let mut earlier = self.tokens.entries()[..self.tokens.rank(&(offset + 1))]
            .iter()
            .rev()
            .filter(|_| place.file == Place::START.file);
        match earlier.clone().find(|(_, (end, _))| *end > offset) {
            Some((_, (end, TokenTree::Group(group)))) if *end == offset + 1 => Some(group.span_close()),
            Some((start, (_, token))) if *start == offset || !matches!(token, TokenTree::Group(_)) => {
                Some(token.span())
            }
            _ => earlier.next().map(|(_, (_, token))| token.span()),
        }
    }

    /// Errors in the macro's own text point at their tokens. Those in files bring their excerpts along.
    fn errors(&self, project: &Project, fallback: Span) -> TokenStream {
        let error = |diagnostic: &Diagnostic| {
            if let Some(span) = diagnostic.place().and_then(|place| self.span(place)) {
                compile_error(span, &message(diagnostic, project))
            } else {
                let text = diagnostic.render(&project.sources, Style::Plain);
                compile_error(fallback, text.trim_start_matches("error: ").trim_end())
            }
        };
        project.diagnostics.sorted(Severity::Error).into_iter().take(MOST_SHOWN).map(error).collect()
    }
}

/// A diagnostic without its excerpt. A stable compiler cannot be given a second place, so labels quote their text.
fn message(diagnostic: &Diagnostic, project: &Project) -> String {
    let labels = diagnostic.labels.iter().filter(|(_, label)| !label.is_empty()).map(|(place, label)| {
        let text: String = project.sources.text(*place).chars().take(60).collect();
        format!("note: `{}`: {label}", text.trim())
    });
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let helps = diagnostic.helps.iter().map(|help| format!("help: {help}"));
    std::iter::once(diagnostic.title.clone()).chain(labels).chain(notes).chain(helps).collect_vec().join("\n")
}

/// A macro gets `/// text` as `#[doc = " text"]`. Given the tokens after a `#`, this returns the comment and the rest.
fn doc_comment(tokens: &[TokenTree]) -> Option<(String, &[TokenTree])> {
    let (mark, tokens) = match tokens {
        [TokenTree::Punct(bang), rest @ ..] if bang.as_char() == '!' => ("//!", rest),
        _ => ("///", tokens),
    };
    let [TokenTree::Group(group), rest @ ..] = tokens else { return None };
    let syn::MetaNameValue {
        path, value: syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }), ..
    } = syn::parse2(group.stream()).ok()?
    else {
        return None;
    };
    let lines = text
        .value()
        .replace('\r', "")
        .split('\n')
        .map(|line| [mark, " ", line.strip_prefix(' ').unwrap_or(line), "\n"].concat())
        .collect();
    path.is_ident("doc").then_some((lines, rest))
}
