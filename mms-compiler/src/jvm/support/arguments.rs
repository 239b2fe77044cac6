//! `mms.Arguments`: tables for what a JVM call cannot carry: the arguments of a call through a parameter,
//! very many arguments, and the bounds of arrays.
//!
//! One set of tables serves all calls, because evaluating an argument never calls a procedure. Integers and
//! booleans are stored as doubles, so an integer that widens needs no conversion.

use super::descriptor;
use super::errors::{fail, number};
use crate::fault::Fault;
use crate::ir::{Instruction, Operand, Program};
use crate::jvm::class::{Class, Method};
use crate::jvm::code::Condition::{Ints, SameObject};
use crate::jvm::code::{Code, Insn, Member, Op, code, static_field, static_method};
use crate::language::{Dialect, ProcedureId, Relation, Scalar, Type};

/// `(procedure's name, wanted, found)`
pub(in crate::jvm) const CHECK_COUNT: Member =
    static_method("mms/Arguments.checkCount:(Ljava/lang/String;II)V");
/// `(position, procedure's name, wanted, also accepted)`
const CHECK_TYPE: Member =
    static_method("mms/Arguments.checkType:(ILjava/lang/String;Ljava/lang/String;Ljava/lang/String;)V");

/// The bounds of the array being made, or of all array arguments: lower, upper, lower, upper, and so on.
pub(super) const BOUNDS: Member = static_field("mms/Arguments.bounds:[I");
const NUMBERS: Member = static_field("mms/Arguments.numbers:[D");
const OBJECTS: Member = static_field("mms/Arguments.objects:[Ljava/lang/Object;");
/// Types are their names. Those are constants, which the JVM interns, so equal types are one object.
const TYPES: Member = static_field("mms/Arguments.types:[Ljava/lang/String;");

/// Puts a value in the table.
pub(in crate::jvm) fn pass(position: u32, ty: Type, value: Code) -> Code {
    let store = match ty {
        Type::Scalar(Scalar::Real) => code! { NUMBERS, position, value, Op::StoreDouble },
        Type::Scalar(_) => code! { NUMBERS, position, value, Op::IntToDouble, Op::StoreDouble },
        _ => code! { OBJECTS, position, value, Op::StoreReference },
    };
    code! { store, TYPES, position, ty.to_string(), Op::StoreReference }
}

pub(in crate::jvm) fn pass_bound(position: u32, value: Code) -> Code {
    code! { BOUNDS, position, value, Op::StoreInt }
}

/// Checks the argument for a procedure's parameter, and pushes it.
pub(in crate::jvm) fn receive(program: &Program, id: ProcedureId, position: u32) -> Code {
    let ty = program[id].parameters()[position as usize].ty;
    let also_accepted =
        if ty == Type::REAL && program.dialect == Dialect::Relaxed { Type::INTEGER } else { ty };
    let load = match ty {
        Type::Scalar(Scalar::Real) => code! { NUMBERS, position, Op::LoadDouble },
        Type::Scalar(_) => code! { NUMBERS, position, Op::LoadDouble, Op::DoubleToInt },
        _ => {
            let class = descriptor(ty).trim_matches(['L', ';']);
            code! { OBJECTS, position, Op::LoadReference, Insn::Cast(class.into()) }
        }
    };
    code! { position, program[id].name.clone(), ty.to_string(), also_accepted.to_string(), CHECK_TYPE, load }
}

pub(super) fn class(program: &Program) -> Class {
    let (mut most_arguments, mut most_dimensions) = (0, 0);
    let rank =
        |argument: &Operand| if let Operand::Variable(it) = *argument { program[it].bounds.len() } else { 0 };
    for instruction in program.procedures.iter().flat_map(|procedure| &procedure.code) {
        match instruction {
            Instruction::Call { arguments, .. } => {
                most_arguments = most_arguments.max(arguments.len() as u32);
                most_dimensions = most_dimensions.max(arguments.iter().map(rank).sum());
            }
            Instruction::Allocate { array, .. } => {
                most_dimensions = most_dimensions.max(program[*array].bounds.len());
            }
            _ => {}
        }
    }
    Class::new("mms/Arguments", Vec::new(), vec![check_count(), check_type()]).with_constants(code! {
        2 * most_dimensions as u32, Insn::NewArray("I"), BOUNDS.put();
        most_arguments, Insn::NewArray("D"), NUMBERS.put();
        most_arguments, Insn::NewArray("Ljava/lang/Object;"), OBJECTS.put();
        most_arguments, Insn::NewArray("Ljava/lang/String;"), TYPES.put();
    })
}

fn check_count() -> Method {
    let (mut m, [name, wanted, found]) = Method::of(CHECK_COUNT);
    let [fits] = m.labels();
    m.finish(code! {
        wanted, found, Ints(Relation::Equal).goto(fits);
        fail(Fault::ArgumentCount, [code! { name }, number(wanted), number(found)]);
        fits;
        Op::Return;
    })
}

fn check_type() -> Method {
    let (mut m, [position, name, wanted, also_accepted]) = Method::of(CHECK_TYPE);
    let (found, [fits]) = (m.local("Ljava/lang/String;"), m.labels());
    let ordinal = number(code! { position, 1, Op::Add });
    m.finish(code! {
        TYPES, position, Op::LoadReference, found.put();
        found, wanted, SameObject.goto(fits), found, also_accepted, SameObject.goto(fits);
        fail(Fault::ArgumentType, [ordinal, code! { name }, code! { wanted }, code! { found }]);
        fits;
        Op::Return;
    })
}
