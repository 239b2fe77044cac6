//! One item after another, from bytes that come in chunks.

mod buffer;
mod skip;
mod splitter;
mod supply;
mod wait;

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;

use splitter::{Found, LIMITS, Splitter};
pub use supply::{Fed, Supply};

use crate::errors::Errors;
use crate::language::Language;
use crate::partial::Entry;
use crate::token::Token;

/// What all streams have. The result of `stream_r` or `feed_r` dereferences to it, and adds the method `next`.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let mut stream = lists::feed_list();
/// stream.feed(b"[a] [b,");
/// assert_eq!(stream.next(), Some(Ok(())));
/// assert_eq!(stream.next(), None);
///
/// stream.feed(b" c]");
/// assert_eq!(stream.next(), Some(Ok(())));
/// assert_eq!((stream.offset(), stream.text()), (4, "[b, c]"));
/// ```
pub struct Stream<L: Language, R = Fed> {
    splitter: Splitter<L>,
    supply: R,
    /// What a reader fills.
    chunk: Vec<u8>,
}

impl<L: Language, R> Stream<L, R> {
    #[doc(hidden)]
    pub fn new(entry: Entry<L>, supply: R) -> Self {
        Self { splitter: Splitter::new(entry), supply, chunk: Vec::new() }
    }

    /// The text of the last item, from its first token on. Spans in its value and in its errors count in this.
    ///
    /// After a syntax error it ends with the error's line. It has U+FFFD for bytes that are not UTF-8.
    pub fn text(&self) -> &L::Source {
        self.splitter.buffer.slice(self.splitter.last.clone())
    }

    /// The bytes that the stream has for [`text`](Self::text).
    pub fn bytes(&self) -> Cow<'_, [u8]> {
        self.splitter.buffer.bytes(self.splitter.last.clone())
    }

    /// Where [`text`](Self::text) starts in the stream, in bytes.
    pub fn offset(&self) -> u64 {
        self.splitter.buffer.offset_in_stream(self.splitter.last.start)
    }

    /// The bytes that have been read, and neither handed over nor skipped.
    pub fn rest(&self) -> Vec<u8> {
        self.splitter.buffer.bytes_from(self.splitter.base())
    }

    /// Sets the most bytes that an item may take, with what must be read after it: 1 GiB at first, 16 at least and 3 GiB
    /// at most. If the last item was refused for its size and this raises the limit, that item is tried again.
    pub fn set_limit(&mut self, bytes: usize) {
        self.splitter.limit = bytes.clamp(LIMITS.0, LIMITS.1);
    }

    /// The body of `next`. `evaluate` gets an item's text, and its tokens unless scanning that text alone gives them.
    #[doc(hidden)]
    #[inline]
    pub fn next_with<'src, T, E>(
        &'src mut self,
        evaluate: impl FnOnce(&'src L::Source, Option<&[Token<L::TokenKind>]>) -> Result<T, Errors<E>>,
    ) -> R::Next<Result<T, Errors<E>>>
    where
        R: Supply,
    {
        let errors = loop {
            match self.splitter.find() {
                Found::Item => break None,
                Found::Error(errors) => break Some(errors.typed()),
                Found::End => return R::next(None),
                Found::NeedsMore => match self.supply.fill(&mut self.chunk, self.splitter.chunk_size()) {
                    Ok(0) => self.splitter.finish(),
                    Ok(count) => self.splitter.feed(&self.chunk[..count]),
                    Err(nothing) => return nothing,
                },
            }
        };
        let Splitter { buffer, lines, last, tokens, .. } = &mut self.splitter;
        let result = errors.map_or_else(|| evaluate(buffer.slice(last.clone()), tokens.as_deref()), Err);
        R::next(Some(
            result.map_err(|errors| errors.starting_at(lines.advance(buffer.text().as_ref(), last.start))),
        ))
    }
}

impl<L: Language> Stream<L, Fed> {
    /// Adds the next bytes of the stream. They may end anywhere, even inside a character.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.splitter.feed(bytes);
    }

    /// Says that the stream has ended, which settles its last item. Bytes that are fed after it undo that.
    pub fn finish(&mut self) {
        self.splitter.finish();
    }
}

impl<L: Language, R> fmt::Debug for Stream<L, R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Stream")
            .field("offset", &self.offset())
            .field("text", &self.text())
            .finish_non_exhaustive()
    }
}

/// Declares the type of an entry point's streams. Its `next` has the signature of a `parse_` function, so it is generated.
#[doc(hidden)]
#[macro_export]
macro_rules! __stream_type {
    ($name:ident) => {
        /// A stream of this entry point, which gets its bytes from a reader or is fed them.
        pub struct $name<__R = $crate::Fed>(pub(super) $crate::Stream<super::Syntax, __R>);

        impl<__R> ::core::ops::Deref for $name<__R> {
            type Target = $crate::Stream<super::Syntax, __R>;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl<__R> ::core::ops::DerefMut for $name<__R> {
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.0
            }
        }

        impl<__R> ::core::fmt::Debug for $name<__R> {
            fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&self.0, __formatter)
            }
        }
    };
}
