//! Random token sets and inputs, over an alphabet small enough that tokens compete.

use fastrand::Rng;

use super::tokens::{Change, LookAhead, Pattern, Token, TokenSet, Way};
use super::{is_accepted, pick, size};

const LETTERS: [&str; 10] = ["a", "a", "b", "b", "k", "s", "A", "0", " ", "é"];
const CLASSES: [&str; 12] = [
    "[ab]",
    "[a-s]",
    "[a-zA-Z]",
    "[a-z0-9]",
    "[^a]",
    "[^ b]",
    "[^é]",
    ".",
    "[ \n]",
    "(?u:[à-→])",
    "(?i:k)",
    "\n",
];
const OTHER_SNIPPETS: [&str; 17] = [
    "\r", "\r\n", "00", "0a0", "0aka0b", "B", "K", "S", "ſ", "\u{212A}", "É", "→", "😀", "\n", "\u{FEFF}",
    "ab", "ba",
];

/// Adds tokens one by one, and drops those that Descant refuses, such as the ones that can never win.
pub(crate) fn token_set(rng: &mut Rng) -> TokenSet {
    let snippets = LETTERS.into_iter().chain(OTHER_SNIPPETS).map(Vec::from).collect();
    let mut set = TokenSet { is_bytes: rng.u8(..5) == 0, tokens: Vec::new(), snippets };
    let (count, has_modes) = (size(rng, 3..10), rng.u8(..4) == 0);
    let has_context = rng.bool();
    while set.tokens.len() < count {
        let mut token = token(rng);
        if has_context {
            add_context(&mut token, rng);
        }
        if has_modes {
            token.modes = pick(rng, &[vec!["main"], vec!["Inner"], vec!["main", "Inner"]]);
            let changes = [Change::Push("Inner"), Change::Push("main"), Change::Pop, Change::Switch("Inner")];
            token.change = rng.bool().then(|| pick(rng, &changes));
        }
        let places = set.tokens.len() + 1;
        let position = size(rng, 0..places);
        set.tokens.insert(position, token);
        if !is_accepted(&set.to_string()) {
            set.tokens.remove(position);
        } else if let Pattern::Literal(text) = &set.tokens[position].pattern {
            set.snippets.extend([text.clone().into(), text.to_uppercase().into()]);
        }
    }
    if set.is_bytes {
        set.snippets.extend([vec![0xC3], vec![0xA9], vec![0xFF]]);
    }
    set
}

fn token(rng: &mut Rng) -> Token {
    let pattern = match rng.u8(..20) {
        0..7 => Pattern::Literal((0..size(rng, 1..5)).map(|_| pick(rng, &LETTERS)).collect()),
        7..10 => Pattern::Regex(format!("{}+", pick(rng, &CLASSES))),
        10..18 => Pattern::Regex(regex(rng, 3)),
        18 => Pattern::Until(pick(rng, &["0", "0+", "a0", "[ab]s"]), pick(rng, &["k", "aab", "é "])),
        _ => pick(
            rng,
            &[Pattern::Nested("0a", "a0"), Pattern::BackReference { open: "0", mark: "a", close: "b" }],
        ),
    };
    let has_space = pattern.to_string().contains(' ');
    Token {
        is_trivia: rng.u8(..8) < if has_space { 5 } else { 1 },
        ignores_case: rng.u8(..5) == 0,
        is_initial: rng.u8(..25) == 0,
        ..Token::new(pattern)
    }
}

/// Look-aheads, `#[start_of_line]`, and closers that are patterns.
fn add_context(token: &mut Token, rng: &mut Rng) {
    const PARTS: [&str; 9] = ["", "b", "s", " *", "\n *", "[ab]+", "s|sb", "é", "[^s]*s"];
    token.starts_line = rng.u8(..5) == 0;
    if rng.u8(..6) == 0 {
        let way = |rng: &mut Rng| Way {
            labelled: (0..size(rng, 0..3)).map(|_| (pick(rng, &PARTS), size(rng, 0..2))).collect(),
            last: pick(rng, &PARTS),
            look_aheads: look_aheads(rng, 2),
        };
        let ways = (0..size(rng, 1..3)).map(|_| way(rng)).collect();
        token.pattern =
            Pattern::Closed { ways, escape: rng.bool().then(|| pick(rng, &["A.", "bb", "s+ ", "é"])) };
    } else if let Pattern::Literal(_) | Pattern::Regex(_) = token.pattern {
        token.look_aheads = look_aheads(rng, 2);
    }
}

fn look_aheads(rng: &mut Rng, odds: u8) -> Vec<LookAhead> {
    let count = if rng.u8(..odds) == 0 { pick(rng, &[1, 1, 1, 2]) } else { 0 };
    let look_ahead = |_| LookAhead {
        is_negated: rng.bool(),
        regex: if rng.u8(..4) == 0 {
            format!("{}*{}", pick(rng, &CLASSES), regex(rng, 0))
        } else {
            regex(rng, 1)
        },
        inner: look_aheads(rng, 8),
        or_end: rng.u8(..4) == 0,
    };
    (0..count).map(look_ahead).collect()
}

fn regex(rng: &mut Rng, depth: u32) -> String {
    match rng.u8(..if depth == 0 { 3 } else { 12 }) {
        0 | 1 => pick(rng, &LETTERS).to_owned(),
        2 => pick(rng, &CLASSES).to_owned(),
        3..7 => regex(rng, depth - 1) + &regex(rng, depth - 1),
        7 | 8 => format!("({}|{})", regex(rng, depth - 1), regex(rng, depth - 1)),
        _ => format!("({}){}", regex(rng, depth - 1), pick(rng, &["*", "+", "?", "{2}", "{1,3}"])),
    }
}

/// Some snippets are repeated, for runs that are longer than a vector.
pub(crate) fn input(set: &TokenSet, rng: &mut Rng) -> Vec<u8> {
    let piece = |rng: &mut Rng| {
        let snippet = pick(rng, &set.snippets);
        snippet.repeat(if rng.u8(..8) == 0 { size(rng, 2..36) } else { 1 })
    };
    (0..size(rng, 0..14)).flat_map(|_| piece(rng)).collect()
}
