//! Runs a compiled action on all inputs at once, and gathers what it reads into an automaton.

use std::collections::{BTreeSet, HashSet};

use super::Phase;
use super::program::{Number, Operation, Program};
use crate::dfa::{Dfa, TooLarge, Work};
use crate::flex::Unit;

/// The first character beyond ASCII stands for all of them, and these bytes for all of theirs.
const WIDE: char = '\u{80}';
const WIDE_BYTES: [i64; 2] = [0xC3, 0xA4];
/// What `input()` gives at the end: 0 since flex 2.6.1, and `EOF` before. A loop may know only one of them.
const ENDS: [i64; 2] = [0, -1];

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Configuration {
    /// The index of the next operation.
    next: usize,
    stack: Vec<Number>,
    variables: Vec<Number>,
    /// Whether the current byte is still to be read, or has been put back.
    has_byte: bool,
}

/// How a run stops.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Stop {
    Waiting(Configuration),
    Done,
    DoneBefore,
    Failed,
    /// It puts back something else than what it has just read.
    Unclear,
}

/// The ways in which a text can stop a run. There are several if it depends on values that are not known.
type Stops = BTreeSet<Stop>;

#[derive(Clone, Copy)]
enum Feed {
    Nothing,
    Byte(i64),
    /// Again and again.
    End(i64),
}

struct Machine<'a> {
    program: &'a Program,
    first_character: Number,
    /// For each operation, the variables whose values may still be used.
    live: Vec<u128>,
    may_fail: bool,
}

/// What the program reads, and whether it may fail whatever it reads. `None` if more than the text decides that.
pub(super) fn automaton(
    program: &Program,
    first: Option<char>,
    unit: Unit,
    work: &mut Work,
) -> Option<(Dfa<Phase>, bool)> {
    let first_character = first.map(|first| u32::from(first).into());
    let mut machine = Machine { program, first_character, live: liveness(program, work)?, may_fail: false };
    let variables = vec![None; program.conversions.len()];
    let start = Stops::from([Stop::Waiting(Configuration {
        next: 0,
        stack: Vec::new(),
        variables,
        has_byte: false,
    })]);
    let start = machine.feed(&start, &[Feed::Nothing], work).ok()?;
    let no_character = (unit == Unit::Byte).then_some('\u{100}');
    let ranges = ('\0'..=WIDE).chain(no_character).collect();
    let runs = Dfa::explore(ranges, start, work, |stops, character, work| {
        let feeds = match character {
            // A loop that stops at 0 means the end of input, so NUL counts as an ordinary character.
            '\0' => vec![Feed::Byte(1)],
            ..WIDE => vec![Feed::Byte(u32::from(character).into())],
            WIDE => WIDE_BYTES.map(Feed::Byte).to_vec(),
            _ => Vec::new(),
        };
        let next = machine.feed(stops, &feeds, work)?;
        Ok(next.iter().any(|stop| *stop != Stop::Failed).then_some(next))
    })
    .ok()?;
    let labels = runs.labels.iter().map(|stops| machine.phase(stops, work)).collect::<Option<_>>()?;
    let dfa = Dfa { ranges: runs.ranges, edges: runs.edges, labels }.minimized(work).ok()?;
    // Only then does it make no difference that one character can be several bytes.
    let ignores_width = |state: usize| {
        dfa.next(state, WIDE)
            .is_none_or(|next| dfa.labels[next] == Phase::DoneBefore || dfa.next(next, WIDE) == Some(next))
    };
    (unit == Unit::Byte || (0..dfa.labels.len()).all(ignores_width)).then_some((dfa, machine.may_fail))
}

