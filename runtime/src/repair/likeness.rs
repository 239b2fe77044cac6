//! How much a text looks like a literal of the grammar.

/// Common notations for one thing. A writer who is used to one may well type it where the grammar has another.
const SYNONYMS: &[&[&str]] = &[
    &["!=", "~=", "<>", "!==", "≠"],
    &["&&", "and"],
    &["||", "or"],
    &["!", "not"],
    &["**", "^"],
    &["->", "=>", "→"],
    &["<=", "≤"],
    &[">=", "≥"],
    &["-", "−", "–"],
    &["*", "×"],
    &["null", "nil", "None"],
];
/// The marks that give something a value.
const BINDERS: &[&str] = &["=", ":", ":="];

/// The distance from a character of ASCII to its full-width form, which East Asian keyboards give.
const FULL_WIDTH_OFFSET: u32 = 0xFEE0;
/// Shorter words are all alike.
const SHORTEST_WORD: usize = 3;

/// The closest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Likeness {
    /// Another notation, as `&&` for `and`.
    Synonym,
    /// The same but for case, or for one slip of the finger.
    Slip,
    /// A similar mark, or a longer or shorter form, as `elif` for `elseif`.
    Loose,
}

/// A text of the input, ready to be compared with many literals.
pub(super) struct Typed<'a> {
    text: &'a [u8],
    synonyms: &'static [&'static str],
    /// The character of ASCII that it is the full-width form of.
    narrow: Option<u8>,
    /// Whether a literal may be like it without a byte in common.
    has_other_forms: bool,
    /// Its first two bytes, in lower case.
    start: [u8; 2],
}

impl<'a> Typed<'a> {
    pub(super) fn new(text: &'a [u8]) -> Self {
        let synonyms = SYNONYMS.iter().find(|group| has(group, text)).map_or(&[][..], |group| group);
        let wide = (text.len() == 3).then(|| str::from_utf8(text).ok()?.parse::<char>().ok()).flatten();
        let narrow = wide.and_then(|wide| u8::try_from(u32::from(wide).checked_sub(FULL_WIDTH_OFFSET)?).ok());
        let has_other_forms = !synonyms.is_empty() || narrow.is_some() || has(BINDERS, text);
        let byte = |index: usize| text.get(index).map_or(0, u8::to_ascii_lowercase);
        Self { text, synonyms, narrow, has_other_forms, start: [byte(0), byte(1)] }
    }

    /// Most literals are ruled out by their two ends.
    #[inline]
    pub(super) fn likeness(&self, meant: &[u8]) -> Option<Likeness> {
        let (first, last) = (meant.first()?.to_ascii_lowercase(), *meant.last()?);
        let is_worth_comparing = self.has_other_forms
            || first == self.start[0]
            || first == self.start[1]
            || self.text.last() == Some(&last);
        if is_worth_comparing { self.compare(meant) } else { None }
    }

    #[inline(never)]
    fn compare(&self, meant: &[u8]) -> Option<Likeness> {
        let (written, is_word) = (self.text, meant.first()?.is_ascii_alphabetic());
        if has(self.synonyms, meant) || self.narrow.is_some_and(|narrow| meant == [narrow]) {
            Some(Likeness::Synonym)
        } else if written.first()?.is_ascii_alphabetic() != is_word {
            None
        } else if written.len().abs_diff(meant.len()) <= 1 && is_one_slip(written, meant, is_word) {
            Some(Likeness::Slip)
        } else if is_word {
            (is_abbreviation(written, meant) || is_abbreviation(meant, written)).then_some(Likeness::Loose)
        } else {
            let is_cut_short = meant.len() == written.len() + 1 && meant.starts_with(written);
            (is_cut_short || has(BINDERS, written) && has(BINDERS, meant)).then_some(Likeness::Loose)
        }
    }
}

fn has(group: &[&str], text: &[u8]) -> bool {
    group.iter().any(|member| member.as_bytes() == text)
}

