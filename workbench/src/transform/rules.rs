//! Plain rules that can be rewritten in place, and the steps that the normal forms are made of.

use std::collections::{BTreeMap, HashMap, HashSet};

use descant_automata::bnf::{Bnf, BnfSets, NonterminalId, Production, Role, Symbol};
use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::graph::{self, Graph};
use descant_grammar::index::IdVec;
use descant_grammar::{Grammar, RuleId, Token};

use crate::budget::Budget;
use crate::derived::{self, NonEmpty, Shape};
use crate::{limits, names};

/// The owner of a rule that belongs to none, and so is written last.
const AFTER_ALL_RULES: RuleId = RuleId(u32::MAX);

/// The symbols of one alternative.
pub(super) type Body = Vec<Symbol>;

pub(super) struct Rule {
    /// What it would like to be called. Names are made unique when they are written.
    pub(super) name: String,
    /// The rule of the grammar that it is written next to.
    pub(super) owner: RuleId,
    pub(super) bodies: Vec<Body>,
}

pub(super) struct Rules {
    pub(super) list: IdVec<NonterminalId, Rule>,
    pub(super) starts: Vec<NonterminalId>,
    pub(super) budget: Budget,
}

impl Rules {
    pub(super) fn new(bnf: &Bnf) -> Self {
        let mut this =
            Self { list: IdVec::default(), starts: Vec::new(), budget: Budget::new(limits::TRANSFORMATION) };
        this.replace_with(bnf);
        this
    }

    fn replace_with(&mut self, bnf: &Bnf) {
        let rules = bnf.nonterminals.iter().map(|nonterminal| Rule {
            name: nonterminal.name.clone(),
            owner: nonterminal.rule,
            bodies: nonterminal.productions.iter().map(|&id| bnf.productions[id].symbols.clone()).collect(),
        });
        (self.list, self.starts) = (rules.collect(), bnf.starts.clone());
    }

    pub(super) fn to_bnf(&self) -> Bnf {
        let mut bnf = Bnf { starts: self.starts.clone(), ..Bnf::default() };
        for rule in self.list.iter() {
            let head = bnf.add_nonterminal(rule.name.clone(), rule.owner, Role::Rule);
            for body in &rule.bodies {
                bnf.add_production(Production::new(head, body.clone()));
            }
        }
        bnf
    }

    /// A new rule, named after `parent`.
    pub(super) fn add(&mut self, parent: NonterminalId, suffix: &str, bodies: Vec<Body>) -> NonterminalId {
        let Rule { name, owner, .. } = &self.list[parent];
        self.list.push(Rule {
            name: format!("{}_{suffix}", name.strip_suffix(&format!("_{suffix}")).unwrap_or(name)),
            owner: *owner,
            bodies,
        })
    }

    /// Gives a rule these alternatives, each once.
    pub(super) fn set(&mut self, id: NonterminalId, mut bodies: Vec<Body>) {
        let mut seen = HashSet::new();
        bodies.retain(|body| seen.insert(body.clone()));
        self.list[id].bodies = bodies;
    }

    pub(super) fn take(&mut self, id: NonterminalId) -> Vec<Body> {
        std::mem::take(&mut self.list[id].bodies)
    }

    fn remove_duplicates(&mut self) {
        for id in self.list.ids() {
            let bodies = self.take(id);
            self.set(id, bodies);
        }
    }

    pub(super) fn remove_useless(&mut self) {
        self.replace_with(&derived::useful(&self.to_bnf()));
    }

    /// Only an entry point may still match nothing, and then no rule mentions it.
    pub(super) fn remove_empty(&mut self, shape: Shape) {
        let nonempty = NonEmpty::new(&self.to_bnf(), shape);
        self.replace_with(&nonempty.bnf);
        self.remove_useless();
        self.remove_duplicates();
        let mentioned: HashSet<Symbol> =
            self.list.iter().flat_map(|rule| rule.bodies.iter().flatten().copied()).collect();
        let mut renamed = HashMap::new();
        let nullable_starts: Vec<NonterminalId> =
            self.starts.iter().copied().filter(|&start| nonempty.was_nullable(start)).collect();
        for &start in nullable_starts.iter().filter(|&&start| mentioned.contains(&Symbol::Nonterminal(start)))
        {
            let bodies = self.take(start);
            renamed.insert(start, self.add(start, "nonempty", bodies));
        }
        self.rename(&renamed);
        for start in nullable_starts {
            let inner = renamed.get(&start).map(|&inner| vec![Symbol::Nonterminal(inner)]);
            self.list[start].bodies.extend(inner.into_iter().chain([Vec::new()]));
        }
    }

    fn rename(&mut self, renamed: &HashMap<NonterminalId, NonterminalId>) {
        for symbol in self.list.iter_mut().flat_map(|rule| rule.bodies.iter_mut().flatten()) {
            if let Some(&new) = symbol.nonterminal().and_then(|old| renamed.get(&old)) {
                *symbol = Symbol::Nonterminal(new);
            }
        }
    }

