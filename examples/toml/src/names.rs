//! Gives each name one spelling: `a`, `'a'` and `"\u0061"` are the same key.

use crate::syntax::ast::Name;

/// Adds a name to a dotted path.
pub(crate) fn append(path: &mut String, name: Name<'_>) {
    // A token that a repair has inserted has no text, and so no quotes.
    let inside = || name.text().get(1..name.text().len().saturating_sub(1)).unwrap_or_default();
    let name = match name {
        Name::BareKey(token) => token.text().to_owned(),
        Name::LiteralString(_) => inside().to_owned(),
        Name::BasicString(_) => unescaped(inside()),
    };
    if !path.is_empty() {
        path.push('.');
    }
    let is_bare = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    *path += &if !name.is_empty() && name.bytes().all(is_bare) { name } else { quoted(&name) };
}

/// The scanner has already checked every escape, so none can fail here.
fn unescaped(text: &str) -> String {
    let (mut characters, mut plain) = (text.chars(), String::new());
    while let Some(character) = characters.next() {
        if character != '\\' {
            plain.push(character);
            continue;
        }
        plain.extend(characters.next().and_then(|letter| match letter {
            'b' => Some('\u{8}'),
            'f' => Some('\u{c}'),
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'u' | 'U' => {
                let digits: String = characters.by_ref().take(if letter == 'u' { 4 } else { 8 }).collect();
                u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32)
            }
            itself => Some(itself),
        }));
    }
    plain
}

fn quoted(name: &str) -> String {
    let escaped = name.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => format!("\\u{:04X}", u32::from(character)),
        _ => character.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
