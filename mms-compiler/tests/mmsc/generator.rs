//! Makes random programs that are well typed and end.
//!
//! They end because every call, loop and backward jump burns `fuel`. Their indices stay in bounds because
//! every dimension runs from -1 to 1, and so do the global `k` and the elements of `turn`.

use std::mem;

use fastrand::Rng;

use crate::harness::repeat;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Indices {
    InBounds,
    SometimesOutside,
}

/// A program of `cases` unrelated blocks.
pub(crate) fn generate(seed: u64, cases: usize, indices: Indices) -> String {
    let mut generator =
        Generator { random: Rng::with_seed(seed), indices, visible: Vec::new(), unplaced: Vec::new() };
    let cases = repeat(cases, ";\n", |_| format!("fuel := 60; {}", generator.block(3)));
    format!(
        "program Random = begin
         var fuel: integer; var one: integer; var k: integer; var turn: array[-1:1] of integer;
         one := 1; turn[0] := 1; turn[1] := -1;\n{cases} end."
    )
}

#[derive(Clone, Copy, PartialEq)]
enum Scalar {
    Integer,
    Real,
    Boolean,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// With its number of dimensions, which is 0 for a simple variable.
    Variable(Scalar, usize),
    Procedure(&'static [Kind]),
    Label,
}

const SCALARS: [Scalar; 3] = [Scalar::Integer, Scalar::Real, Scalar::Boolean];
const INTEGER: Kind = Kind::Variable(Scalar::Integer, 0);
const REAL: Kind = Kind::Variable(Scalar::Real, 0);
const SIGNATURES: [&[Kind]; 7] = [
    &[],
    &[REAL],
    &[INTEGER, Kind::Procedure(&[])],
    &[Kind::Procedure(&[REAL]), Kind::Procedure(&[])],
    &[REAL, Kind::Variable(Scalar::Boolean, 0), INTEGER],
    &[Kind::Variable(Scalar::Integer, 1), REAL],
    &[Kind::Variable(Scalar::Real, 2), Kind::Procedure(&[INTEGER, Kind::Procedure(&[])])],
];

/// A name is a letter. There are few, so that inner blocks hide outer ones.
type Name = char;

struct Generator {
    random: Rng,
    indices: Indices,
    visible: Vec<(Name, Kind)>,
    /// The labels of the current block that no statement has yet.
    unplaced: Vec<Name>,
}

impl Generator {
    fn block(&mut self, depth: u32) -> String {
        let outer = self.visible.clone();
        let variables = (0..self.random.u32(2..6))
            .map(|_| Kind::Variable(self.pick(&SCALARS), self.pick(&[0, 0, 0, 1, 2])));
        let mut kinds: Vec<_> = variables.collect();
        kinds.extend((0..self.random.u32(..=depth)).map(|_| Kind::Procedure(self.pick(&SIGNATURES))));
        kinds.extend((0..self.random.u32(..3)).map(|_| Kind::Label));

        let (mut declarations, mut labels) = (Vec::new(), Vec::new());
        let declared = self.declare(&kinds);
        for &(name, kind) in &declared {
            match kind {
                Kind::Variable(..) => declarations.push(format!("var {name}: {};\n", self.spelling(kind))),
                Kind::Procedure(parameters) => declarations.push(self.procedure(name, parameters, depth - 1)),
                Kind::Label => labels.push(name),
            }
        }
        let outer_labels = mem::replace(&mut self.unplaced, labels);
        let calls = repeat(2, "", |_| self.call().map(|call| call + ";\n").unwrap_or_default());
        let statements = repeat(3, ";\n", |_| self.statements(depth));
        let last = mem::replace(&mut self.unplaced, outer_labels);
        let last = repeat(last.len(), "", |index| format!("; {}:", last[index]));
        let show = |&(name, kind): &(Name, Kind)| match kind {
            Kind::Variable(_, rank) => format!("; out({name}{})", ["", "[k]", "[k, -k]"][rank]),
            _ => String::new(),
        };
        self.visible = outer;
        format!(
            "begin\n{}{calls}{statements}{last}{}\nend",
            declarations.concat(),
            declared.iter().map(show).collect::<String>()
        )
    }

    fn procedure(&mut self, name: Name, kinds: &[Kind], depth: u32) -> String {
        let outer = self.visible.clone();
        let declared = self.declare(kinds);
        let parameters =
            repeat(kinds.len(), ", ", |at| format!("{}: {}", declared[at].0, self.spelling(kinds[at])));
        let body = self.block(depth);
        self.visible = outer;
        format!("proc {name}({parameters}) = {body};\n")
    }

    fn declare(&mut self, kinds: &[Kind]) -> Vec<(Name, Kind)> {
        let mut names: Vec<Name> = ('A'..='Z').collect();
        self.random.shuffle(&mut names);
        let declared: Vec<_> = names.into_iter().zip(kinds.iter().copied()).collect();
        self.visible.retain(|old| declared.iter().all(|new| new.0 != old.0));
        self.visible.extend(&declared);
        declared
    }

    fn spelling(&mut self, kind: Kind) -> String {
        let Kind::Variable(scalar, rank) = kind else { return "proc".to_owned() };
        let scalar = ["integer", "real", "boolean"][scalar as usize];
        let bounds = repeat(rank, ", ", |_| self.pick(&["-1:1", "-one:1", "turn[1]:one * one"]).to_owned());
        if rank == 0 { scalar.to_owned() } else { format!("array[{bounds}] of {scalar}") }
    }

