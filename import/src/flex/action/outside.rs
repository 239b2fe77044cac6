//! Warns of the code outside a scanner's actions that bears on which tokens come.

use descant_grammar::{ModeChange, ModeId};

use super::expressions::{Doubt, MOVES, Summary};
use super::paths::Path;
use super::values::Value;
use super::{Actions, Outcome};
use crate::errors;
use crate::flex::ModeChanges;
use crate::losses::Losses;

impl Actions<'_> {
    /// To be called once all actions have been read. Returns the functions that steer the scanner.
    pub(in super::super::super) fn note_other_code(mut self, losses: &mut Losses) -> Vec<String> {
        let called = std::mem::take(&mut self.walker.called);
        self.note_hooks(losses);
        let functions = &self.walker.names.definitions.functions;
        let functions: Vec<_> = functions.iter().map(|(&name, all)| (name, all[0].place)).collect();
        let mut steering = Vec::new();
        for (name, place) in functions {
            let aliases = &self.walker.names.definitions.aliases;
            if aliases.get(name).map_or(name, String::as_str) == "yylex" {
                losses.add(errors::wrapped_scanner(name), place);
                continue;
            }
            let has_modes = self.flex.conditions.len() > 1;
            if self
                .walker
                .action(&format!("{name}();"), None)
                .is_none_or(|summary| steers(&summary, has_modes))
            {
                steering.push(name.to_owned());
                if !called.contains(name) {
                    losses.add(errors::steering_function(), place);
                }
            }
        }
        steering
    }

    /// The code that flex runs by itself: on each call of the scanner, around each action, and to read input.
    fn note_hooks(&mut self, losses: &mut Losses) {
        if let Some(&first) = self.flex.entry_code.first() {
            let parts = self.flex.entry_code.iter().map(|&place| self.sources.text(place));
            let parts = parts.map(|part| part.trim_start_matches("%{").trim_end_matches("%}"));
            if !self.is_idle(&parts.collect::<Vec<_>>().join("\n")) {
                losses.add(errors::steering_hook("the code before the first rule"), first);
            }
        }
        for name in ["YY_USER_INIT", "YY_USER_ACTION", "YY_RULE_SETUP", "YY_BREAK", "YY_INPUT"] {
            let Some(found) = self.walker.names.definitions.macros(name).last() else { continue };
            let place = found.place;
            let is_harmless = match name {
                "YY_INPUT" => false,
                // Without its `break`, an action runs on into the next.
                "YY_BREAK" => self.is_idle("YY_BREAK; return 0;"),
                _ => self.is_idle(name),
            };
            if !is_harmless {
                losses.add(errors::steering_hook(&format!("`{name}`")), place);
            }
        }
    }

    /// Whether code is certain to leave the scanner alone.
    fn is_idle(&mut self, code: &str) -> bool {
        self.walker.action(code, None).is_some_and(|summary| {
            let goes_on = |value: &Value| matches!(value, Value::Certain(Outcome::Skip) | Value::Abort);
            summary.doubts.is_empty()
                && summary.endings.iter().all(|(path, value)| path.changes.is_empty() && goes_on(value))
        })
    }
}

/// Whether a function does more than to give the scanner an input, and to start that in `INITIAL`.
fn steers(summary: &Summary, has_modes: bool) -> bool {
    let (moves, redirections): (Vec<&String>, Vec<&String>) = (summary.doubts.iter())
        .filter_map(|doubt| if let Doubt::ScannerCall(name) = doubt { Some(name) } else { None })
        .partition(|name| MOVES.contains(&name.as_str()));
    let is_reset = |path: &Path| {
        !redirections.is_empty()
            && !path.is_approximate
            && path.changes == ModeChanges::one(ModeChange::Switch(ModeId::MAIN))
    };
    let enters_mode = summary.endings.iter().any(|(path, _)| !path.changes.is_empty() && !is_reset(path));
    !moves.is_empty() || (has_modes && enters_mode)
}
