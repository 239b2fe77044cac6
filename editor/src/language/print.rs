//! Writes a text in its colours, for a terminal or as HTML.

use std::io::{self, Write};

use descant_runtime::Span;

use super::Class;

/// Classes that look alike, with their ANSI code and their style in CSS. Variables and operators stay plain.
const LOOKS: [(&[&str], &str, &str); 8] = [
    (&["keyword", "modifier"], "35", "color: light-dark(#a21caf, #e879f9)"),
    (&["comment"], "90", "color: light-dark(#6b7280, #9ca3af)"),
    (&["string", "regexp"], "32", "color: light-dark(#15803d, #86efac)"),
    (&["number", "enum_member"], "31", "color: light-dark(#b91c1c, #fca5a5)"),
    (&["function", "method", "macro", "decorator"], "34", "color: light-dark(#1d4ed8, #93c5fd)"),
    (
        &["namespace", "type", "class", "enum", "interface", "struct", "type_parameter"],
        "33",
        "color: light-dark(#a16207, #fde047)",
    ),
    (&["property", "event"], "36", "color: light-dark(#0e7490, #67e8f9)"),
    (&["parameter"], "3", "font-style: italic"),
];

/// All of `text` in pieces, each with its class if it has one.
fn pieces<'a>(
    text: &'a [u8],
    colours: &'a [(Span, Class)],
) -> impl Iterator<Item = (&'a [u8], Option<Class>)> {
    let mut end = 0;
    let tail = &text[colours.last().map_or(0, |(span, _)| span.range().end)..];
    let coloured = colours.iter().flat_map(move |&(span, class)| {
        let gap = std::mem::replace(&mut end, span.range().end)..span.range().start;
        [(&text[gap], None), (&text[span.range()], Some(class))]
    });
    coloured.chain([(tail, None)])
}

/// Writes `text` with escape sequences. Each line has its own, so that a pager can start at any.
///
/// # Errors
/// Those of `output`.
pub fn terminal(output: &mut impl Write, text: &[u8], colours: &[(Span, Class)]) -> io::Result<()> {
    for (piece, class) in pieces(text, colours) {
        let look = class.and_then(|class| LOOKS.iter().find(|(classes, ..)| classes.contains(&class.name())));
        let Some((_, code, _)) = look else {
            output.write_all(piece)?;
            continue;
        };
        for line in piece.split_inclusive(|&byte| byte == b'\n') {
            let (visible, rest) = line.split_at(line.trim_ascii_end().len());
            output.write_all(&[b"\x1B[", code.as_bytes(), b"m", visible, b"\x1B[0m", rest].concat())?;
        }
    }
    Ok(())
}

/// Writes a whole page, in which each class of text is a class of CSS.
///
/// # Errors
/// Those of `output`.
pub fn html(output: &mut impl Write, title: &str, text: &[u8], colours: &[(Span, Class)]) -> io::Result<()> {
    writeln!(
        output,
        "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<title>{}</title>",
        escaped(title.as_bytes())
    )?;
    writeln!(output, "<style>\n:root {{ color-scheme: light dark }}")?;
    for (classes, _, style) in LOOKS {
        writeln!(output, ".{} {{ {style} }}", classes.join(", ."))?;
    }
    write!(output, "</style>\n<pre><code>")?;
    for (piece, class) in pieces(text, colours) {
        match class {
            Some(class) => write!(output, "<span class=\"{}\">{}</span>", class.name(), escaped(piece))?,
            None => output.write_all(escaped(piece).as_bytes())?,
        }
    }
    writeln!(output, "</code></pre>")
}

fn escaped(text: &[u8]) -> String {
    String::from_utf8_lossy(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
