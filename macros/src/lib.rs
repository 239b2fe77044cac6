//! The [`grammar!`] macro: a Descant scanner and parser without a build script.

use proc_macro::TokenStream;

/// Generates a scanner and a parser in the current module. The crate must also depend on `descant-runtime`.
///
/// The grammar stands inside the call:
///
/// ```
/// mod sum {
///     descant_macros::grammar! {
///         token Number = r"[0-9]+";
///         skip Space = " "+;
///
///         pub sum -> u32
///             = left:sum "+" right:number => { left + right }
///             | number;
///         number -> u32 = digits:Number => { digits.parse()? };
///     }
/// }
///
/// assert_eq!(sum::parse_sum("1 + 20 + 300"), Ok(321));
/// assert_eq!(sum::parse_sum("1 +").unwrap_err().to_string(), "1:4: expected Number, found end of input");
/// ```
///
/// Or it stands in a file, whose path is relative to the folder of `Cargo.toml`:
/// `grammar!(file = "src/sum.descant");`. Editing the file, or one that it imports, rebuilds the crate.
///
/// A macro cannot warn on stable Rust; `descant check` shows a grammar file's warnings.
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    descant_generator::__private::expand(input.into()).into()
}
