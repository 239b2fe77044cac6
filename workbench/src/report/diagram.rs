//! Railroad diagrams of rules and of token patterns, drawn by the `railroad` crate.

use std::cell::Cell;

use descant_grammar::{
    Closer, Element, ElementKind, Grammar, Guard, LookAhead, Pattern, Rule, Token, TokenId,
};
use railroad::{
    Choice, Comment, Diagram, Empty, Link, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Stack, Terminal,
};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::{rule_anchor, token_anchor};
use crate::characters;
use crate::typesetting::shortened;

/// A row that is wider than this, in pixels, goes on in the next line.
const WIDTH: i64 = 900;
/// What each level of choices and loops takes from that.
const MARGIN: i64 = 48;
/// The space between two boxes of a row.
const GAP: i64 = 10;
/// What is nested deeper than this is drawn as one box with its text. By then the margins have taken half of the width.
const DEPTH: i64 = 10;
/// So many parts of a token's pattern are drawn, its fragments included. An ellipsis stands for the rest.
const MOST_PARTS: usize = 1000;

type Track = Box<dyn Node>;

pub(super) fn rule(rule: &Rule, grammar: &Grammar) -> String {
    let alternatives =
        rule.alternatives.iter().map(|alternative| sequence(&alternative.elements, grammar, 1));
    svg(choice(alternatives.collect()), &rule.name)
}

/// `None` if it has no pattern.
pub(super) fn token(token: &Token, grammar: &Grammar) -> Option<String> {
    let pen = Pen { is_bytes: grammar.settings.is_bytes, parts: Cell::new(0) };
    let patterns: Vec<Track> = token.patterns.iter().map(|own| pattern(own, &pen)).collect();
    (!patterns.is_empty()).then(|| svg(choice(patterns), &token.name))
}

/// What draws the patterns of one token.
struct Pen {
    is_bytes: bool,
    /// How many it has drawn.
    parts: Cell<usize>,
}

fn svg(track: Track, name: &str) -> String {
    let whole: Sequence<Track> = Sequence::new(vec![Box::new(SimpleStart), track, Box::new(SimpleEnd)]);
    let mut diagram = Diagram::new(whole);
    let width = diagram.compute_geometry().width;
    // It shrinks to fit a narrow page, but not until it is illegible.
    diagram.attr("style".to_owned()).or_insert(format!("width:{width}px;min-width:{}px", width * 2 / 3));
    diagram.attr("aria-label".to_owned()).or_insert(format!("Syntax diagram of {name}"));
    // The crate breaks the line before each label, which would show, since spaces in labels are kept.
    diagram.to_string().replace('\n', "")
}

fn choice(tracks: Vec<Track>) -> Track {
    <[Track; 1]>::try_from(tracks).map_or_else(|tracks| Box::new(Choice::new(tracks)) as Track, |[only]| only)
}

fn row(tracks: impl IntoIterator<Item = Track>, depth: i64) -> Track {
    let (mut lines, mut used) = (Vec::<Sequence<Track>>::new(), 0);
    for track in tracks {
        let width = track.compute_geometry().width + GAP;
        used += width;
        if let Some(line) = lines.last_mut().filter(|_| used <= WIDTH - depth * MARGIN || width < MARGIN) {
            line.push(track);
        } else {
            lines.push(Sequence::new(vec![track]));
            used = width;
        }
    }
    match <[_; 1]>::try_from(lines) {
        Ok([only]) => Box::new(only),
        Err(none) if none.is_empty() => Box::new(Empty),
        Err(lines) => Box::new(Stack::new(lines)),
    }
}

fn sequence(elements: &[Element], grammar: &Grammar, depth: i64) -> Track {
    let shown = elements.iter().filter(|element| !matches!(element.kind, ElementKind::Action(_)));
    row(shown.map(|inner| element(inner, grammar, depth)), depth)
}

