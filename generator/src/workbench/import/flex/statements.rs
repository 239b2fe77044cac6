//! Splits the words of an action into statements, and tells which of them run only under a condition.

use super::macros::arguments;

/// A statement, or the part of one that follows a condition.
pub(super) struct Statement<'w> {
    pub(super) words: &'w [String],
    pub(super) is_conditional: bool,
}

/// The statements up to the first certain `return`. None is empty.
pub(super) fn statements(mut words: &[String]) -> Vec<Statement<'_>> {
    let mut statements = Vec::new();
    // How many blocks are open; the depth of the first that runs only under a condition; and whether
    // a condition guards what is next.
    let (mut depth, mut conditional_from, mut is_guarded) = (0_usize, None, false);
    while let Some((first, rest)) = words.split_first() {
        let is_conditional = is_guarded || conditional_from.is_some();
        words = match first.as_str() {
            "if" | "while" | "for" | "switch" => {
                is_guarded = true;
                arguments(rest).1
            }
            "else" => {
                is_guarded = true;
                rest
            }
            "case" | "default" => {
                rest.iter().position(|word| word == ":").map_or(&[], |colon| &rest[colon + 1..])
            }
            "{" => {
                conditional_from = conditional_from.or(std::mem::take(&mut is_guarded).then_some(depth));
                (depth, is_guarded) = (depth + 1, false);
                rest
            }
            "}" => {
                depth = depth.saturating_sub(1);
                conditional_from = conditional_from.filter(|&from| from < depth);
                rest
            }
            ";" => {
                is_guarded = false;
                rest
            }
            "do" | ":" => rest,
            _ => {
                // A preprocessor line has no semicolon, and must not swallow the statement after it.
                let is_end =
                    |word: &String| matches!(word.as_str(), ";" | "{" | "}" | "return" | "BEGIN" | "if");
                let length = 1 + rest.iter().position(is_end).unwrap_or(rest.len());
                statements.push(Statement { words: &words[..length], is_conditional });
                if first == "return" && !is_conditional {
                    break;
                }
                &words[length..]
            }
        };
    }
    statements
}

/// Whether a statement reports an error or stops the program, to judge by the names in it.
pub(super) fn is_failure(words: &[String]) -> bool {
    let name = words[0].to_lowercase();
    let is_call = words.get(1).is_some_and(|next| next == "(");
    matches!(name.as_str(), "throw" | "yyterminate" | "exit" | "abort" | "die" | "ereport")
        || (is_call && ["error", "fatal", "panic"].iter().any(|sign| name.contains(sign)))
}
