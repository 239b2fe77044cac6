//! Reads a file with syntax errors one item at a time, so that a broken item neither hides nor causes other mistakes.

use std::collections::HashMap;
use std::ops::Range;

use descant_grammar::diagnostic::{Diagnostic, Diagnostics, MOST_SHOWN};
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::{FileId, Place};
use descant_runtime::{Errors, Span};

use super::ast::{Item, ItemKind, Loss, Name};
use super::generated::{self, Token, TokenKind};
use super::habits::{self, Habit, Sighting};
use super::outline::{BLANKED, Outline};
use super::reader::Reader;
use super::{errors, lexical, semicolons};

/// So many unclosed strings of a file are sought. Each has the whole file scanned again.
const MOST_UNCLOSED: usize = 10;

/// The items of a file, with an [`ItemKind::Broken`] for each that cannot be read.
pub(super) fn read(text: &str, file: FileId, diagnostics: &mut Diagnostics) -> Vec<Item> {
    // An unclosed string turns the rest of the file inside out, unless it is blanked out to the end of its line.
    // The file's own NULs give way to another control character, so that they do not pass for the mark.
    let (mut text, mut lost) = (text.replace(BLANKED, "\u{1}"), Vec::new());
    while let Some(quote) = lexical::unclosed_string(&text) {
        diagnostics.push(errors::unclosed_string(Place { file, span: Span::new(quote, quote + 1) }));
        if lost.len() == MOST_UNCLOSED {
            return vec![Item::new(ItemKind::Broken { names: Vec::new(), loss: Loss::Everything })];
        }
        lost.push(blank_out(&mut text, quote as usize));
    }
    let outline = Outline::new(&text);
    let lexical_errors = lexical::inspect(&text, file).1;
    let mut recovery =
        Recovery { outline: &outline, file, lexical_errors, sightings: Vec::new(), broken: 0, diagnostics };
    let mut items = recovery.items(0..outline.tokens.len(), true);
    recovery.report_habits();
    items.extend(lost);
    items
}

/// `text` with the same offsets, as [`read`] sees it.
pub(super) fn without_unclosed_strings(text: &str) -> String {
    let mut text = text.replace(BLANKED, "\u{1}");
    for _ in 0..MOST_UNCLOSED {
        let Some(quote) = lexical::unclosed_string(&text) else { break };
        blank_out(&mut text, quote as usize);
    }
    text
}

/// Any string on the line of `quote` may be the one that lacks its end, so this blanks out all from the first of them.
/// Returns what that text may have declared.
fn blank_out(text: &mut String, quote: usize) -> Item {
    let line_start = text[..quote].rfind('\n').map_or(0, |line_end| line_end + 1);
    let is_string_on_line =
        |token: &Token| token.kind == TokenKind::Text && token.span.start as usize >= line_start;
    let start = generated::tokens(text)
        .find(is_string_on_line)
        .map_or(quote, |first| quote.min(first.span.start as usize));
    let line = start..text[quote..].find('\n').map_or(text.len(), |length| quote + length);
    let words = text[line.clone()].split(|character: char| !character.is_alphanumeric() && character != '_');
    let names = words.filter(|word| !word.is_empty()).map(str::to_owned).collect_vec();
    text.replace_range(line.clone(), &[BLANKED, &" ".repeat(line.len() - BLANKED.len())].concat());
    Item::new(ItemKind::Broken { names, loss: Loss::Decisions })
}

struct Recovery<'a> {
    outline: &'a Outline<'a>,
    file: FileId,
    /// In the order of the text.
    lexical_errors: Vec<Diagnostic>,
    /// A grammar in another notation has the same habit in every item, and one message is enough for all.
    sightings: Vec<(Habit, Vec<Place>)>,
    broken: usize,
    diagnostics: &'a mut Diagnostics,
}

