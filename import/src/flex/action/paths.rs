//! Follows every path through the statements of an action or a function, since conditions are not known.

use std::collections::HashMap;

use descant_grammar::ModeChange;

use super::expressions::Walker;
use super::values::Value;
use crate::c::statements::Statement;
use crate::flex::ModeChanges;

/// What has happened on the way to some point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Path {
    pub(super) changes: ModeChanges,
    /// Whether `changes` is only the nearest to what happened.
    pub(super) is_approximate: bool,
    pub(super) has_reported_error: bool,
}

impl Path {
    pub(super) fn changing(change: ModeChange) -> Self {
        Self { changes: ModeChanges::one(change), ..Self::default() }
    }

    pub(super) fn followed_by(self, next: Self) -> Self {
        let changes = self.changes.followed_by(next.changes);
        Self {
            changes: changes.unwrap_or(self.changes),
            is_approximate: self.is_approximate || next.is_approximate || changes.is_none(),
            has_reported_error: self.has_reported_error || next.has_reported_error,
        }
    }
}

/// Adds what is not there yet, and returns whether there was any. The order is that of the code.
pub(super) fn merge<T: PartialEq>(set: &mut Vec<T>, more: impl IntoIterator<Item = T>) -> bool {
    let before = set.len();
    for item in more {
        if !set.contains(&item) {
            set.push(item);
        }
    }
    set.len() > before
}

/// The paths that have left the order of the statements.
#[derive(Default)]
pub(super) struct Jumps<'w> {
    pub(super) returns: Vec<(Path, Value)>,
    pub(super) breaks: Vec<Path>,
    pub(super) continues: Vec<Path>,
    /// The paths that enter the innermost `switch`, and whether it has a `default`.
    cases: (Vec<Path>, bool),
    /// The paths to each label, and whether that has been seen.
    labels: HashMap<&'w str, (Vec<Path>, bool)>,
    has_new_goto: bool,
}

impl Walker<'_> {
    /// The paths that reach the end of a body, and the others. `None` if a `goto` leaves it, or past a limit.
    pub(super) fn body<'w>(&mut self, body: &Statement<'w>) -> Option<(Vec<Path>, Jumps<'w>)> {
        let mut jumps = Jumps::default();
        loop {
            let paths = self.statement(body, vec![Path::default()], &mut jumps)?;
            if !std::mem::take(&mut jumps.has_new_goto) {
                return jumps.labels.values().all(|(_, is_seen)| *is_seen).then_some((paths, jumps));
            }
        }
    }

    /// The paths that go on after a statement. One that no path reaches may still hold a label.
    fn statement<'w>(
        &mut self,
        statement: &Statement<'w>,
        mut paths: Vec<Path>,
        jumps: &mut Jumps<'w>,
    ) -> Option<Vec<Path>> {
        self.descend(1 + paths.len())?;
        match statement {
            Statement::Expression(words) => paths = self.expression_statement(words, paths)?,
            Statement::Return(words) => {
                merge(&mut jumps.returns, self.evaluate(words, std::mem::take(&mut paths))?);
            }
            Statement::Break => _ = merge(&mut jumps.breaks, paths.drain(..)),
            Statement::Continue => _ = merge(&mut jumps.continues, paths.drain(..)),
            Statement::Goto(_) if paths.is_empty() => {}
            Statement::Goto(label) => {
                jumps.has_new_goto |= merge(&mut jumps.labels.entry(label).or_default().0, paths.drain(..));
            }
            Statement::Label(label) => {
                let (arriving, is_seen) = jumps.labels.entry(label).or_default();
                *is_seen = true;
                merge(&mut paths, arriving.iter().copied());
            }
            Statement::Case(value) => {
                jumps.cases.1 |= value.is_none();
                merge(&mut paths, jumps.cases.0.iter().copied());
            }
            Statement::Block(statements) => {
                for statement in statements {
                    paths = self.statement(statement, paths, jumps)?;
                }
            }
            Statement::If { condition, then, otherwise } => {
                let tested = self.effects(condition, paths)?;
                let (holding, failing) = divide(tested, self.names.truth(condition));
                paths = self.statement(then, holding, jumps)?;
                merge(&mut paths, self.statement(otherwise, failing, jumps)?);
            }
            Statement::Loop { head, condition, body, tests_first } => {
                let truth = condition.map_or(Some(true), |condition| self.names.truth(condition));
                paths = self.repeat(head, truth, body, *tests_first, paths, jumps)?;
            }
            Statement::Switch { subject, body } => {
                let outer_cases = std::mem::replace(&mut jumps.cases, (self.effects(subject, paths)?, false));
                let outer_breaks = std::mem::take(&mut jumps.breaks);
                paths = self.statement(body, Vec::new(), jumps)?;
                merge(&mut paths, std::mem::replace(&mut jumps.breaks, outer_breaks));
                let (entering, has_default) = std::mem::replace(&mut jumps.cases, outer_cases);
                merge(&mut paths, entering.into_iter().filter(|_| !has_default));
            }
        }
        self.depth -= 1;
        Some(paths)
    }

    /// Goes round a loop until no new path turns up.
    fn repeat<'w>(
        &mut self,
        head: &[String],
        truth: Option<bool>,
        body: &Statement<'w>,
        tests_first: bool,
        paths: Vec<Path>,
        jumps: &mut Jumps<'w>,
    ) -> Option<Vec<Path>> {
        let outer = (std::mem::take(&mut jumps.breaks), std::mem::take(&mut jumps.continues));
        let (mut entering, mut leaving) =
            if tests_first { divide(self.effects(head, paths)?, truth) } else { (paths, Vec::new()) };
        loop {
            let mut round = self.statement(body, entering.clone(), jumps)?;
            merge(&mut round, jumps.continues.drain(..));
            let (again, done) = divide(self.effects(head, round)?, truth);
            merge(&mut leaving, done);
            if !merge(&mut entering, again) {
                break;
            }
        }
        merge(&mut leaving, jumps.breaks.drain(..));
        (jumps.breaks, jumps.continues) = outer;
        Some(leaving)
    }
}

/// The paths on which a condition holds, and those on which it does not.
pub(super) fn divide(paths: Vec<Path>, truth: Option<bool>) -> (Vec<Path>, Vec<Path>) {
    match truth {
        Some(true) => (paths, Vec::new()),
        Some(false) => (Vec::new(), paths),
        None => (paths.clone(), paths),
    }
}
