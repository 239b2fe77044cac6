//! Checks attributes against the places that allow them, and reads the grammar's settings.

use std::collections::HashMap;

use descant_grammar::diagnostic::{Diagnostic, closest};
use descant_grammar::limits;
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Expectation, Method};

use super::{Resolver, errors};
use crate::syntax::ast::{Argument, Atom, Attribute, Item, ItemKind, Name};

/// What an attribute stands on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Grammar,
    Token,
    Fragment,
    Rule,
    Alternative,
    /// An option or a repetition in a rule.
    Loop,
    /// One in a pattern, where the attribute is read together with the pattern.
    PatternLoop,
    /// A group in a rule.
    Group,
    /// Any element of a rule.
    Element,
    Other,
}

impl Target {
    fn describe(self) -> &'static str {
        match self {
            Self::Grammar => "the whole grammar, written with `#!`",
            Self::Token => "a token",
            Self::Fragment => "a fragment",
            Self::Rule => "a rule",
            Self::Alternative => "the start of a rule's alternative",
            Self::Loop => "an option, a repetition",
            Self::PatternLoop => "a repetition in the pattern of a token",
            Self::Group => "a group",
            Self::Element => "an element of a rule",
            Self::Other => "nothing",
        }
    }
}

/// Each attribute's name, an example of its use, and where it may stand.
const KNOWN: [(&str, &str, &[Target]); 27] = [
    ("adjacent", "adjacent", &[Target::Element]),
    ("allow", "allow(unused)", &[Target::Token, Target::Fragment, Target::Rule]),
    ("bytes", "bytes", &[Target::Grammar]),
    ("contextual", "contextual", &[Target::Token, Target::Grammar]),
    ("describe", "describe(\"a number\")", &[Target::Token, Target::Rule]),
    ("expect", "expect(shift_reduce = 1, reduce_reduce = 0)", &[Target::Grammar]),
    ("greedy", "greedy", &[Target::Loop, Target::Rule]),
    ("highlight", "highlight(function)", &[Target::Token, Target::Rule, Target::Element]),
    ("ignore_case", "ignore_case", &[Target::Token, Target::Grammar]),
    ("inline", "inline", &[Target::Rule]),
    ("lazy", "lazy", &[Target::PatternLoop]),
    ("lookahead", "lookahead(2)", &[Target::Grammar]),
    ("modes", "modes(main, Name)", &[Target::Token]),
    ("nesting_limit", "nesting_limit(1000)", &[Target::Grammar]),
    ("new_line", "new_line", &[Target::Element]),
    ("one_token", "one_token", &[Target::Rule]),
    ("ordered", "ordered", &[Target::Rule, Target::Group, Target::Loop, Target::Grammar]),
    ("outline", "outline(function, name)", &[Target::Rule, Target::Alternative]),
    ("parser", "parser(lalr)", &[Target::Grammar]),
    ("pop", "pop", &[Target::Token]),
    ("prec", "prec(name)", &[Target::Alternative]),
    ("push", "push(Name)", &[Target::Token]),
    ("recover", "recover { Expr::Error(span) }", &[Target::Rule]),
    ("same_line", "same_line", &[Target::Element]),
    ("start_of_input", "start_of_input", &[Target::Token]),
    ("start_of_line", "start_of_line", &[Target::Token]),
    ("switch", "switch(Name)", &[Target::Token]),
];

/// What an editor says of an attribute.
pub struct KnownAttribute {
    pub name: &'static str,
    pub example: &'static str,
    /// Where it may stand, as messages call that.
    pub places: Vec<&'static str>,
    /// Whether it can be written with `#!`.
    pub is_setting: bool,
    /// Whether it can be written with `#`.
    pub is_local: bool,
}

pub fn known_attributes() -> impl Iterator<Item = KnownAttribute> {
    KNOWN.iter().map(|&(name, example, targets)| KnownAttribute {
        name,
        example,
        places: targets.iter().map(|it| it.describe()).collect_vec(),
        is_setting: targets.contains(&Target::Grammar),
        is_local: targets != [Target::Grammar],
    })
}

/// The attributes that bear on conflicts.
const DECIDING: [&str; 10] = [
    "adjacent",
    "expect",
    "greedy",
    "inline",
    "lookahead",
    "new_line",
    "ordered",
    "parser",
    "prec",
    "same_line",
];

