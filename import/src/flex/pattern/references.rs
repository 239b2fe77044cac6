//! Parses the definitions that a pattern names, each once for a set of flags.

use std::rc::Rc;

use descant_grammar::diagnostic::Diagnostic;

use super::{Flags, Parser, ends_pattern};
use crate::errors;
use crate::flex::regex::{Definition, Regex};

impl Parser<'_> {
    pub(super) fn reference(&mut self, flags: Flags) -> Result<Regex, Diagnostic> {
        let start = self.offset;
        let name = self.braced()?;
        let &(rank, offset) = self
            .definitions
            .get(name)
            .ok_or_else(|| errors::unknown("definition", name, self.since(start)))?;
        let definition = match self.parsed.get(&(name, flags)) {
            Some(Some(definition)) => definition.clone(),
            Some(None) => return Err(errors::definition_cycle(name, self.since(start))),
            None => {
                self.parsed.insert((name, flags), None);
                let outer_offset = std::mem::replace(&mut self.offset, offset);
                let outer_contexts = std::mem::take(&mut self.contexts);
                let outer_resumptions = std::mem::take(&mut self.resumptions);
                let (starts_line, regex, context) = self.with_contexts(flags)?;
                self.contexts.extend(starts_line.then_some("the anchor `^`"));
                self.contexts.extend(context.map(|_| "the trailing context or `$`"));
                self.resumptions = outer_resumptions;
                let after = self.rest().trim_start_matches([' ', '\t']);
                if !(ends_pattern(after) || after.starts_with("/*") || after.starts_with("//")) {
                    return Err(errors::expected("the end of the definition", self.since(self.offset)));
                }
                self.offset = outer_offset;
                self.named_contexts.insert(name, std::mem::replace(&mut self.contexts, outer_contexts));
                // Under other flags it is another pattern, which needs another name.
                let own_name =
                    if flags == self.file_flags { name.to_owned() } else { format!("{name}_variant") };
                let definition = Rc::new(Definition { name: own_name, rank, extent: regex.extent(), regex });
                self.parsed.insert((name, flags), Some(definition.clone()));
                definition
            }
        };
        self.contexts.extend(&self.named_contexts[name]);
        self.contexts.sort_unstable();
        self.contexts.dedup();
        Ok(Regex::Named(definition))
    }

    /// Goes to the text of a definition that has just been named, if flex puts no parentheses around it and that matters.
    pub(super) fn splice(&mut self, part: &Regex, start: usize) -> Result<bool, Diagnostic> {
        let Regex::Named(definition) = part else { return Ok(false) };
        let name = self
            .text
            .get(start..self.offset)
            .and_then(|written| written.strip_prefix('{')?.strip_suffix('}'));
        let Some((name, &(_, offset))) = name.and_then(|name| self.definitions.get_key_value(name)) else {
            return Ok(false);
        };
        let text = self.text[offset..].lines().next().unwrap_or_default().trim_end();
        // Flex takes any `$` at the end for the anchor, which must not be in parentheses.
        let is_bare =
            (self.dialect.follows_lex || text.ends_with('$')) && self.named_contexts[name].is_empty();
        let may_be_repeated = self.rest().starts_with(['*', '+', '?', '{']) || !self.resumptions.is_empty();
        let matters = text.contains(['|', '{']) || may_be_repeated;
        if !is_bare || !matters || matches!(definition.regex, Regex::Class(_)) {
            return Ok(false);
        }
        self.total_size += text.len();
        self.check_size(self.total_size, start)?;
        self.resumptions.push(std::mem::replace(&mut self.offset, offset));
        Ok(true)
    }
}
