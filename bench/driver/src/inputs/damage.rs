//! Input with mistakes in it.

use std::ops::Range;

use anyhow::{Context, Result};
use fastrand::Rng;

use super::{Generator, Input, Language};
use crate::worker::Side;

/// An edit can leave a file valid, and is then replaced by another.
const ATTEMPTS: usize = 20;

/// Small documents with one character changed, which shows that each side really checks what it reads.
pub(crate) fn damaged_json(seed: u64) -> Result<Input> {
    const CHARACTERS: &[u8] = b"{}[],:\"\\-+.0eEux \t\x01";
    let (mut generator, mut random) = (Generator::new(Language::Json, seed), Rng::with_seed(seed));
    let mut texts = generator.items("small", 40_000);
    for text in &mut texts {
        let (at, old) =
            random.choice(text.char_indices().collect::<Vec<_>>()).context("an empty document")?;
        let new = char::from(CHARACTERS[random.usize(..CHARACTERS.len())]);
        text.replace_range(at..at + old.len_utf8(), &new.to_string());
    }
    Input::write("damaged-json", &texts)
}

/// The documents on which sonic-rs follows the grammar. Its check does not look at the digits of `\u`, and its tree
/// refuses a number that is too large for an `f64`.
pub(crate) fn without_disputed_json(input: &Input) -> Result<Input> {
    let leading = |text: &str, test: fn(&u8) -> bool| text.bytes().take_while(test).count();
    let has_bad_escape =
        |text: &str| text.split("\\u").skip(1).any(|rest| leading(rest, u8::is_ascii_hexdigit) < 4);
    let has_long_exponent = |text: &str| {
        text.split(['e', 'E'])
            .skip(1)
            .any(|rest| leading(rest.trim_start_matches('+'), u8::is_ascii_digit) >= 3)
    };
    let mut texts = input.texts()?;
    texts.retain(|text| !has_bad_escape(text) && !has_long_exponent(text));
    Input::write("undisputed-json", &texts)
}

/// The files with one token deleted, inserted or replaced so that `judge` rejects them, and the same files intact.
pub(crate) fn with_one_error(input: &Input, judge: &Side, seed: u64) -> Result<(Input, Input)> {
    let (texts, mut random) = (input.texts()?, Rng::with_seed(seed));
    let mut tokens = vec![Vec::new(); texts.len()];
    for (file, token) in judge.evidence(input)?.facts("token") {
        let span =
            token.split_once(' ').and_then(|(_, span)| span.split_once("..")).context("expected a span")?;
        tokens[file].push(span.0.parse()?..span.1.parse()?);
    }
    let mut waiting: Vec<usize> = (0..texts.len()).filter(|&file| !tokens[file].is_empty()).collect();
    let (mut damaged, mut intact) = (Vec::new(), Vec::new());
    for _ in 0..ATTEMPTS {
        let edited: Vec<_> =
            waiting.iter().map(|&file| edit(&texts[file], &tokens[file], &mut random)).collect();
        let evidence = judge.evidence(&Input::write("attempt", &edited)?)?;
        for ((file, text), is_valid) in
            std::mem::take(&mut waiting).into_iter().zip(edited).zip(evidence.verdicts())
        {
            if is_valid {
                waiting.push(file);
            } else {
                damaged.push(text);
                intact.push(texts[file].clone());
            }
        }
    }
    Ok((Input::write("lua-damaged", &damaged)?, Input::write("lua-intact", &intact)?))
}

fn edit(text: &str, tokens: &[Range<usize>], random: &mut Rng) -> String {
    let [place, other] = [(); 2].map(|()| tokens[random.usize(..tokens.len())].clone());
    let (end, new) = match random.u8(..3) {
        0 => (place.end, ""),
        1 => (place.start, &text[other]),
        _ => (place.end, &text[other]),
    };
    format!("{} {new} {}", &text[..place.start], &text[end..])
}
