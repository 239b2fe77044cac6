//! Makes doctests of the manual's Rust examples. The tutorial is a whole crate, and has a test of its own.

macro_rules! pages {
    ($($name:ident)*) => {$(
        #[doc = include_str!(concat!("../../docs/", stringify!($name), ".md"))]
        mod $name {}
    )*};
}

pages!(api embedding migrating recipes recovery values);

#[doc = include_str!("../../README.md")]
mod readme {}
