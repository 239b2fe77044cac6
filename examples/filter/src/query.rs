//! What the parser builds: conditions and numbers that can be worked out for a row.
//!
//! A chain of operators is a list and not a tree, so only nesting makes these deep, and the parser limits that.

pub enum Condition {
    Any(Vec<Self>),
    All(Vec<Self>),
    Not(Box<Self>),
    Comparison(Number, fn(&f64, &f64) -> bool, Number),
}

impl Condition {
    pub fn or(self, other: Self) -> Self {
        let mut parts = if let Self::Any(parts) = self { parts } else { vec![self] };
        parts.push(other);
        Self::Any(parts)
    }

    pub fn and(self, other: Self) -> Self {
        let mut parts = if let Self::All(parts) = self { parts } else { vec![self] };
        parts.push(other);
        Self::All(parts)
    }

    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn holds(&self, row: &[f64]) -> bool {
        match self {
            Self::Any(parts) => parts.iter().any(|part| part.holds(row)),
            Self::All(parts) => parts.iter().all(|part| part.holds(row)),
            Self::Not(inner) => !inner.holds(row),
            Self::Comparison(left, test, right) => test(&left.value(row), &right.value(row)),
        }
    }
}

type Operator = fn(f64, f64) -> f64;

pub enum Number {
    Constant(f64),
    Column(usize),
    /// A first operand, and what is then done to it, from left to right.
    Chain(Box<Self>, Vec<(Operator, Self)>),
}

impl Number {
    pub fn combined(self, right: Self, operator: Operator) -> Self {
        let (first, mut steps) =
            if let Self::Chain(first, steps) = self { (first, steps) } else { (Box::new(self), Vec::new()) };
        steps.push((operator, right));
        Self::Chain(first, steps)
    }

    fn value(&self, row: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Column(index) => row.get(*index).copied().unwrap_or(f64::NAN),
            Self::Chain(first, steps) => steps
                .iter()
                .fold(first.value(row), |left, (operator, right)| operator(left, right.value(row))),
        }
    }
}

pub fn column_index(columns: &[&str], name: &str) -> Result<usize, String> {
    let index = columns.iter().position(|&column| column == name);
    index.ok_or_else(|| format!("there is no column `{name}`, only {}", columns.join(", ")))
}
