//! Completion of names, attributes and keywords. It goes by the tokens of the item so far, which is seldom whole.

use descant_grammar::END_OF_INPUT;
use descant_reader::known_attributes;
use descant_reader::syntax::lossless::{self, INDENTATION_KEYWORDS, PRECEDENCE_KEYWORDS, TokenKind};
use descant_runtime::Span;
use lsp_types::{CompletionItem, CompletionItemKind, Documentation, MarkupContent, MarkupKind};

use super::index::{Kind, Role, role_in_attribute, role_in_block};
use super::names::{Names, Occurrence, PATTERN_WORDS, files_around};
use super::navigation::Cursor;
use super::vocabulary::{self, FILE_KEYWORDS, TOKEN_KEYWORDS};

/// What can be written at a place.
enum Wanted {
    Words(Vec<&'static str>),
    Attributes { are_settings: bool },
    Names(Role),
}

pub(super) fn completions(Cursor { workspace, file, offset }: Cursor<'_>) -> Vec<CompletionItem> {
    let before = file.at(Span::new(0, offset));
    let before = before.trim_end_matches(|character: char| character.is_alphanumeric() || character == '_');
    let role = match wanted(before) {
        None => return Vec::new(),
        Some(Wanted::Words(words)) => return words.into_iter().map(word).collect(),
        Some(Wanted::Attributes { are_settings }) => {
            let fitting =
                known_attributes().filter(|it| if are_settings { it.is_setting } else { it.is_local });
            return fitting
                .map(|it| {
                    item(it.name, CompletionItemKind::PROPERTY, it.example, vocabulary::attribute_docs(&it))
                })
                .collect();
        }
        Some(Wanted::Names(role)) => role,
    };
    let (kinds, words): (&[Kind], Vec<&str>) = match role {
        Role::InRule => (&[Kind::Rule, Kind::Token], vec![END_OF_INPUT]),
        Role::InPattern => (&[Kind::Fragment, Kind::Token], [&PATTERN_WORDS[..], &[END_OF_INPUT]].concat()),
        Role::NamesMode => (&[Kind::Mode], vec!["main"]),
        Role::NamesLevel => (&[Kind::Level], vec!["none"]),
        Role::NamesToken | Role::Listed => (&[Kind::Token], Vec::new()),
        Role::Defines(Kind::Node) => (&[Kind::Node], Vec::new()),
        _ => return Vec::new(),
    };
    let (files, index) = (files_around(workspace, file), file.index());
    let names = Names::new(&files);
    let own = index
        .items
        .iter()
        .rfind(|item| item.span.start < offset)
        .filter(|_| matches!(role, Role::InRule | Role::InPattern));
    let locals = own
        .iter()
        .flat_map(|item| &item.locals)
        .map(|&local| Occurrence { file, mention: &index.mentions[local] });
    let defined = kinds.iter().flat_map(|&kind| names.definitions(kind)).chain(locals);
    let is_typed =
        |name: &Occurrence<'_>| name.file.path == file.path && name.span().start as usize == before.len();
    let is_trivia = |name: &Occurrence<'_>| {
        name.item().and_then(|item| item.keyword).is_some_and(|it| name.file.at(it) == "skip")
    };
    let offered = defined.filter(|name| {
        !is_typed(name)
            && (role == Role::InPattern
                || !is_trivia(name)
                || name.mention.role != Role::Defines(Kind::Token))
    });
    let mut items: Vec<CompletionItem> =
        offered.filter_map(|name| Some(named(name, names.symbol(name)?.kind))).collect();
    items.extend(words.into_iter().map(word));
    items.sort_by(|one, other| one.label.cmp(&other.label));
    items.dedup_by(|one, other| one.label == other.label);
    items
}

fn item(label: &str, kind: CompletionItemKind, detail: &str, docs: String) -> CompletionItem {
    let docs = (!docs.is_empty()).then_some(MarkupContent { kind: MarkupKind::Markdown, value: docs });
    CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        detail: (!detail.is_empty()).then(|| detail.to_owned()),
        documentation: docs.map(Documentation::MarkupContent),
        ..CompletionItem::default()
    }
}

fn word(word: &str) -> CompletionItem {
    item(word, CompletionItemKind::KEYWORD, "", vocabulary::built_in(word).unwrap_or_default().to_owned())
}