/// Whether operators are made of such bytes. Brackets, separators and quotes stand alone.
pub(super) fn is_operator_byte(byte: u8) -> bool {
    byte.is_ascii_punctuation() && !b"()[]{},;\"'`_".contains(&byte)
}

fn is_one_slip(written: &[u8], meant: &[u8], is_word: bool) -> bool {
    let same = common_start(written, meant, u8::eq_ignore_ascii_case);
    match (&written[same..], &meant[same..]) {
        ([], []) => true,
        _ if is_word && written.len().max(meant.len()) < SHORTEST_WORD => false,
        ([a, b, rest @ ..], [c, d, other @ ..]) if a == d && b == c && rest == other => true,
        // Any other change to an operator gives another operator.
        ([extra], []) | ([], [extra]) if !is_word => written[..same].last() == Some(extra),
        _ if !is_word => false,
        (written, meant) => {
            let (shorter, other_shorter) = (written.get(1..), meant.get(1..));
            shorter == other_shorter || shorter == Some(meant) || other_shorter == Some(written)
        }
    }
}

/// Whether `short` is `long` without its end, or without a few letters in its middle.
fn is_abbreviation(short: &[u8], long: &[u8]) -> bool {
    if short.len() < SHORTEST_WORD || short.len() >= long.len() {
        return false;
    }
    let same = common_start(short, long, u8::eq);
    same == short.len() || same > 1 && long.len() - short.len() <= 2 && long.ends_with(&short[same..])
}

/// The length up to which two texts are alike.
#[inline]
fn common_start(one: &[u8], other: &[u8], are_alike: fn(&u8, &u8) -> bool) -> usize {
    let mut length = 0;
    while length < one.len().min(other.len()) && are_alike(&one[length], &other[length]) {
        length += 1;
    }
    length
}

#[cfg(test)]
mod tests {
    use super::{Likeness, Typed};

    #[track_caller]
    fn assert_all(likeness: Option<Likeness>, pairs: &[(&str, &str)]) {
        for (written, meant) in pairs {
            let found = Typed::new(written.as_bytes()).likeness(meant.as_bytes());
            assert_eq!(found, likeness, "{written} for {meant}");
        }
    }

    #[test]
    fn a_misspelling_is_one_slip_away() {
        let words =
            [("retrun", "return"), ("tru", "true"), ("thenn", "then"), ("whale", "while"), ("END", "end")];
        assert_all(Some(Likeness::Slip), &words);
        assert_all(Some(Likeness::Slip), &[("=", "=="), ("===", "=="), ("=<", "<=")]);
    }

    #[test]
    fn other_notations_and_forms_are_alike() {
        assert_all(Some(Likeness::Synonym), &[("!=", "~="), ("&&", "and"), ("，", ","), ("≤", "<=")]);
        assert_all(
            Some(Likeness::Loose),
            &[("elif", "elseif"), ("procedure", "proc"), (":", "="), ("-", "->")],
        );
    }

    #[test]
    fn no_like_literal_is_ruled_out_by_its_ends() {
        let text = |number: usize| {
            [number % 6, number / 6 % 6, number / 36 % 6, number / 216]
                .map(|at| ["", "a", "A", "b", "=", "<"][at])
                .concat()
        };
        let texts: alloc::vec::Vec<_> = (0..6 * 216).map(text).collect();
        for written in &texts {
            let typed = Typed::new(written.as_bytes());
            for meant in &texts {
                assert_eq!(
                    typed.likeness(meant.as_bytes()),
                    typed.compare(meant.as_bytes()),
                    "{written} for {meant}"
                );
            }
        }
    }

    #[test]
    fn what_means_something_else_is_not_alike() {
        assert_all(None, &[("is", "in"), ("x", "or"), ("]", ")"), ("retain", "return"), ("", ";")]);
        assert_all(None, &[("<=", ">="), ("!=", "=="), ("!=", "<="), ("+=", "="), ("->", "-")]);
    }
}
