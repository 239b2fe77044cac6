//! JSON, parsed in two ways: into a [`Value`] by [`parse`], and into a lossless tree by [`tree::tree_document`].

use std::borrow::Cow;

pub use descant_runtime::Errors;

mod escapes;

/// The parser that `src/tree.descant` describes.
pub mod tree {
    descant_runtime::include_grammar!("tree");
}

mod values {
    descant_runtime::include_grammar!("values");
}

/// A JSON value. Strings without escapes are borrowed from the input.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'src> {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// The nearest `f64`, which is infinite if the number is too large.
    Number(f64),
    /// A string, with its escapes decoded.
    String(Cow<'src, str>),
    /// An array.
    Array(Vec<Self>),
    /// An object's members in the order of the input, repeated keys included.
    Object(Vec<(Cow<'src, str>, Self)>),
}

/// The value of a JSON text.
///
/// ```
/// use json::Value;
///
/// assert_eq!(json::parse("[1.5, null]")?, Value::Array(vec![Value::Number(1.5), Value::Null]));
/// # Ok::<(), json::Errors>(())
/// ```
///
/// # Errors
/// If the text is not JSON, has half a surrogate pair in a string, or is nested too deep.
pub fn parse(text: &str) -> Result<Value<'_>, Errors> {
    values::parse_value(text)
}
