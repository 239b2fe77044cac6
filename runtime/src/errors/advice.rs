//! What an error says beyond its message: a second place that matters, and the repair as a suggestion.

use alloc::format;
use alloc::string::{String, ToString};

use super::found::describe_token;
use super::messages::quote;
use super::{Error, Repair};
use crate::interpreter::Edit;
use crate::scanner::ModeHistory;
use crate::scanner::damage::{Damage, swallowed};
use crate::tables::Tables;
use crate::text::lines::{self, has_line_end};
use crate::text::{Span, may_be_in_word};
use crate::token::{ERROR, RawToken, kinds_of};

/// A remark on a place other than the error's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Context {
    pub(super) span: Span,
    pub(super) label: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Suggestion {
    pub(super) title: String,
    /// A part of the input and the text to put there, unless that would have to be made up.
    pub(super) patch: Option<(Span, String)>,
}

/// A closer that a repair inserts, and the index of its opener.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub(crate) opener: usize,
    pub(crate) closer: u16,
}

/// What the writer has plausibly meant.
pub(crate) enum Advice {
    /// An edit that inserts only literals.
    Edit(Edit),
    /// A space after this start of a token.
    Space(Span),
    /// A name in place of this keyword.
    Rename(Span),
    /// This text in place of a token.
    Respell(Span, String),
}

impl Error {
    pub(crate) fn add_repair(
        &mut self,
        tables: &Tables,
        text: &[u8],
        tokens: &[RawToken],
        modes: &ModeHistory,
        edit: &Edit,
        (advice, pair): (Option<Advice>, Option<Pair>),
    ) {
        let repair = Repair::new(tables, text, tokens, edit);
        let deleted = &tokens[edit.index..edit.end()];
        let damage = deleted.last().and_then(|&last| Damage::of(&tables.scanner, modes.at(last), text, last));
        let is_rest_of_line = deleted.len() > 1 && !has_line_end(&text[repair.span().range()]);
        // A line is wrongly indented, and the repair finds the cause before it.
        let is_elsewhere =
            self.span.is_empty() && deleted.is_empty() && repair.span().start < self.span.start;
        if let Some(damage) = damage.filter(|_| self.is_about_token && deleted.len() == 1 || is_rest_of_line)
        {
            self.suggestion = suggest_closing(tables, text, deleted, &damage, &edit.inserted);
        } else if let Some(quotes) =
            deleted.first().and_then(|&first| suggest_quotes(tables, text, modes, first))
        {
            self.suggestion = Some(quotes);
        } else if !self.is_about_token || is_elsewhere {
            self.suggestion =
                advice.and_then(|advice| advice.suggestion(tables, text, tokens, repair.span()));
            if let Some(pair) = pair {
                self.add_opener(tables, text, tokens, edit, pair);
            }
        }
        self.repairs.push(repair);
    }

    fn add_opener(&mut self, tables: &Tables, text: &[u8], tokens: &[RawToken], edit: &Edit, pair: Pair) {
        let (opener, closer) = (tokens[pair.opener].span, tables.token(pair.closer));
        let label =
            ["this ", &quote(&text[opener.range()]), " has no matching ", &closer.description].concat();
        self.context = Some(Context { span: opener, label });

        // A block of several lines gets its closer on a line of its own, under its first.
        let last = tokens[edit.index - 1].span;
        let body =
            if closer.is_keyword() { opener.to(last) } else { opener.to(tokens[pair.opener + 1].span) };
        let rest = &text[last.end as usize..];
        if let Some(Suggestion { patch: Some((_, patch)), .. }) = &mut self.suggestion
            && edit.deleted == 0
            && edit.inserted.len() == 1
            && patch.trim() == closer.literal
            && has_line_end(&text[body.range()])
            && rest.first().is_none_or(|&byte| has_line_end(&[byte]))
        {
            let line = lines::line_before(text, opener.start as usize);
            let margin = line.iter().position(|byte| !matches!(byte, b' ' | b'\t')).unwrap_or(line.len());
            *patch = ["\n", &String::from_utf8_lossy(&line[..margin]), &closer.literal].concat();
        }
    }
}

impl Advice {
    /// `repaired` is the part of the input that the repair replaces.
    fn suggestion(
        self,
        tables: &Tables,
        text: &[u8],
        tokens: &[RawToken],
        repaired: Span,
    ) -> Option<Suggestion> {
        match self {
            Self::Edit(edit) => {
                suggest(tables, text, &tokens[edit.index..edit.end()], repaired, &edit.inserted)
            }
            Self::Space(head) => Some(Suggestion {
                title: format!("put a space after {}", quote(&text[head.range()])),
                patch: Some((Span::new(head.end, head.end), " ".to_string())),
            }),
            Self::Respell(span, spelling) => Some(Suggestion {
                title: format!("replace {} with {}", quote(&text[span.range()]), quote(spelling.as_bytes())),
                patch: Some((span, spelling)),
            }),
            Self::Rename(keyword) => Some(Suggestion {
                title: format!(
                    "{} is a keyword; if you mean a name, choose another",
                    quote(&text[keyword.range()])
                ),
                patch: None,
            }),
        }
    }
}

