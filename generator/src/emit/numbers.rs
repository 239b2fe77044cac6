//! Tables of numbers as literals, which cost rustc one token each.

use std::fmt::Write;

use descant_grammar::lists::CollectVec;
use descant_runtime::__internal::{Lists, Table};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::{Destination, Emitter, docs, number};

/// rustc interprets the code that unpacks a table in decimal: some microseconds for each character, and for each byte
/// that is not zero. With more of those than this, the table would be felt in every build, and is written as its bytes.
const MOST_UNPACKING: usize = 60_000;

/// Numbers of `width` bytes each, little-endian.
#[derive(Clone, Copy)]
pub(super) struct Numbers<'a> {
    pub(super) width: usize,
    pub(super) bytes: &'a [u8],
    /// How many make a row, if the table has rows of one length.
    pub(super) row: Option<usize>,
}

impl<'a> From<&'a Table> for Numbers<'a> {
    fn from(table: &'a Table) -> Self {
        Self { width: table.width, bytes: &table.bytes, row: None }
    }
}

impl Numbers<'_> {
    /// The text that the runtime's `unpack` reads.
    fn decimal(self) -> String {
        let value = |bytes: &[u8]| bytes.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte));
        let values = self.bytes.chunks(self.width).map(value).collect_vec();
        let mut text = String::new();
        for row in values.chunks(self.row.unwrap_or(usize::MAX)) {
            for run in row.chunk_by(|one, next| one == next) {
                _ = if let [only] = run {
                    write!(text, "{only} ")
                } else {
                    write!(text, "{}*{} ", run[0], run.len())
                };
            }
            text.pop();
            text.push('\n');
        }
        text.pop();
        text
    }
}

impl Emitter<'_> {
    /// The arguments of `unpack`, if anyone is to read the table and it is small enough.
    fn unpacking(&self, numbers: Numbers<'_>) -> Option<TokenStream> {
        let allowance =
            MOST_UNPACKING.checked_sub(numbers.bytes.iter().filter(|&&byte| byte != 0).count())?;
        let text = matches!(self.destination, Destination::File).then(|| numbers.decimal())?;
        let width = number(numbers.width);
        (text.len() <= allowance).then(|| quote!(#width, #text))
    }

    /// An expression for a short `Table`, inside a static.
    pub(super) fn short_table(&self, table: &Table) -> TokenStream {
        let (width, length) = (number(table.width), number(table.bytes.len()));
        let bytes = self.unpacking(table.into()).map_or_else(
            || Literal::byte_string(&table.bytes).into_token_stream(),
            |arguments| quote!(&rt::unpack::<#length>(#arguments)),
        );
        quote!(rt::Table::new(#width, #bytes))
    }
}

/// The statics that an expression for tables refers to.
pub(super) struct Statics<'a> {
    emitter: &'a Emitter<'a>,
    pub(super) items: TokenStream,
}

impl<'a> Statics<'a> {
    pub(super) fn new(emitter: &'a Emitter<'a>) -> Self {
        Self { emitter, items: TokenStream::new() }
    }

    /// Adds a static, unless it would be empty. Returns an expression for its bytes.
    pub(super) fn bytes(&mut self, name: &str, meaning: &str, numbers: Numbers<'_>) -> TokenStream {
        if numbers.bytes.is_empty() {
            return quote!(&[]);
        }
        let name = Ident::new(name, proc_macro2::Span::call_site());
        let (docs, length) = (docs([meaning]), number(numbers.bytes.len()));
        let bytes = if let Some(arguments) = self.emitter.unpacking(numbers) {
            quote!(rt::unpack(#arguments))
        } else {
            let literal = Literal::byte_string(numbers.bytes);
            quote!(*#literal)
        };
        self.items.extend(quote!(#docs static #name: [u8; #length] = #bytes;));
        quote!(&#name)
    }

    /// Items with destructors need a static of their own to be borrowed from. Returns an expression that does so.
    pub(super) fn list(
        &mut self,
        name: &str,
        meaning: &str,
        item_type: &TokenStream,
        items: Vec<TokenStream>,
    ) -> TokenStream {
        if items.is_empty() {
            return quote!(rt::Borrowed(&[]));
        }
        let (name, docs, length) =
            (Ident::new(name, proc_macro2::Span::call_site()), docs([meaning]), number(items.len()));
        let items = items.into_iter();
        self.items.extend(quote!(#docs static #name: [#item_type; #length] = [#(#items),*];));
        quote!(rt::Borrowed(&#name))
    }

    /// Like `bytes`, with an expression for `Lists`.
    pub(super) fn lists(
        &mut self,
        name: &str,
        meaning: &str,
        Lists { starts, items }: &Lists,
    ) -> TokenStream {
        let items = self.table(name, meaning, items);
        let starts =
            self.table(&format!("{name}_STARTS"), &format!("Where each list starts in `{name}`."), starts);
        quote!(rt::Lists { starts: #starts, items: #items })
    }

    /// Like `bytes`, with an expression for a `Table`.
    pub(super) fn table<'n>(
        &mut self,
        name: &str,
        meaning: &str,
        numbers: impl Into<Numbers<'n>>,
    ) -> TokenStream {
        let numbers = numbers.into();
        let (width, bytes) = (number(numbers.width), self.bytes(name, meaning, numbers));
        quote!(rt::Table::new(#width, #bytes))
    }
}

#[cfg(test)]
mod tests {
    use descant_runtime::__internal::unpack;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Numbers;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn the_runtime_unpacks_what_was_written(
            bytes in prop::collection::vec(prop_oneof![4 => Just(0), 2 => Just(u8::MAX), 1 => any::<u8>()], 48),
            row in prop::option::of(1..20usize),
        ) {
            for width in [1, 2, 4] {
                prop_assert_eq!(&unpack::<48>(width, &Numbers { width, bytes: &bytes, row }.decimal())[..], &bytes[..]);
            }
        }
    }
}
