//! The abstract syntax tree, which the actions in `mms.descant` build.
//!
//! It keeps what only `--strict` cares about, such as parentheses. Its depth is bounded by the parser's
//! nesting limit, because a run of operators is a list and not a tree. So every pass may recurse.

use descant_runtime::Span;

use crate::language::{Arithmetic, Connective, Prefix, Relation, Scalar, Type};

pub(crate) struct Program<'src> {
    pub name: Name<'src>,
    /// The `;` after the name, if it stands in for `=`.
    pub semicolon: Option<Span>,
    pub block: Block<'src>,
}

#[derive(Clone, Copy)]
pub(crate) struct Name<'src> {
    pub text: &'src str,
    pub span: Span,
}

pub(crate) struct Block<'src> {
    pub variables: Vec<Declaration<'src>>,
    pub procedures: Vec<Procedure<'src>>,
    pub statements: Vec<Statement<'src>>,
}

/// A variable or a parameter.
pub(crate) struct Declaration<'src> {
    pub name: Name<'src>,
    pub ty: WrittenType<'src>,
}

pub(crate) enum WrittenType<'src> {
    Scalar(Scalar),
    Array(Vec<Bounds<'src>>, Scalar),
    Procedure,
}

pub(crate) struct Bounds<'src> {
    pub low: Expr<'src>,
    pub high: Expr<'src>,
}

pub(crate) struct Procedure<'src> {
    pub name: Name<'src>,
    pub parameters: Vec<Declaration<'src>>,
    pub body: Block<'src>,
}

pub(crate) struct Statement<'src> {
    pub label: Option<Name<'src>>,
    pub kind: StatementKind<'src>,
}

pub(crate) enum StatementKind<'src> {
    Empty(Span),
    Assign(Place<'src>, Expr<'src>),
    Call(Name<'src>, Vec<Expr<'src>>),
    Goto(Name<'src>),
    While(Expr<'src>, Vec<Statement<'src>>),
    If {
        condition: Expr<'src>,
        then: Vec<Statement<'src>>,
        otherwise: Option<Vec<Statement<'src>>>,
        fi: Span,
    },
    In(Place<'src>),
    Out(Expr<'src>),
    Block(Block<'src>),
}

/// A name, with indices or without.
pub(crate) struct Place<'src> {
    pub name: Name<'src>,
    pub indices: Vec<Expr<'src>>,
}

pub(crate) struct Expr<'src> {
    pub kind: ExprKind<'src>,
    pub span: Span,
}

pub(crate) enum ExprKind<'src> {
    Integer(&'src str),
    Real(&'src str),
    Boolean(bool),
    Place(Place<'src>),
    Parenthesised(Box<Expr<'src>>),
    Prefixed(Prefix, Box<Expr<'src>>),
    /// A first operand, and the operations applied to it from left to right.
    Arithmetic(Box<Expr<'src>>, Vec<(Arithmetic, Expr<'src>)>),
    Comparison(Box<Comparison<'src>>),
    /// Two or more operands.
    Logical(Connective, Vec<Expr<'src>>),
    /// It has a syntax error, so its program is only checked.
    Broken,
}

pub(crate) struct Comparison<'src> {
    pub left: Expr<'src>,
    pub relation: Relation,
    /// The operator as written, since one relation has two spellings.
    pub operator: Name<'src>,
    pub right: Expr<'src>,
}

impl<'src> Block<'src> {
    /// `None` is a declaration with a syntax error.
    pub(crate) fn new(
        variables: Vec<Option<Declaration<'src>>>,
        procedures: Vec<Option<Procedure<'src>>>,
        statements: Vec<Statement<'src>>,
    ) -> Self {
        Self {
            variables: variables.into_iter().flatten().collect(),
            procedures: procedures.into_iter().flatten().collect(),
            statements,
        }
    }
}

impl<'src> WrittenType<'src> {
    pub(crate) fn meaning(&self) -> Type {
        match self {
            Self::Scalar(scalar) => Type::Scalar(*scalar),
            Self::Array(bounds, element) => Type::Array { element: *element, rank: bounds.len() as u32 },
            Self::Procedure => Type::Procedure,
        }
    }

    pub(crate) fn bounds(&self) -> &[Bounds<'src>] {
        match self {
            Self::Array(bounds, _) => bounds,
            Self::Scalar(_) | Self::Procedure => &[],
        }
    }
}

impl<'src> StatementKind<'src> {
    /// The statements inside this one that belong to the same block.
    pub(crate) fn nested(&self) -> impl Iterator<Item = &Statement<'src>> {
        let lists: [&[Statement]; 2] = match self {
            Self::While(_, body) => [body, &[]],
            Self::If { then, otherwise, .. } => [then, otherwise.as_deref().unwrap_or_default()],
            _ => [&[], &[]],
        };
        lists.into_iter().flatten()
    }
}

impl<'src> ExprKind<'src> {
    pub(crate) fn at(self, span: Span) -> Expr<'src> {
        Expr { kind: self, span }
    }
}

impl<'src> Expr<'src> {
    pub(crate) fn prefixed(self, prefix: Prefix, span: Span) -> Self {
        ExprKind::Prefixed(prefix, Box::new(self)).at(span)
    }

    pub(crate) fn apply(mut self, operator: Arithmetic, right: Self) -> Self {
        let span = self.span.to(right.span);
        if let ExprKind::Arithmetic(_, operations) = &mut self.kind {
            operations.push((operator, right));
            return self.kind.at(span);
        }
        ExprKind::Arithmetic(Box::new(self), vec![(operator, right)]).at(span)
    }

    pub(crate) fn compare(self, relation: Relation, operator: Name<'src>, right: Self) -> Self {
        let span = self.span.to(right.span);
        ExprKind::Comparison(Box::new(Comparison { left: self, relation, operator, right })).at(span)
    }

    pub(crate) fn connect(mut self, connective: Connective, right: Self) -> Self {
        let span = self.span.to(right.span);
        match &mut self.kind {
            ExprKind::Logical(same, operands) if *same == connective => {
                operands.push(right);
                self.kind.at(span)
            }
            _ => ExprKind::Logical(connective, vec![self, right]).at(span),
        }
    }

    /// The name, if the expression is nothing else. Only such an argument can be an array or a procedure.
    pub(crate) fn as_name(&self) -> Option<Name<'src>> {
        match &self.kind {
            ExprKind::Place(Place { name, indices }) if indices.is_empty() => Some(*name),
            _ => None,
        }
    }
}
