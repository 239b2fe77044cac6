//! Classes and methods, before they are encoded.
//!
//! Each local has one type and is set before the method's first jump. With the empty stack at labels, that
//! makes all of a method's stack map frames alike, so none has to be inferred.

use super::code::{Access, Code, Insn, Kind, Label, Local, Member, Op, code, constructor, static_method};

/// Everything in a class is public.
pub(super) struct Class {
    pub name: String,
    pub superclass: String,
    pub fields: Vec<Member>,
    /// The `static final` fields, whose values the JIT compiler builds into its code.
    pub constants: Vec<Member>,
    pub methods: Vec<Method>,
}

pub(super) struct Method {
    pub signature: Member,
    /// Each local with its descriptor: `this`, the parameters, and the rest.
    pub locals: Vec<(Local, String)>,
    pub code: Code,
    parameter_count: usize,
    label_count: u32,
}

impl Class {
    pub(super) fn new(name: &str, fields: Vec<Member>, methods: Vec<Method>) -> Self {
        Self {
            name: name.to_owned(),
            superclass: "java/lang/Object".to_owned(),
            fields,
            constants: Vec::new(),
            methods,
        }
    }

    /// A class whose constructor `init` stores its one argument in `field`.
    pub(super) fn holding(field: Member, init: Member, mut methods: Vec<Method>) -> Self {
        let (m, [this, value]) = Method::of(init);
        methods.push(m.finish(code! {
            this, constructor("java/lang/Object.<init>:()V");
            this, value, field.clone().put();
            Op::Return;
        }));
        let name = field.class().to_owned();
        Self::new(&name, vec![field], methods)
    }

    /// A subclass whose constructor hands its one argument on to `init`.
    pub(super) fn extending(init: Member, name: &str, fields: Vec<Member>, mut methods: Vec<Method>) -> Self {
        let superclass = init.class().to_owned();
        let (m, [this, value]) = Method::of(init.in_class(name));
        methods.push(m.finish(code! { this, value, init, Op::Return }));
        Self { superclass, ..Self::new(name, fields, methods) }
    }

    /// Adds code that runs before the class is first used, and declares the static fields that it sets.
    pub(super) fn define_constants(&mut self, code: Code) {
        for insn in &code {
            if let Insn::Member(field) = insn
                && field.access == Access::PutStatic
                && field.class() == self.name
            {
                self.constants.push(field.clone());
            }
        }
        let m = Method::new(static_method(".<clinit>:()V").in_class(&self.name));
        self.methods.push(m.finish(code! { code, Op::Return }));
    }

    pub(super) fn with_constants(mut self, code: Code) -> Self {
        self.define_constants(code);
        self
    }
}

impl Method {
    pub(super) fn new(signature: Member) -> Self {
        let this = (signature.access != Access::InvokeStatic).then(|| format!("L{};", signature.class()));
        let parameters: Vec<_> = this.into_iter().chain(signature.parameters().map(str::to_owned)).collect();
        let mut method = Self {
            signature,
            locals: Vec::new(),
            code: Code::new(),
            parameter_count: parameters.len(),
            label_count: 0,
        };
        for descriptor in parameters {
            method.local(&descriptor);
        }
        method
    }

    /// Starts a method, and names its parameters.
    pub(super) fn of<const N: usize>(signature: Member) -> (Self, [Local; N]) {
        let method = Self::new(signature);
        assert_eq!(N, method.parameter_count, "the parameters of {}", method.signature.path);
        let parameters = std::array::from_fn(|position| method.parameter(position));
        (method, parameters)
    }

    pub(super) fn parameter(&self, position: usize) -> Local {
        self.locals[position].0
    }

    pub(super) fn local(&mut self, descriptor: &str) -> Local {
        let local = Local { slot: self.slots(), kind: Kind::of(descriptor) };
        self.locals.push((local, descriptor.to_owned()));
        local
    }

    pub(super) fn labels<const N: usize>(&mut self) -> [Label; N] {
        std::array::from_fn(|_| {
            self.label_count += 1;
            Label(self.label_count - 1)
        })
    }

    pub(super) fn slots(&self) -> u32 {
        self.locals.last().map_or(0, |(last, _)| last.slot + u32::from(last.kind.slots()))
    }

    /// Sets the method's code, after zeroing each local that the code does not set before its first jump.
    pub(super) fn finish(mut self, code: Code) -> Self {
        let mut is_set = vec![false; self.slots() as usize];
        for insn in &code {
            match insn {
                Insn::Store(local) => is_set[local.slot as usize] = true,
                Insn::Label(_) | Insn::Jump(..) | Insn::Try => break,
                _ if insn.ends_flow() => break,
                _ => {}
            }
        }
        for &(local, _) in self.locals[self.parameter_count..].iter().filter(|it| !is_set[it.0.slot as usize])
        {
            let zero = match local.kind {
                Kind::Int => Insn::Int(0),
                Kind::Double => Insn::Double(0.0),
                Kind::Reference => Insn::Op(Op::Null),
            };
            self.code.extend([zero, local.put()]);
        }
        self.code.extend(code);
        self
    }
}
