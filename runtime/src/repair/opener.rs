//! Finds the token that a missing closer belongs to, for any engine and with no annotation in the grammar.
//!
//! A closer is *owed* as many times as a shortest completion holds it. Its opener is the last token before which it
//! was owed less often.

use super::site::{ROUTE_HORIZON, Site};
use crate::interpreter::State;
use crate::token::END;

/// Closers are counted this far along a completion. Input that nests deeper gets no opener.
const HORIZON: usize = 256;
/// The search for an opener computes no more completions than this, as each may be as long as that.
const MOST_COMPLETIONS: usize = 64;

impl Site<'_> {
    /// The index of the opener of the innermost `closer` that is owed before the token `index`.
    pub(super) fn opener(&mut self, closer: u16, index: usize) -> Option<usize> {
        let segment = self.segment;
        let known = index.min(segment.state_count() - 1);
        let bracket = self.opening_bracket(closer);
        if !self.may_close(closer) {
            return None;
        }
        let state = if known < index && index <= self.index {
            self.prefix(index).state()
        } else {
            segment.state_before(known)
        };
        let owed = self.owed(closer, state).filter(|&owed| owed > 0)?;
        let (mut frame, mut completions, mut last_counted) =
            (self.stack.top_frame(segment.state_before(known)), 0, None);
        for at in (0..index).rev() {
            self.stack.work += 1;
            let before = segment.state_before(at.min(known));
            // Tokens of constructs that are finished open nothing. Their frames are not on the present stack.
            let is_direct = at >= known || self.stack.top_frame(segment.state_before(at + 1)) == frame;
            let frame_before = self.stack.top_frame(before);
            let is_first = frame > frame_before;
            while frame > frame_before {
                frame = self.stack.get(frame).below;
            }
            if !is_direct && !is_first || last_counted.replace(before) == Some(before) && at < known {
                continue;
            }
            let literal = &self.tables.token(self.tokens[at].kind).literal;
            let is_bracket = bracket.is_some_and(|bracket| literal.as_bytes().contains(&bracket));
            // The closer may have been owed before its bracket, as after `function`.
            if is_bracket && at < known && self.owed(closer, segment.state_before(at + 1))? == owed {
                return Some(at);
            }
            if literal.is_empty() || matches!(&**literal, "," | ";") {
                continue;
            }
            completions += 1;
            if completions > MOST_COMPLETIONS {
                break;
            } else if self.owed(closer, before)? < owed {
                // The debt may stem from a name or the like, which has been passed over.
                let opens = is_bracket
                    || bracket.is_none()
                        && self.tokens[at].kind != closer
                        && (at >= known || self.owed(closer, segment.state_before(at + 1))? >= owed);
                return opens.then_some(at);
            }
        }
        None
    }

    /// Whether the route needs `closer` itself, and does not just pick it from several that would do.
    pub(super) fn is_required(&mut self, closer: u16) -> bool {
        let Some(distance) = self.route.iter().position(|&kind| kind == closer) else { return false };
        if self.opening_bracket(closer).is_some() {
            return true;
        }
        let (prefix, route) = (self.prefix(self.index), self.route.clone());
        let next = route.get(distance + 1).copied().unwrap_or(END);
        let Some(before) = self.followed_by(&prefix, &route[..distance]) else { return false };
        let Some(after) = self.followed_by(&before, &[closer, next]) else { return false };
        // Routes are compared, and not states, since an LR parser remembers the token until it reduces.
        let rest = self.route_from(after.state(), ROUTE_HORIZON);
        for &kind in self.insertable {
            if kind != closer
                && let Some(other) = self.followed_by(&before, &[kind, next])
                && self.route_from(other.state(), ROUTE_HORIZON) == rest
            {
                return false;
            }
        }
        true
    }

    pub(super) fn may_close(&self, kind: u16) -> bool {
        self.opening_bracket(kind).is_some() || self.tables.token(kind).is_keyword()
    }

    /// The character that opens what `closer` closes, if that is a bracket.
    pub(super) fn opening_bracket(&self, closer: u16) -> Option<u8> {
        self.tables.token(closer).literal.as_bytes().iter().find_map(|byte| match byte {
            b')' => Some(b'('),
            b']' => Some(b'['),
            b'}' => Some(b'{'),
            b'>' => Some(b'<'),
            _ => None,
        })
    }

    fn owed(&mut self, closer: u16, state: State) -> Option<usize> {
        let route = self.route_from(state, HORIZON);
        (route.len() < HORIZON).then(|| route.iter().filter(|&&kind| kind == closer).count())
    }
}
