//! Variables and `%%` keep their meaning when another macro passes the grammar on.
#![deny(warnings)]

macro_rules! both_methods {
    ($($grammar:tt)*) => {
        mod ll { descant_macros::grammar! { $($grammar)* } }
        mod lalr { descant_macros::grammar! { #![parser(lalr)] $($grammar)* } }
    };
}

both_methods! {
    context unit: u32;
    token Digit = r"[0-9]";

    pub s -> String = first:Digit => { let _ = first; } rest:number* % "," => { format!("{first} {rest:?} {span}") };
    number -> u32 = digit:Digit => { digit.parse::<u32>()? * unit + span.start };
}

macro_rules! forward {
    ($($grammar:tt)*) => { descant_macros::grammar! { $($grammar)* } };
}

mod predicates {
    forward! {
        token Digit = r"[0-9]";

        pub s -> u32 = "<" inner.with(span.end);
        inner(end: u32) -> u32 = &{ next.text == "7" } Digit => { end };
    }
}

mod trailing {
    forward! { pub list = "a"* %% ","; }
}

/// The generated macros for long lists of tokens must see past the user's own names.
mod keywords {
    #[allow(dead_code)]
    struct TokenKind;

    macro_rules! NAME {
        () => { 10 };
    }

    forward! {
        pub count -> usize = names:name* => { names.len() * NAME!() };
        name = "a" | "b" | "c" | "d" | "e" | "f" | "g" | "h";
    }
}

fn main() {
    assert_eq!(keywords::parse_count("ah"), Ok(20));
    assert_eq!(ll::parse_s("12,3", 10).unwrap(), "1 [21, 33] 0..4");
    assert_eq!(lalr::parse_s("12,3", 10).unwrap(), "1 [21, 33] 0..4");
    assert_eq!(predicates::parse_s("<7"), Ok(1));
    assert!(trailing::check_list("a,a,").is_ok());
}