    fn statements(&mut self, depth: u32) -> String {
        repeat(self.random.usize(1..4), ";\n", |_| {
            let label = if self.random.u32(..6) == 0 { self.unplaced.pop() } else { None };
            let statement = self.statement(depth).unwrap_or_else(|| "k := turn[k]".to_owned());
            label.map_or(statement.clone(), |label| format!("{label}: {statement}"))
        })
    }

    /// `None` if no name of the right kind is in sight.
    fn statement(&mut self, depth: u32) -> Option<String> {
        let ty = self.pick(&SCALARS);
        Some(match self.random.u32(..if depth == 0 { 15 } else { 19 }) {
            0..4 => format!("{} := {}", self.place(ty)?, self.expr(ty, 3)),
            4..8 => format!("out({})", self.expr(ty, 3)),
            8 => format!("{0} := {0} + {1}", self.place(Scalar::Integer)?, self.expr(Scalar::Integer, 0)),
            9..13 => self.call()?,
            13 => {
                let (label, _) = self.find(|kind| kind == Kind::Label)?;
                format!(
                    "if fuel > 0 and ({}) then fuel := fuel - 9; goto {label} fi",
                    self.expr(Scalar::Boolean, 1)
                )
            }
            14 if self.random.bool() => format!("goto {}", self.unplaced.last()?),
            15 => format!("if {} then {} fi", self.expr(Scalar::Boolean, 2), self.statements(depth - 1)),
            16 => {
                let condition = self.expr(Scalar::Boolean, 2);
                format!(
                    "if {condition} then {} else {} fi",
                    self.statements(depth - 1),
                    self.statements(depth - 1)
                )
            }
            17 => {
                let condition = self.expr(Scalar::Boolean, 2);
                format!(
                    "while fuel > 0 and ({condition}) do fuel := fuel - 5; {} od",
                    self.statements(depth - 1)
                )
            }
            18 => self.block(depth - 1),
            _ => return None,
        })
    }

    fn call(&mut self) -> Option<String> {
        let (name, Kind::Procedure(parameters)) = self.find(|kind| matches!(kind, Kind::Procedure(_)))?
        else {
            unreachable!()
        };
        let arguments = parameters.iter().map(|&parameter| match parameter {
            Kind::Variable(ty, 0) => Some(self.expr(ty, 2)),
            _ => Some(self.find(|kind| kind == parameter)?.0.to_string()),
        });
        let arguments = arguments.collect::<Option<Vec<_>>>()?.join(", ");
        Some(format!("if fuel > 0 then fuel := fuel - 1; {name}({arguments}) fi"))
    }

    /// An expression that may stand where `ty` is wanted.
    fn expr(&mut self, ty: Scalar, depth: u32) -> String {
        let ty = if ty == Scalar::Real && self.random.u32(..4) == 0 { Scalar::Integer } else { ty };
        if depth == 0 || self.random.u32(..5) == 0 {
            let place = if self.random.u32(..3) > 0 { self.place(ty) } else { None };
            return place.unwrap_or_else(|| self.literal(ty).to_owned());
        }
        let (prefix, operators): (_, &[_]) = match ty {
            Scalar::Integer => ("-", &["+", "-", "*"]),
            Scalar::Real => ("-", &["+", "-", "*", "/"]),
            Scalar::Boolean => ("not ", &["and", "or"]),
        };
        let first = self.expr(ty, depth - 1);
        match self.random.u32(..6) {
            0 => format!("({prefix}{first})"),
            1..4 if ty == Scalar::Boolean => {
                let (relation, ty) =
                    (self.pick(&["<", "<=", "=", "<>", ">", "=>"]), self.pick(&SCALARS[..2]));
                format!("{} {relation} {}", self.expr(ty, depth - 1), self.expr(ty, depth - 1))
            }
            1..4 => format!("{first} {} {}", self.pick(operators), self.expr(ty, depth - 1)),
            _ => format!("({first} {} {})", self.pick(operators), self.expr(ty, depth - 1)),
        }
    }

    fn literal(&mut self, ty: Scalar) -> &'static str {
        self.pick(match ty {
            Scalar::Integer => {
                &["0", "1", "2", "3", "7", "8", "128", "32768", "65536", "2147483647", "k", "fuel"]
            }
            Scalar::Real => &["0.0", "1.", ".1", "2.5", "3.", "0.001", "12345678901234567890."],
            Scalar::Boolean => &["true", "false"],
        })
    }

    fn place(&mut self, ty: Scalar) -> Option<String> {
        let (name, Kind::Variable(_, rank)) =
            self.find(|kind| matches!(kind, Kind::Variable(it, _) if it == ty))?
        else {
            unreachable!()
        };
        let indices = repeat(rank, ", ", |_| match self.indices {
            Indices::SometimesOutside if self.random.u32(..12) == 0 => {
                format!("k + {}", self.random.u32(2..100))
            }
            _ => {
                self.pick(&["-1", "0", "3 - 2", "k", "-k", "k * k", "turn[k]", "2 + turn[-k] - 2"]).to_owned()
            }
        });
        Some(if rank == 0 { name.to_string() } else { format!("{name}[{indices}]") })
    }

    fn find(&mut self, fits: impl Fn(Kind) -> bool) -> Option<(Name, Kind)> {
        let candidates: Vec<_> = self.visible.iter().copied().filter(|&(_, kind)| fits(kind)).collect();
        self.random.choice(candidates)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }
}
