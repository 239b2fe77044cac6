//! Decides where a procedure's variables live, and makes the code that loads and stores them.
//!
//! A variable is a JVM local if it can be. One that an inner procedure uses is a field of the *frame*: an
//! instance of the procedure's class, which stands for one activation. The program has one activation, so
//! its fields are static and its frame is `null`. A class holds only so many fields; the rest go to
//! further classes, its *pages*.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::Context;
use super::class::{Class, Method};
use super::code::{Access, Code, Insn, Local, Member, Op, code};
use super::support::{activations, descriptor};
use crate::ir::{Declaration, Instruction, Operand, Program, Target, Temporary, Variable};
use crate::language::{ProcedureId, Type};

/// A field takes three entries of a constant pool, which has 65,535, and the code needs its share too.
const FIELDS_PER_PAGE: usize = 4096;

// With these, the constant arrays take 256 MiB at most, and the code that makes them fits in one method.
const MOST_CONSTANT_ARRAYS: usize = 32;
const MOST_CONSTANT_DIMENSIONS: usize = 4;
const MOST_CONSTANT_ELEMENTS: u64 = 1 << 20;

/// Integer, real and boolean. A temporary's number is reused across them, but a home has one type.
const SCALAR_TYPES: usize = 3;

/// The arrays that can be `static final`, which spares each use a load and two checks: those that inner
/// procedures use, and that the program makes before it does anything else. They are kept few and small, so
/// that making them out of turn cannot change which error comes first.
pub(super) fn constant_arrays(program: &Program) -> Vec<Variable> {
    let is_small = |array: &Declaration| {
        let extents = array.bounds.iter().map(|bounds| match (bounds.low, bounds.high) {
            (Operand::Integer(low), Operand::Integer(high)) => u64::from(high.abs_diff(low)) + 1,
            _ => u64::MAX,
        });
        array.bounds.len() <= MOST_CONSTANT_DIMENSIONS
            && extents.fold(1, u64::saturating_mul) <= MOST_CONSTANT_ELEMENTS
    };
    let is_setup = |instruction: &&Instruction| {
        matches!(instruction, Instruction::Allocate { .. } | Instruction::Assign(..))
    };
    (program[ProcedureId::MAIN].code.iter().take_while(is_setup))
        .filter_map(|instruction| match *instruction {
            Instruction::Allocate { array, .. } => Some(array),
            _ => None,
        })
        .filter(|&array| {
            (array.slot as usize) < FIELDS_PER_PAGE && program[array].is_shared && is_small(&program[array])
        })
        .take(MOST_CONSTANT_ARRAYS)
        .collect()
}

/// Where the variables and temporaries live that no inner procedure uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Locals,
    /// For a body that is spread over several methods.
    Frame,
}

pub(super) struct Layout<'a> {
    pub context: &'a Context<'a>,
    pub procedure: ProcedureId,
    /// The method that calls enter, which owns the locals.
    pub method: Method,
    /// Holds the frame of the procedure's parent.
    pub link: Local,
    /// Holds the number of calls under way.
    pub depth: Local,
    /// Holds the procedure's own frame, if it needs one.
    pub frame: Option<Local>,
    /// The code that sets the fields that are constants.
    pub initialiser: Code,
    storage: Storage,
    /// The homes given out so far, by [`Cell::index`].
    locals: FxHashMap<usize, Local>,
    fields: BTreeMap<usize, Member>,
}

/// A variable or a temporary, as something that needs a home.
struct Cell {
    owner: ProcedureId,
    /// Its number among its owner's cells: variables first, then each temporary once for each type.
    index: usize,
    ty: Type,
    is_shared: bool,
}

enum Home {
    Local(Local),
    /// The code that pushes the object, if the field is not static, and the field.
    Field(Code, Member),
}

impl<'a> Layout<'a> {
    pub(super) fn new(context: &'a Context<'a>, procedure: ProcedureId, storage: Storage) -> Self {
        let mut method = Method::new(context.signature(procedure));
        let (link, depth) =
            (method.parameter(0), method.parameter(1 + context.direct_parameters(procedure).len()));
        let needs_frame = storage == Storage::Frame || context.is_parent[procedure.index()];
        let frame = (needs_frame && procedure != ProcedureId::MAIN).then(|| method.local(activations::FRAME));
        Self {
            context,
            procedure,
            method,
            link,
            depth,
            frame,
            initialiser: Code::new(),
            storage,
            locals: FxHashMap::default(),
            fields: BTreeMap::new(),
        }
    }

    /// Makes the frame, and moves the JVM's parameters to their homes.
    pub(super) fn prologue(&mut self) -> Code {
        let mut code = Code::new();
        if let Some(frame) = self.frame {
            let new_frame = activations::NEW_FRAME.in_class(self.context.class(self.procedure));
            code = code! { new_frame.make(code! { self.link }), frame.put() };
        }
        for slot in 0..self.context.direct_parameters(self.procedure).len() {
            let parameter = self.method.parameter(1 + slot);
            let variable = Target::Variable(Variable { owner: self.procedure, slot: slot as u32 });
            if self.can_be_local(&self.cell(variable)) {
                self.locals.insert(slot, parameter);
            } else {
                code.extend(self.store(variable, code! { parameter }));
            }
        }
        code
    }