    fn chains(&self) -> Graph<NonterminalId> {
        self.list
            .iter()
            .map(|rule| rule.bodies.iter().filter_map(|body| chain_target(body)).collect())
            .collect()
    }

    /// Rules that are alternatives of one another match the same, so the first takes the alternatives of all.
    pub(super) fn merge_cycles(&mut self) {
        for mut cycle in graph::cyclic_components(&self.chains()) {
            cycle.sort_unstable();
            let mut bodies: Vec<Body> = cycle.iter().flat_map(|&member| self.take(member)).collect();
            bodies
                .retain(|body| chain_target(body).is_none_or(|target| cycle.binary_search(&target).is_err()));
            for &member in &cycle[1..] {
                self.list[member].bodies = vec![vec![Symbol::Nonterminal(cycle[0])]];
            }
            self.set(cycle[0], bodies);
        }
    }

    /// Replaces each alternative that is one rule by the alternatives of that.
    pub(super) fn remove_chains(&mut self) -> Result<(), Diagnostic> {
        self.merge_cycles();
        for id in graph::components(&self.chains()).concat() {
            self.substitute(id, |body| body.len() == 1)?;
        }
        self.remove_useless();
        Ok(())
    }

    /// In the chosen alternatives of a rule, replaces a first symbol that is another rule by each of its alternatives.
    pub(super) fn substitute(
        &mut self,
        id: NonterminalId,
        is_chosen: impl Fn(&Body) -> bool,
    ) -> Result<(), Diagnostic> {
        let mut bodies = Vec::new();
        for body in self.take(id) {
            match body.first().and_then(|first| first.nonterminal()).filter(|_| is_chosen(&body)) {
                Some(first) => {
                    for start in &self.list[first].bodies {
                        self.budget.spend(start.len() + body.len())?;
                        bodies.push([start, &body[1..]].concat());
                    }
                }
                None => bodies.push(body),
            }
        }
        self.set(id, bodies);
        Ok(())
    }

    /// Gives each token a rule of its own, to stand for it at the positions from `first` on in longer alternatives.
    pub(super) fn wrap_tokens(&mut self, first: usize, grammar: &Grammar) {
        let mut wrappers = HashMap::new();
        for id in self.list.ids() {
            let mut bodies = self.take(id);
            for symbol in bodies.iter_mut().filter(|body| body.len() > 1).flat_map(|body| &mut body[first..])
            {
                let Symbol::Token(token) = *symbol else { continue };
                *symbol = Symbol::Nonterminal(*wrappers.entry(token).or_insert_with(|| {
                    let token_name = match &grammar.tokens[token] {
                        Token { is_declared: false, literal: Some(text), .. } => names::for_text(text),
                        _ => grammar.name_in_rules(token).to_owned(),
                    };
                    let name = format!("t_{}", names::for_rule(&token_name));
                    self.list.push(Rule {
                        name,
                        owner: AFTER_ALL_RULES,
                        bodies: vec![vec![Symbol::Token(token)]],
                    })
                }));
            }
            self.list[id].bodies = bodies;
        }
    }

    /// Moves what follows a prefix that alternatives share into a rule of its own, until no two start alike.
    pub(super) fn factor(&mut self) -> Result<(), Diagnostic> {
        self.remove_duplicates();
        let mut id = NonterminalId(0);
        while (id.0 as usize) < self.list.len() {
            let (mut ranks, mut groups) = (HashMap::new(), BTreeMap::<usize, Vec<Body>>::new());
            for (index, body) in self.take(id).into_iter().enumerate() {
                groups.entry(*ranks.entry(body.first().copied()).or_insert(index)).or_default().push(body);
            }
            for group in groups.into_values() {
                let is_shared = |&at: &usize| group.iter().all(|body| body.get(at) == group[0].get(at));
                let length = (0..group[0].len()).take_while(is_shared).count();
                let mut body = group[0][..length].to_vec();
                if group.len() > 1 {
                    self.budget.spend(group.iter().map(Vec::len).sum())?;
                    body.push(Symbol::Nonterminal(self.add(
                        id,
                        "rest",
                        group.iter().map(|body| body[length..].to_vec()).collect(),
                    )));
                }
                self.list[id].bodies.push(body);
            }
            id.0 += 1;
        }
        Ok(())
    }

    pub(super) fn to_bnf_with_sets(&self) -> (Bnf, BnfSets) {
        let bnf = self.to_bnf();
        let sets = BnfSets::new(&bnf);
        (bnf, sets)
    }
}

fn chain_target(body: &[Symbol]) -> Option<NonterminalId> {
    if let [only] = body { only.nonterminal() } else { None }
}
