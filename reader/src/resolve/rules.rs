//! Declares rules, and resolves their alternatives and elements.

use descant_grammar::diagnostic::{Diagnostic, MOST_SHOWN};
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{
    Alternative, END_OF_INPUT, Element, ElementKind, Node, NodeId, Repeat, Rule, RuleId, Rust, Sequence,
    TokenId, TokenSet,
};

use super::attributes::{Attributes, Target};
use super::templates::Instance;
use super::{Resolver, RuleMeaning, Scope, counts, errors};
use crate::rust::borrowing_from_input;
use crate::syntax::ast::{self, Atom, Expression, ExpressionKind, Item, ItemKind, Name};

/// Stands in for an element that has an error.
const UNRESOLVED: ElementKind = ElementKind::Token { id: TokenId::ERROR, is_literal: false };

impl<'a> Resolver<'a> {
    pub(super) fn declare_rules(&mut self, items: &'a [Item]) {
        self.grammar.nodes.push(Node { name: "ERROR".to_owned(), kind: NodeId::ERROR, docs: Vec::new() });
        for item in items {
            let ItemKind::Rule(written) = &item.kind else { continue };
            self.check_case(&written.name, Target::Rule);
            let mut parameters = Scope::new("parameter");
            for name in written
                .template_parameters
                .iter()
                .chain(written.parameters.iter().map(|parameter| &parameter.name))
            {
                self.report(parameters.define(name, ()));
            }
            let is_template = !written.template_parameters.is_empty();
            let next = RuleId(self.grammar.rules.len() as u32);
            let meaning =
                if is_template { RuleMeaning::Template(item, written) } else { RuleMeaning::Plain(next) };
            let result = self.rules.define(&written.name, meaning);
            if self.report(result).is_none() {
                continue;
            }
            let rule = self.heading(item, written);
            if rule.is_entry && (is_template || rule.is_inline) {
                self.diagnostics.push(errors::unfit_entry(
                    &written.name,
                    if is_template { "a template" } else { "`#[inline]`" },
                ));
            }
            if !is_template {
                self.grammar.rules.push(rule);
                self.undefined.push_back(Instance { rule: next, written, arguments: Vec::new(), depth: 0 });
            }
        }
    }

    /// A rule without its alternatives.
    pub(super) fn heading(&mut self, item: &'a Item, written: &'a ast::Rule) -> Rule {
        let attributes = self.item_attributes(item, Target::Rule, written.name.place);
        let highlight = self.highlight(&attributes);
        self.highlights.extend(highlight.map(|class| (written.name.place, class)));
        self.outlines.extend(attributes.get("outline").map(|outline| (written.name.place, outline)));
        Rule {
            name: written.name.text.clone(),
            base_name: written.name.text.clone(),
            place: written.name.place,
            description: attributes.description(),
            is_entry: written.is_entry,
            is_inline: attributes.has("inline"),
            is_greedy: attributes.has("greedy"),
            is_ordered: attributes.has("ordered") || self.grammar.settings.ordered.is_some(),
            is_guard: false,
            is_one_token: attributes.has("one_token"),
            parameters: written.parameters.iter().map(|parameter| self.parameter(parameter)).collect_vec(),
            value_type: written.value_type.map(|place| borrowing_from_input(self.rust_type(place))),
            stand_in: attributes
                .get("recover")
                .and_then(|recover| self.report(self.rust.block(recover.block?))),
            alternatives: Vec::new(),
            original: None,
            ends_operand_of: None,
            further_operands: Vec::new(),
            docs: attributes.docs,
        }
    }

    pub(super) fn define_rules(&mut self) {
        while let Some(instance) = self.undefined.pop_front().filter(|_| !self.has_given_up) {
            let alternatives = instance
                .written
                .alternatives
                .iter()
                .map(|written| self.alternative(written, &instance))
                .collect_vec();
            self.grammar.rules[instance.rule].alternatives = alternatives;
            self.define_outlines(instance.rule);
        }
    }

    fn alternative(&mut self, written: &'a ast::Sequence, instance: &Instance<'a>) -> Alternative {
        let mut elements = Vec::new();
        let mut own = Attributes::default();
        for (position, expression) in written.elements.iter().enumerate() {
            let attributes =
                self.element_attributes(expression, (position == 0).then_some(Target::Alternative));
            elements.extend(self.gap_guards(&attributes, instance));
            elements.push(self.element_with(expression, &attributes, instance));
            if position == 0 {
                own = attributes;
            }
        }
        elements.retain(|element| !element.is_empty_group());
        for element in &mut elements {
            element.highlight =
                element.highlight.or(self.highlights.get(&instance.written.name.place).copied());
        }
        let action = match elements.pop_if(|last| matches!(last.kind, ElementKind::Action(_))) {
            Some(Element { kind: ElementKind::Action(action), .. }) => Some(action),
            _ => None,
        };
        self.outlines.extend(own.get("outline").map(|outline| (written.place, outline)));
        let errors_before = self.diagnostics.error_count();
        let prec = own.argument("prec").map(|argument| argument.place);
        let level = match own.argument("prec") {
            Some(argument) => self.named_level(argument),
            None => self.grammar.implied_level(&elements),
        };
        self.grammar.lacks_annotations |= self.diagnostics.error_count() > errors_before;
        let rule = &self.grammar.rules[instance.rule];
        let node = match &written.node {
            Some(name) => Some(self.node(name, instance.rule, own.docs)),
            None if rule.is_inline => None,
            None => Some(self.node(&instance.written.name, instance.rule, rule.docs.clone())),
        };
        Alternative {
            elements,
            action,
            node,
            level,
            prec,
            long_operators: TokenSet::default(),
            place: written.place,
        }
    }