impl Machine<'_> {
    /// `None` if the ways disagree.
    fn phase(&mut self, stops: &Stops, work: &mut Work) -> Option<Phase> {
        match Vec::from_iter(stops)[..] {
            [Stop::Done] => return Some(Phase::Done),
            [Stop::DoneBefore] => return Some(Phase::DoneBefore),
            [.., Stop::Waiting(_)] => {}
            _ => return None,
        }
        for end in ENDS {
            let last = self.feed(stops, &[Feed::End(end)], work).ok()?;
            if !last.is_empty() {
                return (!last.contains(&Stop::Unclear))
                    .then(|| Phase::Reading { may_end: !last.contains(&Stop::Failed) });
            }
        }
        Some(Phase::Reading { may_end: false })
    }

    /// Where the waiting runs stop on any of `feeds`. A failure counts only if there is no other way.
    fn feed(&mut self, stops: &Stops, feeds: &[Feed], work: &mut Work) -> Result<Stops, TooLarge> {
        let mut results = Stops::new();
        for stop in stops {
            let Stop::Waiting(configuration) = stop else { continue };
            for &feed in feeds {
                let has_byte = matches!(feed, Feed::Byte(_));
                let (mut pending, mut seen) =
                    (vec![Configuration { has_byte, ..configuration.clone() }], HashSet::new());
                while let Some(run) = pending.pop() {
                    results.extend(self.run(run, feed, &mut pending, &mut seen, work)?);
                }
            }
        }
        self.may_fail |= results.len() > 1 && results.remove(&Stop::Failed);
        Ok(results)
    }

    /// `None` if the run comes to where one has been before.
    fn run(
        &self,
        mut run: Configuration,
        feed: Feed,
        pending: &mut Vec<Configuration>,
        seen: &mut HashSet<Configuration>,
        work: &mut Work,
    ) -> Result<Option<Stop>, TooLarge> {
        loop {
            work.spend(1)?;
            let (here, stack) = (run.next, &mut run.stack);
            run.next += 1;
            let mut pop = || stack.pop().flatten();
            let result = match (self.program.operations[here], feed) {
                (Operation::Push(number), _) => number,
                (Operation::FirstCharacter, _) => self.first_character,
                (Operation::Load(variable), _) => run.variables[variable],
                (Operation::Store(variable), _) => {
                    run.variables[variable] = pop().map(self.program.conversions[variable]);
                    run.variables[variable]
                }
                (Operation::Unary(function), _) => pop().map(function),
                (Operation::Compare(holds), _) => {
                    pop().zip(pop()).map(|(right, left)| holds(&left, &right).into())
                }
                (Operation::Input, Feed::End(end)) => Some(end),
                (Operation::Input, Feed::Byte(byte)) if std::mem::take(&mut run.has_byte) => Some(byte),
                (Operation::Input, _) => return Ok(Some(Stop::Waiting(self.at(here, run)))),
                (Operation::Unput, _) => match (pop(), feed) {
                    (Some(number), Feed::Byte(byte)) if number & 0xFF == byte && !run.has_byte => {
                        run.has_byte = true;
                        None
                    }
                    (Some(number), Feed::End(end)) if number == end => None,
                    _ => return Ok(Some(Stop::Unclear)),
                },
                // No token has a number below 1.
                (Operation::Return, _) if pop().is_none_or(|token| token > 0) => {
                    return Ok(Some(if run.has_byte { Stop::DoneBefore } else { Stop::Done }));
                }
                (Operation::Return | Operation::Fail, _) => return Ok(Some(Stop::Failed)),
                (Operation::Pop, _) => {
                    pop();
                    continue;
                }
                (jump @ (Operation::Jump(label) | Operation::JumpUnless(label)), _) => {
                    let condition = if matches!(jump, Operation::Jump(_)) { Some(0) } else { pop() };
                    let target = self.program.labels[label];
                    if condition.is_none() {
                        let other = self.at(here + 1, run.clone());
                        pending.extend(seen.insert(other.clone()).then_some(other));
                    }
                    if condition.is_none_or(|number| number == 0) {
                        run = self.at(target, run);
                        if target <= here && !seen.insert(run.clone()) {
                            return Ok(None);
                        }
                    }
                    continue;
                }
            };
            run.stack.push(result);
        }
    }

    /// Forgets the values that nothing will ask for, so that they do not tell states apart.
    fn at(&self, next: usize, mut run: Configuration) -> Configuration {
        for (variable, value) in run.variables.iter_mut().enumerate() {
            *value = value.filter(|_| self.live[next] >> variable & 1 == 1);
        }
        Configuration { next, ..run }
    }
}

/// `None` if there are too many variables.
fn liveness(program: &Program, work: &mut Work) -> Option<Vec<u128>> {
    let mut live = vec![0_u128; program.operations.len()];
    let mut has_grown = program.conversions.len() <= u128::BITS as usize;
    has_grown.then_some(())?;
    while std::mem::take(&mut has_grown) {
        work.spend(live.len()).ok()?;
        for (index, operation) in program.operations.iter().enumerate().rev() {
            let after = live.get(index + 1).copied().unwrap_or(0);
            let before = match *operation {
                Operation::Load(variable) => after | 1 << variable,
                Operation::Store(variable) => after & !(1 << variable),
                Operation::Jump(label) => live[program.labels[label]],
                Operation::JumpUnless(label) => after | live[program.labels[label]],
                Operation::Return | Operation::Fail => 0,
                _ => after,
            };
            has_grown |= before != std::mem::replace(&mut live[index], before);
        }
    }
    Some(live)
}
