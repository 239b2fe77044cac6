//! The names of one kind, what they stand for, and whether they are used.

use std::collections::HashMap;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::Place;

use super::errors;
use crate::syntax::ast::Name;

pub(super) struct Definition<'a, T> {
    pub(super) name: &'a str,
    pub(super) meaning: T,
    pub(super) place: Place,
    pub(super) is_used: bool,
}

pub(super) struct Scope<'a, T> {
    noun: &'static str,
    /// In the order of the text.
    pub(super) definitions: Vec<Definition<'a, T>>,
    positions: HashMap<&'a str, usize>,
}

impl<'a, T: Copy> Scope<'a, T> {
    pub(super) fn new(noun: &'static str) -> Self {
        Self { noun, definitions: Vec::new(), positions: HashMap::new() }
    }

    pub(super) fn define(&mut self, name: &'a Name, meaning: T) -> Result<(), Diagnostic> {
        self.define_at(&name.text, name.place, meaning)
    }

    pub(super) fn define_at(&mut self, name: &'a str, place: Place, meaning: T) -> Result<(), Diagnostic> {
        if let Some(earlier) = self.definition(name) {
            return Err(errors::duplicate(self.noun, &Name { text: name.to_owned(), place }, earlier.place));
        }
        self.positions.insert(name, self.definitions.len());
        self.definitions.push(Definition { name, meaning, place, is_used: false });
        Ok(())
    }

    pub(super) fn definition(&self, name: &str) -> Option<&Definition<'a, T>> {
        Some(&self.definitions[*self.positions.get(name)?])
    }

    /// Looks a name up, and notes that it is used.
    pub(super) fn get(&mut self, name: &str) -> Option<T> {
        let definition = &mut self.definitions[*self.positions.get(name)?];
        definition.is_used = true;
        Some(definition.meaning)
    }

    pub(super) fn contains(&self, name: &str) -> bool {
        self.positions.contains_key(name)
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &'a str> + '_ {
        self.definitions.iter().map(|definition| definition.name)
    }

    pub(super) fn unused(&self) -> impl Iterator<Item = &Definition<'a, T>> {
        self.definitions.iter().filter(|definition| !definition.is_used)
    }
}
