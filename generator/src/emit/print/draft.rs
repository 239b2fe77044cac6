//! Prepares tokens for `prettyplease`: puts placeholders where it must not lay out the text, and drops spare braces.

use std::hash::{DefaultHasher, Hash, Hasher};

use descant_grammar::sources::{Place, Sources};
use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

use super::written;
use crate::emit::markers::{Fragment, Marker};

/// A placeholder is as wide as its text, so that lines break where they would for the text. Wider fits no line.
const WIDEST_PLACEHOLDER: usize = 90;

/// What a placeholder stands for.
pub(super) enum Insert {
    Comment(String),
    /// The start of the block with this label, whose contents are not indented.
    Opener(String),
    Closer(String),
    Rust(Quotation),
}

/// Rust from the grammar.
pub(super) struct Quotation {
    pub(super) text: String,
    pub(super) place: Place,
    pub(super) is_block: bool,
    /// Whether its lines are those of the grammar.
    pub(super) is_verbatim: bool,
}

pub(super) struct Draft<'a> {
    sources: &'a Sources,
    /// What placeholders start with. It holds a hash of the grammar, so no name or literal there looks like one.
    prefix: String,
    inserts: Vec<Insert>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(sources: &'a Sources) -> Self {
        let mut hasher = DefaultHasher::new();
        sources.files.iter().for_each(|file| file.text.hash(&mut hasher));
        Self { sources, prefix: format!("Z{:08x}", hasher.finish() as u32), inserts: Vec::new() }
    }

    /// The first placeholder in a line, with the text before and after it.
    pub(super) fn find<'l>(&self, line: &'l str) -> Option<(&'l str, &Insert, &'l str)> {
        let (before, rest) = line.split_once(&self.prefix)?;
        let after = rest.trim_start_matches(|next: char| next.is_ascii_digit());
        let index: usize = rest[..rest.len() - after.len()].parse().ok()?;
        Some((before, self.inserts.get(index)?, after.trim_start_matches('_')))
    }

    pub(super) fn prepare(&mut self, tokens: TokenStream) -> TokenStream {
        let mut prepared = Vec::new();
        self.append(tokens, &mut prepared);
        prepared.into_iter().collect()
    }

    fn append(&mut self, tokens: TokenStream, output: &mut Vec<TokenTree>) {
        for token in tokens {
            let TokenTree::Group(group) = token else {
                output.push(token);
                continue;
            };
            let delimiter = group.delimiter();
            match &output[..] {
                [.., mark] if is_mark(mark, '$') => {
                    output.pop();
                    output.extend(Marker::read(&group).map(|marker| self.marker(marker)));
                }
                // The scanner's blocks stand for `goto`, and nest as deep as it has states.
                [.., quote, TokenTree::Ident(label), colon]
                    if delimiter == Delimiter::Brace && is_mark(quote, '\'') && is_mark(colon, ':') =>
                {
                    let label = format!("'{label}");
                    output.truncate(output.len() - 3);
                    self.statement(Insert::Opener(label.clone()), output);
                    self.append(group.stream(), output);
                    self.statement(Insert::Closer(label), output);
                }
                _ => {
                    let stream = group.stream();
                    // Without a second owner, the tokens are moved and not copied.
                    drop(group);
                    let inside =
                        if delimiter == Delimiter::Brace { without_spare_braces(stream) } else { stream };
                    output.push(Group::new(delimiter, self.prepare(inside)).into());
                }
            }
        }
    }

    fn statement(&mut self, insert: Insert, output: &mut Vec<TokenTree>) {
        output.extend([self.placeholder(insert, 0), Punct::new(';', Spacing::Alone).into()]);
    }

    fn marker(&mut self, marker: Marker) -> TokenTree {
        match marker {
            Marker::Comment(text) => self.placeholder(Insert::Comment(text), 0),
            Marker::Rust(fragment, place, tokens) => {
                let verbatim = written::verbatim(self.sources.text(place), &tokens);
                let is_verbatim = verbatim.is_some();
                let text = verbatim.unwrap_or_else(|| written::formatted(fragment, &tokens));
                let (width, is_block) = (text.len().min(WIDEST_PLACEHOLDER), fragment == Fragment::Block);
                self.placeholder(Insert::Rust(Quotation { text, place, is_block, is_verbatim }), width)
            }
        }
    }

    fn placeholder(&mut self, insert: Insert, width: usize) -> TokenTree {
        let name = format!("{}{}", self.prefix, self.inserts.len());
        self.inserts.push(insert);
        Ident::new(&format!("{name:_<width$}"), Span::call_site()).into()
    }
}

/// The statements of a block. If the last is a block too, its own take its place.
fn without_spare_braces(statements: TokenStream) -> TokenStream {
    let mut tokens: Vec<TokenTree> = statements.into_iter().collect();
    while let [before @ .., TokenTree::Group(last)] = &tokens[..]
        && last.delimiter() == Delimiter::Brace
        && before.last().is_none_or(|token| is_mark(token, ';'))
    {
        let inside = last.stream();
        tokens.pop();
        tokens.extend(inside);
    }
    tokens.into_iter().collect()
}

fn is_mark(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(mark) if mark.as_char() == wanted)
}