/// The valid attributes of one thing, and its doc comments.
#[derive(Default)]
pub(super) struct Attributes<'a> {
    pub(super) docs: Vec<String>,
    /// `#[push]`, `#[pop]` and `#[switch]`, which may be repeated, in their order.
    pub(super) mode_changes: Vec<&'a Attribute>,
    by_name: HashMap<&'a str, &'a Attribute>,
}

impl<'a> Attributes<'a> {
    pub(super) fn get(&self, name: &str) -> Option<&'a Attribute> {
        self.by_name.get(name).copied()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// Whether `#[allow]` silences this warning.
    pub(super) fn allows(&self, warning: &str) -> bool {
        self.get("allow")
            .is_some_and(|allow| allow.arguments.iter().any(|argument| name_of(argument).text == warning))
    }

    /// The one argument of an attribute that takes one.
    pub(super) fn argument(&self, name: &str) -> Option<&'a Argument> {
        self.get(name)?.arguments.first()
    }

    pub(super) fn description(&self) -> Option<String> {
        if let Atom::Text(text) = &self.argument("describe")?.value { Some(text.clone()) } else { None }
    }

    fn add(&mut self, attribute: &'a Attribute, targets: &[Target]) -> Result<(), Diagnostic> {
        let name = attribute.name.text.as_str();
        if let ("doc", [Argument { value: Atom::Text(line), .. }]) = (name, &attribute.arguments[..]) {
            self.docs.push(line.strip_prefix(' ').unwrap_or(line).trim_end().to_owned());
            return Ok(());
        }
        let Some(&(_, example, allowed)) = KNOWN.iter().find(|known| known.0 == name) else {
            return Err(errors::unknown("attribute", &attribute.name, KNOWN.iter().map(|known| known.0)));
        };
        if !allowed.iter().any(|target| targets.contains(target)) {
            return Err(errors::misplaced_attribute(
                attribute,
                allowed.iter().map(|target| target.describe()),
            ));
        }
        if !has_valid_arguments(attribute) {
            let bang = if targets == [Target::Grammar] { "!" } else { "" };
            return Err(errors::malformed_attribute(attribute, &format!("#{bang}[{example}]")));
        }
        if matches!(name, "push" | "pop" | "switch") {
            self.mode_changes.push(attribute);
            return Ok(());
        }
        match self.by_name.insert(name, attribute) {
            // Each of a grammar's files may state the settings that it relies on.
            Some(earlier) if earlier.place.file == attribute.place.file || !agree(earlier, attribute) => {
                Err(errors::duplicate("attribute", &attribute.name, earlier.name.place))
            }
            _ => Ok(()),
        }
    }
}

fn agree(one: &Attribute, other: &Attribute) -> bool {
    one.arguments
        .iter()
        .map(|argument| &argument.value)
        .eq(other.arguments.iter().map(|argument| &argument.value))
}

fn has_valid_arguments(attribute: &Attribute) -> bool {
    let arguments = &attribute.arguments;
    if attribute.name.text == "recover" || attribute.block.is_some() {
        return attribute.name.text == "recover" && attribute.block.is_some();
    } else if attribute.name.text == "expect" {
        let counts = |key| arguments.iter().filter(|argument| count_for(argument, key).is_some()).count();
        let (shifts, reductions) = (counts("shift_reduce"), counts("reduce_reduce"));
        return shifts <= 1 && reductions <= 1 && shifts + reductions == arguments.len();
    }
    let values = arguments.iter().map(|argument| &argument.value).collect_vec();
    arguments.iter().all(|argument| argument.key.is_none())
        && match (attribute.name.text.as_str(), &values[..]) {
            ("allow", [_, ..]) => values
                .iter()
                .all(|value| matches!(value, Atom::Name(name) if name == "unused" || name == "swallowing")),
            ("modes", [_, ..]) => values.iter().all(|value| matches!(value, Atom::Name(_))),
            (
                "adjacent" | "bytes" | "contextual" | "greedy" | "ignore_case" | "inline" | "new_line"
                | "one_token" | "ordered" | "pop" | "same_line" | "start_of_input" | "start_of_line",
                [],
            )
            | ("describe", [Atom::Text(_)])
            | ("lookahead" | "nesting_limit", [Atom::Number(1..)])
            | ("highlight" | "parser" | "push" | "switch", [Atom::Name(_)])
            | ("outline", [Atom::Name(_), Atom::Name(_)])
            | ("prec", [Atom::Name(_) | Atom::Text(_) | Atom::Bytes(_)]) => true,
            _ => false,
        }
}

