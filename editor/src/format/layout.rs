//! Decides which gaps have a line break.
//!
//! Breaks are only ever added: first those that the author's imply, then, round by round, some in each line that is too
//! long. The result needs no further break, so formatting it again changes nothing.

use super::page::{Page, Position};
use super::words::{Before, Regions, Word};

/// Lines are broken to fit this many characters, apart from their comments.
const WIDTH: usize = 120;

/// The text of `words`, which start at the margin and are one item of a file.
pub(super) fn lay_out(words: &mut [Word<'_>], first: usize, regions: &mut Regions, page: &mut Page) {
    for word in words.iter_mut() {
        if !word.gap.keeps_break && word.comments.is_empty() {
            word.line_ends = 0;
        }
        if word.text.contains('\n') {
            regions.note_tall_word(word.gap.region);
        }
    }
    let start = page.mark();
    loop {
        add_implied_breaks(words, regions);
        page.return_to(start);
        let positions = page.write(words, first, regions);
        if !break_long_lines(words, first, &positions, regions) {
            return;
        }
    }
}

fn add_implied_breaks(words: &mut [Word<'_>], regions: &mut Regions) {
    for word in words.iter().filter(|word| word.is_after_break()) {
        regions.note_break(word.gap.region);
    }
    // Such a gap lies in or right around the region that it breaks with, so it breaks no further region.
    for word in words.iter_mut().filter(|word| !word.is_after_break()) {
        if word.gap.breaks_with.is_some_and(|region| regions.is_broken(region)) {
            word.line_ends = 1;
        }
    }
}

/// Returns whether it has added a break.
fn break_long_lines(words: &mut [Word<'_>], first: usize, positions: &[Position], regions: &Regions) -> bool {
    let (mut start, mut has_added) = (0, false);
    for line in positions.chunk_by(|left, right| left.line == right.line) {
        let range = start..start + line.len();
        start = range.end;
        if line[line.len() - 1].end > WIDTH {
            let column = |word: &Word<'_>| word.gap.indent.column(|anchor| positions[anchor - first].start);
            has_added |= break_line(&mut words[range], line, column, regions);
        }
    }
    has_added
}

/// `column` says where a word would go if it started a line.
fn break_line(
    words: &mut [Word<'_>],
    line: &[Position],
    column: impl Fn(&Word<'_>) -> usize,
    regions: &Regions,
) -> bool {
    let helps = |index: usize| !words[index].is_after_break() && column(&words[index]) < line[index].start;
    let candidates: Vec<usize> = (0..words.len()).filter(|&index| helps(index)).collect();
    let Some(least) = candidates.iter().filter_map(|&index| words[index].gap.rank).min() else {
        return false;
    };
    let chosen: Vec<usize> =
        candidates.into_iter().filter(|&index| words[index].gap.rank == Some(least)).collect();
    // How far the breaks so far have moved the rest of the line to the left.
    let mut shift = 0;
    // The first break in a group also puts a space after its opener.
    let mut width = WIDTH
        - usize::from(
            !regions.is_broken(words[chosen[0]].gap.region) && least.before == Before::ShortAlternative,
        );
    for (order, &index) in chosen.iter().enumerate() {
        let next = chosen.get(order + 1).copied().unwrap_or(words.len());
        if !least.before.fills() || line[next - 1].end - shift > width {
            words[index].line_ends = 1;
            (shift, width) = (line[index].start - column(&words[index]), WIDTH);
        }
    }
    true
}
