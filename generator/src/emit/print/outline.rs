//! Splits tokens into the lines of a block, and into the items of a list.

use std::iter::Peekable;
use std::vec;

use descant_grammar::lists::PushAll;

use super::phrase::{End, Phrase, Role, Within};
use super::shapes::{Block, Extent, Line, List, Part};
use super::tokens::{Bracket, Token};

pub(super) type Tokens = Peekable<vec::IntoIter<Token>>;

/// An arm of this many statements may stand on one line: the scanner's, which take a byte and jump, then read like a table.
const SHORT_ARM: usize = 2;
/// A list of more plain items than this is data, and not arguments.
const FEW_ITEMS: usize = 4;

/// What a block is the body of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Body {
    /// An item, a `match` or a loop, which always gets lines of its own.
    Tall,
    Arm,
    Other,
}

/// What stands before a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Head {
    /// The name of a function or a struct.
    Name,
    Macro,
    /// The `use` or the `::` of an import.
    Path,
    Nothing,
}

pub(super) fn lines(tokens: Vec<Token>) -> Vec<Line> {
    let mut lines = Vec::new();
    append_lines(tokens, &mut lines);
    lines
}

fn append_lines(tokens: Vec<Token>, lines: &mut Vec<Line>) {
    let mut tokens = tokens.into_iter().peekable();
    // Whether the last line ended a statement or an item, and whether it ended an item.
    let (mut follows_end, mut follows_item) = (false, false);
    let mut has_commas = false;
    while let Some(first) = tokens.next() {
        if first.is("#")
            && let Some(inside) = next_group(&mut tokens, Bracket::Square)
        {
            lines.extend(std::mem::take(&mut follows_end).then_some(Line::Blank));
            lines.push(attribute(inside));
            continue;
        }
        let mut phrase = Phrase::new(Within::Block);
        match first {
            Token::Comment(text) => {
                lines.push(Line::Comment(format!("// {text}")));
                follows_end = false;
                continue;
            }
            Token::Lifetime(label) if tokens.next_if(|next| next.is(":")).is_some() => {
                if let Some(inside) = next_group(&mut tokens, Bracket::Curly) {
                    lines.push(Line::Opener(label.clone()));
                    append_lines(inside, lines);
                    lines.push(Line::Closer(label));
                    follows_end = false;
                    continue;
                }
                phrase.add(Token::Lifetime(label + ":"), &mut tokens);
            }
            _ => phrase.add(first, &mut tokens),
        }
        phrase.read(&mut tokens);
        let is_item = phrase.role == Role::Item;
        lines.push_all((follows_end && (follows_item || is_item)).then_some(Line::Blank));
        // The last arm, field or variant gets a comma like the others.
        has_commas = phrase.end.map_or(has_commas || phrase.role == Role::Arm, |end| end == End::Comma);
        if has_commas {
            phrase.parts.push(Part::Text(",".to_owned()));
        }
        (follows_end, follows_item) = (!has_commas && phrase.role != Role::Arm, is_item);
        lines.push(if phrase.role == Role::Arm { Line::Arm(phrase.parts) } else { Line::Code(phrase.parts) });
    }
}

/// `inside` is what stands between `#[` and `]`.
fn attribute(inside: Vec<Token>) -> Line {
    if let [name, _, Token::Literal(literal)] = &inside[..]
        && name.is("doc")
        && let Ok(text) = syn::parse_str::<syn::LitStr>(literal).map(|text| text.value())
        && suits_comment(&text)
    {
        return Line::Comment(format!("///{text}"));
    }
    Line::Code(vec![Part::Text("#".to_owned()), list(Bracket::Square, inside, Head::Macro)])
}

/// The contents of the next token, if that is a pair of these brackets.
fn next_group(tokens: &mut Tokens, wanted: Bracket) -> Option<Vec<Token>> {
    match tokens.next_if(|next| matches!(next, Token::Group(bracket, _) if *bracket == wanted))? {
        Token::Group(_, inside) => Some(inside),
        _ => None,
    }
}

