//! The network and its predictions as instructions for the runtime's interpreter.

use descant_grammar::index::{Id, IdVec};
use descant_grammar::{Grammar, RuleId, TokenId};
use descant_runtime::__internal::{Instruction, LlTables, Row, Table};

use super::decide::{Case, Prediction};
use super::network::{Network, Point, Step};
use super::precedence::Binding;
use super::{LlParser, shortcuts};

/// Each point has its instruction, after `Fail`. Those that only the interpreter needs come last.
pub(super) fn position(point: Point) -> u32 {
    point.0 + 1
}

impl LlParser<'_> {
    pub fn tables(&self, grammar: &Grammar) -> LlTables {
        let network = &self.network;
        let mut writer = Writer { code: vec![Instruction::Fail; network.steps.len() + 1], rows: Vec::new() };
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
                    _ => Instruction::Return { closes: node.0 as u16 },
                },
                Step::Decide { decision, ref targets } => {
                    writer.decide(&self.predictions[decision], targets, network.shortest[point].1)
                }
                Step::Return(_) => Instruction::Return { closes: 0 },
            };
        }
        shortcuts::add(&mut writer.code, &mut writer.rows, &self.completions(grammar));
        LlTables {
            code: writer.code.into_iter().flat_map(Instruction::encode).collect(),
            rows: Table::pack(&writer.rows),
            entries: network.entries.iter().copied().map(position).collect(),
            lookahead: self.predictions.iter().map(Prediction::depth).max().unwrap_or(1),
        }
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
        grammar.rules[rule].stand_in.is_none()
            && matches!(&steps[starts[rule]], Step::Decide { targets, .. } if targets.iter().all(is_last_token))
    }
}

struct Writer {
    code: Vec<Instruction>,
    rows: Vec<u32>,
}

impl Writer {
    fn add(&mut self, instruction: Instruction) -> u32 {
        self.code.push(instruction);
        self.code.len() as u32 - 1
    }

    fn decide(&mut self, prediction: &Prediction, targets: &[Point], shortest: Point) -> Instruction {
        let otherwise = prediction.default.map_or(Instruction::FAIL, |branch| position(targets[branch]));
        let mut entries: Vec<(TokenId, u32)> = Vec::new();
        for case in &prediction.cases {
            let target = self.fork(case.branches.iter().map(|&branch| position(targets[branch])).collect());
            for token in case.tokens.iter().filter(|_| target != otherwise) {
                let target = if prediction.binds_alike(case, token) {
                    self.climb(prediction.binding(case.branches[0], token), target, otherwise)
                } else {
                    self.fork_by_level(prediction, case, token, targets)
                };
                entries.push((token, target));
            }
        }
        let lowest = entries.iter().map(|(token, _)| token.index()).min().unwrap_or(0);
        let length = entries.iter().map(|(token, _)| token.index() + 1 - lowest).max().unwrap_or(0);
        let row = Row { start: self.rows.len() as u32, lowest: lowest as u16, length: length as u16 };
        self.rows.resize(self.rows.len() + length + 1, otherwise);
        for (token, target) in entries {
            self.rows[row.cell(token.0 as u16)] = target;
        }
        Instruction::Decide { closes: 0, row, shortest: position(shortest) }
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

    /// Tries each operator that starts with `token` and binds tightly enough, and then leaves the loop.
    fn fork_by_level(
        &mut self,
        prediction: &Prediction,
        case: &Case,
        token: TokenId,
        targets: &[Point],
    ) -> u32 {
        let exit = targets.len() - 1;
        let bind = |&branch: &usize| {
            let Binding { power, is_nonassociative } = prediction
                .binding(branch, token)
                .unwrap_or(Binding { power: u16::MAX, is_nonassociative: false });
            let floor = power + u16::from(is_nonassociative);
            self.add(Instruction::Bind { power, floor, next: position(targets[branch]) })
        };
        let mut ways: Vec<u32> = case.branches.iter().filter(|&&branch| branch != exit).map(bind).collect();
        ways.push(self.add(Instruction::Leave { next: position(targets[exit]) }));
        self.fork(ways)
    }
}
