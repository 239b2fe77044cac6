//! Finds a `;` that is missing between the lines of a block. No word is reserved, so the parser takes them for one line.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::{FileId, Place};
use descant_runtime::Span;

use super::ast::{Atom, Item, ItemKind};
use super::errors;

/// The words that start a line of a `precedence` block.
pub const PRECEDENCE_KEYWORDS: [&str; 4] = ["left", "right", "nonassoc", "level"];
/// Those of an `indentation` block.
pub const INDENTATION_KEYWORDS: [&str; 4] = ["newline", "indent", "dedent", "brackets"];

pub fn is_line_keyword(word: &str) -> bool {
    PRECEDENCE_KEYWORDS.contains(&word) || INDENTATION_KEYWORDS.contains(&word)
}

pub(super) fn missing_in_blocks(text: &str, file: FileId, items: &[Item]) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for item in items {
        let (ItemKind::Precedence(lines) | ItemKind::Indentation { lines, .. }) = &item.kind else {
            continue;
        };
        for line in lines {
            for three in line.atoms.windows(3) {
                let (end, next) = (three[0].1.span.end, three[1].1.span.start);
                if matches!(&three[1].0, Atom::Name(name) if is_line_keyword(name))
                    && text[end as usize..next as usize].contains('\n')
                {
                    found.push(errors::missing_semicolon_in_block(Place { file, span: Span::new(end, end) }));
                }
            }
        }
    }
    found
}