    fn node(&mut self, name: &Name, rule: RuleId, docs: Vec<String>) -> NodeId {
        let nodes = &mut self.grammar.nodes;
        let next = NodeId(nodes.len() as u32);
        let (kind, maker, shape) = self.nodes.entry(name.text.clone()).or_insert((next, rule, next));
        if *shape == next || *maker != rule {
            *shape = nodes.push(Node { name: name.text.clone(), kind: *kind, docs: Vec::new() });
            *maker = rule;
        }
        if nodes[*kind].docs.is_empty() {
            nodes[*kind].docs = docs;
        }
        let id = *shape;
        if nodes.len() > limits::KINDS {
            self.give_up(errors::too_many("node kinds", limits::KINDS, &name.text, name.place));
        }
        id
    }

    fn element_attributes(&mut self, expression: &'a Expression, also: Option<Target>) -> Attributes<'a> {
        let is_loop = matches!(
            ungrouped(expression).kind,
            ExpressionKind::Optional(_) | ExpressionKind::Repeat { .. } | ExpressionKind::Counted { .. }
        );
        let is_group = matches!(expression.kind, ExpressionKind::Group(_));
        let targets =
            [Some(Target::Element), is_loop.then_some(Target::Loop), is_group.then_some(Target::Group), also];
        let targets = targets.into_iter().flatten().collect_vec();
        self.attributes(&expression.attributes, &targets)
    }

    /// An element that stands in no sequence, and so needs a group if it has guards.
    pub(super) fn element(&mut self, expression: &'a Expression, instance: &Instance<'a>) -> Element {
        let (mut elements, place) = (self.guarded_element(expression, instance), expression.place);
        if elements.len() == 1 {
            return elements.remove(0);
        }
        elements.retain(|element| !element.is_empty_group());
        Element::new(ElementKind::Group(vec![Sequence { elements, place }]), place)
    }

    /// The guards that its attributes ask for, and then the element.
    fn guarded_element(&mut self, expression: &'a Expression, instance: &Instance<'a>) -> Vec<Element> {
        let attributes = self.element_attributes(expression, None);
        let mut elements = self.gap_guards(&attributes, instance);
        elements.push(self.element_with(expression, &attributes, instance));
        elements
    }

    fn element_with(
        &mut self,
        expression: &'a Expression,
        attributes: &Attributes<'a>,
        instance: &Instance<'a>,
    ) -> Element {
        self.count_elements(1, instance);
        let kind = self.element_kind(ungrouped(expression), instance);
        let mut kind = self.report(kind).unwrap_or(UNRESOLVED);
        match &mut kind {
            ElementKind::Optional { is_greedy, .. } => *is_greedy |= attributes.has("greedy"),
            ElementKind::Repeat(repeat) => repeat.is_greedy |= attributes.has("greedy"),
            _ => {}
        }
        if let ExpressionKind::Counted { count, .. } = ungrouped(expression).kind
            && let ElementKind::Repeat(repeat) = kind
        {
            let size = self.report(counts::size(&repeat, count));
            self.count_elements(size.unwrap_or(0), instance);
            kind = if size.is_none() || self.has_given_up {
                UNRESOLVED
            } else {
                counts::written_out(&repeat, count, expression.place)
            };
        }
        let mut highlight = self.highlight(attributes);
        for inner in layers(expression).skip(1) {
            let attributes = self.attributes(&inner.attributes, &[Target::Element]);
            highlight = self.highlight(&attributes).or(highlight);
        }
        Element {
            highlight,
            label: expression.label.clone(),
            is_ordered: attributes.has("ordered"),
            ..Element::new(kind, expression.place)
        }
    }

    fn element_kind(
        &mut self,
        expression: &'a Expression,
        instance: &Instance<'a>,
    ) -> Result<ElementKind, Diagnostic> {
        Ok(match &expression.kind {
            ExpressionKind::Literal(atom) => {
                ElementKind::Token { id: self.token(atom, expression.place)?, is_literal: true }
            }
            ExpressionKind::Reference { name, arguments, with } => {
                let mut kind = self.reference(name, arguments, instance)?;
                match (&mut kind, *with) {
                    (ElementKind::Call { arguments, .. }, Some(place)) => {
                        *arguments = self.rust.arguments(place)?;
                    }
                    (_, Some(place)) => return Err(errors::arguments_for_no_rule(name, place)),
                    (_, None) => {}
                }
                kind
            }
            ExpressionKind::Group(sequences) => ElementKind::Group(
                sequences.iter().map(|sequence| self.sequence(sequence, instance)).collect_vec(),
            ),
            ExpressionKind::Tuple(_) => return Err(errors::comma_in_group(expression.place)),
            ExpressionKind::Optional(body) => {
                ElementKind::Optional { body: Box::new(self.element(body, instance)), is_greedy: false }
            }
            ExpressionKind::Repeat { body, separator, .. }
            | ExpressionKind::Counted { body, separator, .. } => ElementKind::Repeat(Box::new(Repeat {
                body: self.element(body, instance),
                at_least_one: matches!(expression.kind, ExpressionKind::Repeat { at_least_one: true, .. }),
                separator: separator.as_ref().map(|separator| self.element(&separator.expression, instance)),
                may_trail: separator.as_ref().is_some_and(|separator| separator.may_trail),
                is_greedy: false,
                is_chain: false,
            })),
            ExpressionKind::Action(place) => ElementKind::Action(self.block(*place)),
            ExpressionKind::Predicate(place) => ElementKind::Predicate(self.block(*place)),
            ExpressionKind::Guard { body, is_negative } => {
                ElementKind::Guard(self.guard_ahead(body, *is_negative, instance))
            }
        })
    }

    pub(super) fn block(&mut self, place: Place) -> Rust {
        let block = self
            .rust
            .block(place)
            .map_err(|error| errors::blame_placeholder(error, self.rust.sources.text(place)));
        self.report(block).unwrap_or(Rust { tokens: quote::quote!({}), place })
    }

    fn sequence(&mut self, written: &'a ast::Sequence, instance: &Instance<'a>) -> Sequence {
        if let Some(node) = &written.node {
            self.diagnostics.push(errors::node_in_group(node));
        }
        let elements =
            written.elements.iter().flat_map(|expression| self.guarded_element(expression, instance));
        Sequence {
            elements: elements.filter(|element| !element.is_empty_group()).collect_vec(),
            place: written.place,
        }
    }

    fn reference(
        &mut self,
        name: &'a Name,
        arguments: &'a [Expression],
        instance: &Instance<'a>,
    ) -> Result<ElementKind, Diagnostic> {
        let plain = if let Some(argument) = instance.argument(&name.text) {
            self.count_elements(argument.descendants().count(), instance);
            if self.has_given_up { UNRESOLVED } else { argument.kind.clone() }
        } else if self.tokens.contains(&name.text) {
            ElementKind::Token {
                id: self.token(&Atom::Name(name.text.clone()), name.place)?,
                is_literal: false,
            }
        } else if name.text == END_OF_INPUT && !self.rules.contains(END_OF_INPUT) {
            ElementKind::Token { id: TokenId::END, is_literal: true }
        } else {
            match self.rules.get(&name.text) {
                Some(RuleMeaning::Plain(rule)) => ElementKind::Call { rule, arguments: Vec::new() },
                Some(RuleMeaning::Template(item, template)) => {
                    let rule = self.instantiate(name, arguments, (item, template), instance)?;
                    return Ok(
                        rule.map_or(UNRESOLVED, |rule| ElementKind::Call { rule, arguments: Vec::new() })
                    );
                }
                None if self.fragments.contains(&name.text) => return Err(errors::fragment_in_rule(name)),
                None => {
                    let parameters =
                        instance.written.template_parameters.iter().map(|parameter| parameter.text.as_str());
                    let noun = if name.text.starts_with(char::is_uppercase) { "token" } else { "rule" };
                    let known = self.rules.keys().chain(self.tokens.keys()).chain(parameters);
                    // Each suggestion compares all names, and later errors are not shown.
                    let is_shown = self.diagnostics.error_count() < MOST_SHOWN;
                    return Err(errors::unknown(noun, name, known.take_while(|_| is_shown)));
                }
            }
        };
        if arguments.is_empty() { Ok(plain) } else { Err(errors::not_a_template(name)) }
    }
}

/// The expression inside any parentheses that change nothing.
fn ungrouped(expression: &Expression) -> &Expression {
    layers(expression).last().unwrap_or(expression)
}

/// The expression, and what each pair of such parentheses holds. `#[highlight]` must not change a parser.
fn layers(expression: &Expression) -> impl Iterator<Item = &Expression> {
    std::iter::successors(Some(expression), |outer| {
        let ExpressionKind::Group(sequences) = &outer.kind else { return None };
        let [ast::Sequence { elements, node: None, .. }] = &sequences[..] else { return None };
        let [inner @ Expression { label: None, .. }] = &elements[..] else { return None };
        let is_bare = inner.attributes.iter().all(|attribute| attribute.name.text == "highlight");
        (is_bare && !matches!(inner.kind, ExpressionKind::Action(_))).then_some(inner)
    })
}
