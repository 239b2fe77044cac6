//! The manual's Rust examples, as doctests. All other tests are in `tests/across`.

#[cfg(doctest)]
mod manual;
