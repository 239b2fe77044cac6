//! The block-structured symbol table: what each name means, and where it is visible.

use std::fmt::{self, Display};
use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::language::{ProcedureId, Type};
use crate::syntax::ast::Name;

#[derive(Clone, Copy, Default)]
pub(super) struct SymbolId(u32);

pub(crate) struct Symbol<'src> {
    pub name: Name<'src>,
    pub meaning: Meaning,
    /// The procedure in whose activations the symbol lives. Inner blocks have no activations of their own.
    pub owner: ProcedureId,
    /// A variable's or label's number among those of its owner, parameters first; or a procedure's id.
    pub slot: u32,
    pub block: BlockId,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Meaning {
    /// A variable or parameter. An array has a lower and an upper bound for each dimension.
    Variable(Type, Vec<[ConstantBound; 2]>),
    Procedure(Vec<Type>),
    Label,
}

/// An array bound's value, if the compiler can tell it.
pub(crate) type ConstantBound = Option<i32>;

#[derive(Clone, Copy, Default)]
pub(crate) struct BlockId {
    /// How many blocks enclose this one.
    pub level: u32,
    /// Its place among all blocks of the program, from 1.
    pub number: u32,
}

/// Every declaration of a program, and the one to which each name in it refers.
#[derive(Default)]
pub(crate) struct Symbols<'src> {
    declarations: Vec<Symbol<'src>>,
    /// Indexed by where a name starts. A hash map would be smaller, but is slow once it outgrows the cache.
    by_offset: Vec<SymbolId>,
}

impl<'src> Symbols<'src> {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Symbol<'src>> {
        self.declarations.iter()
    }

    fn record(&mut self, name: Name, symbol: SymbolId) {
        let offset = name.span.range().start;
        self.by_offset.resize(self.by_offset.len().max(offset + 1), SymbolId::default());
        self.by_offset[offset] = symbol;
    }
}

/// Looks up a name of the checked program, whether it declares the symbol or uses it.
impl<'src> Index<Name<'_>> for Symbols<'src> {
    type Output = Symbol<'src>;

    fn index(&self, name: Name<'_>) -> &Symbol<'src> {
        &self[self.by_offset[name.span.range().start]]
    }
}

impl<'src> Index<SymbolId> for Symbols<'src> {
    type Output = Symbol<'src>;

    fn index(&self, id: SymbolId) -> &Symbol<'src> {
        &self.declarations[id.0 as usize]
    }
}

impl Display for Symbols<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:16} {:32} slot level block", "name", "type")?;
        for Symbol { name, meaning, slot, block, .. } in self.iter() {
            let ty = match meaning {
                Meaning::Variable(ty, _) => ty.to_string(),
                Meaning::Procedure(parameters) => {
                    format!("proc({})", parameters.iter().map(Type::to_string).collect::<Vec<_>>().join(", "))
                }
                Meaning::Label => "label".to_owned(),
            };
            writeln!(f, "{:16} {ty:32} {slot:4} {:5} {:5}", name.text, block.level, block.number)?;
        }
        Ok(())
    }
}

/// What [`Scopes::resolve`] finds.
pub(super) enum Lookup {
    Found(SymbolId),
    /// The name was declared twice with different meanings, so no use of it can be judged.
    Ambiguous,
    Undeclared,
}

/// The scopes that are open at one point of the program. Each name has a stack of declarations with the
/// visible one on top, so a lookup costs the same at any depth.
#[derive(Default)]
pub(super) struct Scopes<'src> {
    pub symbols: Symbols<'src>,
    visible: FxHashMap<&'src str, Vec<Binding>>,
    /// The names that each open scope declares, innermost last.
    open: Vec<Vec<&'src str>>,
}

struct Binding {
    symbol: SymbolId,
    depth: usize,
    ambiguous: bool,
}

impl<'src> Scopes<'src> {
    pub(super) fn open(&mut self) {
        self.open.push(Vec::new());
    }

    pub(super) fn close(&mut self) {
        for name in self.open.pop().into_iter().flatten() {
            self.visible.entry(name).or_default().pop();
        }
    }

    /// Adds a symbol to the innermost scope. If its name is taken there, returns the earlier declaration.
    pub(super) fn declare(&mut self, symbol: Symbol<'src>) -> Result<(), Name<'src>> {
        let id = SymbolId(self.symbols.declarations.len() as u32);
        let name = symbol.name;
        self.symbols.declarations.push(symbol);
        self.symbols.record(name, id);

        let depth = self.open.len();
        let bindings = self.visible.entry(name.text).or_default();
        if let Some(earlier) = bindings.last_mut().filter(|binding| binding.depth == depth) {
            earlier.ambiguous |= self.symbols[earlier.symbol].meaning != self.symbols[id].meaning;
            return Err(self.symbols[earlier.symbol].name);
        }
        bindings.push(Binding { symbol: id, depth, ambiguous: false });
        self.open[depth - 1].push(name.text);
        Ok(())
    }

    /// Finds the declaration that a use of a name refers to, and records it for later stages.
    pub(super) fn resolve(&mut self, name: Name<'src>) -> Lookup {
        match self.visible.get(name.text).and_then(|bindings| bindings.last()) {
            None => Lookup::Undeclared,
            Some(Binding { ambiguous: true, .. }) => Lookup::Ambiguous,
            Some(&Binding { symbol, .. }) => {
                self.symbols.record(name, symbol);
                Lookup::Found(symbol)
            }
        }
    }
}
