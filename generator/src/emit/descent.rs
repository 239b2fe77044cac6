//! Recursive descent: a function for each rule.
//!
//! The rules are written twice from one plan: once for `check_` and `tree_`, which report to a sink, and once for
//! `parse_`, which runs actions. `bindings` has what only the second needs.

use descant_automata::ll::{DecisionId, Item, ItemId, LlParser, Member, Path, PathEnd};
use descant_grammar::graph;
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Element, RuleId, TokenId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::actions::Actions;
use super::bindings::Scope;
use super::decisions::Way;
use super::first_sets::FirstSets;
use super::hints::Hints;
use super::{Emitter, number, stages};

/// The generated code's own names. Beside actions they start with `__`, to stay clear of the user's.
pub(super) struct Words {
    pub(super) parser: Ident,
    pub(super) level: Ident,
    pub(super) follow: Ident,
    pub(super) ways: Ident,
    pub(super) runtime: Ident,
    kind: Ident,
}

impl Words {
    pub(super) fn new(prefix: &str) -> Self {
        let [parser, level, follow, ways, runtime, kind] =
            ["p", "level", "follow", "ways", "rt", "TokenKind"].map(|word| format_ident!("{prefix}{word}"));
        Self { parser, level, follow, ways, runtime, kind }
    }
}

pub(super) struct Descent<'a> {
    pub(super) emitter: &'a Emitter<'a>,
    pub(super) parser: &'a LlParser<'a>,
    pub(super) words: Words,
    /// Present for the rules behind `parse_`.
    pub(super) actions: Option<&'a Actions<'a>>,
    /// Every cycle of calls passes one of these.
    pub(super) depth_checked: &'a IdSet<RuleId>,
    /// The rules that may return with a guess that later proves wrong.
    pub(super) guessing: &'a IdSet<RuleId>,
    hints: &'a Hints,
    pub(super) first_sets: &'a FirstSets<'a>,
    /// What `stages` calls a match of each rule.
    pub(super) variants: &'a IdVec<RuleId, Ident>,
}

/// What the code for an item may rely on, and must deliver.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    /// The current token, if a decision has just established it.
    pub(super) known: Option<TokenId>,
    /// Whether the code is an expression for the item's value, and not statements.
    pub(super) value: bool,
}