fn element(own: &Element, grammar: &Grammar, depth: i64) -> Track {
    let inner = |inner: &Element| element(inner, grammar, depth + 1);
    match &own.kind {
        ElementKind::Token { id, .. } => terminal(*id, grammar),
        ElementKind::Call { rule, .. } => Box::new(Link::new(
            NonTerminal::new(label(&grammar.rules[*rule].name)),
            format!("#{}", rule_anchor(grammar, *rule)),
        )),
        ElementKind::Action(_) => Box::new(Empty),
        ElementKind::Predicate(_) => Box::new(Comment::new("if a condition holds".to_owned())),
        ElementKind::Guard(guard) => Box::new(Comment::new(condition(*guard, grammar))),
        _ if depth > DEPTH => Box::new(Comment::new(label(&own.spell(grammar)))),
        ElementKind::Group(sequences) => {
            choice(sequences.iter().map(|option| sequence(&option.elements, grammar, depth + 1)).collect())
        }
        ElementKind::Optional { body, .. } => Box::new(Optional::new(inner(body))),
        ElementKind::Repeat(repeat) => {
            let descant_grammar::Repeat { body, separator, at_least_one, may_trail, .. } = &**repeat;
            // The way back runs from right to left, so a separator of several parts would be read backwards.
            let way_back = separator.clone().map_or(Box::new(Empty) as Track, |mut separator| {
                reverse(&mut separator);
                inner(&separator)
            });
            let mut track: Track = Box::new(Repeat::new(inner(body), way_back));
            if let Some(separator) = separator.as_ref().filter(|_| *may_trail) {
                track = row([track, Box::new(Optional::new(inner(separator)))], depth);
            }
            if *at_least_one { track } else { Box::new(Optional::new(track)) }
        }
    }
}

fn condition(guard: Guard, grammar: &Grammar) -> String {
    match guard {
        Guard::Adjacent => "with no gap".to_owned(),
        Guard::SameLine => "on the same line".to_owned(),
        Guard::NewLine => "on a new line".to_owned(),
        Guard::Ahead { rule, is_negative } => {
            format!(
                "{} {}",
                if is_negative { "not before" } else { "before" },
                label(&grammar.rules[rule].name)
            )
        }
    }
}

fn reverse(element: &mut Element) {
    match &mut element.kind {
        ElementKind::Group(sequences) => {
            for sequence in sequences {
                sequence.elements.reverse();
                sequence.elements.iter_mut().for_each(reverse);
            }
        }
        ElementKind::Optional { body, .. } => reverse(body),
        ElementKind::Repeat(repeat) => {
            std::iter::once(&mut repeat.body).chain(&mut repeat.separator).for_each(reverse);
        }
        _ => {}
    }
}

/// A literal shows its text, and any other token its name, with a link.
fn terminal(id: TokenId, grammar: &Grammar) -> Track {
    let token = &grammar.tokens[id];
    match &token.literal {
        Some(text) => literal(text),
        None if id == TokenId::END => Box::new(boxed(grammar.name_in_rules(id), "named")),
        None => Box::new(Link::new(boxed(&token.name, "named"), format!("#{}", token_anchor(grammar, id)))),
    }
}

fn literal(text: &[u8]) -> Track {
    let is_visible = |text: &&str| {
        text.chars().all(|character| character.is_ascii_graphic() || character.is_alphanumeric())
    };
    Box::new(Terminal::new(label(
        &std::str::from_utf8(text)
            .ok()
            .filter(is_visible)
            .map_or_else(|| descant_grammar::quoted(text), str::to_owned),
    )))
}

fn boxed(text: &str, kind: &str) -> Terminal {
    let mut terminal = Terminal::new(label(text));
    terminal.attr("data-kind".to_owned()).or_insert(kind.to_owned());
    terminal
}

fn label(text: &str) -> String {
    // The characters in one box, so that it fits a row.
    const LONGEST: usize = 60;
    shortened(text, LONGEST)
}

