//! Makes inputs that are nearly right, since those get furthest.

use fastrand::Rng;

const ODDITIES: [&[u8]; 12] = [
    b"\0",
    b"\r",
    b"\t",
    b"\xFF",
    b"\xC3",
    b"\\",
    b"\"",
    b"0",
    b"99999999999999999999",
    "\u{FEFF}".as_bytes(),
    "ſ".as_bytes(),
    "😀".as_bytes(),
];

/// What may stand before an element of a rule. An edit would hardly ever make one of these by chance.
const GUARDS: [&[u8]; 8] =
    [b" &", b" !", b" !", b" !() ", b" #[adjacent] ", b" #[same_line] ", b" #[new_line] ", b" #[greedy] "];

/// Splits a text into words, short strings, and single other bytes.
fn pieces(mut text: &[u8]) -> Vec<&[u8]> {
    let mut pieces = Vec::new();
    while let [first, rest @ ..] = text {
        let length = match first {
            b'"' => rest.iter().take(12).position(|&byte| byte == b'"').map_or(1, |end| end + 2),
            _ => text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count().max(1),
        };
        pieces.push(&text[..length]);
        text = &text[length..];
    }
    pieces
}

/// Pieces of one sort can usually stand in for one another.
#[derive(PartialEq)]
enum Sort {
    Capitalised,
    Lowercase,
    String,
    Suffix,
    Other,
}

fn sort_of(piece: &[u8]) -> Sort {
    match piece[0] {
        b'A'..=b'Z' => Sort::Capitalised,
        b'a'..=b'z' => Sort::Lowercase,
        b'"' => Sort::String,
        b'?' | b'*' | b'+' => Sort::Suffix,
        _ => Sort::Other,
    }
}

/// One of the samples after one, two or four random edits, some of which take pieces from another sample.
pub(crate) fn mutant(samples: &[Vec<u8>], random: &mut Rng) -> Vec<u8> {
    let mut choose = || pieces(&samples[random.usize(..samples.len())]);
    let (mut own, other) = (choose(), choose());
    for _ in 0..1 << random.u32(..3) {
        if own.is_empty() || other.is_empty() {
            break;
        }
        let (at, from) = (random.usize(..own.len()), random.usize(..other.len()));
        let stretch = at..own.len().min(at + random.usize(1..20));
        match random.u32(..14) {
            0 => _ = own.remove(at),
            1 => _ = own.drain(stretch),
            2 => own.insert(at, ODDITIES[random.usize(..ODDITIES.len())]),
            3 => own.insert(at, other[from]),
            4 => _ = own.splice(at..at, other[from..].iter().take(random.usize(1..40)).copied()),
            5 => _ = own.splice(at..at, own[stretch].repeat(1 << random.u32(..8))),
            6 if random.u32(..4) == 0 => own.truncate(at),
            // Like for like keeps the syntax, and so tries the later stages.
            _ => {
                let Some(at) = (at..own.len()).find(|&at| sort_of(own[at]) != Sort::Other) else {
                    continue;
                };
                let (before, after) = own.split_at(random.usize(..own.len()));
                let alike = after.iter().chain(before).find(|piece| sort_of(piece) == sort_of(own[at]));
                own[at] = alike.copied().unwrap_or_default();
            }
        }
    }
    own.concat()
}

/// A grammar with a few guards before its elements, and with `#[ordered]` on some of its groups or on all of it.
pub(crate) fn with_guards(grammar: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut own = pieces(grammar);
    let is_space = |piece: &[u8]| piece[0].is_ascii_whitespace();
    // Only what follows these is surely in the body of a definition.
    let follows_element = |own: &[&[u8]], at: usize| {
        let before = own[..at].iter().rfind(|piece| !is_space(piece));
        before.is_some_and(|before| matches!(before[0], b'"' | b'|' | b'?' | b'*' | b'+'))
    };
    for _ in 0..random.u32(..6) {
        let starts_element =
            |at: usize| is_space(own[at - 1]) && (own[at] == b"(" || sort_of(own[at]) != Sort::Other);
        let from = random.usize(..=own.len()).max(1);
        let Some(at) = (from..own.len()).find(|&at| starts_element(at) && follows_element(&own, at)) else {
            continue;
        };
        let is_ordered = own[at] == b"(" && random.bool();
        own.insert(at, if is_ordered { b" #[ordered] " } else { GUARDS[random.usize(..GUARDS.len())] });
    }
    own.extend((random.u32(..4) > 0).then_some(&b"\n#![ordered]\n"[..]));
    own.concat()
}
