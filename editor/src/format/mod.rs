//! The formatter of grammars. It changes only white space, and refuses a file with syntax errors.
//!
//! `style` turns the lossless tree into `words`, `layout` chooses the line breaks, and `page` writes the text.
//!
//! For example, `list = "(" item* ")" | atom;` has a gap before `=` and one before `|` that may break, and both *break with*
//! the region around them. If the author has a line end before the `|`, or the line is too long, the rule is broken, and
//! so each alternative gets a line. The gaps between elements lie deeper, and break only in a line that is still too long.

mod layout;
mod page;
mod shapes;
mod style;
mod words;

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_reader::syntax::{Piece, lossless, pieces};

use self::page::Page;
use self::words::RegionId;

/// `text` in the one style. It keeps a byte-order mark, and ends all lines as the first one ends.
///
/// # Errors
/// The syntax errors. Their places are in `text` as a grammar's reader has it: without the mark, and with `\n` for line ends.
pub fn format(text: &str) -> Result<String, Diagnostics> {
    let plain = descant_reader::syntax::normalized(text);
    let errors = lossless::syntax_errors(&plain);
    if errors.error_count() > 0 {
        return Err(errors);
    }
    let formatted = laid_out(&plain);
    if !says_the_same(&plain, &formatted) {
        let mut errors = Diagnostics::default();
        errors.push(
            Diagnostic::error("formatting would change more than white space")
                .note("this is a bug in Descant; please report it with the grammar"),
        );
        return Err(errors);
    }
    let mark = if text.starts_with('\u{FEFF}') { "\u{FEFF}" } else { "" };
    let has_crlf = text.split_once('\n').is_some_and(|(first_line, _)| first_line.ends_with('\r'));
    Ok([mark, &if has_crlf { formatted.replace('\n', "\r\n") } else { formatted }].concat())
}

fn laid_out(text: &str) -> String {
    let tree = lossless::tree(text);
    let (mut words, mut regions) = style::words(text, tree.root());
    let (mut page, mut first) = (Page::default(), 0);
    for item in words.chunk_by_mut(|_, next| next.gap.region != RegionId::FILE) {
        layout::lay_out(item, first, &mut regions, &mut page);
        first += item.len();
    }
    page.text
}

/// Whether two texts have the same tokens and the same comments. A comment may have passed a `|` or an `=`.
fn says_the_same(one: &str, other: &str) -> bool {
    let those = |text, keeps: fn(Piece) -> bool| {
        pieces(text).filter(move |&(piece, _)| keeps(piece)).map(|(_, text)| text.trim_end())
    };
    let filters: [fn(Piece) -> bool; 2] =
        [|piece| piece == Piece::Comment, |piece| !matches!(piece, Piece::Comment | Piece::Space)];
    filters.into_iter().all(|keeps| those(one, keeps).eq(those(other, keeps)))
}
