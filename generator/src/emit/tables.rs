//! The runtime's tables as statics. Large ones are byte strings, which cost syn and rustc one token.

use descant_runtime::__private as runtime;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Emitter, number};

impl Emitter<'_> {
    pub(super) fn tables(&self) -> TokenStream {
        let runtime::Tables { tokens, nodes, roots, phrases, scanner, parser } = self.compiled.tables();
        let token_list = list(&quote!(TOKENS), &quote!(rt::TokenInfo), tokens.iter().map(token));
        let node_list = list(
            &quote!(NODES),
            &quote!(rt::Cow<'static, str>),
            nodes.iter().map(|name| quote!(rt::Borrowed(#name))),
        );
        let phrase_list = list(&quote!(PHRASES), &quote!(rt::Phrase), phrases.iter().map(phrase));
        let delimiter_list =
            list(&quote!(DELIMITERS), &quote!(rt::Delimiter), scanner.delimiters.iter().map(delimiter));
        let (roots, scanner) = (numbers(&roots), scanner_tables(&scanner));
        let parser = match &parser {
            runtime::ParserTables::Ll(tables) => ll_tables(tables),
            runtime::ParserTables::Lr(tables) => super::lr::lr_tables(tables),
        };
        quote! {
            #token_list
            #node_list
            #phrase_list
            #delimiter_list

            /// The whole grammar as data, for rare tokens, errors and very deep nesting.
            static TABLES: rt::Tables = rt::Tables {
                tokens: rt::Borrowed(&TOKENS),
                nodes: rt::Borrowed(&NODES),
                roots: #roots,
                phrases: rt::Borrowed(&PHRASES),
                scanner: #scanner,
                parser: #parser,
            };
        }
    }
}

/// Items with destructors need a static of their own to be borrowed from.
fn list(
    name: &TokenStream,
    item_type: &TokenStream,
    items: impl ExactSizeIterator<Item = TokenStream>,
) -> TokenStream {
    let length = number(items.len());
    quote!(static #name: [#item_type; #length] = [#(#items),*];)
}

pub(super) fn bytes(bytes: &[u8]) -> TokenStream {
    let literal = Literal::byte_string(bytes);
    quote!(rt::Borrowed(#literal))
}

pub(super) fn numbers<T: Copy + Into<u64>>(values: &[T]) -> TokenStream {
    let values = values.iter().map(|&value| number(value.into()));
    quote!(rt::Borrowed(&[#(#values),*]))
}

pub(super) fn table(table: &runtime::Table) -> TokenStream {
    let (width, bytes) = (number(table.width), Literal::byte_string(&table.bytes));
    quote!(rt::Table::new(#width, #bytes))
}

fn token(token: &runtime::TokenInfo) -> TokenStream {
    let runtime::TokenInfo { name, description, literal, is_trivia, is_mistake, is_external, nonassoc_level } =
        token;
    let plain = if *is_trivia {
        quote!(rt::TokenInfo::trivia(#name, #description))
    } else if *is_mistake {
        quote!(rt::TokenInfo::mistake(#name, #description, #literal))
    } else {
        quote!(rt::TokenInfo::token(#name, #description, #literal))
    };
    let external = is_external.then(|| quote!(.external()));
    let nonassoc =
        nonassoc_level.map(|level| number(u64::from(level))).map(|level| quote!(.nonassoc(#level)));
    quote!(#plain #external #nonassoc)
}

fn phrase(runtime::Phrase { description, first }: &runtime::Phrase) -> TokenStream {
    let first = table(first);
    quote!(rt::Phrase { description: rt::Borrowed(#description), first: #first })
}

fn delimiter(runtime::Delimiter { kind, ignores_case, closer }: &runtime::Delimiter) -> TokenStream {
    let closer = match closer {
        runtime::Closer::Fixed(text) => {
            let text = bytes(text);
            quote!(Fixed(#text))
        }
        runtime::Closer::Echo { before, after, parts } => {
            let (before, after, parts) = (bytes(before), bytes(after), parts.map(number));
            quote!(Echo { before: #before, after: #after, parts: [#(#parts),*] })
        }
        runtime::Closer::Nested { open, close } => {
            let (open, close) = (bytes(open), bytes(close));
            quote!(Nested { open: #open, close: #close })
        }
    };
    let kind = number(*kind);
    quote!(rt::Delimiter { kind: #kind, ignores_case: #ignores_case, closer: rt::Closer::#closer })
}

fn scanner_tables(tables: &runtime::ScannerTables) -> TokenStream {
    let (classes, stride, rows, starts) =
        (bytes(&tables.classes), number(tables.stride), bytes(&tables.rows), numbers(&tables.starts));
    let [first_accepting, first_delimiter, initial] =
        [tables.first_accepting, tables.first_delimiter, tables.initial].map(number);
    let mode_changes = tables.mode_changes.iter().map(|change| match *change {
        runtime::ModeChange::Stay => quote!(Stay),
        runtime::ModeChange::Push(mode) => quote!(Push(#mode)),
        runtime::ModeChange::Pop => quote!(Pop),
        runtime::ModeChange::Switch(mode) => quote!(Switch(#mode)),
    });
    let layout = tables.layout.as_ref().map_or_else(|| quote!(None), layout);
    let is_bytes = tables.is_bytes;
    quote! {
        rt::ScannerTables {
            classes: #classes,
            stride: #stride,
            rows: #rows,
            first_accepting: #first_accepting,
            first_delimiter: #first_delimiter,
            starts: #starts,
            initial: #initial,
            delimiters: rt::Borrowed(&DELIMITERS),
            mode_changes: rt::Borrowed(&[#(rt::ModeChange::#mode_changes),*]),
            layout: #layout,
            is_bytes: #is_bytes,
        }
    }
}

fn layout(layout: &runtime::Layout) -> TokenStream {
    let [newline, indent, dedent] = [layout.newline, layout.indent, layout.dedent].map(number);
    let (openers, closers) = (numbers(&layout.openers), numbers(&layout.closers));
    quote!(Some(rt::Layout { newline: #newline, indent: #indent, dedent: #dedent, openers: #openers, closers: #closers }))
}

fn ll_tables(tables: &runtime::LlTables) -> TokenStream {
    let (code, rows, entries, lookahead) =
        (bytes(&tables.code), table(&tables.rows), numbers(&tables.entries), number(tables.lookahead));
    quote!(rt::ParserTables::Ll(rt::LlTables { code: #code, rows: #rows, entries: #entries, lookahead: #lookahead }))
}
