//! Compiles patterns for the runtime's matcher. Only nodes that need it get a program.

use descant_automata::assembler::{self, Assembler};
use descant_grammar::index::IdVec;
use descant_grammar::{NodeId, RuleId};
use descant_runtime::__internal::{Step, Table};

use super::pattern::{Pattern, Patterns, Role};
use super::summary::Summaries;

#[derive(Default)]
pub(super) struct Program {
    steps: Vec<Step>,
    /// The `Call` steps, whose targets are filled in at the end.
    calls: Vec<(usize, RuleId)>,
    /// The `Aside` and `Label` steps for the pattern at hand, outermost first.
    scope: Vec<Step>,
}

/// What compiling reads.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) patterns: &'a Patterns<'a>,
    pub(super) summaries: &'a Summaries<'a>,
}

impl Program {
    /// Returns where the program of the node kind starts.
    pub(super) fn add_node(&mut self, kind: NodeId, context: Context<'_>) -> u32 {
        let start = self.here();
        self.choice(&context.patterns.nodes[kind], |program, (shape, pattern)| {
            program.steps.push(Step::Within(shape.0));
            program.pattern(pattern, context);
        });
        self.steps.push(Step::Return);
        start
    }

    /// Adds the rules that are called.
    pub(super) fn finish(mut self, context: Context<'_>) -> Table {
        let mut starts = IdVec::filled(None, context.patterns.rules.len());
        while let Some((call, rule)) = self.calls.pop() {
            let start = *starts[rule].get_or_insert_with(|| {
                let start = self.here();
                self.pattern(&context.patterns.rules[rule], context);
                self.steps.push(Step::Return);
                start
            });
            self.steps[call] = Step::Call(start);
        }
        assembler::pack(self.steps)
    }

    fn pattern(&mut self, pattern: &Pattern, context: Context<'_>) {
        match pattern {
            Pattern::Token(token) => self.take(Some(Role::Token(*token)), Step::Token(token.0)),
            Pattern::End => self.steps.push(Step::AtEnd),
            Pattern::Node(shape) => self.take(None, Step::Node(shape.0)),
            Pattern::Call(rule) => {
                let default = context.summaries.is_choice(*rule).then(|| context.patterns.rule_roles[*rule]);
                self.take(default, Step::Call(0));
                self.calls.push((self.steps.len() - 1, *rule));
            }
            Pattern::Sequence(parts) => {
                for part in parts {
                    self.pattern(part, context);
                }
            }
            Pattern::Choice(parts) => self.choice(parts, |program, part| program.pattern(part, context)),
            Pattern::Optional(body) => self.optional(|program| program.pattern(body, context)),
            Pattern::Repeat { body, separator, may_trail } => self.repeat(
                |program| program.pattern(body, context),
                |program| separator.iter().for_each(|separator| program.pattern(separator, context)),
                *may_trail && separator.is_some(),
            ),
            Pattern::Label(label, body) => {
                self.within(Step::Label(Role::Label(*label).number()), body, context);
            }
            Pattern::Aside(body) => self.within(Step::Aside, body, context),
        }
    }

    fn take(&mut self, default: Option<Role>, step: Step) {
        self.steps.extend(&self.scope);
        self.steps.extend(default.map(|role| Step::Default(role.number())));
        self.steps.push(step);
    }

    fn within(&mut self, scope: Step, body: &Pattern, context: Context<'_>) {
        self.scope.push(scope);
        self.pattern(body, context);
        self.scope.pop();
    }
}

impl Assembler for Program {
    fn steps(&mut self) -> &mut Vec<Step> {
        &mut self.steps
    }
}
