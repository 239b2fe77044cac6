//! Reads `precedence` blocks, and the levels that `#[prec]` names.

use descant_grammar::limits;
use descant_grammar::sources::Place;
use descant_grammar::{Associativity, Level, LevelId};

use super::attributes::name_of;
use super::{Resolver, errors};
use crate::syntax::ast::{Argument, Atom, Item, ItemKind};

const KEYWORDS: [(&str, Associativity); 4] = [
    ("left", Associativity::Left),
    ("right", Associativity::Right),
    ("nonassoc", Associativity::Forbidden),
    ("level", Associativity::Unspecified),
];

impl<'a> Resolver<'a> {
    /// Each block goes on from the one before it, with tighter levels.
    pub(super) fn declare_levels(&mut self, items: &'a [Item]) {
        for item in items {
            let ItemKind::Precedence(lines) = &item.kind else { continue };
            for line in lines {
                let keyword = &line.keyword;
                if self.grammar.levels.len() == limits::LEVELS {
                    return self.give_up(errors::too_many(
                        "precedence levels",
                        limits::LEVELS,
                        &keyword.text,
                        keyword.place,
                    ));
                }
                let known = KEYWORDS.iter().find(|known| known.0 == keyword.text).map(|known| known.1);
                let associativity = self.report(known.ok_or_else(|| errors::unknown_associativity(keyword)));
                let level = Level {
                    associativity: associativity.unwrap_or(Associativity::Left),
                    place: keyword.place,
                };
                let level = self.grammar.levels.push(level);
                for (atom, place) in &line.atoms {
                    self.assign_level(atom, *place, level);
                }
            }
        }
    }

    fn assign_level(&mut self, atom: &'a Atom, place: Place, level: LevelId) {
        if let Atom::Name(name) = atom
            && !self.tokens.contains(name)
        {
            let result = self.level_names.define_at(name, place, level);
            self.report(result);
        } else if let Some(id) = self.existing_token(atom, place) {
            let token = &mut self.grammar.tokens[id];
            if let Some(earlier) = token.level.replace(level) {
                self.diagnostics.push(errors::two_levels(token, place, self.grammar.levels[earlier].place));
            }
        }
    }

    /// The level that `#[prec(argument)]` names. `none` is no level, unless one has that name.
    pub(super) fn named_level(&mut self, argument: &Argument) -> Option<LevelId> {
        if let Atom::Name(name) = &argument.value
            && !self.tokens.contains(name)
        {
            let level = self.level_names.get(name);
            if level.is_none() && name == "none" {
                return None;
            }
            return self.report(
                level.ok_or_else(|| errors::unknown_level(&name_of(argument), self.level_names.keys())),
            );
        }
        let token = self.existing_token(&argument.value, argument.place)?;
        let token = &self.grammar.tokens[token];
        self.report(token.level.ok_or_else(|| errors::token_without_level(token, argument.place)))
    }
}
