//! Finds mistakes in labels, arguments and default values before rustc sees them.
//!
//! A type's name may be an alias of anything, so only a mismatch that is certain is reported.

use std::collections::HashMap;

use proc_macro2::TokenTree;

use super::{
    Alternative, Element, ElementKind, Grammar, Rule, RuleId, Rust, Sequence, TokenId, ValueType, errors,
};
use crate::diagnostic::Diagnostics;

/// Types that are certainly not aliases.
const PLAIN_TYPES: [&str; 18] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64",
    "u128", "usize", "String", "Box",
];

pub fn check_values(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for context in &grammar.contexts {
        if context.rust_type.tokens.to_string().starts_with("impl ") {
            diagnostics.push(errors::opaque_context(context));
        }
    }
    if let Some(error_type) = grammar.error_type.as_ref().filter(|error_type| error_type.has_word("impl")) {
        diagnostics.push(errors::opaque_error(error_type.place));
    }
    for (id, rule) in grammar.written_rules() {
        if let Some(rule_type) = rule.value_type.as_ref().filter(|rule_type| rule_type.has_word("impl")) {
            diagnostics.push(errors::opaque_value(rule_type.place));
        }
        for alternative in &rule.alternatives {
            let mut checker = Checker { grammar, alternative, diagnostics };
            let yields_default = rule.value_type.is_some() && alternative.action.is_none();
            checker.sequence(&alternative.elements, yields_default);
            checker.left_recursion(id, rule);
            if let Some(rule_type) = rule.value_type.as_ref().filter(|_| yields_default) {
                checker.default_value(rule, rule_type);
            }
        }
    }
}

struct Checker<'a> {
    grammar: &'a Grammar,
    alternative: &'a Alternative,
    diagnostics: &'a mut Diagnostics,
}

impl Checker<'_> {
    fn sequence(&mut self, elements: &[Element], is_value_needed: bool) {
        let mut labels = HashMap::new();
        let parts = if is_value_needed { self.grammar.value_parts(elements) } else { Vec::new() };
        for (position, element) in elements.iter().enumerate() {
            if let Some(label) = &element.label {
                if let Some(earlier) = labels.insert(&label.text, label.place) {
                    self.diagnostics.push(errors::duplicate_label(label, earlier, "first used here"));
                } else if let Some(context) =
                    self.grammar.contexts.iter().find(|context| context.name.text == label.text)
                {
                    self.diagnostics.push(errors::duplicate_label(
                        label,
                        context.name.place,
                        "it is also the name of this context",
                    ));
                }
            }
            self.element(element, parts.contains(&position));
        }
    }

    fn element(&mut self, element: &Element, is_part_of_value: bool) {
        let is_value_needed = is_part_of_value
            || element.label.as_ref().is_some_and(|label| self.alternative.mentions(&label.text));
        match &element.kind {
            ElementKind::Token { .. } => {}
            ElementKind::Call { rule, arguments } => {
                let rule = &self.grammar.rules[*rule];
                if arguments.len() != rule.parameters.len() {
                    self.diagnostics.push(errors::argument_count(element.place, arguments.len(), rule));
                }
            }
            ElementKind::Group(sequences) => {
                for sequence in sequences {
                    self.sequence(&sequence.elements, is_value_needed);
                }
                if is_value_needed && is_meant_to_compute(sequences) {
                    self.diagnostics.push(errors::values_in_group(element.place));
                }
                if is_value_needed && is_resolved(std::slice::from_ref(element)) {
                    let mut types = sequences
                        .iter()
                        .map(|sequence| (sequence.place, self.grammar.sequence_type(&sequence.elements)));
                    let Some((place, first)) = types.next() else { return };
                    if let Some((other_place, other)) =
                        types.find(|(_, other)| !self.may_be_equal(&first, other))
                    {
                        let error = errors::unclear_group(
                            (place, &self.describe(&first)),
                            (other_place, &self.describe(&other)),
                        );
                        self.diagnostics.push(error);
                    }
                }
            }
            ElementKind::Optional { body, .. } => self.element(body, is_value_needed),
            ElementKind::Repeat(repeat) => {
                self.element(&repeat.body, is_value_needed);
                self.sequence(repeat.separator.as_slice(), false);
            }
            ElementKind::Action(_) | ElementKind::Predicate(_) => {
                if let Some(label) = &element.label {
                    self.diagnostics.push(errors::labelled_code(label));
                }
            }
            ElementKind::Guard(_) => {
                if let Some(label) = &element.label {
                    self.diagnostics.push(errors::labelled_guard(label));
                }
            }
        }
    }

    fn left_recursion(&mut self, id: RuleId, rule: &Rule) {
        let Some(call) = self.alternative.elements.first().filter(|_| self.alternative.starts_with(id))
        else {
            return;
        };
        if call
            .rust()
            .iter()
            .zip(&rule.parameters)
            .any(|(argument, parameter)| argument.tokens.to_string() != parameter.name.text)
        {
            self.diagnostics.push(errors::changed_arguments_in_left_recursion(call.place));
        }
    }

    fn default_value(&mut self, rule: &Rule, rule_type: &Rust) {
        let value = self.grammar.sequence_type(&self.alternative.elements);
        if is_resolved(&self.alternative.elements) && !self.may_have_type(&value, rule_type) {
            self.diagnostics.push(errors::unclear_value(
                self.alternative.place,
                &self.describe(&value),
                rule,
                rule_type.place,
            ));
        }
    }

    fn declared_type(&self, value: &ValueType) -> Option<&Rust> {
        if let ValueType::Rule(rule) = value { self.grammar.rules[*rule].value_type.as_ref() } else { None }
    }

    fn may_be_equal(&self, one: &ValueType, other: &ValueType) -> bool {
        match (one, other) {
            (ValueType::Option(one), ValueType::Option(other))
            | (ValueType::Vec(one), ValueType::Vec(other)) => self.may_be_equal(one, other),
            (ValueType::Tuple(one), ValueType::Tuple(other)) => {
                one.len() == other.len()
                    && one.iter().zip(other).all(|(one, other)| self.may_be_equal(one, other))
            }
            _ => match (self.declared_type(one), self.declared_type(other)) {
                (_, Some(declared)) => self.may_have_type(one, declared),
                (Some(declared), None) => self.may_have_type(other, declared),
                (None, None) => one == other,
            },
        }
    }

    fn may_have_type(&self, value: &ValueType, declared: &Rust) -> bool {
        match (value, outline(declared)) {
            (_, Outline::Inferred) => true,
            (ValueType::Rule(_), wanted) => match (self.declared_type(value).map(outline), wanted) {
                (Some(Outline::Alias | Outline::Inferred), _) | (_, Outline::Alias) => true,
                (own, wanted) => own == Some(wanted),
            },
            (ValueType::Tuple(parts), Outline::Tuple(length)) => parts.len() == length,
            (ValueType::Option(_), Outline::Named(name)) => name == "Option",
            (ValueType::Vec(_), Outline::Named(name)) => name == "Vec",
            (_, Outline::Alias) => *value != ValueType::UNIT && self.alias_may_hold(value, declared),
            _ => false,
        }
    }

    /// An alias cannot hold itself, nor a `Lexeme` unless it takes a lifetime.
    fn alias_may_hold(&self, value: &ValueType, alias: &Rust) -> bool {
        match value {
            ValueType::Lexeme => {
                alias.any(|token| matches!(token, TokenTree::Punct(mark) if mark.as_char() == '<'))
            }
            ValueType::Rule(_) => {
                self.declared_type(value).is_none_or(|own| own.tokens.to_string() != alias.tokens.to_string())
            }
            ValueType::Option(inner) | ValueType::Vec(inner) => self.alias_may_hold(inner, alias),
            ValueType::Tuple(parts) => parts.iter().all(|part| self.alias_may_hold(part, alias)),
        }
    }

    fn describe(&self, value: &ValueType) -> String {
        if *value == ValueType::UNIT {
            return "nothing".to_owned();
        }
        let text = value
            .to_rust(self.grammar)
            .to_string()
            .replace("__rt :: ", "")
            .replace("__Lexeme < 'src >", "Lexeme");
        let tight = [(" <", "<"), ("< ", "<"), (" >", ">"), (" ,", ","), (" :: ", "::"), ("& ", "&")];
        format!("`{}`", tight.iter().fold(text, |text, (loose, tight)| text.replace(loose, tight)))
    }
}

