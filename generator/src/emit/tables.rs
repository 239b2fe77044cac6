//! The runtime's tables as statics.

use descant_grammar::lists::CollectVec;
use descant_grammar::{NodeId, TokenId};
use descant_runtime::__internal as runtime;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::numbers::{Numbers, Statics};
use super::{Emitter, number};

impl Emitter<'_> {
    pub(super) fn tables(&self, tables: &runtime::Tables) -> TokenStream {
        let runtime::Tables { tokens, nodes, roots, phrases, scanner, parser } = tables;
        let mut statics = Statics::new(self);
        let token_list = statics.list(
            "TOKENS",
            "What messages call each kind of token.",
            &quote!(rt::TokenInfo),
            tokens.iter().map(token).collect_vec(),
        );
        let nodes = nodes.iter().map(|name| quote!(rt::Borrowed(#name))).collect_vec();
        let nodes =
            statics.list("NODES", "The name of each kind of node.", &quote!(rt::Cow<'static, str>), nodes);
        let phrases = statics.list(
            "PHRASES",
            "The rules that messages describe, each with the kinds of the tokens that can start it.",
            &quote!(rt::Phrase),
            phrases.iter().map(|phrase| self.phrase(phrase)).collect_vec(),
        );
        let roots = roots.iter().map(|&root| self.node_number(root));
        let scanner = self.scanner_tables(scanner, &mut statics);
        let parser = match parser {
            runtime::ParserTables::Ll(tables) => {
                let tables = ll_tables(tables, &mut statics);
                quote!(rt::ParserTables::Ll(#tables))
            }
            runtime::ParserTables::Ordered(tables) => ordered_tables(tables, &mut statics),
            runtime::ParserTables::Lr(tables) => super::lr::lr_tables(tables, &mut statics),
        };
        let statics = statics.items;
        quote! {
            /// The whole grammar as data, for rare tokens, errors and very deep nesting.
            ///
            /// In the numbers below, `7*3` is `7 7 7`. `descant show` prints the automata and tables with names.
            static TABLES: rt::Tables = rt::Tables {
                tokens: #token_list,
                nodes: #nodes,
                roots: rt::Borrowed(&[#(#roots),*]),
                phrases: #phrases,
                scanner: #scanner,
                parser: #parser,
            };

            #statics
        }
    }

    fn token_number(&self, kind: u16) -> TokenStream {
        let name = &self.names.tokens[TokenId(kind.into())];
        quote!(TokenKind::#name as u16)
    }

    /// Only the first shape of a kind has the kind's number.
    fn node_number(&self, shape: u16) -> TokenStream {
        let id = NodeId(shape.into());
        let (name, shape) = (&self.names.nodes[id], number(shape));
        if self.grammar.nodes[id].kind == id { quote!(NodeKind::#name as u16) } else { quote!(#shape) }
    }

    fn phrase(&self, runtime::Phrase { description, first }: &runtime::Phrase) -> TokenStream {
        let first = self.short_table(first);
        quote!(rt::Phrase { description: rt::Borrowed(#description), first: #first })
    }

    fn delimiter(
        &self,
        runtime::Delimiter { kind, ignores_case, closer }: &runtime::Delimiter,
    ) -> TokenStream {
        let closer = match closer {
            runtime::Closer::Fixed(text) => {
                let text = bytes(text);
                quote!(Fixed(#text))
            }
            runtime::Closer::BackReference { before, after, parts } => {
                let (before, after, parts) = (bytes(before), bytes(after), parts.map(number));
                quote!(BackReference { before: #before, after: #after, parts: [#(#parts),*] })
            }
            runtime::Closer::Nested { open, close } => {
                let (open, close) = (bytes(open), bytes(close));
                quote!(Nested { open: #open, close: #close })
            }
            runtime::Closer::Extension => quote!(Extension),
            runtime::Closer::Pattern(closer) => pattern_closer(closer),
        };
        let kind = self.token_number(*kind);
        quote!(rt::Delimiter { kind: #kind, ignores_case: #ignores_case, closer: rt::Closer::#closer })
    }

    fn scanner_tables(&self, tables: &runtime::ScannerTables, statics: &mut Statics<'_>) -> TokenStream {
        let delimiters = tables.delimiters.iter().map(|delimiter| self.delimiter(delimiter)).collect_vec();
        let delimiters = statics.list(
            "DELIMITERS",
            "How the tokens with `until` or `nested` end.",
            &quote!(rt::Delimiter),
            delimiters,
        );
        let trials = if tables.trials.is_empty() {
            quote!(rt::Borrowed(&[]))
        } else {
            statics.list(
                "TRIALS",
                "The look-aheads that decide what a state has matched.",
                &quote!(rt::Trial),
                tables.trials.iter().copied().map(trial).collect_vec(),
            )
        };
        let line_starts = numbers(&tables.line_starts);
        let classes = Numbers { width: 1, bytes: &tables.classes, row: None };
        let classes = statics.bytes("BYTE_CLASSES", "For each byte, its column in `SCANNER_ROWS`.", classes);
        let rows = statics.bytes(
        "SCANNER_ROWS",
        "A row for each state: its successor on each class of bytes, then what it has matched. Zero is none.",
        Numbers { width: 2, bytes: &tables.rows, row: Some(tables.stride) },
    );
        let (stride, starts) = (number(tables.stride), numbers(&tables.starts));
        let [first_accepting, first_delimiter, initial] =
            [tables.first_accepting, tables.first_delimiter, tables.initial].map(number);
        let mode_changes = tables.mode_changes.iter().map(|change| match *change {
            runtime::ModeChange::Stay => quote!(Stay),
            runtime::ModeChange::Push(mode) => {
                let mode = number(mode);
                quote!(Push(#mode))
            }
            runtime::ModeChange::Pop => quote!(Pop),
            runtime::ModeChange::Switch(mode) => {
                let mode = number(mode);
                quote!(Switch(#mode))
            }
            runtime::ModeChange::Several { first, count } => {
                let (first, count) = (number(first), number(count));
                quote!(Several { first: #first, count: #count })
            }
        });
        let layout = tables.layout.as_ref().map_or_else(|| quote!(None), |layout| self.layout(layout));
        let context =
            tables.context.as_ref().map_or_else(|| quote!(None), |context| self.context(context, statics));
        let is_bytes = tables.is_bytes;
        quote! {
                rt::ScannerTables {
                    classes: rt::Borrowed(#classes),
                    stride: #stride,
        rows: rt::Borrowed(#rows),
                    first_accepting: #first_accepting,
                    first_delimiter: #first_delimiter,
                    starts: #starts,
                    initial: #initial,
                    line_starts: #line_starts,
                    trials: #trials,
                    delimiters: #delimiters,
                    mode_changes: rt::Borrowed(&[#(rt::ModeChange::#mode_changes),*]),
                    layout: #layout,
                    context: #context,
                    is_bytes: #is_bytes,
                }
            }
    }

    fn context(&self, context: &runtime::ContextTables, statics: &mut Statics<'_>) -> TokenStream {
        let rival = |&runtime::Rival { kind, mode, start, anchor }| {
            let (kind, [mode, start]) = (self.token_number(kind), [mode, start].map(number));
            let anchor = quote::format_ident!("{}", format!("{anchor:?}"));
            quote!(rt::Rival { kind: #kind, mode: #mode, start: #start, anchor: rt::Anchor::#anchor })
        };
        let rivals = statics.list(
            "RIVALS",
            "The tokens that are scanned one by one where the parser cannot take the winner of all.",
            &quote!(rt::Rival),
            context.rivals.iter().map(rival).collect_vec(),
        );
        let by_class = statics.lists(
            "RIVALS_BY_CLASS",
            "For each class of bytes, the rivals that can start with it.",
            &context.rivals_by_class,
        );
        let [bits, ranks, plain_starts] =
            [&context.bits, &context.ranks, &context.plain_starts].map(|list| numbers(list));
        let (first_expected, provisional) = (numbers(&context.first_expected), numbers(&context.provisional));
        quote!(Some(rt::ContextTables {
            bits: #bits,
            provisional: #provisional,
            ranks: #ranks,
            plain_starts: #plain_starts,
            rivals: #rivals,
            rivals_by_class: #by_class,
            first_expected: #first_expected,
        }))
    }

    fn layout(&self, layout: &runtime::Layout) -> TokenStream {
        let [newline, indent, dedent] =
            [layout.newline, layout.indent, layout.dedent].map(|kind| self.token_number(kind));
        let [openers, closers] = [&layout.openers, &layout.closers].map(|kinds| {
            let kinds = kinds.iter().map(|&kind| self.token_number(kind));
            quote!(rt::Borrowed(&[#(#kinds),*]))
        });
        quote!(Some(rt::Layout { newline: #newline, indent: #indent, dedent: #dedent, openers: #openers, closers: #closers }))
    }
}

fn trial(runtime::Trial { start, is_negated, on_success, on_failure }: runtime::Trial) -> TokenStream {
    let (start, on_success, on_failure) =
        (optional(start.map(usize::from)), number(on_success), number(on_failure));
    quote!(rt::Trial { start: #start, is_negated: #is_negated, on_success: #on_success, on_failure: #on_failure })
}

fn pattern_closer(
    runtime::PatternCloser { parts, labels, escape, example }: &runtime::PatternCloser,
) -> TokenStream {
    let parts = parts.iter().map(|part| {
        let (start, label, example_end) =
            (number(part.start), optional(part.label), number(part.example_end));
        quote!(rt::CloserPart { start: #start, label: #label, example_end: #example_end })
    });
    let labels = labels.iter().map(|starts| starts.map(number)).map(|starts| quote!([#(#starts),*]));
    let (escape, example) = (number(*escape), bytes(example));
    quote! {
        Pattern(rt::PatternCloser { parts: rt::Borrowed(&[#(#parts),*]), labels: rt::Borrowed(&[#(#labels),*]), escape: #escape, example: #example })
    }
}

fn optional(value: Option<usize>) -> TokenStream {
    value.map(number).map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

fn bytes(bytes: &[u8]) -> TokenStream {
    let literal = Literal::byte_string(bytes);
    quote!(rt::Borrowed(#literal))
}

fn numbers<T: Copy + Into<u64>>(values: &[T]) -> TokenStream {
    let values = values.iter().map(|&value| number(value.into()));
    quote!(rt::Borrowed(&[#(#values),*]))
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

fn ll_tables(tables: &runtime::LlTables, statics: &mut Statics<'_>) -> TokenStream {
    let code = Numbers { width: 2, bytes: &tables.code, row: None };
    let code =
        statics.bytes("LL_CODE", "The rules as instructions for the interpreter, four numbers each.", code);
    let rows = statics.table(
        "LL_ROWS",
        "For each decision and kind of token, where the interpreter goes on.",
        &tables.rows,
    );
    let (entries, lookahead) = (numbers(&tables.entries), number(tables.lookahead));
    quote!(rt::LlTables { code: rt::Borrowed(#code), rows: #rows, entries: #entries, lookahead: #lookahead })
}

fn ordered_tables(tables: &runtime::OrderedTables, statics: &mut Statics<'_>) -> TokenStream {
    let plan = ll_tables(&tables.plan, statics);
    let decisions = statics.table(
        "RUN_TIME_DECISIONS",
        "For each decision that is made by trials: its first way in `LL_CODE`, and two rows of `FOLLOWS`.",
        &tables.decisions,
    );
    let follows = statics.table(
        "FOLLOWS",
        "Rows that tell for each kind of token after which gaps it can follow a construct or a rule.",
        &tables.follows,
    );
    let expectations = statics.table(
        "EXPECTATIONS",
        "For each instruction, which pair of `expected_sets` has the contextual tokens that can come there.",
        &tables.expectations,
    );
    let (has_gaps, sets, words) = (tables.has_gaps, numbers(&tables.expected_sets), number(tables.words));
    quote! {
        rt::ParserTables::Ordered(rt::OrderedTables {
            plan: #plan,
            has_gaps: #has_gaps,
            decisions: #decisions,
            follows: #follows,
            expectations: #expectations,
            expected_sets: #sets,
            words: #words,
            algorithms: rt::Algorithms::LINKED,
        })
    }
}
