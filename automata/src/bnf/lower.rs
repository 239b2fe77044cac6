//! Turns rules into productions, without forcing a bottom-up parser to decide earlier than the rules do.
//!
//! Options and groups are multiplied out in place. A list becomes a left-recursive helper that is never empty, and
//! equal lists share one. Where multiplying would go too far, the rest of the sequence becomes a helper, which is
//! complete just when the sequence is.

use std::collections::HashMap;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::limits;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::sources::Place;
use descant_grammar::{
    Element, ElementKind, Grammar, LevelId, Repeat, Rule, RuleId, Rust, Sets, TokenSet, ValueType,
};

use super::path::{Path, Step};
use super::{Binding, Bnf, Marker, NonterminalId, Production, Role, Symbol};

/// The most paths that two choices in a row are multiplied into. Multiplying out avoids the conflicts that helpers
/// cause, but is exponential. This takes five options in a row.
const MOST_PATHS: usize = 32;
/// The most symbols that are copied into each of more paths than that. A longer tail becomes a helper, or the
/// productions would grow with the square of the rule.
const MOST_COPIED: usize = 32;

/// What a marker weighs, in symbols. Each level of loops around an action doubles their number.
const MARKER_COST: usize = 100;

/// What becomes of actions in mid-rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MidRuleActions {
    Ignored,
    /// Each becomes an empty nonterminal, and productions say how values are put together.
    Marked,
}

impl Bnf {
    /// Predicates and the arguments of calls are left out.
    pub fn lower(grammar: &Grammar, sets: &Sets, actions: MidRuleActions) -> Result<Self, Diagnostic> {
        let has_code = |rule: &Rule| {
            rule.value_type.is_some()
                || rule.stand_in.is_some()
                || rule.alternatives.iter().any(|alternative| alternative.action.is_some())
                || rule.elements().any(|element| action_of(element).is_some())
        };
        let mut lowering = Lowering {
            grammar,
            sets,
            has_values: actions == MidRuleActions::Marked && grammar.rules.iter().any(has_code),
            bnf: Self { starts: grammar.entries().map(NonterminalId::from).collect_vec(), ..Self::default() },
            shared: HashMap::new(),
            rule: RuleId(0),
            operand_lists: (Vec::new(), None),
            size: 0,
        };
        for (id, rule) in grammar.rules.entries() {
            lowering.bnf.add_nonterminal(rule.name.clone(), id, Role::Rule);
        }
        for (id, rule) in grammar.written_rules() {
            lowering.lower_rule(id).map_err(|TooLarge| too_large(rule))?;
        }
        Ok(lowering.bnf)
    }
}

fn too_large(rule: &Rule) -> Diagnostic {
    Diagnostic::error("the rules are too large to be written as plain productions")
        .label(rule.place, format!("the limit of {} symbols is reached here", limits::BNF_SYMBOLS))
        .help("move nested groups and loops into rules of their own")
}

struct TooLarge;

type Paths = Result<Vec<Path>, TooLarge>;

/// What the parser's stack holds of the current alternative, which is what an action in mid-rule can see.
#[derive(Clone, Default)]
struct Scope {
    depth: usize,
    bindings: Vec<Binding>,
}

impl Scope {
    fn deeper(&self, symbols: usize) -> Self {
        Self { depth: self.depth + symbols, bindings: self.bindings.clone() }
    }
}

/// All that tells one shared helper from another.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Choice(Vec<Path>),
    List { first: Vec<Path>, further: Vec<Path>, level: Option<LevelId> },
}

struct Lowering<'g> {
    grammar: &'g Grammar,
    sets: &'g Sets,
    has_values: bool,
    bnf: Bnf,
    shared: HashMap<Shape, NonterminalId>,
    rule: RuleId,
    /// The lists of the current alternative whose items end in its right operand, and the level of that.
    operand_lists: (Vec<Place>, Option<LevelId>),
    /// The symbols of all paths so far.
    size: usize,
}

