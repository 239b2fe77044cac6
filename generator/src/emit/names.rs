//! The Rust names of a grammar's tokens, nodes and rules. `docs/api.md` promises how they are chosen.

use std::collections::HashSet;

use descant_grammar::index::{Id, IdVec};
use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, NodeId, Rule, RuleId, Token, TokenId, literal_name, variable_name};
use descant_runtime::__internal::sort;
use proc_macro2::{Ident, Punct, Spacing, Span, TokenStream};
use quote::{ToTokens, TokenStreamExt};

/// Words that need `r#` to be an identifier, in any edition.
const KEYWORDS: [&str; 48] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn", "else",
    "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro",
    "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait",
    "true", "try", "type", "typeof", "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

pub(super) struct Names {
    /// Variants of `TokenKind`.
    pub(super) tokens: IdVec<TokenId, Ident>,
    /// Variants of `NodeKind`, for each shape.
    pub(super) nodes: IdVec<NodeId, Ident>,
    /// Associated functions.
    pub(super) rules: IdVec<RuleId, Ident>,
    /// The entry points, as the grammar writes them.
    pub(super) entries: HashSet<String>,
    /// What the grammar's own Rust calls things that are named like generated ones.
    pub(super) in_rust: Vec<String>,
}

impl Names {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let token = |(id, token): (TokenId, &Token)| match id {
            TokenId::END => (1, "EndOfInput".to_owned()),
            TokenId::ERROR => (1, "Error".to_owned()),
            TokenId::GAP => (1, "Gap".to_owned()),
            _ if token.is_declared => (0, token.name.clone()),
            _ => (2, literal_name(token.literal.as_deref().unwrap_or_default())),
        };
        let kinds = grammar.node_kinds().collect_vec();
        let wishes = kinds.iter().map(|&id| {
            if id == NodeId::ERROR {
                (1, "Error".to_owned())
            } else {
                (0, pascal_case(&grammar.nodes[id].name))
            }
        });
        let kind_names: &[Ident] = &distinct::<NodeId>(wishes.collect_vec());
        let name_of = |kind| kind_names[kinds.partition_point(|&other| other < kind)].clone();
        // A rule that only its copy stands for leaves its name to that.
        let function = |(id, rule): (RuleId, &Rule)| {
            (u8::from(!grammar.sets().reachable.contains(id)), rule.base_name.clone())
        };
        Self {
            tokens: distinct(grammar.tokens.entries().map(token).collect_vec()),
            nodes: grammar.nodes.iter().map(|node| name_of(node.kind)).collect(),
            entries: grammar.entries().map(|entry| grammar.rules[entry].name.clone()).collect(),
            in_rust: super::embedding::names_in_rust(grammar),
            rules: distinct(grammar.rules.entries().map(function).collect_vec()),
        }
    }
}

/// An identifier for `name`: raw if it is a keyword, and with a `_` after it if it cannot be raw.
pub(super) fn identifier(name: &str) -> Ident {
    if KEYWORDS.contains(&name) {
        Ident::new_raw(name, Span::call_site())
    } else {
        Ident::new(&variable_name(name), Span::call_site())
    }
}

/// Grants each wish, lowest rank first and then in order. A name that is taken gets the first free number from 2 on.
pub(super) fn distinct<I: Id>(wishes: Vec<(u8, String)>) -> IdVec<I, Ident> {
    let mut order = (0..wishes.len()).collect_vec();
    sort::by_key(&mut order, |&index| wishes[index].0);
    let mut names = wishes.into_iter().map(|(_, name)| identifier(&name)).collect_vec();
    let mut taken = HashSet::new();
    order.retain(|&index| !taken.insert(names[index].to_string()));
    let mut next_number = std::collections::HashMap::new();
    for index in order {
        let stem = names[index].to_string().trim_start_matches("r#").to_owned();
        let mut candidates =
            next_number.entry(stem.clone()).or_insert(2usize..).map(|number| format!("{stem}{number}"));
        names[index] = identifier(&candidates.find(|name| taken.insert(name.clone())).unwrap_or_default());
    }
    names.into()
}

/// `key_value` becomes `KeyValue`.
pub(super) fn pascal_case(name: &str) -> String {
    let capitalize = |word: &str| {
        let mut rest = word.chars();
        rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect::<String>()
    };
    let joined: String = name.split('_').map(capitalize).collect();
    match joined.chars().next() {
        None => literal_name(name.as_bytes()),
        Some(first) if first.is_alphabetic() => joined,
        Some(_) => format!("_{joined}"),
    }
}

/// `KeyValue` becomes `key_value`. This is for the generator's private names, so a long one is cut.
pub(super) fn snake_case(name: &str) -> String {
    const LONGEST: usize = 32;
    let (mut words, mut follows_small) = (String::new(), false);
    for character in name.trim_start_matches("r#").chars().take(LONGEST) {
        words.extend((follows_small && character.is_uppercase()).then_some('_'));
        words.push(character.to_ascii_lowercase());
        follows_small = character.is_lowercase();
    }
    words
}

/// A lifetime or a label, by its name without the `'`. That of `syn` needs all of its feature `printing` compiled.
pub(super) struct Lifetime(pub(super) Ident);

impl ToTokens for Lifetime {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.append(Punct::new('\'', Spacing::Joint));
        self.0.to_tokens(tokens);
    }
}

#[cfg(test)]
mod tests {
    use descant_reader::testing::grammar;

    use super::*;

    fn spelled(names: &[Ident]) -> String {
        names.iter().map(Ident::to_string).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn literals_get_readable_names() {
        let names = Names::new(&grammar(r##"pub s = "+" "if" "<=" "not in" "#if" "0x" "→" "_";"##));
        assert_eq!(spelled(&(*names.tokens)[3..]), "Plus KwIf LtEq KwNotIn PoundIf Num0x U2192 Underscore");
    }

    #[test]
    fn the_grammars_own_names_win_and_the_others_are_numbered() {
        let text = r#"token Error = "e"; token Plus = "p"; token Self = "s"; token Plus2 = "q";
            pub error = Error Plus Self Plus2 "+" a_b aB self type; a_b = "if"; aB = "If"; self = ; type = ;"#;
        let names = Names::new(&grammar(text));
        assert_eq!(spelled(&names.tokens), "EndOfInput Error2 Gap Error Plus Self_ Plus2 Plus3 KwIf KwIf2");
        assert_eq!(spelled(&names.nodes), "Error2 Error AB AB2 Self_ Type");
        assert_eq!(spelled(&names.rules), "error a_b aB self_ r#type");
    }
}
