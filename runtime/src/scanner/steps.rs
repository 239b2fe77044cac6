//! Counts the DFA's steps on hostile input, to show that look-aheads and closers keep scanning linear.

use alloc::string::String;
use core::cell::Cell;

std::thread_local!(pub(super) static STEPS: Cell<usize> = const { Cell::new(0) });

mod hostile {
    descant_macros::grammar! {
        token Succeeds = "a" followed_by("a"* "!");
        token Fails = "b" followed_by("b"* "?");
        token FailsAtEachLength = "c"+ followed_by("c"* "?");
        token Nested = "d" followed_by("d"* not_followed_by("d"* "!"));
        token Ends = "e" followed_by("e"* EndOfInput);
        token Near = "<" until("n"* ">", "x"* "?");
        token Overshoots = "(" until(")" | "o" r"[o()]*" "?");
        token Here = "[" tag:"t"+ "]" until("t"* tag "]" followed_by("]"* "!"));
        token Far = "{" tag:"f" until(("o" r"[^?]*" "?" | "}") tag);
        token Other = r"[a-z!\]]";
    }
}

/// The steps to scan `opener`, and then so many copies of `filler`.
fn steps(opener: &str, filler: &str, copies: usize) -> usize {
    let text = String::from("z") + &opener.replace('#', &"t".repeat(copies)) + &filler.repeat(copies) + "!";
    STEPS.set(0);
    assert_eq!(hostile::tokens(&text).last().unwrap().span.end as usize, text.len());
    STEPS.get()
}

#[test]
fn four_times_the_input_takes_four_times_the_steps() {
    let look_aheads = ["a", "b", "c", "d", "e"].map(|filler| ("", filler));
    let closers =
        [("<", "n"), ("<", "x"), ("", "<"), ("", "(o)"), ("[#]", "tt"), ("[t]", "t]"), ("", "{fo}f")];
    for (opener, filler) in look_aheads.into_iter().chain(closers) {
        let (few, many) = (steps(opener, filler, 1000), steps(opener, filler, 4000));
        assert!(few >= 1000 && many < 5 * few, "{opener} {filler}: {few} steps, and then {many}");
    }
}