/// For a typographic quote, where the straight one starts a token.
fn suggest_quotes(tables: &Tables, text: &[u8], modes: &ModeHistory, token: RawToken) -> Option<Suggestion> {
    let (before, rest) = text.split_at(token.span.start as usize);
    let pairs = [("“", b'"'), ("”", b'"'), ("„", b'"'), ("‘", b'\''), ("’", b'\'')];
    let &(curly, straight) =
        pairs.iter().find(|(curly, _)| token.kind == ERROR && rest.starts_with(curly.as_bytes()))?;
    tables.scanner.next(tables.scanner.start_state(modes.at(token), before), straight)?;
    let title = format!("write straight quotes, {}, in place of `{curly}`", quote(&[straight]));
    Some(Suggestion { title, patch: None })
}

fn suggest(
    tables: &Tables,
    text: &[u8],
    deleted: &[RawToken],
    span: Span,
    inserted: &[u16],
) -> Option<Suggestion> {
    let spelling = spell(tables, text, span, inserted)?;
    let old = match *deleted {
        [] => None,
        [only] => Some(describe_token(tables, text, only)),
        _ => Some(quote(&text[span.range()])),
    };
    let new = (!inserted.is_empty()).then(|| quote(spelling.trim().as_bytes()));
    let title = match (old, new) {
        (Some(old), Some(new)) => format!("replace {old} with {new}"),
        (Some(old), None) => format!("remove {old}"),
        (None, new) => ["insert ", &new?].concat(),
    };
    let is_one_line = !has_line_end(&text[span.range()]);
    let leaves_two_spaces = inserted.is_empty()
        && text[..span.start as usize].ends_with(b" ")
        && text[span.end as usize..].starts_with(b" ");
    let span = Span::new(span.start, span.end + u32::from(leaves_two_spaces));
    Some(Suggestion { title, patch: is_one_line.then_some((span, spelling)) })
}

/// The text of tokens that stand in for `span`, with the spaces that keep them apart from their neighbours.
fn spell(tables: &Tables, text: &[u8], span: Span, kinds: &[u16]) -> Option<String> {
    let is_operator = |byte: u8| byte.is_ascii_punctuation() && !b"()[]{},;\"'_".contains(&byte);
    let would_join = |one: u8, other: u8| {
        may_be_in_word(one) && may_be_in_word(other) || is_operator(one) && is_operator(other)
    };
    let (mut spelling, mut last) = (String::new(), text[..span.start as usize].last().copied());
    for &kind in kinds {
        let token = tables.token(kind);
        let first = token.literal.bytes().next().filter(u8::is_ascii_graphic)?;
        let follows_text = last.is_some_and(|last| !last.is_ascii_whitespace());
        let wants_space = token.is_keyword() && follows_text && (span.is_empty() || !spelling.is_empty());
        if wants_space || last.is_some_and(|last| would_join(last, first)) {
            spelling.push(' ');
        }
        spelling.push_str(&token.literal);
        last = token.literal.bytes().last();
    }
    if last.zip(text.get(span.end as usize)).is_some_and(|(last, &next)| would_join(last, next)) {
        spelling.push(' ');
    }
    Some(spelling)
}

/// For an unclosed token, whose repair has put back the last of the tokens that it swallowed.
fn suggest_closing(
    tables: &Tables,
    text: &[u8],
    deleted: &[RawToken],
    damage: &Damage,
    inserted: &[u16],
) -> Option<Suggestion> {
    let Damage::Unclosed { kind, closer, opener, .. } = damage else { return None };
    let [token] = deleted else {
        return Some(Suggestion {
            title: format!("a {} may be missing on this line", quote(closer)),
            patch: None,
        });
    };
    let put_back = inserted.strip_prefix(&[*kind])?;
    let inside = swallowed(tables, text, *opener, token.span.end);
    let kept = inside.len().checked_sub(put_back.len())?;
    if kinds_of(&inside[kept..]) != put_back {
        return None;
    }
    let end = match inside[..kept].last() {
        _ if put_back.is_empty() => token.span.end,
        Some(last) if last.kind != ERROR => last.span.end,
        _ => inside[kept].span.start,
    };
    let patch = (Span::new(end, end), String::from_utf8_lossy(closer).to_string());
    Some(Suggestion { title: format!("insert {}", quote(closer)), patch: Some(patch) })
}
