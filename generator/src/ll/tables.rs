//! The network and its verdicts as instructions for the runtime's interpreter.

use descant_runtime::__private::{Instruction, LlTables, Table};

use super::LlParser;
use super::decide::Verdict;
use super::network::{Point, Step};
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::index::{Id, IdVec};

/// The first instruction.
const FAIL: u32 = 0;

fn position(point: Point) -> u32 {
    point.0 + 1
}

impl LlParser<'_> {
    pub(crate) fn tables(&self, grammar: &Grammar) -> LlTables {
        let network = &self.network;
        // Each point has its instruction; those that only the interpreter needs come after them.
        let mut writer = Writer { code: vec![Instruction::Fail; network.steps.len() + 1], rows: Vec::new() };
        let mut starts: IdVec<RuleId, u32> = network.starts.iter().copied().map(position).collect();
        for (phrase, rule) in grammar.described_rules().enumerate() {
            starts[rule] = writer.add(Instruction::Announce { phrase: phrase as u16, next: starts[rule] });
        }
        for (point, step) in network.steps.entries() {
            writer.code[position(point) as usize] = match *step {
                Step::Consume { token, next, .. } => {
                    Instruction::Consume { kind: token.0 as u16, next: position(next) }
                }
                Step::Call { rule, level, next } => {
                    Instruction::Call { level, target: starts[rule], next: position(next) }
                }
                Step::Close { node, next } => {
                    Instruction::Close { node: node.0 as u16, next: position(next) }
                }
                Step::Decide { decision, ref targets } => {
                    writer.decide(&self.verdicts[decision], targets, network.shortest[point].1)
                }
                Step::Return(_) => Instruction::Return,
            };
        }
        LlTables {
            code: writer.code.into_iter().flat_map(Instruction::encode).collect(),
            rows: Table::pack(&writer.rows),
            entries: network.entries.iter().copied().map(position).collect(),
            lookahead: self.verdicts.iter().map(Verdict::depth).max().unwrap_or(1),
        }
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

    fn decide(&mut self, verdict: &Verdict, targets: &[Point], shortest: Point) -> Instruction {
        let otherwise = verdict.default.map_or(FAIL, |branch| position(targets[branch]));
        let mut entries: Vec<(TokenId, u32)> = Vec::new();
        for case in &verdict.cases {
            let ways = case.branches.iter().rev().map(|&branch| position(targets[branch]));
            let target = ways
                .reduce(|second, first| self.add(Instruction::Fork { first, second }))
                .unwrap_or(otherwise);
            if target != otherwise {
                entries.extend(
                    case.tokens.iter().map(|token| (token, self.climb(verdict, token, target, otherwise))),
                );
            }
        }
        let lowest = entries.iter().map(|(token, _)| token.index()).min().unwrap_or(0);
        let length = entries.iter().map(|(token, _)| token.index() + 1 - lowest).max().unwrap_or(0);
        let row = self.rows.len();
        self.rows.resize(row + length + 1, otherwise);
        for (token, target) in entries {
            self.rows[row + token.index() - lowest] = target;
        }
        Instruction::Decide {
            lowest: lowest as u16,
            row: row as u32,
            length: length as u32,
            shortest: position(shortest),
        }
    }

    /// Puts an operator's test of the level before `next`.
    fn climb(&mut self, verdict: &Verdict, token: TokenId, next: u32, exit: u32) -> u32 {
        let Some(operator) = verdict.operator(token) else { return next };
        let next = self.add(Instruction::Climb { power: operator.power, next, exit });
        if operator.is_nonassociative {
            self.add(Instruction::Refuse { level: operator.power, next })
        } else {
            next
        }
    }
}