fn named(name: Occurrence<'_>, kind: Kind) -> CompletionItem {
    let icon = match kind {
        Kind::Rule => CompletionItemKind::FUNCTION,
        Kind::Token => CompletionItemKind::CONSTANT,
        Kind::Mode => CompletionItemKind::MODULE,
        Kind::Node => CompletionItemKind::STRUCT,
        Kind::Parameter => CompletionItemKind::TYPE_PARAMETER,
        _ => CompletionItemKind::VARIABLE,
    };
    let docs = name.named_item().map(|item| name.file.docs(item)).unwrap_or_default();
    item(name.name(), icon, vocabulary::noun(kind), docs)
}

/// What can follow `text`. `None` in comments, strings and Rust, and where a new name is due.
fn wanted(text: &str) -> Option<Wanted> {
    let item = &text[lossless::item_spans(text).last().map_or(0, |span| span.start as usize)..];
    let mut reading = Reading::default();
    let mut last = None;
    for token in lossless::tokens(item).with_trivia() {
        last = Some(token.kind);
        match token.kind {
            TokenKind::Error => return None,
            TokenKind::Space | TokenKind::LineComment | TokenKind::BlockComment => {}
            _ => reading.take(&item[token.span.range()]),
        }
    }
    reading.wanted().filter(|_| last != Some(TokenKind::LineComment))
}

/// How far an item, or a line of a block, has got.
#[derive(Default)]
struct Reading<'t> {
    /// The keyword of the block around it.
    block: Option<&'t str>,
    /// Its tokens, apart from attributes and Rust.
    words: Vec<&'t str>,
    has_body: bool,
    /// The tokens of an attribute that is still open.
    attribute: Vec<&'t str>,
    /// The brackets that are open in Rust.
    rust_depth: usize,
}

impl<'t> Reading<'t> {
    fn take(&mut self, token: &'t str) {
        let starts_rust = match (&self.words[..], token) {
            (_, "{") if !self.attribute.is_empty() => true,
            ([.., "=>" | "&" | "extend"], "{") | ([.., ".", "with"], "(") => true,
            (["precedence" | "indentation"] | ["mode", _], "{") => false,
            (_, "(" | "[" | "{") => !self.has_body && self.attribute.is_empty(),
            _ => false,
        };
        if self.rust_depth > 0 || starts_rust {
            self.rust_depth += usize::from(matches!(token, "(" | "[" | "{"));
            self.rust_depth -= usize::from(matches!(token, ")" | "]" | "}"));
            self.words.extend((starts_rust && self.attribute.is_empty()).then_some("()"));
        } else if token == "]" && !self.attribute.is_empty() {
            self.attribute.clear();
        } else if token == "#" || !self.attribute.is_empty() {
            self.attribute.push(token);
        } else if token == ";" {
            *self = Self { block: self.block, ..Self::default() };
        } else if matches!(token, "{" | "}") && !self.has_body {
            *self = Self { block: self.words.first().copied().filter(|_| token == "{"), ..Self::default() };
        } else {
            self.has_body |= token == "=";
            self.words.push(token);
        }
    }

    fn wanted(&self) -> Option<Wanted> {
        Some(match (&self.attribute[..], self.block, &self.words[..]) {
            _ if self.rust_depth > 0 => return None,
            (["#", "["] | ["#", "!", "["], ..) => {
                Wanted::Attributes { are_settings: self.attribute[1] == "!" }
            }
            (["#", "[", name, "(", rest @ ..] | ["#", "!", "[", name, "(", rest @ ..], ..) => {
                if !matches!(rest, [] | [.., ","]) || *name == "outline" && !rest.is_empty() {
                    return None;
                }
                role_in_attribute(name)
                    .map_or_else(|| Wanted::Words(vocabulary::arguments(name)), Wanted::Names)
            }
            ([_, ..], ..) => return None,
            (_, Some("precedence"), []) => Wanted::Words(PRECEDENCE_KEYWORDS.into()),
            (_, Some("indentation"), []) => Wanted::Words(INDENTATION_KEYWORDS.into()),
            (_, Some(block @ ("precedence" | "indentation")), [line, ..]) => {
                Wanted::Names(role_in_block(block, line))
            }
            (_, Some(_), []) => Wanted::Words(TOKEN_KEYWORDS.into()),
            (_, None, []) => Wanted::Words([&TOKEN_KEYWORDS[..], &FILE_KEYWORDS].concat()),
            _ if !self.has_body => return None,
            (.., [.., "@"]) => Wanted::Names(Role::Defines(Kind::Node)),
            (.., [.., "."]) => Wanted::Words(vec!["with"]),
            (.., [keyword, _, "=", ..]) if TOKEN_KEYWORDS.contains(keyword) => Wanted::Names(Role::InPattern),
            _ => Wanted::Names(Role::InRule),
        })
    }
}
