//! What the command line asks about a grammar's LR automata: classes, sizes, listings, and the canonical parser.

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::index::Id;
use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, Method, TokenId, TokenSet};
use descant_runtime::__internal::LrTables;

use super::automaton::{State, StateId};
use super::canonical::Canonical;
use super::compress::{Forks, compress};
use super::errors::TooLarge;
use super::items::Augmented;
use super::resolution::Annotations;
use super::table::Table;
use super::{Builder, Plan, loops};
use crate::bnf::{Bnf, ProductionId};

/// A closure of more items than this is counted instead of listed. It would fill a screen, and recur in many states.
const LARGEST_CLOSURE: usize = 60;
/// The symbols of all items and actions in a listing. That is tens of megabytes of text, and a listing can grow with
/// the square of a rule.
const MOST_LISTED: usize = 5_000_000;

/// A way to build an LR table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construction {
    /// `ll` counts as `lalr`.
    Method(Method),
    /// With so many tokens of lookahead, at least 1.
    Canonical(usize),
}

/// The size of a table, and its conflicts after precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    /// As constructed.
    pub states: usize,
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
    /// A cell for each state and symbol, each just wide enough for any action.
    pub plain_bytes: usize,
    /// The states that are left once shifts and reductions are fused.
    pub compressed_states: usize,
    /// The actions and gotos as generated code holds them.
    pub compressed_bytes: usize,
}

/// A state, in words. Its number is its position in the listing.
#[derive(Debug)]
pub struct StateListing {
    /// Each as `head = before • after`.
    pub kernel: Vec<String>,
    /// The items that the closure adds, or none if they are too many to read.
    pub closure: Vec<String>,
    pub closure_size: usize,
    /// Each token that is shifted once conflicts are resolved, with the state that it leads to.
    pub shifts: Vec<(TokenId, usize)>,
    /// Each nonterminal's name, with the state that it leads to.
    pub gotos: Vec<(String, usize)>,
    /// Whether it accepts at the end of input.
    pub accepts: bool,
    /// Each production, as `head = symbols`, with the tokens on which it is reduced.
    pub reductions: Vec<(String, TokenSet)>,
    /// The tokens that `nonassoc` makes errors.
    pub forbidden: TokenSet,
    pub conflicts: Vec<ConflictListing>,
}

/// The actions for one token. The parser takes the shift, or else the first reduction.
#[derive(Debug)]
pub struct ConflictListing {
    pub token: TokenId,
    pub can_shift: bool,
    /// Each as `head = symbols`.
    pub reductions: Vec<String>,
}

/// Every error of these functions is a limit that was passed.
pub struct Analysis<'g> {
    pub(super) builder: Builder<'g>,
}

impl<'g> Analysis<'g> {
    /// This works on grammars with conflicts and useless rules too.
    pub fn new(grammar: &'g Grammar) -> Result<Self, Diagnostic> {
        Builder::new(grammar).map(|builder| Self { builder })
    }

    pub fn is_lr0(&self) -> bool {
        self.builder
            .lr0
            .iter()
            .all(|state| state.reductions.len() + usize::from(!state.shifts.is_empty()) <= 1)
    }

    /// Whether the rules as written have no conflict, without precedence and `#[greedy]`.
    pub fn is_in_class(&self, construction: Construction) -> Result<bool, Diagnostic> {
        // What is LR(1) is LR(k), and that is much cheaper to find out.
        if let Construction::Canonical(k) = construction {
            let is_lr1 = self.is_in_class(Construction::Method(Method::Lr1))?;
            if is_lr1 || k <= 1 {
                return Ok(is_lr1);
            }
        }
        if construction == Construction::Method(Method::Lr1) {
            let (lalr, _) = self.table(Construction::Method(Method::Lalr), Annotations::Ignored)?;
            if lalr.conflicts.is_empty() || lalr.conflict_counts().shift_reduce > 0 {
                return Ok(lalr.conflicts.is_empty());
            }
        }
        Ok(self.table(construction, Annotations::Ignored)?.0.conflicts.is_empty())
    }

    pub fn summary(&self, construction: Construction) -> Result<Summary, Diagnostic> {
        let Builder { grammar, rules, .. } = &self.builder;
        let (table, forks) = self.table(construction, Annotations::Honoured)?;
        let (states, conflicts) = (table.automaton.len(), table.conflict_counts());
        let terminals = grammar
            .tokens
            .entries()
            .filter(|(id, token)| *id == TokenId::END || !id.is_built_in() && !token.is_trivia);
        let columns = terminals.count() + rules.bnf.nonterminals.len() - rules.goals.len();
        let cell_bytes = match states + rules.bnf.productions.len() {
            0..0x100 => 1,
            0x100..0x1_0000 => 2,
            _ => 4,
        };
        let packed = compress(grammar, rules, &table, &forks);
        Ok(Summary {
            states,
            shift_reduce: conflicts.shift_reduce,
            reduce_reduce: conflicts.reduce_reduce,
            plain_bytes: states * columns * cell_bytes,
            compressed_states: packed.states as usize,
            compressed_bytes: decision_bytes(&packed),
        })
    }

