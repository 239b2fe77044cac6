//! Counts the work of what can blow up, and turns too much of it into an error that names the limit.

use descant_grammar::diagnostic::Diagnostic;

/// A bound on one kind of work.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub(super) task: &'static str,
    pub(super) most: usize,
    pub(super) unit: &'static str,
    pub(super) remedy: &'static str,
}

impl Limit {
    pub(super) fn error(self) -> Diagnostic {
        let Self { task, most, unit, remedy } = self;
        Diagnostic::error(format!("{task} stopped at the limit of {most} {unit}")).help(remedy)
    }

    pub(super) fn check(self, amount: usize) -> Result<(), Diagnostic> {
        if amount > self.most { Err(self.error()) } else { Ok(()) }
    }
}

pub(super) struct Budget {
    limit: Limit,
    spent: usize,
}

impl Budget {
    pub(super) fn new(limit: Limit) -> Self {
        Self { limit, spent: 0 }
    }

    pub(super) fn spend(&mut self, amount: usize) -> Result<(), Diagnostic> {
        self.spent = self.spent.saturating_add(amount);
        self.limit.check(self.spent)
    }
}
