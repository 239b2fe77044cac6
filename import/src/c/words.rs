//! Takes apart a run of C's tokens, which are *words* once the preprocessor is done with them.

/// The operators that change their left operand.
pub(in super::super) const ASSIGNMENTS: [&str; 10] =
    ["=", "++", "--", "+=", "-=", "*=", "/=", "|=", "&=", "^="];

pub(in super::super) fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_') && !word.ends_with('"')
}

/// The word at an index, or an empty one past the end.
pub(in super::super) fn at(words: &[String], index: usize) -> &str {
    words.get(index).map_or("", String::as_str)
}

/// The words outside all brackets with their indices, the outermost brackets among them. A stray closer is the last.
pub(in super::super) fn outermost(words: &[String]) -> impl Iterator<Item = (usize, &str)> {
    let mut depth = 0_isize;
    let with_depths = words.iter().enumerate().map_while(move |(index, word)| {
        let before = depth;
        depth += isize::from(matches!(word.as_str(), "(" | "[" | "{"));
        depth -= isize::from(matches!(word.as_str(), ")" | "]" | "}"));
        (before >= 0).then_some((index, word.as_str(), before.min(depth)))
    });
    with_depths.filter_map(|(index, word, depth)| (depth <= 0).then_some((index, word)))
}

/// The index of the first of `marks` outside all brackets.
pub(in super::super) fn find(words: &[String], marks: &[&str]) -> Option<usize> {
    outermost(words).find(|(_, word)| marks.contains(word)).map(|(index, _)| index)
}

/// How many words come before a separator, or before the `)` of a `(` that is not among them.
pub(in super::super) fn operand_length(words: &[String]) -> usize {
    let mut is_open = false;
    let end = outermost(words).find(|&(_, word)| {
        let is_stray = !std::mem::replace(&mut is_open, word == "(") && word == ")";
        is_stray || matches!(word, "," | ":" | ";")
    });
    end.map_or(words.len(), |(index, _)| index)
}

/// What is inside the parentheses that open `words`, and what follows them.
pub(in super::super) fn parenthesized(words: &[String]) -> Option<(&[String], &[String])> {
    let inside = words.get(1..).filter(|_| words[0] == "(")?;
    let close = outermost(words).nth(1)?.0;
    Some((&inside[..close - 1], &words[close + 1..]))
}

/// The parts between the separators outside all brackets.
pub(in super::super) fn split<'w>(mut words: &'w [String], separator: &str) -> Vec<&'w [String]> {
    let mut parts = Vec::new();
    while let Some(end) = find(words, &[separator]) {
        parts.push(&words[..end]);
        words = &words[end + 1..];
    }
    parts.push(words);
    parts
}

/// The three parts of `a ? b : c`.
pub(in super::super) fn conditional(words: &[String]) -> Option<[&[String]; 3]> {
    let question = find(words, &["?"])?;
    let mut open = 0_isize;
    let (colon, _) = outermost(words).find(|&(index, word)| {
        open += isize::from(word == "?") - isize::from(word == ":");
        index > question && open == 0
    })?;
    Some([&words[..question], &words[question + 1..colon], &words[colon + 1..]])
}

/// The last name of a path such as `Parser::token::NAME`, if the words are nothing else.
pub(in super::super) fn path_end(words: &[String]) -> Option<&str> {
    let mut from_end = words.iter().rev().enumerate();
    let is_path = from_end.all(|(index, word)| if index % 2 == 0 { is_name(word) } else { word == "::" });
    words.last().filter(|_| is_path).map(String::as_str)
}

/// The function's name and the arguments, if the words are one call.
pub(in super::super) fn call(words: &[String]) -> Option<(&str, &[String])> {
    let open = find(words, &["("])?;
    let (arguments, rest) = parenthesized(&words[open..])?;
    Some((path_end(&words[..open]).filter(|_| rest.is_empty())?, arguments))
}

/// An expression without the parentheses and casts around it.
pub(in super::super) fn bare(mut words: &[String]) -> &[String] {
    /// Keeps the time linear.
    const MOST_LAYERS: usize = 16;
    for _ in 0..MOST_LAYERS {
        let after_cast = match at(words, 0) {
            "static_cast" => find(words, &["("]).unwrap_or(0),
            "int" | "char" | "unsigned" => 1,
            _ => 0,
        };
        let is_type = |inside: &[String]| inside.iter().all(|word| is_name(word) || word == "::");
        let starts_operand = |rest: &[String], inside: &[String]| match at(rest, 0) {
            // `(a) * b` is a product, unless `a` is a type.
            "*" | "(" | "-" => inside.iter().any(|word| is_type_name(word)),
            first => first.starts_with(|c: char| c.is_alphanumeric() || matches!(c, '_' | '\'')),
        };
        words = match parenthesized(&words[after_cast..]) {
            Some((inside, [])) => inside,
            Some((inside, rest)) if after_cast == 0 && is_type(inside) && starts_operand(rest, inside) => {
                rest
            }
            _ => break,
        };
    }
    words
}

/// Whether a word names a type that can hold a token.
pub(in super::super) fn is_type_name(word: &str) -> bool {
    matches!(word, "int" | "char" | "short" | "long" | "unsigned" | "auto" | "enum" | "yytokentype")
        || word.ends_with("_t")
        || word.ends_with("_type")
}

/// The value of an integer literal, perhaps with a sign.
pub(in super::super) fn integer(words: &[String]) -> Option<i64> {
    let (sign, literal) = match bare(words) {
        [literal] => (1, literal),
        [minus, literal] if minus == "-" => (-1, literal),
        _ => return None,
    };
    let digits = literal.trim_end_matches(['u', 'U', 'l', 'L']);
    let value = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(digits) => i64::from_str_radix(digits, 16),
        None => i64::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    Some(sign * value.ok()?)
}

/// Whether the words can change the variable `name`, or an element of it.
pub(in super::super) fn changes(words: &[String], name: &str) -> bool {
    words.iter().enumerate().filter(|(_, word)| *word == name).any(|(index, _)| {
        let (before, mut after) = (at(words, index.wrapping_sub(1)), &words[index + 1..]);
        if at(after, 0) == "[" {
            after = outermost(after).nth(1).map_or(after, |(close, _)| &after[close + 1..]);
        }
        !matches!(before, "." | "->")
            && (matches!(before, "&" | "++" | "--") || ASSIGNMENTS.contains(&at(after, 0)))
    })
}
