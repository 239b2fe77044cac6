//! Compiles the statements of an action for a stack machine, with the functions of the file inlined.

use std::collections::HashMap;

use crate::c::statements::{self, Statement};
use crate::c::words::{self, at};
use crate::c::{self, Budget};
use crate::dfa::Work;
use crate::flex::action::values::Names;
use crate::limits;

/// A number, if it is known.
pub(super) type Number = Option<i64>;
pub(super) type Label = usize;
pub(super) type Variable = usize;

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Push(Number),
    /// Pushes `yytext[0]`.
    FirstCharacter,
    Pop,
    Load(Variable),
    /// Leaves the value on the stack.
    Store(Variable),
    Unary(fn(i64) -> i64),
    Compare(fn(&i64, &i64) -> bool),
    Jump(Label),
    /// Pops a condition. It goes both ways if that is not known.
    JumpUnless(Label),
    Input,
    Unput,
    /// Pops the token that the action returns.
    Return,
    Fail,
}

pub(super) struct Program {
    pub(super) operations: Vec<Operation>,
    /// The index of the operation at each label.
    pub(super) labels: Vec<usize>,
    /// For each variable, what its type makes of a number.
    pub(super) conversions: Vec<fn(i64) -> i64>,
}

impl Program {
    pub(super) fn asks_for_first_character(&self) -> bool {
        self.operations.iter().any(|operation| matches!(operation, Operation::FirstCharacter))
    }
}

/// Where the jumps of the body at hand go.
#[derive(Default)]
struct Body {
    /// The variables of each open block.
    scopes: Vec<HashMap<String, Variable>>,
    /// With the value on the stack.
    on_return: Label,
    on_break: Label,
    on_continue: Label,
    gotos: HashMap<String, Label>,
    /// Those of the innermost `switch`. `default` has no value.
    cases: Vec<(Option<Vec<String>>, Label)>,
}

pub(super) struct Compiler<'a> {
    pub(super) names: &'a Names<'a>,
    program: Program,
    globals: HashMap<String, Variable>,
    body: Body,
    depth: usize,
    budget: Budget,
    work: &'a mut Work,
}

/// `None` if it is not plain C, or too large.
pub(super) fn compile(code: &str, names: &Names<'_>, work: &mut Work) -> Option<Program> {
    let program = Program { operations: Vec::new(), labels: Vec::new(), conversions: Vec::new() };
    let (globals, body, budget) = (HashMap::new(), Body::default(), Budget::new());
    let mut compiler = Compiler { names, program, globals, body, depth: 0, budget, work };
    compiler.inline(code, &[])?;
    compiler.emit(Operation::Return);
    let program = compiler.program;
    program.labels.iter().all(|&index| index != usize::MAX).then_some(program)
}

