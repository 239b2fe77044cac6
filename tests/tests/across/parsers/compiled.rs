//! The functions of a random grammar that the build script has compiled, in a form that is the same for all.

use descant_runtime::{Errors, Language, Span, Tree};

use crate::judges::in_context::Piece;

/// A generated module.
pub(super) struct Compiled {
    pub(super) check: fn(&str) -> Result<(), Errors>,
    pub(super) tree: fn(&str) -> (String, Errors),
    pub(super) tree_from_tokens: fn(&str) -> (String, Errors),
    pub(super) spans: fn(&str) -> Vec<Span>,
    pub(super) pieces: fn(&str) -> Vec<Piece>,
    pub(super) parse: fn(&str, &mut Vec<String>) -> Result<String, Errors>,
}

macro_rules! compiled {
    ($module:ident) => {
        Compiled {
            check: $module::check_r0,
            tree: |text| outline(&$module::tree_r0(text)),
            tree_from_tokens: |text| {
                outline(&$module::tree_r0_from(text, &Vec::from_iter($module::tokens(text))))
            },
            spans: |text| crate::empty_matches::spans(&$module::tree_r0(text)),
            pieces: |text| {
                $module::tokens(text)
                    .with_trivia()
                    .map(|it| (it.kind.name().to_owned(), it.span.range()))
                    .collect()
            },
            parse: $module::parse_r0,
        }
    };
}
pub(super) use compiled;

/// The tree with all its spans, and its errors. Asserts that it gives back its input.
pub(super) fn outline<L: Language>(tree: &Tree<'_, L>) -> (String, Errors) {
    let text: Vec<u8> =
        tree.walk().with_trivia().tokens().flat_map(|leaf| leaf.text().as_ref()).copied().collect();
    assert_eq!(text, tree.text().as_ref());
    (format!("{tree:#?}"), tree.errors().clone())
}
