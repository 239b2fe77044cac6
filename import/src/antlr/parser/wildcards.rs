//! Replaces `.` and `~` in parser rules by rules that list the tokens.
//!
//! With the tokens `A`, `B` and `C`, the rule `s : ~A . ;` becomes `s = not_a any_token;`. The tokens that no `~` excludes
//! are listed once, as `other_token = B | C;`. Then `not_a = other_token;` and `any_token = other_token | A;`.

use std::collections::HashSet;

use descant_workbench::names::{self, Names};

use crate::antlr::lexer::{Lexer, Role};
use crate::antlr::model::{Expr, Kind, Rule};
use crate::antlr::vocabulary::token_name;

/// These cannot clash with a name of the source, which holds no space.
const OTHERS: &str = "other token";
const ALL: &str = "any token";
/// The most excluded tokens that a rule's name mentions, so that the name stays readable.
const MOST_NAMED: usize = 3;

/// Returns the new rules.
pub(super) fn replace(rules: &mut [Rule], lexer: &Lexer) -> Vec<(String, Vec<Expr>)> {
    let (mut sets, mut taken) = (Vec::<(String, Vec<String>)>::new(), Names::default());
    let mut replace = |part: &mut Expr| {
        if !matches!(part.kind, Kind::Any | Kind::Not(_)) {
            return;
        }
        let types = part.parts().iter().filter_map(|member| lexer.symbol(member));
        let excluded: Vec<String> = types.map(str::to_owned).collect();
        let known = sets.iter().position(|set| set.1 == excluded).unwrap_or_else(|| {
            sets.push((taken.unique(&name(&excluded)), excluded));
            sets.len() - 1
        });
        part.kind = Kind::Name(sets[known].0.clone());
    };
    rules.iter_mut().flat_map(|rule| &mut rule.alternatives).for_each(|it| it.body.rewrite(&mut replace));

    let mut seen = HashSet::new();
    let visible = lexer.tokens.iter().filter(|token| token.role == Role::Token).map(|token| &token.type_name);
    let ever_excluded: HashSet<&String> = sets.iter().flat_map(|set| &set.1).collect();
    let (mut listed, others): (Vec<String>, Vec<String>) = visible
        .filter(|&it| seen.insert(it))
        .cloned()
        .partition(|it| ever_excluded.contains(it) || sets.len() == 1);
    let shared = (sets.len() > 1 && !others.is_empty()).then(|| (OTHERS.to_owned(), others));
    listed.splice(..0, shared.iter().map(|set| set.0.clone()));
    let members = |excluded: &[String]| listed.iter().filter(|it| !excluded.contains(it)).cloned().collect();
    let lists = sets.iter().map(|(name, excluded)| (name.clone(), members(excluded))).chain(shared);
    let names = |members: Vec<String>| members.into_iter().map(|name| Kind::Name(name).into()).collect();
    lists.map(|(name, members)| (name, names(members))).collect()
}

fn name(excluded: &[String]) -> String {
    let word = |name: &String| names::for_rule(&token_name(name));
    let words: Vec<String> = excluded.iter().take(MOST_NAMED).map(word).collect();
    if words.is_empty() { ALL.to_owned() } else { format!("not {}", words.join(" ")) }
}
