//! The network and its predictions as instructions for the runtime's interpreter.

use std::collections::HashMap;

use descant_grammar::index::{Id, IdVec};
use descant_grammar::lists::CollectVec;
use descant_grammar::{Grammar, Guard, RuleId, TokenId};
use descant_runtime::__internal::{Gap, Instruction, LlTables, ParserTables, Row, Table};

use super::decide::{Case, Prediction};
use super::network::{Network, Point, Step};
use super::plan::DecisionId;
use super::precedence::Binding;
use super::{LlParser, shortcuts};
use crate::scanner::Context;

/// Each point has its instruction, after `Fail`. Those that only the interpreter needs come last.
pub(super) fn position(point: Point) -> u32 {
    point.0 + 1
}

impl LlParser<'_> {
    /// The first instruction of a rule.
    pub fn position_of(&self, rule: RuleId) -> u32 {
        position(self.network.starts[rule])
    }

    pub fn tables(&self, grammar: &Grammar, context: &Context) -> ParserTables {
        let network = &self.network;
        let code = vec![Instruction::Fail; network.steps.len() + 1];
        let mut writer = Writer {
            parser: self,
            code,
            rows: Vec::new(),
            first_ways: vec![0; self.run_time_decisions.len()],
        };
        let mut phrases = IdVec::filled(None, grammar.rules.len());
        for (phrase, rule) in (0..).zip(grammar.described_rules()) {
            phrases[rule] = Some(phrase);
        }
        let is_one_token: IdVec<RuleId, bool> =
            grammar.rules.ids().map(|rule| self.is_one_token(grammar, rule)).collect();
        for (point, step) in network.steps.entries() {
            writer.code[position(point) as usize] = match *step {
                Step::Consume { token: TokenId::END, next, .. } if point != Point::ACCEPT => {
                    Instruction::PassEnd { next: position(next) }
                }
                Step::Consume { token, next, .. } => {
                    Instruction::Consume { kind: token.0 as u16, next: position(next) }
                }
                Step::Call { rule, level, next } => {
                    let (phrase, target, next) =
                        (phrases[rule], position(network.starts[rule]), position(next));
                    if is_one_token[rule] {
                        Instruction::ConsumeAny { phrase, decision: target, next }
                    } else {
                        Instruction::Call { phrase, level, target, next }
                    }
                }
                // What follows a node is its rule's return or operator loop, which is written by now.
                Step::Close { node, next } => match writer.code[position(next) as usize] {
                    Instruction::Decide { row, shortest, .. } => {
                        Instruction::Decide { closes: node.0 as u16, row, shortest }
                    }
                    Instruction::Return { .. } => Instruction::Return { closes: node.0 as u16 },
                    _ => {
                        let row = writer.row(&[], position(next));
                        Instruction::Decide { closes: node.0 as u16, row, shortest: position(next) }
                    }
                },
                Step::Decide { decision, .. } => writer.decide(decision, position(network.shortest[point].1)),
                Step::Guard { guard, next } => writer.guard(point, guard, position(next)),
                Step::Require { predicate, next } => Instruction::Predicate {
                    number: self.predicate_number(predicate),
                    holds: position(next),
                    fails: Instruction::FAIL,
                },
                Step::Return(_) => Instruction::Return { closes: 0 },
            };
        }
        shortcuts::add(&mut writer.code, &mut writer.rows, &self.roles_of_calls(grammar));
        let plan = LlTables {
            code: writer.code.into_iter().flat_map(Instruction::encode).collect(),
            rows: Table::pack(&writer.rows),
            entries: network.entries.iter().copied().map(position).collect(),
            lookahead: self.predictions.iter().map(Prediction::depth).max().unwrap_or(1),
        };
        if self.looks_back() || !self.predicates.is_empty() {
            return ParserTables::Ordered(self.ordered_tables(grammar, context, plan, &writer.first_ways));
        }
        ParserTables::Ll(plan)
    }

    /// Whether a rule only chooses among single tokens, and has no node and no stand-in.
    pub(super) fn is_one_token(&self, grammar: &Grammar, rule: RuleId) -> bool {
        let Network { steps, starts, .. } = &self.network;
        let is_last_token = |&point: &Point| match steps[point] {
            Step::Consume { token, next, .. } => {
                token != TokenId::END && matches!(steps[next], Step::Return(_))
            }
            _ => false,
        };
        let Step::Decide { decision, ref targets } = steps[starts[rule]] else { return false };
        targets.iter().all(is_last_token)
            && grammar.rules[rule].stand_in.is_none()
            && !self.predictions[decision].is_at_run_time
            && !self.network.with_predicates.contains(decision)
    }
}