fn count_for(argument: &Argument, wanted: &str) -> Option<usize> {
    match (&argument.key, &argument.value) {
        (Some(key), Atom::Number(count)) if key.text == wanted => Some(*count),
        _ => None,
    }
}

/// An argument that is known to be a name.
pub(super) fn name_of(argument: &Argument) -> Name {
    let text = if let Atom::Name(text) = &argument.value { text.clone() } else { String::new() };
    Name { text, place: argument.place }
}

impl<'a> Resolver<'a> {
    pub(super) fn attributes(
        &mut self,
        list: impl IntoIterator<Item = &'a Attribute>,
        targets: &[Target],
    ) -> Attributes<'a> {
        let mut attributes = Attributes::default();
        for attribute in list {
            if self.report(attributes.add(attribute, targets)).is_none() {
                let meant = closest(&attribute.name.text, KNOWN.iter().map(|known| known.0));
                self.grammar.lacks_annotations |= meant.is_none_or(|meant| DECIDING.contains(&meant));
            }
        }
        attributes
    }

    /// The attributes of the item that defines the name at `place`.
    pub(super) fn item_attributes(&mut self, item: &'a Item, target: Target, place: Place) -> Attributes<'a> {
        let attributes = self.attributes(&item.attributes, &[target]);
        self.may_be_unused.extend(attributes.allows("unused").then_some(place));
        attributes
    }

    pub(super) fn read_settings(&mut self, items: &'a [Item]) {
        let mut list = Vec::new();
        for item in items {
            match &item.kind {
                // The `//!` comments of an imported file describe that file alone.
                ItemKind::Setting(setting)
                    if setting.name.text == "doc" && setting.place.file != Place::START.file => {}
                ItemKind::Setting(setting) => list.push(setting),
                _ => {}
            }
            if !matches!(item.kind, ItemKind::Token(_) | ItemKind::Fragment { .. } | ItemKind::Rule(_)) {
                self.attributes(&item.attributes, &[Target::Other]);
            }
        }
        let attributes = self.attributes(list, &[Target::Grammar]);
        let settings = &mut self.grammar.settings;
        settings.is_bytes = attributes.has("bytes");
        settings.is_contextual = attributes.has("contextual");
        settings.ordered = attributes.get("ordered").map(|ordered| ordered.place);
        settings.ignores_case = attributes.has("ignore_case");
        if let Some(name) = attributes.argument("parser").map(name_of) {
            if let Some(&(_, method)) = Method::NAMES.iter().find(|known| known.0 == name.text) {
                settings.method = method;
            } else {
                self.grammar.lacks_annotations = true;
                self.diagnostics.push(errors::unknown_method(&name));
            }
        }
        if let Some(&Argument { value: Atom::Number(count), place, .. }) = attributes.argument("lookahead") {
            settings.lookahead = count.min(limits::LOOKAHEAD);
            if count > limits::LOOKAHEAD {
                self.diagnostics.push(errors::too_much_lookahead(place));
            }
        }
        if let Some(&Argument { value: Atom::Number(count), .. }) = attributes.argument("nesting_limit") {
            settings.nesting_limit = Some(u32::try_from(count).unwrap_or(u32::MAX));
        }
        settings.expect = attributes.get("expect").map(|expect| {
            let count =
                |key| expect.arguments.iter().find_map(|argument| count_for(argument, key)).unwrap_or(0);
            Expectation {
                shift_reduce: count("shift_reduce"),
                reduce_reduce: count("reduce_reduce"),
                place: expect.place,
            }
        });
        let is_ll = settings.method == Method::Ll;
        if let Some(idle) = attributes
            .get(if is_ll { "expect" } else { "lookahead" })
            .filter(|_| !self.grammar.lacks_annotations)
        {
            self.diagnostics.push(errors::idle_setting(idle, settings.method));
        }
        self.grammar.docs = attributes.docs;
    }
}
