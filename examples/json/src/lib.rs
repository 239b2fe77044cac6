//! JSON, parsed in two ways: into a [`Value`] by [`parse`], and into a lossless tree by [`tree::tree_document`].

use std::borrow::Cow;
use std::io::Read;

pub use descant_runtime::Errors;
pub use values::streams::Value as Stream;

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

/// One JSON text after another from `reader`, in no more memory than the largest needs.
///
/// ```
/// let mut stream = json::stream(&b"true [1 2] null"[..]);
/// assert_eq!(stream.next()?, Some(Ok(json::Value::Bool(true))));
/// assert!(matches!(stream.next()?, Some(Err(_))));
/// assert_eq!(stream.next()?, Some(Ok(json::Value::Null)));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn stream<R: Read>(reader: R) -> Stream<R> {
    values::stream_value(reader)
}