impl Compiler<'_> {
    pub(super) fn emit(&mut self, operation: Operation) {
        self.program.operations.push(operation);
    }

    pub(super) fn label(&mut self) -> Label {
        self.program.labels.push(usize::MAX);
        self.program.labels.len() - 1
    }

    pub(super) fn place(&mut self, label: Label) {
        self.program.labels[label] = self.program.operations.len();
    }

    /// Compiles something one level deeper, unless that passes a limit.
    pub(super) fn nested(
        &mut self,
        cost: usize,
        compile: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.work.spend(1 + cost).ok().filter(|()| self.depth < limits::IMPORTED_NESTING)?;
        self.depth += 1;
        compile(self)?;
        self.depth -= 1;
        Some(())
    }

    fn new_variable(&mut self, conversion: fn(i64) -> i64) -> Variable {
        self.program.conversions.push(conversion);
        self.program.conversions.len() - 1
    }

    /// A name that no block declares is a global, whose value is not known until the action sets it.
    pub(super) fn variable(&mut self, name: &str) -> Variable {
        let local = self.body.scopes.iter().rev().find_map(|scope| scope.get(name));
        local.or(self.globals.get(name)).copied().unwrap_or_else(|| {
            let variable = self.new_variable(|number| number);
            self.globals.insert(name.to_owned(), variable);
            variable
        })
    }

    /// Takes the arguments from the stack, and leaves the value there. The preprocessor's readings are branches.
    pub(super) fn inline(&mut self, code: &str, parameters: &[&str]) -> Option<()> {
        let (done, on_return) = (self.label(), self.label());
        let mut scope = HashMap::new();
        for &parameter in parameters.iter().rev() {
            let variable = self.new_variable(|number| number);
            scope.insert(parameter.to_owned(), variable);
            self.store_and_pop(variable);
        }
        let readings = c::readings(code, &self.names.definitions, &mut self.budget)?;
        let outer = std::mem::take(&mut self.body);
        for (index, reading) in readings.iter().enumerate() {
            let other = self.label();
            self.emit(Operation::Push((index + 1 == readings.len()).then_some(1)));
            self.emit(Operation::JumpUnless(other));
            // Flex puts an action into a `switch` within a loop, so `break` and `continue` end it.
            self.body = Body {
                scopes: vec![scope.clone()],
                on_return,
                on_break: done,
                on_continue: done,
                ..Body::default()
            };
            self.statement(&statements::parse(reading)?)?;
            self.emit(Operation::Jump(done));
            self.place(other);
        }
        self.body = outer;
        self.place(done);
        self.emit(Operation::Push(None));
        self.place(on_return);
        Some(())
    }

    pub(super) fn store_and_pop(&mut self, variable: Variable) {
        self.emit(Operation::Store(variable));
        self.emit(Operation::Pop);
    }

    fn goto_label(&mut self, name: &str) -> Label {
        self.body.gotos.get(name).copied().unwrap_or_else(|| {
            let label = self.label();
            self.body.gotos.insert(name.to_owned(), label);
            label
        })
    }

    fn statement(&mut self, statement: &Statement<'_>) -> Option<()> {
        self.nested(0, |this| {
            match statement {
                Statement::Expression(words) => this.declaration_or_effect(words)?,
                Statement::Return(words) => {
                    this.expression(words)?;
                    this.emit(Operation::Jump(this.body.on_return));
                }
                Statement::Break => this.emit(Operation::Jump(this.body.on_break)),
                Statement::Continue => this.emit(Operation::Jump(this.body.on_continue)),
                Statement::Goto(name) => {
                    let label = this.goto_label(name);
                    this.emit(Operation::Jump(label));
                }
                Statement::Label(name) => {
                    let label = this.goto_label(name);
                    this.place(label);
                }
                Statement::Case(value) => {
                    let label = this.label();
                    this.place(label);
                    this.body.cases.push((value.map(<[String]>::to_vec), label));
                }
                Statement::Block(statements) => {
                    // Labels and their statement form a block too, but C knows nothing of that one.
                    let is_scope = !matches!(
                        statements[..],
                        [Statement::Label(_) | Statement::Case(_), .., Statement::Expression(_)]
                    );
                    this.body.scopes.extend(is_scope.then(HashMap::new));
                    statements.iter().try_for_each(|statement| this.statement(statement))?;
                    this.body.scopes.pop_if(|_| is_scope);
                }
                Statement::If { condition, then, otherwise } => {
                    this.branch(condition, |this| this.statement(then), |this| this.statement(otherwise))?;
                }
                Statement::Loop { head, body, tests_first, .. } => this.repeat(head, body, *tests_first)?,
                Statement::Switch { subject, body } => this.switch(subject, body)?,
            }
            Some(())
        })
    }

    pub(super) fn branch(
        &mut self,
        condition: &[String],
        then: impl FnOnce(&mut Self) -> Option<()>,
        otherwise: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let (other, done) = (self.label(), self.label());
        self.expression(condition)?;
        self.emit(Operation::JumpUnless(other));
        then(self)?;
        self.emit(Operation::Jump(done));
        self.place(other);
        otherwise(self)?;
        self.place(done);
        Some(())
    }

    fn repeat(&mut self, head: &[String], body: &Statement<'_>, tests_first: bool) -> Option<()> {
        let (first, condition, step) = match words::split(head, ";")[..] {
            [first, condition, step] => (first, Some(condition).filter(|words| !words.is_empty()), step),
            _ => (&[][..], Some(head), &[][..]),
        };
        let [start, again, test, done] = [(); 4].map(|()| self.label());
        self.body.scopes.push(HashMap::new());
        self.declaration_or_effect(first)?;
        self.emit(Operation::Jump(if tests_first { test } else { start }));
        self.place(start);
        let outer = (
            std::mem::replace(&mut self.body.on_break, done),
            std::mem::replace(&mut self.body.on_continue, again),
        );
        self.statement(body)?;
        (self.body.on_break, self.body.on_continue) = outer;
        self.place(again);
        self.effect(step)?;
        self.place(test);
        if let Some(condition) = condition {
            self.expression(condition)?;
            self.emit(Operation::JumpUnless(done));
        }
        self.emit(Operation::Jump(start));
        self.place(done);
        self.body.scopes.pop();
        Some(())
    }

    fn switch(&mut self, subject: &[String], body: &Statement<'_>) -> Option<()> {
        let (tests, done, variable) = (self.label(), self.label(), self.new_variable(|number| number));
        self.expression(subject)?;
        self.store_and_pop(variable);
        self.emit(Operation::Jump(tests));
        let outer = (std::mem::replace(&mut self.body.on_break, done), std::mem::take(&mut self.body.cases));
        self.statement(body)?;
        self.body.on_break = outer.0;
        self.emit(Operation::Jump(done));
        self.place(tests);
        let mut default = done;
        for (value, label) in std::mem::replace(&mut self.body.cases, outer.1) {
            let Some(value) = value else {
                default = label;
                continue;
            };
            self.emit(Operation::Load(variable));
            self.expression(&value)?;
            self.emit(Operation::Compare(i64::ne));
            self.emit(Operation::JumpUnless(label));
        }
        self.emit(Operation::Jump(default));
        self.place(done);
        Some(())
    }

    fn declaration_or_effect(&mut self, words: &[String]) -> Option<()> {
        let is_specifier = |word: &&String| {
            words::is_type_name(word)
                || matches!(word.as_str(), "register" | "const" | "static" | "signed" | "bool")
        };
        let (specifiers, declarators) = words.split_at(words.iter().take_while(is_specifier).count());
        if specifiers.is_empty() || !(words::is_name(at(declarators, 0)) || at(declarators, 0) == "*") {
            return self.effect(words);
        }
        let has = |specifier: &str| specifiers.iter().any(|word| word == specifier);
        let conversion: fn(i64) -> i64 = match () {
            () if has("bool") => |number| (number != 0).into(),
            () if has("char") && has("unsigned") => |number| number & 0xFF,
            () if has("char") => |number| (number as i8).into(),
            () => |number| number,
        };
        for declarator in words::split(declarators, ",") {
            let name = declarator.iter().find(|word| words::is_name(word))?;
            let variable = self.new_variable(conversion);
            self.body.scopes.last_mut()?.insert(name.clone(), variable);
            // A static variable has whatever an earlier call left in it.
            if !has("static") {
                self.emit(Operation::Push(None));
                self.store_and_pop(variable);
                self.effect(declarator)?;
            }
        }
        Some(())
    }
}
