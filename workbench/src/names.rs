//! Makes names that a grammar accepts: tokens and modes start with a capital, rules and fragments do not.

use std::collections::HashMap;

use unicode_ident::{is_xid_continue, is_xid_start};

/// The names that are taken, each with the last number that was tried after it.
#[derive(Default)]
pub struct Names(HashMap<String, usize>);

impl Names {
    /// `wanted`, or else the same with a number.
    pub fn unique(&mut self, wanted: &str) -> String {
        let (mut name, mut number) = (wanted.to_owned(), self.0.get(wanted).copied().unwrap_or(1));
        while self.0.contains_key(&name) {
            number += 1;
            name = format!("{wanted}_{number}");
        }
        self.0.insert(name.clone(), 1);
        self.0.insert(wanted.to_owned(), number);
        name
    }

    pub fn lower_case(&mut self, name: &str) -> String {
        self.unique(&for_rule(name))
    }

    pub fn capitalized(&mut self, name: &str) -> String {
        self.unique(&for_token(name))
    }
}

fn identifier(name: &str) -> String {
    name.replace(|c: char| !is_xid_continue(c), "_")
}

/// `SelectStmt` becomes `select_stmt`. A name that starts in lower case keeps its letters.
pub fn for_rule(name: &str) -> String {
    let name = identifier(name);
    // A few capitals, such as `ℕ`, have no lower case.
    let can_start = |c: char| c == '_' || is_xid_start(c) && !c.to_lowercase().any(char::is_uppercase);
    if !name.starts_with(can_start) || name.chars().all(|c| c == '_') {
        return format!("rule{name}");
    }
    if !name.starts_with(char::is_uppercase) {
        return name;
    }
    let (letters, mut snake): (Vec<char>, _) = (name.chars().collect(), String::new());
    for (index, letter) in letters.iter().enumerate() {
        let before = letters[..index].last();
        let ends_capitals = before.is_some_and(|c| c.is_uppercase())
            && letters.get(index + 1).is_some_and(|c| c.is_lowercase());
        if letter.is_uppercase() && (before.is_some_and(|c| c.is_lowercase()) || ends_capitals) {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}

pub fn for_token(name: &str) -> String {
    let name = identifier(name);
    let mut letters = name.trim_start_matches('_').chars();
    let capitalized: String =
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    if capitalized.starts_with(char::is_uppercase) { capitalized } else { format!("Token{capitalized}") }
}

/// The name that generated code gives the token that matches `text`.
pub fn for_text(text: &[u8]) -> String {
    for_token(&descant_grammar::literal_name(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_take_the_case_of_their_kind() {
        assert_eq!(
            ["SelectStmt", "EXPR", "XMLName", "opt.else-part", "optName"].map(for_rule),
            ["select_stmt", "expr", "xml_name", "opt_else_part", "optName"]
        );
        assert_eq!(["tPLUS", "_IDENT_", "a.b", "_1"].map(for_token), ["TPLUS", "IDENT_", "A_b", "Token1"]);
    }

    #[test]
    fn letters_beyond_ascii_are_kept() {
        assert_eq!(
            ["ЦелоеЧисло", "élan", "式", "ℕ", "a→b"].map(for_rule),
            ["целое_число", "élan", "式", "ruleℕ", "a_b"]
        );
        assert_eq!(["Échec", "größe", "式"].map(for_token), ["Échec", "Größe", "Token式"]);
    }
}
