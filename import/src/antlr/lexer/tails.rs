//! Splits a pattern at a *marker*: the end of input, or a recursive call.
//!
//! With `X` as the marker, `a (b X)? | c` is `a | c` [`without`] it, and has `a b` [`before`] it. So a rule `X` with that
//! body is the loop `(a b)* (a | c)`.

use crate::antlr::model::{Expr, Kind, Suffix};

/// Whether nothing can come after a marker.
pub(super) fn is_only_last(expression: &Expr, is_marker: &impl Fn(&Expr) -> bool) -> bool {
    let is_free = |part: &Expr| !part.descendants().any(is_marker);
    match (&expression.kind, expression.parts()) {
        (Kind::Sequence(_), [before @ .., last]) => {
            before.iter().all(is_free) && is_only_last(last, is_marker)
        }
        (Kind::Repeat { body, suffix: Suffix::Star | Suffix::Plus, .. }, _) => is_free(body),
        (_, parts) => parts.iter().all(|part| is_only_last(part, is_marker)),
    }
}

/// The ways to match that pass no marker.
pub(super) fn without(expression: &Expr, is_marker: &impl Fn(&Expr) -> bool) -> Option<Expr> {
    let parts = expression.parts().iter().map(|part| without(part, is_marker));
    match &expression.kind {
        _ if is_marker(expression) => None,
        Kind::Sequence(_) => parts.collect::<Option<Vec<_>>>().map(Expr::sequence),
        Kind::Choice(_) => Expr::choice(parts.flatten()),
        &Kind::Repeat { suffix, is_lazy, .. } => {
            let repeated = parts.flatten().next().map(|body| body.repeated(suffix, is_lazy));
            repeated.or_else(|| (suffix != Suffix::Plus).then(|| Expr::sequence([])))
        }
        _ => Some(expression.clone()),
    }
}

/// What comes before the first marker, on the ways that need no text after it.
pub(super) fn before(
    expression: &Expr,
    is_marker: &impl Fn(&Expr) -> bool,
    is_nullable: &impl Fn(&Expr) -> bool,
) -> Option<Expr> {
    let inner = |part| before(part, is_marker, is_nullable);
    match &expression.kind {
        _ if is_marker(expression) => Some(Expr::sequence([])),
        Kind::Choice(options) => Expr::choice(options.iter().filter_map(inner)),
        Kind::Sequence(parts) => {
            let earliest = parts.iter().rposition(|part| !is_nullable(part)).unwrap_or(0);
            Expr::choice((earliest..parts.len()).filter_map(|at| {
                let last = inner(&parts[at])?;
                let earlier = parts[..at].iter().map(|part| without(part, is_marker));
                earlier.chain([Some(last)]).collect::<Option<Vec<_>>>().map(Expr::sequence)
            }))
        }
        Kind::Repeat { body, suffix: Suffix::Optional, .. } => inner(body),
        Kind::Repeat { body, is_lazy, .. } => {
            let rounds = without(body, is_marker).map(|body| body.repeated(Suffix::Star, *is_lazy));
            Some(Expr::sequence(rounds.into_iter().chain([inner(body)?])))
        }
        _ => None,
    }
}
