//! Makes doctests of the manual's Rust examples.

macro_rules! pages {
    ($($name:ident)*) => {$(
        #[doc = include_str!(concat!("../../docs/", stringify!($name), ".md"))]
        mod $name {}
    )*};
}

pages!(api migrating tutorial values);

#[doc = include_str!("../../README.md")]
mod readme {}