/// A fourth slash would make it a plain comment. rustc refuses line ends there, and marks that turn the text around.
fn suits_comment(doc: &str) -> bool {
    let is_refused = |it| matches!(it, '\n' | '\r' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    !doc.starts_with('/') && !doc.contains(is_refused)
}

pub(super) fn block(mut tokens: Vec<Token>, body: Body) -> Part {
    // The emitter wraps the code of each element in braces. At the end of a block they say nothing.
    while let [before @ .., Token::Group(Bracket::Curly, _)] = &tokens[..]
        && before.last().is_none_or(|token| token.is(";") || matches!(token, Token::Comment(_)))
        && let Some(Token::Group(_, inside)) = tokens.pop()
    {
        tokens.extend(inside);
    }
    if tokens.is_empty() {
        return Part::Text("{}".to_owned());
    }
    // The user's block brings its own braces.
    if matches!(&tokens[..], [Token::Rust(rust)] if rust.is_block)
        && let Some(Token::Rust(rust)) = tokens.pop()
    {
        return Part::Rust(rust);
    }
    let is_expression = !tokens.iter().any(|token| token.is(";"));
    let lines = lines(tokens);
    let is_expression = is_expression && lines.len() == 1;
    let is_bare = body == Body::Arm && is_expression;
    let is_short = match body {
        Body::Tall => false,
        Body::Arm => lines.len() <= SHORT_ARM,
        Body::Other => is_expression,
    };
    let add_line = |sum, line: &Line| match line {
        Line::Code(parts) if is_short => sum + Extent::of(parts) + Extent::columns(1),
        _ => Extent::TALL,
    };
    let extent = lines.iter().fold(Extent::columns(if is_bare { 0 } else { "{ }".len() }), add_line);
    Part::Block(Block { lines, is_bare, extent })
}

pub(super) fn list(bracket: Bracket, tokens: Vec<Token>, head: Head) -> Part {
    let (opener, closer) = match bracket {
        Bracket::Round => ("(", ")"),
        Bracket::Square => ("[", "]"),
        Bracket::Angle => ("<", ">"),
        Bracket::Curly if head == Head::Path || tokens.is_empty() => ("{", "}"),
        Bracket::Curly => ("{ ", " }"),
    };
    if tokens.is_empty() {
        return Part::Text([opener, closer].concat());
    }
    let has_rest = bracket == Bracket::Curly && tokens.iter().any(|token| token.is(".."));
    let (mut items, has_comma) = items(tokens);
    // The comma of `(x,)` makes it a tuple, and what a macro takes is its own affair.
    let is_comma_free =
        head != Head::Macro && (items.len() > 1 || head != Head::Nothing || bracket != Bracket::Round);
    if let Some(last) = items.last_mut().filter(|_| has_comma && !is_comma_free) {
        last.push(Part::Text(",".to_owned()));
    }
    let is_separated = items.len() > 1 || (head == Head::Name && bracket != Bracket::Square);
    let takes_last_comma = is_comma_free && is_separated && bracket != Bracket::Angle && !has_rest;
    let is_data = || {
        bracket != Bracket::Curly
            && items.iter().all(|item| item.iter().all(|part| matches!(part, Part::Text(_))))
    };
    let is_packed = head == Head::Path || (items.len() > FEW_ITEMS && is_data());
    let marks = Extent::columns(opener.len() + closer.len() + ", ".len() * (items.len() - 1));
    let extent = items.iter().fold(marks, |sum, item| sum + Extent::of(item));
    Part::List(List { opener, closer, items, takes_last_comma, is_packed, extent })
}

/// What lies between commas, and whether one follows the last.
pub(super) fn items(tokens: Vec<Token>) -> (Vec<Vec<Part>>, bool) {
    let (mut tokens, mut items, mut has_comma) = (tokens.into_iter().peekable(), Vec::new(), false);
    while tokens.peek().is_some() {
        let mut phrase = Phrase::new(Within::List);
        phrase.read(&mut tokens);
        items.push(phrase.parts);
        has_comma = phrase.end == Some(End::Comma);
    }
    (items, has_comma)
}