impl Recovery<'_> {
    fn items(&mut self, mut tokens: Range<usize>, is_top_level: bool) -> Vec<Item> {
        let mut items = Vec::new();
        while !tokens.is_empty() {
            let item = tokens.start..self.item_end(tokens.clone());
            tokens.start = item.end;
            let foreign = habits::of_file(self.outline, item.clone());
            if foreign.is_some() || self.broken > MOST_SHOWN {
                self.note(foreign);
                items.push(Item::new(ItemKind::Broken { names: Vec::new(), loss: Loss::Everything }));
                break;
            }
            match self.mode(item.clone()).filter(|_| is_top_level) {
                Some((name, inner)) => {
                    items.push(Item::new(ItemKind::Mode { name, items: self.items(inner, false) }));
                }
                None => items.extend(self.item(item)),
            }
        }
        items
    }

    /// An item that parses up to its `;` is whole, even if something in it looks like the start of another.
    fn item_end(&self, tokens: Range<usize>) -> usize {
        let (outline, start) = (self.outline, tokens.start);
        let (end, parses) =
            (outline.item_end(tokens.clone()), |end: usize| self.parse(&outline.tokens[start..end]).is_ok());
        if outline.at(end - 1) == ";" || parses(end) {
            return end;
        }
        let semicolon = outline.seek(tokens.clone(), |index| outline.at(index) == ";");
        if semicolon < tokens.end && parses(semicolon + 1) { semicolon + 1 } else { end }
    }

    /// The name of a `mode` block, and the tokens inside it.
    fn mode(&self, item: Range<usize>) -> Option<(Name, Range<usize>)> {
        let (outline, name) = (self.outline, item.start + 1);
        (outline.at(item.start) == "mode"
            && outline.is_name(name)
            && outline.closer(name + 1) == Some(item.end - 1))
        .then(|| (Name { text: self.name(name), place: self.place(name..name + 1) }, name + 2..item.end - 1))
    }

    fn item(&mut self, item: Range<usize>) -> Vec<Item> {
        let (outline, span) = (self.outline, self.outline.span(item.clone()));
        if item.clone().any(|index| outline.at(index) == BLANKED) {
            return vec![Item::new(self.remains(item))];
        }
        let mut tokens = outline.tokens[item.clone()].to_vec();
        let mut said = self.lexical_errors_in(span);
        let mut parsed = self.parse(&tokens);
        if parsed.is_err()
            && outline.at(item.end - 1) != ";"
            && habits::of_item(outline, item.clone()).is_none()
            && habits::enclosing_braces(outline, item.clone()).is_none()
        {
            let end = Span::new(span.end, span.end);
            tokens.push(Token::new(TokenKind::Semicolon, end));
            if let Ok(mut mended) = self.parse(&tokens) {
                // In the middle of a line, the mistake may as well be a stray `=`, and this only half a rule.
                if item.end < outline.tokens.len() && !outline.gap_before(item.end).contains('\n') {
                    mended.0.push(Item::new(ItemKind::Broken { names: Vec::new(), loss: Loss::Decisions }));
                }
                self.broken += 1;
                self.diagnostics.push(errors::missing_semicolon(Place { file: self.file, span: end }));
                parsed = Ok(mended);
            }
        }
        match parsed {
            Ok((items, complaints)) if said.is_empty() && complaints.is_empty() => return items,
            Ok((_, complaints)) => said.extend(complaints),
            Err(list) => said = self.explain(item.clone(), &list, said),
        }
        for error in said {
            self.diagnostics.push(error);
        }
        self.broken += 1;
        vec![Item::new(self.remains(item))]
    }

    fn lexical_errors_in(&self, span: Span) -> Vec<Diagnostic> {
        let start = |error: &Diagnostic| error.place().map_or(0, |place| place.span.start);
        let later =
            &self.lexical_errors[self.lexical_errors.partition_point(|error| start(error) < span.start)..];
        later.iter().take_while(|error| start(error) < span.end).cloned().collect_vec()
    }

    /// The items that `tokens` make, and what is wrong with their literals and lines.
    fn parse(&self, tokens: &[Token]) -> Result<(Vec<Item>, Vec<Diagnostic>), Errors> {
        let text = &self.outline.text[..tokens.last().map_or(0, |last| last.span.end as usize)];
        let mut reader = Reader::new(self.file, HashMap::new());
        let items = generated::parse_file_from(text, tokens, &mut reader)?;
        reader.errors.extend(semicolons::missing_in_blocks(text, self.file, &items));
        Ok((items, reader.errors))
    }

    /// Notes the habits that have broken an item, and returns what else is to be said of it.
    fn explain(
        &mut self,
        item: Range<usize>,
        list: &Errors,
        mut lexical: Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        let outline = self.outline;
        if let Some(whole) = habits::of_item(outline, item.clone()) {
            self.note([whole]);
            return Vec::new();
        }
        let mut sightings = habits::in_definition(outline, item.clone());
        sightings.extend(habits::enclosing_braces(outline, item.clone()));
        let Some(first) = list.first() else { return lexical };
        // A habit that comes after the parser's first error does not explain it, unless it is another notation's `=`.
        let sign = outline
            .sign(item.clone())
            .filter(|_| outline.is_name(item.start) || outline.at(item.start) == "[");
        let explains = |&(_, index): &Sighting| {
            Some(index) == sign || outline.tokens[index].span.start <= first.span().start
        };
        if sightings.iter().any(explains) {
            self.note(sightings);
            // In a class or between single quotes, anything may look like a lexical error.
            return Vec::new();
        }
        if lexical.is_empty() {
            let is_last = item.end == outline.tokens.len();
            let brace = lexical::repetition_around(&outline.tokens[item], first.span().start);
            lexical.push(match brace.filter(|_| first.found() != Some("$")) {
                Some(span) => errors::syntax_in_braces(first, Place { file: self.file, span }),
                None => errors::syntax(first, self.file, is_last),
            });
        }
        lexical
    }

    /// What can be told of a broken item: the names that it may declare, and what else may depend on it.
    fn remains(&self, item: Range<usize>) -> ItemKind {
        /// A name may follow `pub token`.
        const HEADING_WORDS: usize = 4;
        let outline = self.outline;
        let (first, sign) = (outline.after_attributes(item.start), outline.sign(item.clone()));
        let has = |word: &str| item.clone().any(|index| outline.at(index) == word);
        let last = outline.tokens[item.end - 1];
        let hides_the_rest =
            last.kind == TokenKind::Error && outline.at(item.end - 1).starts_with(['/', 'r', 'b', 'c']);
        let loss = match outline.at(first) {
            _ if hides_the_rest => Loss::Everything,
            "import" if sign.is_none() => Loss::Everything,
            "#" if has("bytes") || has("ignore_case") => Loss::Everything,
            "use" | "context" | "error" | "token" | "skip" | "fragment" | "pub" | "grammar" => Loss::Names,
            "precedence" | "indentation" | "#" => Loss::Decisions,
            _ if sign.is_some() || !item.clone().any(|index| outline.is_name(index)) => Loss::Names,
            _ => Loss::Decisions,
        };
        let heading = (first..sign.unwrap_or(item.end)).filter(|&index| outline.is_name(index));
        let heading = heading.take(if loss == Loss::Names { HEADING_WORDS } else { usize::MAX });
        // Where a bracket is left open, or after a foreign comment, the item may have run on over others.
        let inner = (item.start + 1..item.end).filter(|&index| {
            outline.is_name(index)
                && (outline.is_heading(index) || outline.is_heading(index - 1) && outline.is_name(index - 1))
        });
        let names = if outline.at(first) == "use" {
            Vec::new()
        } else {
            heading.chain(inner).map(|index| self.name(index)).collect_vec()
        };
        ItemKind::Broken { names, loss }
    }

    fn name(&self, index: usize) -> String {
        self.outline.at(index).trim_start_matches("r#").to_owned()
    }

    fn place(&self, tokens: Range<usize>) -> Place {
        Place { file: self.file, span: self.outline.span(tokens) }
    }

    fn note(&mut self, sightings: impl IntoIterator<Item = Sighting>) {
        for (habit, index) in sightings {
            let place = self.place(index..index + 1);
            match self.sightings.iter_mut().find(|known| known.0 == habit) {
                Some((_, places)) => places.push(place),
                None => self.sightings.push((habit, vec![place])),
            }
        }
    }

    fn report_habits(self) {
        for (habit, places) in self.sightings {
            self.diagnostics.push(errors::habit(habit, &places));
        }
    }
}
