//! Collects the warnings about what is not carried over.

use std::collections::BTreeMap;

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::index::IdVec;
use descant_grammar::sources::{FileId, Place, Sources};
use descant_runtime::__internal::lines::Lines;

/// Warnings with their places. One that applies in many places is given once, and lists their lines.
#[derive(Default)]
pub(super) struct Losses {
    groups: BTreeMap<(FileId, String), (Diagnostic, Vec<Place>)>,
}

impl Losses {
    pub(super) fn add(&mut self, warning: Diagnostic, place: Place) {
        self.groups.entry((place.file, warning.title.clone())).or_insert((warning, Vec::new())).1.push(place);
    }

    pub(super) fn append(&mut self, others: Self) {
        for (warning, places) in others.groups.into_values() {
            for place in places {
                self.add(warning.clone(), place);
            }
        }
    }

    pub(super) fn report(self, sources: &Sources, diagnostics: &mut Diagnostics) {
        let lines: IdVec<FileId, Lines<'_>> =
            sources.files.iter().map(|file| Lines::new(file.text.as_bytes())).collect();
        for (mut warning, mut places) in self.groups.into_values() {
            let line = |place: &Place| lines[place.file].index_at(place.span.start as usize) + 1;
            places.sort_unstable();
            places.dedup_by_key(|place| line(place));
            if places.len() > 1 {
                let others: Vec<String> = places[1..].iter().map(|place| line(place).to_string()).collect();
                let noun = if others.len() == 1 { "line" } else { "lines" };
                warning = warning.note(format!("also on {noun} {}", others.join(", ")));
            }
            diagnostics.push(warning.label(places[0], ""));
        }
    }
}
