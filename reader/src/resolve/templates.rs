//! Makes a rule for each distinct use of a template.

use std::fmt::Write;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Element, ElementKind, Rule, RuleId};

use super::{Resolver, errors};
use crate::rust::substitute;
use crate::syntax::ast::{self, Expression, Item, Name};

/// The most characters of an argument that an instance's name shows. Nested instances could otherwise double a name at
/// each level.
const LONGEST_ARGUMENT: usize = 60;

/// A rule as written, with what its template parameters stand for. A plain rule has none.
pub(super) struct Instance<'a> {
    pub(super) rule: RuleId,
    pub(super) written: &'a ast::Rule,
    pub(super) arguments: Vec<Element>,
    /// How many instances lead from a plain rule to this one.
    pub(super) depth: usize,
}

impl Instance<'_> {
    pub(super) fn argument(&self, name: &str) -> Option<&Element> {
        let position =
            self.written.template_parameters.iter().position(|parameter| parameter.text == name)?;
        self.arguments.get(position)
    }
}

/// The place of a template's name, and the structure of its arguments.
pub(super) type InstanceKey = (Place, String);

impl<'a> Resolver<'a> {
    /// `None` past a limit.
    pub(super) fn instantiate(
        &mut self,
        name: &Name,
        arguments: &'a [Expression],
        (item, template): (&'a Item, &'a ast::Rule),
        caller: &Instance<'a>,
    ) -> Result<Option<RuleId>, Diagnostic> {
        let arguments = arguments.iter().map(|argument| self.element(argument, caller)).collect_vec();
        if arguments.len() != template.template_parameters.len() {
            return Err(errors::template_arity(name, arguments.len(), template));
        }
        if let Some(marked) =
            arguments.iter().flat_map(Element::descendants).find(|it| it.highlight.is_some())
        {
            self.diagnostics.push(errors::highlight_in_argument(marked.place));
        }
        let mut key = (template.name.place, String::new());
        let nesting = arguments.iter().map(|argument| write_structure(argument, &mut key.1)).max();
        if let Some(&known) = self.instances.get(&key) {
            return Ok(Some(known));
        }
        // Arguments that double with each instance would take long to reach the limit of depth.
        let is_swollen = caller.depth > limits::TEMPLATE_DEPTH / 4 && key.1.len() > 100_000;
        if is_swollen
            || caller.depth == limits::TEMPLATE_DEPTH
            || self.instances.len() == limits::TEMPLATE_INSTANCES
        {
            self.give_up(errors::endless_template(&caller.written.name, name.place));
        } else if nesting > Some(limits::NESTING) {
            self.give_up(errors::too_deep(&name.text, name.place));
        }
        if self.has_given_up {
            return Ok(None);
        }
        let instance = Instance {
            rule: RuleId(self.grammar.rules.len() as u32),
            written: template,
            arguments,
            depth: caller.depth + 1,
        };
        let heading = self.heading(item, template);
        let Some(rule) = self.specialize(heading, &instance) else {
            self.give_up(errors::endless_template(&caller.written.name, name.place));
            return Ok(None);
        };
        let rule = self.grammar.rules.push(rule);
        self.instances.insert(key, rule);
        self.undefined.push_back(instance);
        Ok(Some(rule))
    }

    /// Puts the arguments into a template's name and types. `None` if the type has grown past all reason.
    fn specialize(&self, mut rule: Rule, instance: &Instance<'a>) -> Option<Rule> {
        // A template that wraps its argument in a pair doubles the type with each instance. No real type comes near this.
        const LONGEST_TYPE: usize = 10_000;
        let spell = |argument: &Element| abridged(argument.spell(&self.grammar), LONGEST_ARGUMENT);
        rule.name =
            format!("{}<{}>", rule.name, instance.arguments.iter().map(spell).collect_vec().join(", "));
        rule.is_entry = false;
        let type_of = |name: &proc_macro2::Ident| {
            Some(self.grammar.value_type(instance.argument(&name.to_string())?).to_rust(&self.grammar))
        };
        for rust in rule
            .value_type
            .iter_mut()
            .chain(rule.parameters.iter_mut().map(|parameter| &mut parameter.rust_type))
        {
            *rust = substitute(rust, &type_of);
            if rust.tokens.to_string().len() > LONGEST_TYPE {
                return None;
            }
        }
        Some(rule)
    }

    pub(super) fn count_elements(&mut self, count: usize, instance: &Instance<'a>) {
        self.element_count += count;
        if self.element_count > limits::ELEMENTS {
            let name = &instance.written.name;
            self.give_up(errors::too_many("elements in its rules", limits::ELEMENTS, &name.text, name.place));
        }
    }
}

pub(super) fn abridged(text: String, longest: usize) -> String {
    if text.chars().count() > longest {
        text.chars().take(longest).chain("...".chars()).collect()
    } else {
        text
    }
}

/// Writes a text that is equal for elements that mean the same. Returns the depth of the element.
pub(super) fn write_structure(element: &Element, key: &mut String) -> usize {
    let _ = match &element.kind {
        ElementKind::Token { id, is_literal } => write!(key, "{id:?}{is_literal}"),
        ElementKind::Call { rule, .. } => write!(key, "{rule:?}"),
        ElementKind::Group(sequences) => {
            write!(key, "{:?}", sequences.iter().map(|sequence| sequence.elements.len()).collect_vec())
        }
        ElementKind::Optional { is_greedy, .. } => write!(key, "?{is_greedy}"),
        ElementKind::Repeat(repeat) => {
            write!(key, "*{:?}", [repeat.at_least_one, repeat.may_trail, repeat.is_greedy])
        }
        ElementKind::Action(_) => write!(key, "=>"),
        ElementKind::Predicate(_) => write!(key, "&"),
        ElementKind::Guard(guard) => write!(key, "{guard:?}"),
    };
    key.extend(element.is_ordered.then_some('#'));
    key.extend(element.label.iter().map(|label| format!(":{}", label.text)));
    key.extend(element.rust().iter().map(|rust| format!("<{}>", rust.tokens)));
    key.extend(element.share.map(|share| format!("{share:?}")));
    key.push('(');
    let depth = element.children().into_iter().map(|child| write_structure(child, key)).max().unwrap_or(0);
    key.push(')');
    depth + 1
}
