//! Finds out which of the expected tokens are operators, by trying them. So it does not matter whether a grammar has
//! a `precedence` block or a rule for each level.
//!
//! An *infix* operator is a token after which an operand leads back to where the parser was. Once one is known, `+`
//! say, the parser is led into `+ ( a`. Whatever fits there too can only go on with the operand: `and`, `not in`, `[`.

use alloc::vec::Vec;

use super::site::Site;
use crate::gap::Gap;
use crate::interpreter::Prefix;
use crate::token::END;

/// Fewer infix operators are named one by one, which is as short and says more.
const FEWEST_SUMMED_UP: usize = 3;

/// The input before the error, followed by an infix operator, and then by an operand of one token.
struct Operation {
    operator: Prefix,
    operand: u16,
    whole: Prefix,
}

impl Site<'_> {
    /// Those of the `expected` kinds that a message sums up as "an operator".
    pub(super) fn operators(&mut self, expected: &[u16]) -> Vec<u16> {
        let tables = self.tables;
        let mut candidates = Vec::with_capacity(expected.len());
        for &kind in expected {
            if kind != END && !tables.token(kind).is_separator() && !tables.token(kind).is_closing_bracket() {
                candidates.push(kind);
            }
        }
        if candidates.len() < FEWEST_SUMMED_UP {
            return Vec::new();
        }
        let (here, mut operators, mut nested) = (self.prefix(self.index), Vec::new(), None);
        for &kind in &candidates {
            let token = tables.token(kind);
            if nested.is_some() && operators.len() >= FEWEST_SUMMED_UP {
                break;
            } else if !token.is_punctuation() || token.is_opening_bracket() || token.literal == ":" {
                continue;
            }
            let Some(operation) = self.as_infix(&here, kind, &operators) else { continue };
            if operators.is_empty() && !self.follows_operand(expected, &operation) {
                return Vec::new();
            }
            operators.push(kind);
            nested = nested.or_else(|| Some((self.in_parentheses(&operation)?, operation)));
        }
        let (known, mut infix_count) = (operators.len(), operators.len());

        let start = Prefix::new(self.segment.first_state().unwrap_or(here.state()));
        // Where two operands may stand side by side, what starts one is no operator.
        let operand_start =
            nested.as_ref().filter(|(inside, operation)| self.fits(inside, operation.operand));
        for &kind in &candidates {
            if operators[..known].contains(&kind) {
                continue;
            }
            let (token, is_needed) = (tables.token(kind), nested.is_none() || infix_count < FEWEST_SUMMED_UP);
            let is_infix =
                is_needed && token.is_keyword() && self.as_infix(&here, kind, &operators).is_some();
            let is_operator = match &nested {
                _ if operand_start.is_some_and(|(_, operation)| self.fits(&operation.operator, kind)) => {
                    false
                }
                // An assignment may be an operator that parentheses cannot hold.
                Some((inside, _)) => {
                    self.fits(inside, kind)
                        || token.literal.ends_with('=') && self.as_infix(&here, kind, &operators).is_some()
                }
                // A statement such as `print a` leads back too, but it can start the input.
                None => is_infix && !self.fits(&start, kind),
            };
            if is_operator {
                operators.push(kind);
                infix_count += usize::from(is_infix);
            }
        }
        if infix_count < FEWEST_SUMMED_UP { Vec::new() } else { operators }
    }

    fn as_infix(&mut self, here: &Prefix, kind: u16, known: &[u16]) -> Option<Operation> {
        let (tables, owed) = (self.tables, self.route.first().copied().unwrap_or(END));
        let operator = self.on_same_line(here, kind)?;
        let (operand, whole) = self.insertable.iter().find_map(|&operand| {
            let whole = if tables.token(operand).literal.is_empty() {
                self.on_same_line(&operator, operand)
            } else {
                None
            };
            Some((operand, whole?))
        })?;
        // An operator that does not chain is still followed by others.
        let goes_on = tables.token(kind).nonassoc_level.is_some()
            || self.fits(&whole, kind)
            || known.first().is_some_and(|&other| self.fits(&whole, other));
        (goes_on && self.shift(&whole, owed).is_some()).then_some(Operation { operator, operand, whole })
    }

    /// Whether most marks that can follow `operation` are expected too. If not, its operator is a sign.
    fn follows_operand(&mut self, expected: &[u16], operation: &Operation) -> bool {
        let (mut shared, mut others, mut is_proven) = (0, 0, false);
        for &kind in self.insertable {
            let token = self.tables.token(kind);
            if !token.is_punctuation() || !self.fits(&operation.whole, kind) {
                continue;
            }
            if expected.contains(&kind) {
                shared += 1;
                // Signs and brackets may start an operand as well as follow one, so they prove nothing alone.
                is_proven = is_proven || !token.is_closing_bracket() && !self.fits(&operation.operator, kind);
            } else {
                others += 1;
            }
        }
        is_proven && shared > others
    }

    fn in_parentheses(&mut self, operation: &Operation) -> Option<Prefix> {
        let parenthesis = *self.insertable.iter().find(|&&kind| self.tables.token(kind).literal == "(")?;
        self.followed_by(&operation.operator, &[parenthesis, operation.operand])
    }

    fn fits(&mut self, prefix: &Prefix, kind: u16) -> bool {
        self.on_same_line(prefix, kind).is_some()
    }

    /// Where a line break may end a statement, anything would fit after one.
    fn on_same_line(&mut self, prefix: &Prefix, kind: u16) -> Option<Prefix> {
        let symbol = if self.tables.has_gaps() { Gap::Spaced.before(kind) } else { kind };
        self.shift(prefix, symbol)
    }
}
