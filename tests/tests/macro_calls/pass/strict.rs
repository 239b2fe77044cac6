//! Lints see what a macro passes on with the user's own spans.
#![deny(warnings, missing_docs, single_use_lifetimes)]
#![forbid(unsafe_code, unused_must_use, nonstandard_style, clippy::unwrap_used)]

/// A language.
pub mod sums {
    descant_macros::grammar! {
        //! Sums.

        /// Digits.
        token Number = r"[0-9]+";
        precedence { left "+"; }

        /** The value of a sum. */
        pub sum -> u32 = l:sum "+" r:sum => { l + r } | n:Number => { n.parse()? } | "(" unused:sum ")" => { 0 };
    }
}

fn main() {
    assert_eq!(sums::parse_sum("1+2+(3)"), Ok(3));
}