/// Whether the actions that end a group's alternatives look as if they should give it its value.
fn is_meant_to_compute(sequences: &[Sequence]) -> bool {
    match sequences {
        [only] => final_expression(only).is_some_and(|expression| is_plain_value(&expression)),
        _ => sequences.iter().all(|sequence| final_expression(sequence).is_some()),
    }
}

/// The expression that ends the action that ends `sequence`.
fn final_expression(sequence: &Sequence) -> Option<syn::Expr> {
    let ElementKind::Action(action) = &sequence.elements.last()?.kind else { return None };
    match syn::parse2::<syn::Block>(action.tokens.clone()).ok()?.stmts.pop()? {
        syn::Stmt::Expr(expression, None) => Some(expression),
        _ => None,
    }
}

/// Whether nobody would write it for its effect: `x`, `x.text`, `(x, y)`, `Some(x)`.
fn is_plain_value(expression: &syn::Expr) -> bool {
    use syn::Expr;
    let is_type = |segment: &syn::PathSegment| segment.ident.to_string().starts_with(char::is_uppercase);
    match expression {
        Expr::Path(_) | Expr::Lit(_) | Expr::Field(_) | Expr::Struct(_) | Expr::Array(_) => true,
        Expr::Tuple(tuple) => !tuple.elems.is_empty(),
        Expr::Call(call) => {
            matches!(&*call.func, Expr::Path(name) if name.path.segments.last().is_some_and(is_type))
        }
        _ => false,
    }
}

fn is_resolved(elements: &[Element]) -> bool {
    elements.iter().flat_map(Element::descendants).all(|element| element.token() != Some(TokenId::ERROR))
}

/// What is certain about a type from its spelling.
#[derive(PartialEq)]
enum Outline {
    Named(String),
    Tuple(usize),
    /// A reference, an array, a function and the like.
    Compound,
    /// A name that might stand for anything.
    Alias,
    /// `_`, which stands in for a type that did not parse.
    Inferred,
}

fn outline(rust: &Rust) -> Outline {
    match syn::parse2::<syn::Type>(rust.tokens.clone()) {
        Ok(syn::Type::Tuple(tuple)) => Outline::Tuple(tuple.elems.len()),
        Ok(syn::Type::Path(path)) => match path.path.segments.last().map(|segment| segment.ident.to_string())
        {
            Some(name) if name == "Option" || name == "Vec" || PLAIN_TYPES.contains(&name.as_str()) => {
                Outline::Named(name)
            }
            _ => Outline::Alias,
        },
        Ok(syn::Type::Reference(_) | syn::Type::Array(_) | syn::Type::BareFn(_)) => Outline::Compound,
        _ => Outline::Inferred,
    }
}
