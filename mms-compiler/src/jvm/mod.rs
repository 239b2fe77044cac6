//! The JVM back end: intermediate code in, the classes of a self-contained jar out.
//!
//! Each procedure becomes a class with one static method, `call(link, parameters..., depth)`. `link` is the
//! frame of the declaring procedure, and `depth` counts the calls under way.

mod class;
mod code;
mod encode;
mod jar;
mod layout;
mod listing;
mod peephole;
mod pool;
mod procedure;
mod select;
mod split;
mod support;
mod translate;

use self::class::Class;
use self::code::{Access, Member};
pub(crate) use self::support::{TEMPORARY_JAR_PROPERTY, TERMINAL_PROPERTY};
use self::support::{activations, descriptor};
use crate::ir::{Declaration, Program, Variable};
use crate::language::ProcedureId;
use crate::optimise::Optimisation;

/// A procedure with more parameters takes them all from the table in `support/arguments.rs`. The JVM allows a
/// method 255 slots of parameters, of which a real takes two.
const MOST_DIRECT_PARAMETERS: usize = 32;

/// A program's classes. They are made a procedure at a time, as they are written or listed.
pub(crate) struct Classes<'a> {
    context: Context<'a>,
    optimisation: Optimisation,
}

impl<'a> Classes<'a> {
    pub(crate) fn new(program: &'a Program, optimisation: Optimisation) -> Self {
        Self { context: Context::new(program), optimisation }
    }

    fn of_procedures(&self) -> impl Iterator<Item = Class> {
        let classes = self.context.program.live().flat_map(|(id, _)| procedure::classes(&self.context, id));
        classes.map(|mut class| {
            if self.optimisation == Optimisation::On {
                class.methods.iter_mut().for_each(|method| peephole::optimise(&mut method.code));
            }
            class
        })
    }

    fn of_support(&self) -> Vec<Class> {
        support::classes(self.context.program, self.context.signature(ProcedureId::MAIN))
    }
}

/// What the code of one procedure needs to know of the others.
struct Context<'a> {
    program: &'a Program,
    constant_arrays: Vec<Variable>,
    /// For each procedure: its class, how many procedures are around it, and whether it declares any.
    classes: Vec<String>,
    levels: Vec<u32>,
    is_parent: Vec<bool>,
}

impl<'a> Context<'a> {
    fn new(program: &'a Program) -> Self {
        let count = program.procedures.len();
        let (mut levels, mut is_parent) = (vec![0; count], vec![false; count]);
        let mut classes = Vec::with_capacity(count);
        for (id, procedure) in program.procedures.iter().enumerate() {
            classes.push(format!("{}${id}", procedure.name));
            if let Some(parent) = procedure.parent {
                levels[id] = levels[parent.index()] + 1;
                is_parent[parent.index()] = true;
            }
        }
        Self { program, constant_arrays: layout::constant_arrays(program), classes, levels, is_parent }
    }

    fn class(&self, id: ProcedureId) -> &str {
        &self.classes[id.index()]
    }

    fn closure_class(&self, id: ProcedureId) -> String {
        format!("{}$closure", self.class(id))
    }

    fn uses_table(&self, id: ProcedureId) -> bool {
        self.program[id].parameter_count > MOST_DIRECT_PARAMETERS
    }

    /// The parameters that are parameters on the JVM too.
    fn direct_parameters(&self, id: ProcedureId) -> &'a [Declaration] {
        if self.uses_table(id) { &[] } else { self.program[id].parameters() }
    }

    fn signature(&self, id: ProcedureId) -> Member {
        let parameters: String = self.direct_parameters(id).iter().map(|it| descriptor(it.ty)).collect();
        let path = format!("{}.call:({}{parameters}I)V", self.class(id), activations::FRAME);
        Member { access: Access::InvokeStatic, path: path.into() }
    }
}
