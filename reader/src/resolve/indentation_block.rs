//! Reads the `indentation` block.

use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sources::Place;
use descant_grammar::{Indentation, TokenId};

use super::{Resolver, errors};
use crate::syntax::ast::{Atom, Item, ItemKind, Line, Name};

const KEYWORDS: [&str; 4] = ["newline", "indent", "dedent", "brackets"];

impl<'a> Resolver<'a> {
    pub(super) fn declare_indentation(&mut self, items: &'a [Item]) {
        let mut first = None;
        for item in items {
            let ItemKind::Indentation { place, lines } = &item.kind else { continue };
            if let Some(earlier) = first {
                let name = Name { text: "indentation".to_owned(), place: *place };
                self.diagnostics.push(errors::duplicate("block", &name, earlier));
            } else {
                first = Some(*place);
                self.grammar.indentation = self.indentation(*place, lines);
            }
        }
    }

    fn indentation(&mut self, place: Place, lines: &'a [Line]) -> Option<Indentation> {
        let errors_before = self.diagnostics.error_count();
        let mut roles: [Option<(TokenId, Place)>; 3] = [None; 3];
        let mut brackets = Vec::new();
        for line in lines {
            let keyword = &line.keyword;
            match (KEYWORDS.iter().position(|known| *known == keyword.text), &line.atoms[..]) {
                (None, _) => self.diagnostics.push(errors::unknown("setting", keyword, KEYWORDS)),
                (Some(3), atoms) if atoms.len() % 2 == 0 => {
                    let tokens = atoms
                        .iter()
                        .filter_map(|(atom, place)| self.existing_token(atom, *place))
                        .collect_vec();
                    brackets.push_all(tokens.chunks_exact(2).map(|pair| (pair[0], pair[1])));
                }
                (Some(role @ 0..3), [(atom, place)]) => {
                    if let Some((_, earlier)) = roles[role] {
                        self.diagnostics.push(errors::duplicate("setting", keyword, earlier));
                    }
                    let token = match (role, atom) {
                        (0, _) => self.existing_token(atom, *place),
                        (_, Atom::Name(text)) => match self.tokens.definition(text) {
                            Some(earlier) => {
                                self.report(Err(errors::declared_by_indentation(text, *place, earlier.place)))
                            }
                            None => self.declare_token(text, *place),
                        },
                        _ => self.report(Err(errors::malformed_indentation(*place))),
                    };
                    roles[role] = token.map(|token| (token, keyword.place));
                }
                _ => self.diagnostics.push(errors::malformed_indentation(keyword.place)),
            }
        }
        let [Some((newline, _)), Some((indent, _)), Some((dedent, _))] = roles else {
            if self.diagnostics.error_count() == errors_before {
                self.diagnostics.push(errors::malformed_indentation(place));
            }
            return None;
        };
        Some(Indentation { newline, indent, dedent, brackets })
    }

    pub(super) fn existing_token(&mut self, atom: &Atom, place: Place) -> Option<TokenId> {
        let token = self.token(atom, place);
        self.report(token)
    }
}