impl Lowering<'_> {
    fn lower_rule(&mut self, rule: RuleId) -> Result<(), TooLarge> {
        self.rule = rule;
        for (index, alternative) in self.grammar.rules[rule].alternatives.iter().enumerate() {
            self.operand_lists = (self.find_operand_lists(&alternative.elements), alternative.level);
            for path in self.sequence(&alternative.elements, &Scope::default(), alternative.level)? {
                self.bnf.add_production(Production {
                    alternative: Some(index),
                    node: alternative.node,
                    level: alternative.level,
                    ..production(rule.into(), path, alternative.place)
                });
            }
        }
        Ok(())
    }

    /// The places of lists like that in `e ("+" e)+`. Yacc has no lists, so a grammar that follows it has none.
    fn find_operand_lists(&self, elements: &[Element]) -> Vec<Place> {
        let mut operands = self.grammar.rules[self.rule].operands(self.rule);
        operands.retain(|_| self.grammar.settings.expect.is_none());
        let mut places = Vec::new();
        self.sets.visit_ends(elements, &mut |element| {
            let is_list = matches!(element.kind, ElementKind::Repeat(_));
            let ends_in =
                |operand| is_list && self.sets.final_calls(std::slice::from_ref(element)).contains(operand);
            places.extend(operands.iter().any(ends_in).then_some(element.place));
        });
        places
    }

    /// Paths that leave one value for each element. `level` is that of a reduction at their end.
    fn sequence(&mut self, elements: &[Element], scope: &Scope, level: Option<LevelId>) -> Paths {
        let acting = elements.iter().rposition(|element| self.actions(element).next().is_some());
        let (front, back) = elements.split_at(acting.map_or(0, |last| last + 1));
        let front = self.up_to_last_action(front, scope)?;
        let back = self.without_actions(back, front.len(), level)?;
        self.product(&front, &back)
    }

    /// Goes from left to right, since a marker depends on the symbols before it.
    fn up_to_last_action(&mut self, elements: &[Element], scope: &Scope) -> Paths {
        let mut paths = vec![(Path::default(), scope.clone())];
        for (index, element) in elements.iter().enumerate() {
            let mut later_actions = elements[index + 1..].iter().flat_map(|later| self.actions(later));
            let label =
                element.label.as_ref().filter(|label| later_actions.any(|rust| rust.mentions(&label.text)));
            drop(later_actions);
            let count = paths.len();
            for (path, scope) in std::mem::take(&mut paths) {
                let mut choices = self.element(element, &scope)?;
                // An action needs a labelled value in one piece.
                if choices.len() > 1 && count * choices.len() > MOST_PATHS
                    || label.is_some() && !is_one_symbol(element)
                {
                    choices = vec![self.as_one_symbol(element, choices)];
                }
                for choice in choices {
                    let mut next = scope.deeper(choice.symbols.len());
                    next.bindings.push_all(label.map(|label| Binding {
                        label: label.clone(),
                        symbol: choice.symbols[0],
                        position: scope.depth,
                    }));
                    self.spend(path.symbols.len() + choice.symbols.len())?;
                    paths.push((path.then(&choice), next));
                }
            }
        }
        Ok(paths.into_iter().map(|(path, _)| path).collect_vec())
    }

    /// Goes from right to left, so that what is done can become a helper. The result will follow `before` paths.
    fn without_actions(&mut self, elements: &[Element], before: usize, level: Option<LevelId>) -> Paths {
        let mut rest = vec![Path::default()];
        let mut end = elements.len();
        while end > 0 {
            // A run of plain symbols is taken at once, which keeps long sequences linear.
            let plain = elements[..end].iter().rev().map_while(plain_symbol).count();
            let start = end - plain.max(1);
            let choices = match plain {
                0 => self.element(&elements[start], &Scope::default())?,
                _ => vec![self.plain_path(&elements[start..end])],
            };
            if is_too_much(choices.len(), &rest) || rest.len() > MOST_PATHS && plain > MOST_COPIED {
                rest = vec![self.as_rest(&elements[end..], rest, level)];
            }
            rest = self.product(&choices, &rest)?;
            end = start;
        }
        Ok(if is_too_much(before, &rest) { vec![self.as_rest(elements, rest, level)] } else { rest })
    }

    /// Paths that leave one value. Those that go on come before those that stop.
    fn element(&mut self, element: &Element, scope: &Scope) -> Paths {
        Ok(match &element.kind {
            ElementKind::Token { .. } | ElementKind::Call { .. } => {
                vec![self.plain_path(std::slice::from_ref(element))]
            }
            ElementKind::Group(sequences) => {
                let mut paths = Vec::new();
                for sequence in sequences {
                    let mut choices = self.sequence(&sequence.elements, scope, None)?;
                    let parts = self.grammar.value_parts(&sequence.elements);
                    let shares = sequence.elements.iter().map(|element| element.share).collect_vec();
                    let step = if shares.iter().any(Option::is_some) {
                        Step::Gather(shares)
                    } else {
                        Step::Select { count: shares.len(), parts }
                    };
                    self.finish(&mut choices, &step);
                    paths.append(&mut choices);
                }
                paths
            }
            ElementKind::Optional { body, is_greedy } => {
                let mut paths = self.element(body, scope)?;
                self.finish(&mut paths, &Step::Present);
                let mut absent = self.step(Step::Absent);
                absent.stop(self.is_greedy(*is_greedy).then(|| self.first(body)).as_ref());
                paths.push(absent);
                paths
            }
            ElementKind::Repeat(repeat) => self.repeat(element, repeat, scope)?,
            ElementKind::Action(action) if self.has_values => {
                self.spend(MARKER_COST)?;
                vec![self.marker(action, element.place, scope)]
            }
            ElementKind::Action(_) | ElementKind::Predicate(_) | ElementKind::Guard(_) => {
                vec![Path::default()]
            }
        })
    }

    fn repeat(&mut self, element: &Element, repeat: &Repeat, scope: &Scope) -> Paths {
        let is_greedy = self.is_greedy(repeat.is_greedy || repeat.is_chain);
        let starts_item = is_greedy.then(|| self.first(&repeat.body));
        let goes_on = is_greedy.then(|| {
            let round = repeat.separator.iter().chain([&repeat.body]).cloned().collect_vec();
            self.sets.first_of(&round)
        });
        let mut separators = vec![Path::default()];
        if let Some(separator) = &repeat.separator {
            separators = self.element(separator, &scope.deeper(1))?;
            self.finish(&mut separators, &Step::Select { count: 2, parts: vec![0] });
        }
        let list = self.list(element, repeat, &separators, scope)?;
        let mut paths = Vec::new();
        if repeat.may_trail {
            paths = self.product(std::slice::from_ref(&list), &separators)?;
            for path in &mut paths {
                path.stop(starts_item.as_ref());
            }
        }
        let mut plain = list;
        plain.stop(goes_on.as_ref());
        paths.push(plain);
        if !repeat.at_least_one {
            let mut empty = self.step(Step::NewList);
            empty.stop(starts_item.as_ref());
            paths.push(empty);
        }
        Ok(paths)
    }

    /// The helper `list = item | list separator item`.
    fn list(
        &mut self,
        element: &Element,
        repeat: &Repeat,
        separators: &[Path],
        scope: &Scope,
    ) -> Result<Path, TooLarge> {
        let items = self.element(&repeat.body, scope)?;
        let mut first = self.product(&[self.step(Step::NewList)], &items)?;
        let mut further = Vec::new();
        for separator in separators {
            let moved_items = match self.actions(&repeat.body).next() {
                Some(_) => Some(self.element(&repeat.body, &scope.deeper(1 + separator.symbols.len()))?),
                None => None,
            };
            let items = moved_items.as_ref().unwrap_or(&items);
            further.append(&mut self.product(std::slice::from_ref(separator), items)?);
        }
        self.finish(&mut first, &Step::Append);
        self.finish(&mut further, &Step::Append);
        let level = self.operand_lists.1.filter(|_| self.operand_lists.0.contains(&element.place));
        let shape = Shape::List { first: first.clone(), further: further.clone(), level };
        if let Some(&helper) = self.shared.get(&shape) {
            return Ok(self.call(helper));
        }
        let mut name = repeat.body.spell(self.grammar) + "+";
        if let Some(separator) = &repeat.separator {
            name = format!("({name} % {})", separator.spell(self.grammar));
        }
        let helper = self.helper(name, std::slice::from_ref(element));
        self.shared.insert(shape, helper);
        first.append(&mut self.product(&[self.call(helper)], &further)?);
        Ok(self.define(helper, first, element.place, level))
    }

    fn as_one_symbol(&mut self, element: &Element, paths: Vec<Path>) -> Path {
        let shape = Shape::Choice(paths.clone());
        if let Some(&helper) = self.shared.get(&shape) {
            return self.call(helper);
        }
        let helper = self.helper(element.spell(self.grammar), std::slice::from_ref(element));
        self.shared.insert(shape, helper);
        self.define(helper, paths, element.place, None)
    }

    /// A helper for the last `elements` of a sequence.
    fn as_rest(&mut self, elements: &[Element], mut paths: Vec<Path>, level: Option<LevelId>) -> Path {
        let (count, first) = (elements.len(), &elements[0]);
        let helper = self.helper(format!("({} ...)", first.spell(self.grammar)), elements);
        if self.has_values {
            self.finish(&mut paths, &Step::Select { count, parts: (0..count).collect_vec() });
        }
        let place = first.place.to(elements[count - 1].place);
        self.define(helper, paths, place, level).then(&self.step(Step::Spread(count)))
    }

    fn marker(&mut self, action: &Rust, place: Place, scope: &Scope) -> Path {
        let mut bindings = scope.bindings.clone();
        bindings.retain(|binding| action.mentions(&binding.label.text));
        let marker = Marker { action: action.clone(), depth: scope.depth, bindings };
        let helper = self.bnf.add_nonterminal("{...}".to_owned(), self.rule, Role::Marker(Box::new(marker)));
        self.define(helper, vec![Path::default()], place, None)
    }

    /// A nonterminal whose value is made of those of `elements`.
    fn helper(&mut self, name: String, elements: &[Element]) -> NonterminalId {
        let value_type = match elements {
            _ if !self.has_values => ValueType::UNIT,
            [only] => self.grammar.value_type(only),
            _ => ValueType::Tuple(
                elements.iter().map(|element| self.grammar.value_type(element)).collect_vec(),
            ),
        };
        self.bnf.add_nonterminal(name, self.rule, Role::Helper(value_type))
    }

    /// Gives `helper` its productions, and returns a call of it.
    fn define(
        &mut self,
        helper: NonterminalId,
        paths: Vec<Path>,
        place: Place,
        level: Option<LevelId>,
    ) -> Path {
        for path in paths {
            self.bnf.add_production(Production { level, ..production(helper, path, place) });
        }
        self.call(helper)
    }

    fn product(&mut self, lefts: &[Path], rights: &[Path]) -> Paths {
        let mut paths = Vec::new();
        for left in lefts {
            for right in rights {
                self.spend(left.symbols.len() + right.symbols.len() + left.stops.len() + right.stops.len())?;
                paths.push(left.then(right));
            }
        }
        Ok(paths)
    }

    fn spend(&mut self, symbols: usize) -> Result<(), TooLarge> {
        descant_grammar::interrupt::checkpoint();
        self.size += 1 + symbols;
        if self.size > limits::BNF_SYMBOLS { Err(TooLarge) } else { Ok(()) }
    }

    fn path(&self, symbols: Vec<Symbol>) -> Path {
        let steps = vec![Step::Take; if self.has_values { symbols.len() } else { 0 }];
        Path { symbols, steps, ..Path::default() }
    }

    /// The path of some tokens and calls.
    fn plain_path(&self, elements: &[Element]) -> Path {
        let mut path = self.path(elements.iter().filter_map(plain_symbol).collect_vec());
        let tokens = elements.iter().filter(|element| self.has_values && element.token().is_some());
        path.token_places.0.push_all(tokens.map(|token| token.place));
        path
    }

    fn call(&self, helper: NonterminalId) -> Path {
        self.path(vec![Symbol::Nonterminal(helper)])
    }

    fn step(&self, step: Step) -> Path {
        Path { steps: self.has_values.then_some(step).into_iter().collect_vec(), ..Path::default() }
    }

    /// Adds `step` to each path.
    fn finish(&self, paths: &mut [Path], step: &Step) {
        let changes_nothing = matches!(step, Step::Select { count: 1, parts } if parts.len() == 1);
        if self.has_values && !changes_nothing {
            for path in paths {
                path.steps.push(step.clone());
            }
        }
    }

    fn is_greedy(&self, is_marked: bool) -> bool {
        is_marked || self.grammar.rules[self.rule].is_greedy
    }

    fn first(&self, element: &Element) -> TokenSet {
        self.sets.first_of(std::slice::from_ref(element))
    }

    /// The actions in `element` that become markers.
    fn actions<'e>(&self, element: &'e Element) -> impl Iterator<Item = &'e Rust> + use<'e> {
        let may_have_some = self.has_values && plain_symbol(element).is_none();
        may_have_some.then(|| element.descendants().filter_map(action_of)).into_iter().flatten()
    }
}

fn production(head: NonterminalId, path: Path, place: Place) -> Production {
    Production {
        place,
        stops: path.stops,
        steps: path.steps,
        token_places: path.token_places.0,
        ..Production::new(head, path.symbols)
    }
}

/// Whether `rest` should become a helper rather than follow each of `choices` paths.
fn is_too_much(choices: usize, rest: &[Path]) -> bool {
    choices * rest.len() > MOST_PATHS
        && (choices > 1 && rest.len() > 1 || rest.iter().any(|path| path.symbols.len() > MOST_COPIED))
}

fn plain_symbol(element: &Element) -> Option<Symbol> {
    element.token().map(Symbol::Token).or_else(|| Some(Symbol::Nonterminal(element.called_rule()?.into())))
}

/// Whether an element is always lowered to one symbol, which holds its value.
fn is_one_symbol(element: &Element) -> bool {
    match &element.kind {
        ElementKind::Repeat(repeat) => repeat.at_least_one && !repeat.may_trail,
        _ => plain_symbol(element).is_some(),
    }
}

fn action_of(element: &Element) -> Option<&Rust> {
    if let ElementKind::Action(action) = &element.kind { Some(action) } else { None }
}
