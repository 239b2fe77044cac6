//! Removes recursion from lexer rules: by a loop, by `nested` or `until`, or else by copies up to some depth.

use descant_grammar::diagnostic::Diagnostic;
use descant_workbench::characters::contains;

use super::patterns::{PatternId, Patterns};
use super::tails;
use crate::antlr::errors;
use crate::antlr::model::{Expr, Form, Kind, LEVEL_LABEL, Label, Name, Suffix};
use crate::antlr::sets::Set;

use crate::losses::Losses;

/// A copy of more parts is followed only by the rule itself, since each level can multiply the size.
const LARGEST_COPY: usize = 500;

impl Patterns {
    /// Returns the rules of the cycle and their copies, each after those that it now names.
    pub(super) fn remove_recursion(
        &mut self,
        mut cycle: Vec<PatternId>,
        may_nest: &impl Fn(PatternId) -> bool,
        losses: &mut Losses,
    ) -> Result<Vec<PatternId>, Diagnostic> {
        cycle.sort_unstable();
        let place = self.all[cycle[0]].name.place;
        if let [only] = cycle[..] {
            if let Some(body) = self.as_loop(only) {
                // The loop has the same ways, but in another order, which only a lazy repetition can tell.
                if self.holds(&body, &Expr::is_lazy) {
                    losses.add(errors::lazy_in_loop(), place);
                }
                self.all[only].body = body;
                return Ok(cycle);
            } else if may_nest(only) && self.write_as_long_bracket(only, may_nest) {
                return Ok(cycle);
            } else if let Some((body, is_exact)) = self.as_nested(only).filter(|_| may_nest(only)) {
                if !is_exact {
                    losses.add(errors::unbalanced(), place);
                }
                self.all[only].body = body;
                return Ok(cycle);
            }
        }
        let (order, depth) = self.unroll(&cycle)?;
        losses.add(errors::bounded_recursion(depth), place);
        Ok(order)
    }

    /// `X: a X | b` is `a* b`.
    fn as_loop(&self, id: PatternId) -> Option<Expr> {
        let is_call = |part: &Expr| part.name() == Some(&self.all[id].name.text);
        // A loop would prefer to go on, where a lazy call prefers to stop.
        let is_lazy_call = |part: &Expr| part.is_lazy() && part.descendants().any(is_call);
        if self.all[id].body.descendants().any(is_lazy_call) {
            return None;
        }
        let mut factors: Vec<Expr> = self.all[id].body.factors().into_iter().cloned().collect();
        // In `X: a (b X)*` the innermost `X` can take all further rounds.
        if let Kind::Repeat { body, suffix: suffix @ Suffix::Star, .. } = &mut factors.last_mut()?.kind
            && tails::without(body, &is_call).is_none()
        {
            *suffix = Suffix::Optional;
        }
        let body = Some(Expr::sequence(factors)).filter(|body| tails::is_only_last(body, &is_call))?;
        let round = tails::before(&body, &is_call, &|_| false)?;
        Some(match tails::without(&body, &is_call) {
            Some(last) if last.factors() == round.factors() => round.repeated(Suffix::Plus, false),
            Some(last) => Expr::sequence([round.repeated(Suffix::Star, false), last]),
            None => Kind::Set(Set::default()).into(),
        })
    }

    /// The text of literals in a row, which must not lead to the rule `id`.
    fn text(&self, parts: &[&Expr], id: PatternId) -> Option<Expr> {
        let text = |part: &&Expr| {
            let (text, ignores_case) =
                self.mentions(part).all(|other| other != id).then(|| self.literal(part))??;
            (!ignores_case || !text.contains(char::is_alphabetic)).then(|| text.to_owned())
        };
        let text = parts.iter().map(text).collect::<Option<String>>().filter(|text| !text.is_empty())?;
        let ignores_case = self.literal(parts[0])?.1;
        Some(Kind::Text { text, ignores_case }.into())
    }

    /// `X: open (X | other)* close`. Also tells whether ANTLR too insists on the balance.
    fn as_nested(&self, id: PatternId) -> Option<(Expr, bool)> {
        let factors = self.all[id].body.factors();
        let at = factors.iter().position(|part| matches!(part.kind, Kind::Repeat { .. }))?;
        let Kind::Repeat { body, suffix: Suffix::Star, is_lazy } = &factors[at].kind else { return None };
        let closers = match factors[at + 1..] {
            [only] => only.options(),
            _ => Vec::new(),
        };
        let (close, may_end) = match closers[..] {
            [close, Expr { kind: Kind::End, .. }] => (self.text(&[close], id)?, true),
            _ => (self.text(&factors[at + 1..], id)?, false),
        };
        let open = self.text(&factors[..at], id).filter(|open| *open != close)?;
        let [call, other] = body.options()[..] else { return None };
        if call.name() != Some(&self.all[id].name.text) || self.mentions(other).any(|named| named == id) {
            return None;
        }
        let is_exact = match &self.resolved(other).kind {
            Kind::Any if *is_lazy => false,
            Kind::Set(set) => {
                let mut excluded = set.class();
                excluded.negate();
                let character = |text: &Expr| self.literal(text)?.0.parse::<char>().ok();
                let [lacks_open, lacks_close] =
                    [character(&open)?, character(&close)?].map(|it| contains(&excluded, it));
                let count: usize = excluded.iter().map(regex_syntax::hir::ClassUnicodeRange::len).sum();
                (lacks_close && count == 1 + usize::from(lacks_open)).then_some(lacks_open && !may_end)?
            }
            _ => return None,
        };
        Some((Kind::Form(Form::Nested, vec![open, close]).into(), is_exact))
    }

