//! Dijkstra's shunting yard, which settles each pair of operators as yacc does.

use std::cmp::Ordering;

use crate::models::grammars::TOKENS;
use crate::models::operators::{CLOSE, OPEN, OPERAND, Operators};

/// What waits for its right operand: its text so far, and its level. A parenthesis has none.
type Waiting = (String, Option<usize>);

/// The tree as `{:?}` prints it, or else the index of the first token that is wrong.
pub(crate) fn parse(table: &Operators, tokens: &[usize]) -> Result<String, usize> {
    let (mut stack, mut operand) = (Vec::<Waiting>::new(), None);
    for (index, &token) in tokens.iter().enumerate() {
        let level_in =
            |list: &[(usize, usize)]| list.iter().find(|entry| entry.0 == token).map(|entry| entry.1);
        let text = format!("{:?}", TOKENS[token].1);
        match operand.take() {
            None if token == OPERAND => operand = Some(format!("(r0 {text})")),
            None if token == OPEN => stack.push((text, None)),
            None => stack.push((text, Some(level_in(&table.prefix).ok_or(index)?))),
            Some(left) if token == CLOSE => {
                let inside = reduce(table, &mut stack, left, None).ok_or(index)?;
                operand = Some(format!("(r0 {} {inside} {text})", stack.pop().ok_or(index)?.0));
            }
            Some(left) => {
                let level = level_in(&table.infix).or_else(|| level_in(&table.postfix)).ok_or(index)?;
                let left = reduce(table, &mut stack, left, Some(level)).ok_or(index)?;
                if level_in(&table.infix).is_some() {
                    stack.push((format!("{left} {text}"), Some(level)));
                } else {
                    operand = Some(format!("(r0 {left} {text})"));
                }
            }
        }
    }
    let whole = operand.and_then(|operand| reduce(table, &mut stack, operand, None));
    whole.filter(|_| stack.is_empty()).ok_or(tokens.len())
}

/// Applies the waiting operators that bind tighter than the level `next`. `None` where `nonassoc` forbids it.
fn reduce(
    table: &Operators,
    stack: &mut Vec<Waiting>,
    mut operand: String,
    next: Option<usize>,
) -> Option<String> {
    while let Some((text, Some(level))) = stack.last() {
        match (Some(*level).cmp(&next), table.associativities[*level]) {
            (Ordering::Less, _) | (Ordering::Equal, "right") => break,
            (Ordering::Equal, "nonassoc") => return None,
            _ => operand = format!("(r0 {text} {operand})"),
        }
        stack.pop();
    }
    Some(operand)
}
