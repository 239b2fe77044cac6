//! What the tests in `tests/across` share.
