//! What the tests in `tests/across` share.

#[cfg(doctest)]
mod manual;
