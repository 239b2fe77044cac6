//! Makes text safe for HTML, and gives doc comments the little Markdown that they commonly use.

use std::fmt::{self, Write};

/// Displays text so that it stays text, in content and in quoted attributes.
pub(super) struct Escaped<T>(pub(super) T);

impl<T: AsRef<str>> fmt::Display for Escaped<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_ref().chars().try_for_each(|character| match character {
            '&' => formatter.write_str("&amp;"),
            '<' => formatter.write_str("&lt;"),
            '>' => formatter.write_str("&gt;"),
            '"' => formatter.write_str("&quot;"),
            _ => formatter.write_char(character),
        })
    }
}

/// Paragraphs, lists, headings, fenced code and `code`. Anything else, HTML included, is shown as it is written.
pub(super) fn markdown(lines: &[String]) -> String {
    let mut html = String::new();
    for (index, part) in lines.split(|line| line.trim_start().starts_with("```")).enumerate() {
        if index % 2 == 1 {
            let _ = writeln!(html, "<pre>{}</pre>", Escaped(part.join("\n")));
            continue;
        }
        for block in part.split(|line| line.trim().is_empty()).filter(|block| !block.is_empty()) {
            let text = format!("\n{}", block.join("\n")).replace("\n* ", "\n- ");
            let mut items = text.split("\n- ");
            let lead = items.next().unwrap_or_default().trim();
            let _ = match lead.trim_start_matches('#').strip_prefix(' ') {
                Some(heading) if block.len() == 1 => writeln!(html, "<h4>{}</h4>", inline(heading)),
                _ if lead.is_empty() => Ok(()),
                _ => writeln!(html, "<p>{}</p>", inline(lead)),
            };
            let items: Vec<String> = items.map(|item| format!("<li>{}</li>", inline(item))).collect();
            if !items.is_empty() {
                let _ = writeln!(html, "<ul>{}</ul>", items.concat());
            }
        }
    }
    html
}

fn inline(text: &str) -> String {
    let (mut html, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('`')
        && let Some((code, after)) = after.split_once('`')
    {
        let _ = write!(html, "{}<code>{}</code>", Escaped(before), Escaped(code));
        rest = after;
    }
    html + &Escaped(rest).to_string()
}
