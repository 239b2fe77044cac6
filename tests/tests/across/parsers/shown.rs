//! What the actions of random grammars call.

use descant_runtime::{Lexeme, Span};

/// Writes a value as `models::sentences` expects it.
pub(crate) trait Show {
    fn show(&self) -> String;
}

pub(crate) fn node(log: &mut Vec<String>, name: &str, span: Span, values: &[&dyn Show]) -> String {
    let values: Vec<String> = values.iter().map(|value| value.show()).collect();
    let value = format!("{name}@{span}({})", values.join(" "));
    log.push(value.clone());
    value
}

impl Show for String {
    fn show(&self) -> String {
        self.clone()
    }
}

impl<Kind> Show for Lexeme<'_, Kind> {
    fn show(&self) -> String {
        self.text.to_owned()
    }
}

impl<T: Show> Show for Option<T> {
    fn show(&self) -> String {
        format!("[{}]", self.as_ref().map(T::show).unwrap_or_default())
    }
}

impl<T: Show> Show for Vec<T> {
    fn show(&self) -> String {
        format!("[{}]", self.iter().map(T::show).collect::<Vec<_>>().join(" "))
    }
}

impl<A: Show, B: Show> Show for (A, B) {
    fn show(&self) -> String {
        [self.0.show(), self.1.show()].join("&")
    }
}

impl<A: Show, B: Show, C: Show> Show for (A, B, C) {
    fn show(&self) -> String {
        [self.0.show(), self.1.show(), self.2.show()].join("&")
    }
}