    pub fn listing(&self, construction: Construction) -> Result<Vec<StateListing>, Diagnostic> {
        let (table, _) = self.table(construction, Annotations::Honoured)?;
        let rules = &self.builder.rules;
        let size = |state: &State| {
            let items = state.items(rules).take(listed_items(state, rules));
            let symbols =
                items.map(|item| 1 + rules.bnf.productions[rules.items[item].production].symbols.len());
            symbols.sum::<usize>() + state.shifts.len() + state.gotos.len()
        };
        let lookaheads = table.rows.iter().flat_map(|row| &row.reduced).map(TokenSet::len);
        if table.automaton.iter().map(size).chain(lookaheads).sum::<usize>() > MOST_LISTED {
            let title = format!("listing the automaton stopped at the limit of {MOST_LISTED} symbols");
            return Err(Diagnostic::error(title).help("`descant analyze` counts its states and conflicts"));
        }
        let mut listing = table.automaton.ids().map(|state| self.list_state(&table, state)).collect_vec();
        for conflict in &table.conflicts {
            listing[conflict.state.index()].conflicts.push(ConflictListing {
                token: conflict.token,
                can_shift: conflict.choices.can_shift,
                reductions: conflict
                    .choices
                    .reductions
                    .iter()
                    .map(|&production| self.spell(production))
                    .collect_vec(),
            });
        }
        Ok(listing)
    }

    fn list_state(&self, table: &Table, id: StateId) -> StateListing {
        let Builder { grammar, rules, .. } = &self.builder;
        let (state, row) = (&table.automaton[id], &table.rows[id]);
        let closure_size = closure_size(state, rules);
        let listed = state.items(rules).take(listed_items(state, rules));
        let mut kernel = listed.map(|item| rules.spell(item, grammar)).collect_vec();
        let closure = kernel.split_off(state.kernel.len());
        let shifts = table.shifts(id);
        let shifts = shifts.iter().filter(|shift| shift.0 != TokenId::END || !state.accepts);
        StateListing {
            kernel,
            closure,
            closure_size,
            shifts: shifts.map(|&(token, target)| (token, target.index())).collect_vec(),
            gotos: state
                .gotos
                .iter()
                .map(|&(id, target)| (rules.bnf.nonterminals[id].name.clone(), target.index()))
                .collect_vec(),
            accepts: state.accepts && row.shifted.contains(TokenId::END),
            reductions: state
                .reductions
                .iter()
                .map(|&production| self.spell(production))
                .zip(row.reduced.clone())
                .collect_vec(),
            forbidden: row.forbidden.clone(),
            conflicts: Vec::new(),
        }
    }

    fn spell(&self, production: ProductionId) -> String {
        let (bnf, grammar): (&Bnf, _) = (&self.builder.rules.bnf, self.builder.grammar);
        let production = &bnf.productions[production];
        let symbols = if production.symbols.is_empty() {
            "()".to_owned()
        } else {
            bnf.spell(&production.symbols, grammar)
        };
        format!("{} = {symbols}", bnf.nonterminals[production.head].name)
    }

    pub(super) fn table(
        &self,
        construction: Construction,
        annotations: Annotations,
    ) -> Result<(Table, Forks), Diagnostic> {
        self.builder.construct(construction, annotations)
    }
}

impl Builder<'_> {
    fn construct(
        &self,
        construction: Construction,
        annotations: Annotations,
    ) -> Result<(Table, Forks), Diagnostic> {
        match construction {
            Construction::Method(method) => {
                self.table(method, annotations).map(|table| (table, Forks::default()))
            }
            Construction::Canonical(k) => self.canonical_table(k.max(1), annotations),
        }
        .map_err(|limit| limit.report(self.grammar))
    }

    /// The table decides on the first token. What only the later ones settle becomes a fork.
    fn canonical_table(&self, k: usize, annotations: Annotations) -> Result<(Table, Forks), TooLarge> {
        let Builder { rules, lr0, .. } = self;
        let canonical = Canonical::new(rules, lr0, k)?;
        let mut table =
            Table::new(self.resolver(annotations), canonical.automaton.clone(), &canonical.lookaheads());
        let mut forks = Forks { choices: Vec::new(), lookahead: k };
        // Trying out a way that reduces in a circle would never end, and no grammar that has one is LR(k).
        if k > 1 && loops::suspects(rules, lr0).is_empty() {
            forks.choices =
                table.conflicts.extract_if(.., |conflict| canonical.settles(conflict)).collect_vec();
        }
        Ok((table, forks))
    }
}

/// The canonical LR(k) parser, for the interpreter. `None` if errors were reported.
pub fn canonical_plan(grammar: &Grammar, k: usize, diagnostics: &mut Diagnostics) -> Option<Plan> {
    super::reporting(grammar, diagnostics, |builder| {
        let (table, forks) = builder.construct(Construction::Canonical(k), Annotations::Honoured)?;
        Ok((table, forks, Method::Lr1))
    })
}

fn closure_size(state: &State, rules: &Augmented) -> usize {
    state.gotos.iter().map(|goto| rules.productions_of(goto.0).len()).sum()
}

fn listed_items(state: &State, rules: &Augmented) -> usize {
    state.kernel.len() + Some(closure_size(state, rules)).filter(|&size| size <= LARGEST_CLOSURE).unwrap_or(0)
}

fn decision_bytes(tables: &LrTables) -> usize {
    let LrTables { action_rows, checks, actions, defaults, goto_rows, gotos, forks, .. } = tables;
    [action_rows, checks, actions, defaults, goto_rows, gotos, forks]
        .iter()
        .map(|table| table.bytes.len())
        .sum()
}
