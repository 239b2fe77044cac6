//! Scanning for tools that know by themselves which tokens can come, such as the workbench's general parsers.

use alloc::vec::Vec;

use super::cursor::{Cursor, CursorScanner, Surroundings};
use super::general::General;
use crate::interpreter::{Origin, TokenList};
use crate::language::Dynamic;
use crate::tables::Tables;
use crate::token::{END, RawToken};

/// All tokens of `text`. `can_take` tells whether a kind can come after some tokens, which only grow from call to call.
#[inline]
#[doc(hidden)]
pub fn scan_guided(
    tables: &Tables,
    text: &[u8],
    can_take: &mut dyn FnMut(&[RawToken], u16) -> bool,
) -> TokenList {
    let mut scanner = CursorScanner::new::<Dynamic<'_>>(tables, text);
    let (mut cursor, mut around, mut tokens) = (Cursor::default(), Surroundings::default(), Vec::new());
    loop {
        let token = scanner.scan(&mut cursor, &mut |kind| can_take(&tokens, kind), Some(&mut around));
        tokens.push(token);
        if token.kind == END {
            return TokenList { tokens, trivia: Some(around.trivia), origin: Origin::Scanner };
        }
    }
}

/// The token or trivia that starts at `offset`, in a mode. The off-side rule is left out.
#[inline]
#[doc(hidden)]
pub fn scan_one(
    tables: &Tables,
    text: &[u8],
    offset: usize,
    mode: u16,
    can_take: &mut dyn FnMut(u16) -> bool,
) -> RawToken {
    let mut general = General::new::<Dynamic<'_>>(text).in_mode(mode);
    general.winner::<Dynamic<'_>>(tables, text, offset, can_take).token()
}
