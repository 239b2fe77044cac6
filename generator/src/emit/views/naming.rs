//! The Rust names of `ast`'s types and accessors. `docs/api.md` promises how they are chosen.

use std::collections::HashSet;

use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, NodeId};
use proc_macro2::Ident;

use super::pattern::{Patterns, Role};
use super::plan::{ChoiceId, Field, Origin, Plan, Type};
use crate::emit::names::{Names, distinct, pascal_case};

pub(super) struct ViewNames {
    /// In the order of the plan's fields.
    pub(super) accessors: IdVec<NodeId, Vec<Ident>>,
    pub(super) choices: IdVec<ChoiceId, Ident>,
    // The items that every `ast` has, which yield to the grammar's own names.
    pub(super) node: Ident,
    pub(super) leaf: Ident,
    pub(super) flow: Ident,
    pub(super) visitor: Ident,
}

impl ViewNames {
    pub(super) fn new(grammar: &Grammar, names: &Names, patterns: &Patterns<'_>, plan: &Plan) -> Self {
        let wish = |field: &Field| {
            let name = match field.role {
                Some(Role::Label(label)) => return (0, patterns.labels[label].to_owned()),
                Some(Role::Rule(rule)) => grammar.rules[rule].base_name.clone(),
                Some(Role::Token(token)) => snake_case(&names.tokens[token]),
                None => "choice".to_owned(),
            };
            (1, if field.is_many { plural(name) } else { name })
        };
        let accessors: IdVec<NodeId, Vec<Ident>> =
            plan.fields.iter().map(|fields| grant(fields.iter().map(wish))).collect();
        let structs = grammar.node_kinds().map(|kind| (0, names.nodes[kind].to_string()));
        let taken: HashSet<String> = structs.clone().map(|(_, name)| name).collect();
        let enums = plan.choices.iter().map(|choice| match choice.origin {
            Origin::Rule(rule) => {
                let name = pascal_case(&grammar.rules[rule].base_name);
                if taken.contains(&name) { (2, format!("Any{name}")) } else { (1, name) }
            }
            Origin::Field(kind, position) => {
                (3, format!("{}{}", names.nodes[kind], pascal_case(&unraw(&accessors[kind][position]))))
            }
        });
        let fixed = ["Node", "Leaf", "Flow", "Visitor"].map(|name| (4, name.to_owned()));
        let mut types = grant(fixed.into_iter().chain(enums).chain(structs));
        types.truncate(4 + plan.choices.len());
        let [node, leaf, flow, visitor] = std::array::from_fn(|index| types[index].clone());
        Self { accessors, choices: types.split_off(4).into(), node, leaf, flow, visitor }
    }

    pub(super) fn variants(&self, names: &Names, types: &[Type]) -> Vec<Ident> {
        grant(types.iter().map(|&view| match view {
            Type::Node(kind) => (0, names.nodes[kind].to_string()),
            Type::Choice(class) => (1, self.choices[class].to_string()),
            Type::Token(token) => (2, names.tokens[token].to_string()),
        }))
    }
}

pub(super) fn grant(wishes: impl Iterator<Item = (u8, String)>) -> Vec<Ident> {
    distinct::<ChoiceId>(wishes.collect_vec()).to_vec()
}

pub(super) fn unraw(name: &Ident) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

/// `LParen` becomes `l_paren`, and `NUMBER` `number`.
fn snake_case(name: &Ident) -> String {
    let (characters, mut snake): (Vec<char>, _) = (name.to_string().chars().collect_vec(), String::new());
    for (index, character) in characters.iter().enumerate() {
        let starts_word = |previous: &char| {
            previous.is_alphanumeric()
                && (!previous.is_uppercase()
                    || characters.get(index + 1).is_some_and(|next| next.is_lowercase()))
        };
        if character.is_uppercase() && characters[..index].last().is_some_and(starts_word) {
            snake.push('_');
        }
        snake.extend(character.to_lowercase());
    }
    snake
}

/// By the regular rules of English. A name that seems to be a plural already stays as it is.
fn plural(name: String) -> String {
    let is_consonant = |letter: char| letter.is_ascii_lowercase() && !"aeiou".contains(letter);
    match name.strip_suffix('y') {
        Some(stem) if stem.ends_with(is_consonant) => format!("{stem}ies"),
        _ if ["ss", "us", "x", "ch", "sh"].iter().any(|ending| name.ends_with(ending)) => name + "es",
        _ if name.ends_with('s') => name,
        _ => name + "s",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::emit::names::identifier;

    #[test]
    fn tokens_give_their_accessors_snake_case_names() {
        let names = ["LParen", "KwIf", "NUMBER", "HTTPVersion", "Utf8Text", "STRING_LIT", "Self_"];
        assert_eq!(
            names.map(|name| snake_case(&identifier(name))),
            ["l_paren", "kw_if", "number", "http_version", "utf8_text", "string_lit", "self_"]
        );
    }

    #[test]
    fn repeated_children_get_plurals() {
        assert_eq!(
            ["member", "entry", "key", "class", "suffix", "branch", "plus", "args"]
                .map(|name| plural(name.into())),
            ["members", "entries", "keys", "classes", "suffixes", "branches", "pluses", "args"]
        );
    }
}