struct Writer<'a> {
    parser: &'a LlParser<'a>,
    code: Vec<Instruction>,
    rows: Vec<u32>,
    first_ways: Vec<u32>,
}

impl Writer<'_> {
    fn add(&mut self, instruction: Instruction) -> u32 {
        self.code.push(instruction);
        self.code.len() as u32 - 1
    }

    fn decide(&mut self, id: DecisionId, shortest: u32) -> Instruction {
        let (parser, prediction) = (self.parser, &self.parser.predictions[id]);
        let mut targets = parser.network.targets(id).iter().copied().map(position).collect_vec();
        if let Ok(index) = parser.run_time_decisions.binary_search(&id) {
            self.first_ways[index] = self.code.len() as u32;
            for (number, next) in (0..).zip(&mut targets) {
                *next = self.add(Instruction::Way {
                    decision: index as u32,
                    number,
                    rescans: prediction.rescans,
                    next: *next,
                });
            }
        }
        self.by_gap(prediction.depends_on_gap(), shortest, |this, gap| this.decision_row(id, &targets, gap))
    }

    /// A decision by the next token, and before that by the gap, if it depends on it.
    fn by_gap(
        &mut self,
        depends_on_gap: bool,
        shortest: u32,
        mut row: impl FnMut(&mut Self, Gap) -> Row,
    ) -> Instruction {
        let mut decide =
            |this: &mut Self, gap| Instruction::Decide { closes: 0, row: row(this, gap), shortest };
        if !depends_on_gap {
            return decide(self, Gap::Any);
        }
        let targets = Gap::ALL.map(|gap| {
            let instruction = decide(self, gap);
            self.add(instruction)
        });
        self.rows.extend(targets);
        Instruction::ByGap { row: (self.rows.len() - targets.len()) as u32, shortest }
    }

    fn decision_row(&mut self, id: DecisionId, targets: &[u32], gap: Gap) -> Row {
        let (parser, prediction) = (self.parser, &self.parser.predictions[id]);
        let otherwise = prediction.default.map_or(Instruction::FAIL, |branch| targets[branch]);
        let mut entries: Vec<(TokenId, u32)> = Vec::new();
        for case in prediction.cases.iter().filter(|case| case.gaps & gap.bit() != 0) {
            let target = self.fork(case.branches.iter().map(|&branch| targets[branch]).collect_vec());
            for token in case.tokens.iter().filter(|_| target != otherwise) {
                let target =
                    if case.branches.iter().any(|&it| prediction.unchained.get(&(it, token)).is_some()) {
                        self.fork_unchained(prediction, case, token, targets)
                    } else if prediction.binds_alike(case, token) {
                        self.climb(prediction.binding(case.branches[0], token), target, otherwise)
                    } else {
                        self.fork_by_level(prediction, case, token, targets)
                    };
                entries.push((token, target));
            }
        }
        // The branches that start with a predicate come before all others.
        for (branch, written) in parser.plan.decisions[id].branches.iter().enumerate().rev() {
            let Some(predicate) = written.guard else { continue };
            let (number, holds, mut tests) =
                (parser.predicate_number(predicate.place), targets[branch], HashMap::new());
            for token in prediction.starts[branch].iter() {
                let fails = entries.iter().rfind(|entry| entry.0 == token).map_or(otherwise, |entry| entry.1);
                let test = *tests
                    .entry(fails)
                    .or_insert_with(|| self.add(Instruction::Predicate { number, holds, fails }));
                entries.push((token, self.climb(prediction.binding(branch, token), test, fails)));
            }
        }
        self.row(&entries, otherwise)
    }

    fn guard(&mut self, point: Point, guard: Guard, next: u32) -> Instruction {
        let (parser, network) = (self.parser, &self.parser.network);
        let filters = network.gaps().iter().map(|&gap| network.filter(point, gap)).collect_vec();
        let test = match guard {
            Guard::Ahead { rule, is_negative }
                if filters.iter().any(|filter| !filter.undecided.is_empty()) =>
            {
                self.add(Instruction::Guard { is_negative, target: parser.position_of(rule), next })
            }
            _ => next,
        };
        self.by_gap(filters.iter().any(|filter| *filter != filters[0]), next, |this, gap| {
            let filter = network.filter(point, gap);
            // The row lists the fewer of the admitted and the refused.
            let refused = network.all_tokens.without(&filter.admitted);
            let (listed, target, otherwise) = if refused.len() < filter.admitted.len() {
                (&refused, Instruction::FAIL, next)
            } else {
                (&filter.admitted, next, Instruction::FAIL)
            };
            let undecided = filter.undecided.iter().map(|token| (token, test));
            this.row(&listed.iter().map(|token| (token, target)).chain(undecided).collect_vec(), otherwise)
        })
    }

    /// Of several entries for a token, the last counts.
    fn row(&mut self, entries: &[(TokenId, u32)], otherwise: u32) -> Row {
        let lowest = entries.iter().map(|(token, _)| token.index()).min().unwrap_or(0);
        let length = entries.iter().map(|(token, _)| token.index() + 1 - lowest).max().unwrap_or(0);
        let row = Row { start: self.rows.len() as u32, lowest: lowest as u16, length: length as u16 };
        self.rows.resize(self.rows.len() + length + 1, otherwise);
        for &(token, target) in entries {
            self.rows[row.cell(token.0 as u16)] = target;
        }
        row
    }

    /// Tries some ways in their order.
    fn fork(&mut self, ways: Vec<u32>) -> u32 {
        let fork = |second, first| self.add(Instruction::Fork { first, second });
        ways.into_iter().rev().reduce(fork).unwrap_or(Instruction::FAIL)
    }

    /// Puts an operator's test of the level before `next`.
    fn climb(&mut self, binding: Option<Binding>, next: u32, exit: u32) -> u32 {
        let Some(Binding { power, is_nonassociative }) = binding else { return next };
        let next = self.add(Instruction::Climb { power, next, exit });
        if is_nonassociative { self.add(Instruction::Refuse { level: power, next }) } else { next }
    }

    /// Tries each branch, but no `nonassoc` operator that a right operand has left only because it must refuse it.
    fn fork_unchained(
        &mut self,
        prediction: &Prediction,
        case: &Case,
        token: TokenId,
        targets: &[u32],
    ) -> u32 {
        let way = |&branch: &usize| {
            prediction.unchained.get(&(branch, token)).map_or(targets[branch], |binding| {
                self.add(Instruction::Bind {
                    power: u16::MAX,
                    floor: binding.power + 1,
                    next: targets[branch],
                })
            })
        };
        let ways = case.branches.iter().map(way).collect_vec();
        self.fork(ways)
    }

    /// Tries each operator that starts with `token` and binds tightly enough, and then leaves the loop.
    fn fork_by_level(
        &mut self,
        prediction: &Prediction,
        case: &Case,
        token: TokenId,
        targets: &[u32],
    ) -> u32 {
        let exit = targets.len() - 1;
        let bind = |&branch: &usize| {
            let Binding { power, is_nonassociative } = prediction
                .binding(branch, token)
                .unwrap_or(Binding { power: u16::MAX, is_nonassociative: false });
            let floor = power + u16::from(is_nonassociative);
            self.add(Instruction::Bind { power, floor, next: targets[branch] })
        };
        let mut ways = case.branches.iter().filter(|&&branch| branch != exit).map(bind).collect_vec();
        ways.push(self.add(Instruction::Leave { next: targets[exit] }));
        self.fork(ways)
    }
}