    /// Makes the frame's pages. Call it last, when every cell has a home.
    pub(super) fn allocate_pages(&self) -> Code {
        if self.frame.is_none() {
            return Code::new();
        }
        let id = self.procedure;
        let allocate = |page| {
            let new_page = activations::NEW_FRAME.in_class(&self.page_class(id, page));
            code! { self.fields_of(id), new_page.make(code! { Op::Null }), self.page_field(id, page).put() }
        };
        self.pages().into_iter().flat_map(allocate).collect()
    }

    pub(super) fn load(&mut self, source: Target) -> Code {
        match self.home(source) {
            Home::Local(local) => code! { local },
            Home::Field(object, field) => code! { object, field },
        }
    }

    pub(super) fn store(&mut self, target: Target, value: Code) -> Code {
        match self.home(target) {
            Home::Local(local) => code! { value, local.put() },
            Home::Field(object, field) => code! { object, value, field.put() },
        }
    }

    /// Whether the variable is an array that is made once, before the program starts.
    pub(super) fn is_constant(&self, variable: Variable) -> bool {
        self.context.constant_arrays.contains(&variable)
    }

    /// Pushes the frame of `owner` that this procedure sees.
    pub(super) fn frame_of(&self, owner: ProcedureId) -> Code {
        if owner == ProcedureId::MAIN {
            return code! { Op::Null };
        }
        match self.context.levels[self.procedure.index()] - self.context.levels[owner.index()] {
            0 => code! { self.frame.expect("a procedure whose frame is wanted has one") },
            1 => code! { self.link },
            distance => code! { self.link, distance - 1, activations::OUTWARD },
        }
    }

    /// The procedure's class, with `entry` as the method that calls enter, and then its pages.
    pub(super) fn into_classes(self, entry: Code) -> Vec<Class> {
        let (id, has_frame) = (self.procedure, self.frame.is_some());
        let mut pages: BTreeMap<usize, Vec<Member>> = BTreeMap::from([(0, Vec::new())]);
        for (index, field) in &self.fields {
            pages.entry(index / FIELDS_PER_PAGE).or_default().push(field.clone());
        }
        if has_frame {
            pages
                .entry(0)
                .or_default()
                .extend(self.pages().into_iter().map(|page| self.page_field(id, page)));
        }
        let class = |(page, fields)| match self.page_class(id, page) {
            name if has_frame => Class::extending(activations::NEW_FRAME, &name, fields, Vec::new()),
            name => Class::new(&name, fields, Vec::new()),
        };
        let mut classes: Vec<Class> = pages.into_iter().map(class).collect();
        classes[0].methods.insert(0, self.method.finish(entry));
        if !self.initialiser.is_empty() {
            classes[0].define_constants(self.initialiser);
        }
        classes
    }

    fn home(&mut self, target: Target) -> Home {
        let cell = self.cell(target);
        if self.can_be_local(&cell) {
            let local =
                self.locals.entry(cell.index).or_insert_with(|| self.method.local(descriptor(cell.ty)));
            return Home::Local(*local);
        }
        let field = self.field(&cell);
        if cell.owner == self.procedure && !matches!(target, Target::Variable(it) if self.is_constant(it)) {
            self.fields.entry(cell.index).or_insert_with(|| field.clone());
        }
        let mut object = Code::new();
        if cell.owner != ProcedureId::MAIN {
            object = self.fields_of(cell.owner);
            if let page @ 1.. = cell.index / FIELDS_PER_PAGE {
                object.push(Insn::Member(self.page_field(cell.owner, page)));
            }
        }
        Home::Field(object, field)
    }

    /// Pushes the frame of `owner` as an instance of its own class.
    fn fields_of(&self, owner: ProcedureId) -> Code {
        code! { self.frame_of(owner), Insn::Cast(self.context.class(owner).to_owned().into()) }
    }

    fn can_be_local(&self, cell: &Cell) -> bool {
        self.storage == Storage::Locals && !cell.is_shared
    }

    fn cell(&self, target: Target) -> Cell {
        let program = self.context.program;
        match target {
            Target::Variable(variable @ Variable { owner, slot }) => Cell {
                owner,
                index: slot as usize,
                ty: program[variable].ty,
                is_shared: program[variable].is_shared,
            },
            Target::Temporary(Temporary { number, ty }) => {
                let index =
                    program[self.procedure].variables.len() + SCALAR_TYPES * number as usize + ty as usize;
                Cell { owner: self.procedure, index, ty: Type::Scalar(ty), is_shared: false }
            }
        }
    }

    fn field(&self, &Cell { owner, index, ty, .. }: &Cell) -> Member {
        let class = self.page_class(owner, index / FIELDS_PER_PAGE);
        let name =
            self.context.program[owner].variables.get(index).map_or("temporary", |variable| &variable.name);
        let access = if owner == ProcedureId::MAIN { Access::GetStatic } else { Access::GetField };
        Member { access, path: format!("{class}.{name}${index}:{}", descriptor(ty)).into() }
    }

    /// The pages in use, without page 0, which is the procedure's class itself.
    fn pages(&self) -> BTreeSet<usize> {
        self.fields.range(FIELDS_PER_PAGE..).map(|(index, _)| index / FIELDS_PER_PAGE).collect()
    }

    fn page_class(&self, owner: ProcedureId, page: usize) -> String {
        let class = self.context.class(owner);
        if page == 0 { class.to_owned() } else { format!("{class}$page{page}") }
    }

    fn page_field(&self, owner: ProcedureId, page: usize) -> Member {
        let path = format!("{}.page{page}:L{};", self.context.class(owner), self.page_class(owner, page));
        Member { access: Access::GetField, path: path.into() }
    }
}