impl Emitter<'_> {
    pub(super) fn descent(&self, parser: &LlParser<'_>) -> TokenStream {
        let depth_checked = parser.plan.cycle_breakers(self.grammar);
        let guessing = if self.compiled.has_predicates { IdSet::default() } else { parser.guessing_rules() };
        let (hints, variants) = (&self.hints, &stages::variants(&self.names));
        let first_sets = &FirstSets::new(self.compiled);
        let descent = |prefix, actions| Descent {
            emitter: self,
            parser,
            words: Words::new(prefix),
            actions,
            depth_checked: &depth_checked,
            guessing: &guessing,
            hints,
            first_sets,
            variants,
        };
        let parsed = graph::reachable(&self.grammar.calls_outside_guards(), self.grammar.entries());
        let rules = (!parsed.is_empty()).then(|| {
            let descent = descent("", None);
            let functions = parsed
                .iter()
                .filter(|&rule| !parser.plan.rules[rule].is_absorbed)
                .map(|rule| descent.recognizer(rule));
            quote! {
                /// The rules, for `check_` and `tree_`.
                struct Rules;

                impl Rules { #(#functions)* }
            }
        });
        let actions = Actions::new(self);
        let values = actions.module(&|| descent("__", Some(&actions)).evaluators(), &|rule| {
            descent("__", Some(&actions)).evaluator_call(rule)
        });
        let (hints, expected) = (hints.constants(self), self.expected.constants(self));
        let first_sets = first_sets.module(self);
        quote!(#rules #values #first_sets #hints #expected)
    }

    /// The function that `check_` and `tree_` run for an entry point. `outer` is the path to the generated module.
    pub(super) fn descent_entry(
        &self,
        parser: &LlParser<'_>,
        rule: RuleId,
        outer: &TokenStream,
    ) -> TokenStream {
        let (name, arguments) = (&self.names.rules[rule], self.entry_arguments(parser, rule, outer));
        let (p, function) =
            (format_ident!("{}p", if outer.is_empty() { "" } else { "__" }), quote!(#outer Rules::#name));
        if arguments.is_empty() { function } else { quote!(|#p| #function(#p #(, #arguments)*)) }
    }

    /// What an entry point's function takes after the parser. `outer` is the path to the generated module.
    pub(super) fn entry_arguments(
        &self,
        parser: &LlParser<'_>,
        rule: RuleId,
        outer: &TokenStream,
    ) -> Vec<TokenStream> {
        let level = parser.plan.rules[rule].takes_level().then(|| quote!(0));
        level.into_iter().chain(self.expected.after_entry(rule, outer)).collect_vec()
    }
}

impl Descent<'_> {
    fn recognizer(&self, id: RuleId) -> TokenStream {
        let (rules, plan) = (&self.emitter.grammar.rules, &self.parser.plan.rules[id]);
        let (name, docs) = (&self.emitter.names.rules[id], self.rule_docs(id));
        let parameters = self.parameters(id);
        let check = self.depth_checked.contains(id).then(|| quote!(p.check_depth()?;));
        let start = plan
            .rules(id)
            .flat_map(|rule| &rules[rule].alternatives)
            .any(|alternative| alternative.node.is_some())
            .then(|| quote!(let start = p.mark();));
        let inline = self.inlining(id);
        let body = if plan.is_family() { self.stages(id) } else { self.operand_and_operators(id) };
        quote! {
            #docs
            #inline
            fn #name<'src>(p: &mut rt::Parser<impl Input<'src>, impl rt::Sink>, #parameters) -> Result<(), rt::Stop> {
                #check
                #start
                #body
                Ok(())
            }
        }
    }

    /// Statements that match a rule which is no family, and behind `parse_` leave its value in `__value`.
    pub(super) fn operand_and_operators(&self, id: RuleId) -> TokenStream {
        let (plan, value) = (&self.parser.plan.rules[id], self.actions.is_some());
        let operand = self.path(&plan.operand, &Scope::new(id), Demand { known: None, value });
        let scope = Scope::after_operand(id, value);
        let choice =
            plan.operators.as_ref().map(|(decision, paths)| self.choice(*decision, paths, &scope, value));
        if let Some(actions) = self.actions {
            return actions.rule_body(id, &operand, choice);
        }
        let choice = choice.into_iter();
        quote!(#operand #(loop { #choice })*)
    }

    /// What a rule's function takes after the parser.
    pub(super) fn parameters(&self, id: RuleId) -> TokenStream {
        let (Words { level, follow, .. }, outer) = (&self.words, self.outer());
        let level = self.parser.plan.rules[id].takes_level().then(|| quote!(#level: u16,));
        let follow = self.emitter.expected.takes_follow(id).then(|| quote!(#follow: #outer Expected,));
        quote!(#level #follow)
    }

    /// The path to the generated module. The rules behind `parse_` lie in a module inside it.
    pub(super) fn outer(&self) -> TokenStream {
        if self.actions.is_some() { quote!(super::) } else { quote!() }
    }

    /// The contextual tokens that can come after a token or a call.
    fn expected_after(&self, item: ItemId) -> Option<TokenStream> {
        let expected = &self.emitter.expected;
        Some(expected.expression(expected.after(item)?, &self.outer(), &self.words.follow))
    }

    /// In a debug build, inlining would only make frames larger.
    pub(super) fn inlining(&self, id: RuleId) -> TokenStream {
        if self.hints.inlines(id) && !self.parser.plan.rules[id].is_family() {
            quote!(#[cfg_attr(not(debug_assertions), inline(always))])
        } else {
            quote!(#[inline])
        }
    }

    /// The rules that a function parses, a paragraph for each.
    pub(super) fn rule_docs(&self, id: RuleId) -> TokenStream {
        let mut rules = self.parser.plan.rules[id].rules(id).take(50).map(|rule| self.docs_of_one(rule));
        let (own, gap) = (rules.next(), super::docs([""]));
        quote!(#own #(#gap #rules)*)
    }

    fn docs_of_one(&self, id: RuleId) -> TokenStream {
        let (grammar, rule) = (self.emitter.grammar, &self.emitter.grammar.rules[id]);
        let alternatives = rule
            .alternatives
            .iter()
            .take(50)
            .map(|alternative| Element::spell_all(&alternative.elements, grammar))
            .collect_vec();
        super::rule_docs(&rule.name, &alternatives)
    }

    pub(super) fn kind(&self, token: TokenId) -> TokenStream {
        let (kind, name) = (&self.words.kind, &self.emitter.names.tokens[token]);
        quote!(#kind::#name)
    }

    pub(super) fn fail(&self) -> TokenStream {
        if self.actions.is_some() {
            quote!(return __rt::Err(__rt::Stop))
        } else {
            quote!(return Err(rt::Stop))
        }
    }

    /// Statements, which end in an expression if the path's value is demanded.
    pub(super) fn path(
        &self,
        path: &Path<'_>,
        outer: &Scope<'_>,
        Demand { mut known, value }: Demand,
    ) -> TokenStream {
        let mut scope = outer.clone();
        let mut code = scope.enter(path, self.emitter);
        for (position, item) in (path.offset..).zip(&path.items) {
            let variable = self.variable_for(path, position, value, &mut scope);
            let item_code = self.item(item, &scope.around(path), Demand { known, value: variable.is_some() });
            code.extend(
                variable
                    .map_or_else(|| quote!(#item_code), |variable| quote!(let mut #variable = #item_code;)),
            );
            known = known.filter(|_| matches!(item, Item::Action(_) | Item::Require(_) | Item::Guard(..)));
        }
        code.extend(match &path.end {
            PathEnd::Choice(decision, paths) => self.choice(*decision, paths, &scope, value),
            PathEnd::Finish => {
                let member = &path.members[0];
                let end = match member.alternative.and_then(|alternative| alternative.node) {
                    _ if self.actions.is_some() => self.result(member, &scope, value),
                    node => node.map(|node| self.emitter.close_node(node)).unwrap_or_default(),
                };
                self.finished(scope.visible().rule, member, end)
            }
        });
        code
    }

    /// A branch without a path leaves the loop of operators.
    pub(super) fn choice(
        &self,
        decision: DecisionId,
        paths: &[Path<'_>],
        scope: &Scope<'_>,
        value: bool,
    ) -> TokenStream {
        let way = |(branch, path): (usize, &Path<'_>)| {
            let known = self.known_token(decision, branch);
            let repeats_previous = branch > 0
                && known.and(self.known_token(decision, branch - 1)).is_some()
                && self.differ_only_in_first_token(&paths[branch - 1], path, scope.visible().rule, value);
            Way {
                predicate: self.path_guard(path, scope),
                code: self.path(path, scope, Demand { known, value }),
                repeats_previous,
            }
        };
        let leaves = (self.parser.plan.decisions[decision].branches.len() > paths.len()).then(|| Way {
            predicate: None,
            code: self.leave(scope.visible().rule),
            repeats_previous: false,
        });
        let can_leave = leaves.is_some();
        let ways = paths.iter().enumerate().map(way).chain(leaves).collect_vec();
        if self.is_at_run_time(decision) {
            self.choose_at_run_time(decision, ways, can_leave)
        } else {
            self.choose(decision, ways)
        }
    }

    /// Whether two branches have the same code once their first token is known, as `"+" e` and `"-" e` may.
    fn differ_only_in_first_token(
        &self,
        one: &Path<'_>,
        other: &Path<'_>,
        rule: RuleId,
        value: bool,
    ) -> bool {
        let after = |item| self.emitter.expected.after(item);
        let are_alike = |(position, items)| match items {
            (&Item::Token(ours, our_place, our_id), &Item::Token(theirs, their_place, their_id)) => {
                (ours == theirs || position == 0 && ours != TokenId::END && theirs != TokenId::END)
                    && after(our_id) == after(their_id)
                    && self.hints.at(rule, our_place) == self.hints.at(rule, their_place)
            }
            (
                Item::Call { rule, arguments: [], level, id },
                Item::Call { rule: theirs, arguments: [], level: their_level, id: their_id },
            ) => position > 0 && (rule, level, after(*id)) == (theirs, their_level, after(*their_id)),
            _ => false,
        };
        let node = |path: &Path<'_>| path.members[0].alternative.and_then(|alternative| alternative.node);
        // With actions, only a lone token is sure to have the same value, or else what has none.
        let is_typed = self.emitter.grammar.rules[one.members[0].rule].value_type.is_some();
        let is_plain = |path: &Path<'_>| {
            let Member { elements, alternative, .. } = path.members[0];
            path.members.len() == 1
                && path.guard.is_none()
                && (self.actions.is_none()
                    || alternative
                        .map_or(elements.len() == 1 || !value, |it| it.action.is_none() && !is_typed))
        };
        is_plain(one)
            && is_plain(other)
            && node(one) == node(other)
            && one.members[0].rule == other.members[0].rule
            && !one.items.is_empty()
            && one.items.len() == other.items.len()
            && one.items.iter().zip(&other.items).enumerate().all(are_alike)
    }

    pub(super) fn item(&self, item: &Item<'_>, scope: &Scope<'_>, demand: Demand) -> TokenStream {
        let rt = &self.words.runtime;
        match item {
            Item::Token(token, place, id) => self.token(
                *token,
                self.hints.at(scope.visible().rule, *place),
                self.expected_after(*id),
                demand,
            ),
            Item::Call { rule, arguments, level, id } => {
                let (function, leading) = self.callee(*rule, *level, *id);
                let Some(actions) = self.actions else { return quote!(#function(#leading)?;) };
                actions.call(&function, &leading, arguments, demand.value)
            }
            Item::Group(path) => {
                let code = self.path(path, &scope.inner(), demand);
                if self.actions.is_some() { quote!({ #code }) } else { code }
            }
            Item::Optional(decision, body) if self.tries(*decision) => {
                let body = self.item(body, scope, Demand { known: None, ..demand });
                self.option_by_trial(*decision, &body)
            }
            Item::Optional(decision, body) => {
                let guard = self.guard(self.parser.plan.decisions[*decision].branches[0].guard, scope);
                let test = self.holds(&self.goes_on(*decision, guard));
                let body = self.item(body, scope, Demand { known: self.known_token(*decision, 0), ..demand });
                if demand.value {
                    quote!(if #test { #rt::Some(#body) } else { #rt::None })
                } else {
                    quote!(if #test { #body })
                }
            }
            Item::Repeat(repetition) => {
                let code = self.repetition(repetition, scope, demand.value);
                if demand.value { quote!({ let mut __items = #rt::Vec::new(); #code __items }) } else { code }
            }
            Item::Action(block) => {
                let effect = self.actions.map(|actions| actions.effect(block, &scope.visible()));
                if demand.value { quote!({ #effect }) } else { quote!(#effect) }
            }
            Item::Guard(guard, id) => {
                let check = self.check_guard(*guard, *id);
                if demand.value { quote!({ #check }) } else { check }
            }
            Item::Require(block) => {
                let check = self.require(self.guard(Some(block), scope));
                if demand.value { quote!({ #check }) } else { quote!(#check) }
            }
        }
    }

    fn token(
        &self,
        token: TokenId,
        hint: Option<Ident>,
        expected: Option<TokenStream>,
        demand: Demand,
    ) -> TokenStream {
        let (p, kind, is_known) = (&self.words.parser, self.kind(token), demand.known == Some(token));
        let require = (!is_known).then(|| quote!(#p.require(#kind)?;));
        if token == TokenId::END {
            // It is not consumed.
            return if demand.value { quote!({ #require #p.lexeme() }) } else { quote!(#p.require(#kind)?;) };
        }
        match (expected, demand.value) {
            (Some(expected), true) => return quote!({ #require #p.take_into(#expected) }),
            (Some(expected), false) => return quote!(#require #p.bump_into(#expected);),
            (None, _) => {}
        }
        let hint =
            hint.map(|hint| if self.actions.is_some() { quote!({ super::#hint }) } else { quote!(#hint) });
        match (hint, demand.value) {
            (Some(hint), true) => quote!({ #require #p.take_before::<#hint>() }),
            (Some(hint), false) => quote!(#require #p.bump_before::<#hint>();),
            (None, true) if is_known => quote!(#p.take()),
            (None, true) => quote!({ #require #p.take() }),
            (None, false) if is_known => quote!(#p.bump();),
            (None, false) => quote!(#p.expect(#kind)?;),
        }
    }

    /// A rule's function, and the arguments that every call of it starts with.
    pub(super) fn callee(&self, rule: RuleId, level: u16, item: ItemId) -> (TokenStream, TokenStream) {
        let (p, name) = (&self.words.parser, &self.emitter.names.rules[rule]);
        let level = self.parser.plan.rules[rule].takes_level().then(|| number(level)).into_iter();
        let follow =
            self.expected_after(item).filter(|_| self.emitter.expected.takes_follow(rule)).into_iter();
        (quote!(Self::#name), quote!(#p #(, #level)* #(, #follow)*))
    }

    pub(super) fn require(&self, condition: Option<TokenStream>) -> Option<TokenStream> {
        let fail = self.fail();
        condition.map(|condition| quote!(if !#condition { #fail; }))
    }
}
