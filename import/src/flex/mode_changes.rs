//! The changes of mode that one action makes, in their shortest form.

use descant_grammar::ModeChange::{self, Pop, Push, Switch};

/// More than these come only from loops and recursion, where their number is not known anyway.
const MOST: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ModeChanges([Option<ModeChange>; MOST]);

impl ModeChanges {
    pub(crate) fn one(change: ModeChange) -> Self {
        Self(std::array::from_fn(|index| (index == 0).then_some(change)))
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = ModeChange> {
        self.0.into_iter().flatten()
    }

    pub(crate) fn last(self) -> Option<ModeChange> {
        self.iter().last()
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0[0].is_none()
    }

    /// `None` if they are too many.
    pub(crate) fn followed_by(self, later: Self) -> Option<Self> {
        let mut changes: Vec<ModeChange> = self.iter().collect();
        let mut pending: Vec<ModeChange> = later.iter().collect();
        pending.reverse();
        while let Some(next) = pending.pop() {
            let merged = match (changes.last(), next) {
                (Some(Switch(_)), Switch(_) | Pop) => Some(next),
                (Some(Push(_)), Switch(mode)) => Some(Push(mode)),
                (Some(Push(_)), Pop) => None,
                (Some(Pop), Push(mode)) => Some(Switch(mode)),
                _ => {
                    changes.push(next);
                    continue;
                }
            };
            changes.pop();
            pending.extend(merged);
        }
        (changes.len() <= MOST).then(|| Self(std::array::from_fn(|index| changes.get(index).copied())))
    }
}
