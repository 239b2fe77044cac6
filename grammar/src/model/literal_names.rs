//! Names a token after its literal text.

/// `if` becomes `KwIf`, `+=` `PlusEq`, and `#if` `PoundIf`.
pub fn literal_name(literal: &[u8]) -> String {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric();
    let mut name = String::from(match literal.first() {
        Some(first) if first.is_ascii_alphabetic() => "Kw",
        Some(first) if first.is_ascii_digit() => "Num",
        _ => "",
    });
    let is_phrase =
        literal.first().is_some_and(u8::is_ascii_alphabetic) && literal.last().is_some_and(is_word);
    for chunk in literal.utf8_chunks() {
        let mut starts_word = true;
        for character in chunk.valid().chars() {
            match character {
                _ if character.is_ascii_alphanumeric() => {
                    name.push(if starts_word { character.to_ascii_uppercase() } else { character });
                }
                ' ' | '_' | '-' if is_phrase => {}
                _ => {
                    name += &mark_name(character)
                        .map_or_else(|| format!("U{:04X}", u32::from(character)), str::to_owned);
                }
            }
            starts_word = !character.is_ascii_alphanumeric();
        }
        name.extend(chunk.invalid().iter().map(|byte| format!("X{byte:02X}")));
    }
    name
}

fn mark_name(mark: char) -> Option<&'static str> {
    const NAMES: [&str; 36] = [
        "\tTab",
        "\nNewline",
        "\rReturn",
        " Space",
        "!Bang",
        "\"Quote",
        "#Pound",
        "$Dollar",
        "%Percent",
        "&Amp",
        "'Apostrophe",
        "(LParen",
        ")RParen",
        "*Star",
        "+Plus",
        ",Comma",
        "-Minus",
        ".Dot",
        "/Slash",
        ":Colon",
        ";Semicolon",
        "<Lt",
        "=Eq",
        ">Gt",
        "?Question",
        "@At",
        "[LBracket",
        "\\Backslash",
        "]RBracket",
        "^Caret",
        "_Underscore",
        "`Backtick",
        "{LBrace",
        "|Pipe",
        "}RBrace",
        "~Tilde",
    ];
    NAMES.iter().find_map(|entry| entry.strip_prefix(mark))
}