    /// `X: mark X mark | open .*? close`, as in Lua's long brackets. Each use must be `... X text`, at the end of a
    /// rule, and becomes `... level:mark* open until(close level text)`.
    fn write_as_long_bracket(&mut self, id: PatternId, may_nest: &impl Fn(PatternId) -> bool) -> bool {
        let Some([mark, open, close]) = self.long_bracket_parts(id) else { return false };
        let mut rewritten = Vec::new();
        for (user, pattern) in self.all.entries() {
            if user == id || self.mentions(&pattern.body).all(|named| named != id) {
                continue;
            }
            let factors = pattern.body.factors();
            let is_text = |part: &Expr| matches!(part.kind, Kind::Text { .. });
            let [head @ .., call, end] = &factors[..] else { return false };
            if !may_nest(user)
                || call.name().is_none()
                || !is_text(end)
                || head.is_empty()
                || !head.iter().all(|it| is_text(it))
            {
                return false;
            }
            let level = Expr {
                label: Some(Label { name: LEVEL_LABEL.to_owned(), gathers: false }),
                ..mark.clone().repeated(Suffix::Star, false)
            };
            let closer =
                Expr::sequence([close.clone(), Kind::Form(Form::Level, Vec::new()).into(), (*end).clone()]);
            let rest = [level, open.clone(), Kind::Form(Form::Until, vec![closer]).into()];
            rewritten.push((user, Expr::sequence(head.iter().copied().cloned().chain(rest))));
        }
        for (user, body) in rewritten {
            self.all[user].body = body;
        }
        self.all[id].is_absorbed = true;
        self.all[id].body = Expr::sequence([]);
        true
    }

    pub(super) fn is_long_bracket(&self, id: PatternId) -> bool {
        self.long_bracket_parts(id).is_some()
    }

    /// The mark, the opener and the closer. A rule that is a token itself has nothing that could take it in.
    fn long_bracket_parts(&self, id: PatternId) -> Option<[Expr; 3]> {
        let mut options: Vec<Vec<&Expr>> =
            self.all[id].body.options().into_iter().map(Expr::factors).collect();
        options.sort_by_key(|factors| factors.get(1).is_some_and(|middle| middle.name().is_none()));
        let [outer, inner] = &options[..] else { return None };
        let (&[mark, call, mark_again], &[open, anything, close]) = (&outer[..], &inner[..]) else {
            return None;
        };
        let has_the_form = self.all[id].is_fragment
            && mark == mark_again
            && [mark, open, close].iter().all(|part| matches!(part.kind, Kind::Text { .. }))
            && call.name() == Some(&self.all[id].name.text)
            && *anything == Expr::from(Kind::Any).repeated(Suffix::Star, true);
        has_the_form.then(|| [mark, open, close].map(Expr::clone))
    }

    /// Makes copies of the cycle, each calling the one before, until they are deep or large. The last are the rules
    /// themselves. So `A: '<' A* '>'` becomes `a_1 = "<" ">"`, `a_2 = "<" a_1* ">"`, and so on up to `A`.
    ///
    /// A call of a later rule stays on its level, so that each level is one way round the cycle. Returns the rules and
    /// copies in the order in which they were made, and the number of levels.
    fn unroll(&mut self, cycle: &[PatternId]) -> Result<(Vec<PatternId>, usize), Diagnostic> {
        let bodies: Vec<Expr> = cycle.iter().map(|&id| self.all[id].body.clone()).collect();
        let mut latest: Vec<Option<String>> = vec![None; cycle.len()];
        let (mut order, mut depth, mut size) = (Vec::new(), 0, 0);
        loop {
            depth += 1;
            let is_last = depth == self.levels || size > LARGEST_COPY;
            for (index, &id) in cycle.iter().enumerate().rev() {
                let member = |part: &Expr| cycle.binary_search(&self.id(part.name()?)).ok();
                let is_missing = |part: &Expr| member(part).is_some_and(|called| latest[called].is_none());
                let mut body = tails::without(&bodies[index], &is_missing);
                if let Some(body) = &mut body {
                    body.rewrite(&mut |part| {
                        if let Some(copy) = member(part).and_then(|called| latest[called].clone()) {
                            part.kind = Kind::Name(copy);
                        }
                    });
                }
                let made = match body {
                    _ if is_last => {
                        self.all[id].body = body.unwrap_or(Kind::Set(Set::default()).into());
                        id
                    }
                    // No name of the source holds a space.
                    Some(body) => {
                        let Name { text, place } = &self.all[id].name;
                        self.add(Name { text: format!("{text} {depth}"), place: *place }, body, Some(id))
                    }
                    None => continue,
                };
                size = size.max(self.measure(made)?);
                latest[index] = Some(self.all[made].name.text.clone());
                order.push(made);
            }
            if is_last {
                return Ok((order, depth));
            }
        }
    }
}
