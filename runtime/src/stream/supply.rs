//! Where a stream gets its bytes: from a reader, or from its caller.

use alloc::vec::Vec;

/// Where a stream gets its bytes: [`Fed`], or with the feature `std`, any `std::io::Read`. Nothing else can implement it.
#[diagnostic::on_unimplemented(
    message = "a stream cannot read from `{Self}`",
    note = "it takes any `std::io::Read`, if `descant-runtime` has `features = [\"std\"]` in Cargo.toml"
)]
pub trait Supply: sealed::Sealed {
    /// What a stream's `next` returns: `io::Result<Option<T>>` for a reader, and `Option<T>` for [`Fed`].
    type Next<T>;

    #[doc(hidden)]
    fn next<T>(item: Option<T>) -> Self::Next<T>;

    /// Puts up to about `size` bytes at the start of `chunk`, and counts them. The error is what `next` returns instead.
    #[doc(hidden)]
    #[allow(clippy::missing_errors_doc)]
    fn fill<T>(&mut self, chunk: &mut Vec<u8>, size: usize) -> Result<usize, Self::Next<T>>;
}

/// The supply of a stream whose caller [feeds](crate::Stream::feed) it.
#[derive(Clone, Copy, Debug)]
pub struct Fed;

impl Supply for Fed {
    type Next<T> = Option<T>;

    #[inline]
    fn next<T>(item: Option<T>) -> Option<T> {
        item
    }

    #[inline]
    fn fill<T>(&mut self, _: &mut Vec<u8>, _: usize) -> Result<usize, Option<T>> {
        Err(None)
    }
}

#[cfg(feature = "std")]
impl<R: std::io::Read> Supply for R {
    type Next<T> = std::io::Result<Option<T>>;

    #[inline]
    fn next<T>(item: Option<T>) -> Self::Next<T> {
        Ok(item)
    }

    fn fill<T>(&mut self, chunk: &mut Vec<u8>, size: usize) -> Result<usize, Self::Next<T>> {
        if chunk.len() < size {
            // Fresh zeroed pages take no memory until a reader fills them.
            *chunk = alloc::vec![0; size.next_power_of_two()];
        }
        loop {
            match self.read(&mut chunk[..size]) {
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                result => return result.map_err(Err),
            }
        }
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Fed {}
    #[cfg(feature = "std")]
    impl<R: std::io::Read> Sealed for R {}
}
