//! Dijkstra's shunting yard, which reads the longest operator and settles each pair of operators as yacc does.

use std::cmp::Ordering;

use crate::models::grammars::TOKENS;
use crate::models::operators::{CLOSE, Fixity, OPEN, OPERAND, Operator, Operators, Style};

/// What waits for its right operand: its text so far, and its operator. A parenthesis has none.
type Waiting<'t> = (String, Option<&'t Operator>);

/// The tree as `{:?}` prints it, or else the index of the first token of the operator or operand that is wrong.
pub(crate) fn parse(table: &Operators, tokens: &[usize]) -> Result<String, usize> {
    let (mut stack, mut operand, mut index) = (Vec::<Waiting>::new(), None, 0);
    while let Some(&token) = tokens.get(index) {
        let fits = |it: &&Operator| {
            (it.fixity == Fixity::Prefix) == operand.is_none() && tokens[index..].starts_with(&it.tokens)
        };
        let operator = table.all.iter().filter(fits).max_by_key(|it| it.tokens.len());
        let own = &tokens[index..index + operator.map_or(1, |it| it.tokens.len())];
        let text = own.iter().map(|&token| format!("{:?}", TOKENS[token].1)).collect::<Vec<_>>().join(" ");
        match (operand.take(), operator) {
            (None, None) if token == OPERAND => operand = Some(format!("(r0 {text})")),
            (None, _) if token == OPEN || operator.is_some() => stack.push((text, operator)),
            (Some(left), None) if token == CLOSE => {
                let inside = reduce(table, &mut stack, left, None).ok_or(index)?;
                operand = Some(format!("(r0 {} {inside} {text})", stack.pop().ok_or(index)?.0));
            }
            (Some(left), Some(next)) => {
                let left = reduce(table, &mut stack, left, operator).ok_or(index)?;
                if next.fixity == Fixity::Infix {
                    stack.push((format!("{left} {text}"), operator));
                } else {
                    operand = Some(format!("(r0 {left} {text})"));
                }
            }
            _ => return Err(index),
        }
        index += own.len();
    }
    let whole = operand.and_then(|operand| reduce(table, &mut stack, operand, None));
    whole.filter(|_| stack.is_empty()).ok_or(tokens.len())
}

/// Applies the waiting operators that bind tighter than `next`. `None` where `nonassoc` forbids it.
fn reduce(
    table: &Operators,
    stack: &mut Vec<Waiting>,
    mut operand: String,
    next: Option<&Operator>,
) -> Option<String> {
    while let Some((text, Some(waiting))) = stack.last() {
        let are_chained = next.is_some_and(|next| [waiting.style, next.style] == [Style::Chain; 2]);
        match (Some(waiting.level).cmp(&next.map(|next| next.level)), table.associativities[waiting.level]) {
            (Ordering::Less, _) | (Ordering::Equal, "right") => break,
            (Ordering::Equal, "nonassoc") => return None,
            (Ordering::Equal, _) if are_chained => return Some(format!("{} {operand}", stack.pop()?.0)),
            _ => operand = format!("(r0 {text} {operand})"),
        }
        stack.pop();
    }
    Some(operand)
}