fn pattern(pattern: &Pattern, pen: &Pen) -> Track {
    let text = |text: &[u8]| String::from_utf8_lossy(text).escape_debug().to_string().replace("\\\"", "\"");
    let rest = pattern.closer.as_ref().map(|closer| match closer {
        Closer::Fixed(closer) => format!("all up to {}", text(closer)),
        Closer::BackReference { before, after, .. } => {
            format!("all up to a matching {}…{}", text(before), text(after))
        }
        Closer::Nested { close, .. } => format!("all up to the matching {}", text(close)),
        Closer::Extension(_) => "as much as Rust code says".to_owned(),
        Closer::Pattern { escape, .. } if escape.is_empty() => "all up to its closer".to_owned(),
        Closer::Pattern { .. } => "all up to its closer, passing over escapes".to_owned(),
    });
    let look_aheads = pattern.look_aheads.iter().map(look_ahead_text);
    row(
        std::iter::once(regex(&pattern.regex, pen, 1))
            .chain(look_aheads.chain(rest).map(|rest| Box::new(boxed(&rest, "class")) as Track)),
        0,
    )
}

fn look_ahead_text(look_ahead: &LookAhead) -> String {
    let LookAhead::Text { is_negated, patterns } = look_ahead else { return "the end of input".to_owned() };
    let alternative = |pattern: &Pattern| {
        let regex = (*pattern.regex.kind() != HirKind::Empty)
            .then(|| pattern.regex.to_string().replace('\n', "\\n").replace('\r', "\\r"));
        regex.into_iter().chain(pattern.look_aheads.iter().map(look_ahead_text)).collect::<Vec<_>>().join(" ")
    };
    let alternatives: Vec<String> = patterns.iter().map(alternative).collect();
    format!("{}followed by {}", if *is_negated { "not " } else { "" }, alternatives.join(" or "))
}

fn regex(hir: &Hir, pen: &Pen, depth: i64) -> Track {
    let ellipsis = || Box::new(Comment::new("…".to_owned())) as Track;
    let parts = |depth: i64| {
        let all = hir.kind().subs();
        let drawn = all.iter().take_while(|_| pen.parts.get() < MOST_PARTS);
        let mut tracks: Vec<Track> = drawn.map(|part| regex(part, pen, depth)).collect();
        tracks.extend((tracks.len() < all.len()).then(ellipsis));
        tracks
    };
    pen.parts.set(pen.parts.get() + 1);
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Box::new(Empty),
        HirKind::Literal(text) => literal(&text.0),
        HirKind::Class(class) => {
            let ranges: characters::Ranges = match class {
                Class::Unicode(class) => {
                    class.iter().map(|range| (range.start().into(), range.end().into())).collect()
                }
                Class::Bytes(class) => {
                    class.iter().map(|range| (range.start().into(), range.end().into())).collect()
                }
            };
            Box::new(boxed(
                &characters::class(&ranges, pen.is_bytes, characters::RANGES_IN_A_PICTURE),
                "class",
            ))
        }
        _ if depth > DEPTH => ellipsis(),
        HirKind::Capture(capture) => regex(&capture.sub, pen, depth),
        HirKind::Concat(_) => row(parts(depth), depth),
        HirKind::Alternation(_) => choice(parts(depth + 1)),
        HirKind::Repetition(repetition) => {
            let (body, least) = (regex(&repetition.sub, pen, depth + 1), repetition.min.max(1));
            let counted =
                |body: Track, count: String| Box::new(Repeat::new(body, Comment::new(count))) as Track;
            let track = match repetition.max {
                Some(1) => body,
                None if least == 1 => Box::new(Repeat::new(body, Empty)),
                None => counted(body, format!("{least} or more")),
                Some(most) if most == least => counted(body, format!("{most} times")),
                Some(most) => counted(body, format!("{least} to {most} times")),
            };
            if repetition.min == 0 { Box::new(Optional::new(track)) } else { track }
        }
    }
}
