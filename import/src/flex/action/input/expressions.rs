//! Compiles expressions. Only constants, copies and comparisons are computed, so that a counter adds no states.

use super::program::{Compiler, Operation};
use crate::c::words::{self, ASSIGNMENTS, at};
use crate::flex::action::Outcome;
use crate::flex::action::expressions::{ABORTS, MOVES, reports_error};
use crate::flex::action::values::{Value, character, is_first_character};

/// The binary operators below `&&`, loosest first.
const LEVELS: [&[&str]; 4] =
    [&["|", "^", "&"], &["==", "!="], &["<", ">", "<=", ">="], &["+", "-", "*", "/", "%"]];

impl Compiler<'_> {
    pub(super) fn effect(&mut self, words: &[String]) -> Option<()> {
        self.expression(words)?;
        self.emit(Operation::Pop);
        Some(())
    }

    /// Leaves one value on the stack.
    pub(super) fn expression(&mut self, words: &[String]) -> Option<()> {
        self.nested(words.len(), |this| {
            // A cast takes only the operand next to it, so it is stripped once no operator is left.
            let words = match words::parenthesized(words) {
                Some((inside, [])) => return this.expression(inside),
                _ => words,
            };
            let last = |marks: &[&str]| {
                let operators =
                    words::outermost(words).filter(|(index, word)| *index > 0 && marks.contains(word));
                operators.last().map(|(index, mark)| (&words[..index], mark, &words[index + 1..]))
            };
            let assignment = words::outermost(words)
                .take_while(|(_, word)| *word != "?")
                .find(|(_, word)| word.ends_with('=') && ASSIGNMENTS.contains(word));
            let push = |number: i64| move |this: &mut Self| this.push(Some(number));
            let truth = |words| move |this: &mut Self| this.branch(words, push(1), push(0));
            if at(words, 0) == "throw" {
                this.emit(Operation::Fail);
                this.push(None)
            } else if let Some((left, _, right)) = last(&[","]) {
                this.effect(left)?;
                this.expression(right)
            } else if let Some((index, mark)) = assignment {
                this.assignment(&words[..index], mark, &words[index + 1..])
            } else if let Some([condition, then, otherwise]) = words::conditional(words) {
                this.branch(condition, |this| this.expression(then), |this| this.expression(otherwise))
            } else if let Some((left, _, right)) = last(&["||"]) {
                this.branch(left, push(1), truth(right))
            } else if let Some((left, _, right)) = last(&["&&"]) {
                this.branch(left, truth(right), push(0))
            } else if let Some((left, mark, right)) = LEVELS.into_iter().find_map(last)
                && !is_first_character(words::bare(words))
                && !(at(words, 0) == "static_cast"
                    && matches!(mark, "<" | ">")
                    && right.first().is_some_and(|word| word == "("))
            {
                this.binary(left, mark, right)
            } else {
                this.operand(words)
            }
        })
    }

    #[expect(clippy::unnecessary_wraps, reason = "it ends branches that can fail")]
    fn push(&mut self, number: Option<i64>) -> Option<()> {
        self.emit(Operation::Push(number));
        Some(())
    }

    fn assignment(&mut self, target: &[String], mark: &str, value: &[String]) -> Option<()> {
        if let ([name], "=") = (target, mark) {
            self.expression(value)?;
            let variable = self.variable(name);
            self.emit(Operation::Store(variable));
            return Some(());
        }
        self.effect(value)?;
        for (_, name) in words::outermost(target).filter(|(_, word)| words::is_name(word)) {
            self.forget(name);
        }
        self.opaque(target)
    }

    fn binary(&mut self, left: &[String], mark: &str, right: &[String]) -> Option<()> {
        let comparison = match mark {
            "==" => i64::eq,
            "!=" => i64::ne,
            "<" => i64::lt,
            ">" => i64::gt,
            "<=" => i64::le,
            ">=" => i64::ge,
            _ => {
                self.effect(left)?;
                self.effect(right)?;
                return self.push(None);
            }
        };
        self.expression(left)?;
        self.expression(right)?;
        self.emit(Operation::Compare(comparison));
        Some(())
    }

    fn operand(&mut self, words: &[String]) -> Option<()> {
        let bare = words::bare(words);
        if bare.len() < words.len() {
            return self.expression(bare);
        }
        let number = words::integer(words)
            .or_else(|| Some(u32::from(character(words.first().filter(|_| words.len() == 1)?)?).into()));
        if let Some(number) = number {
            // The machine tries only two of the bytes beyond ASCII, so none of them may be special.
            return self.push((-1..0x80).contains(&number).then_some(number));
        }
        match words {
            _ if is_first_character(words) => self.emit(Operation::FirstCharacter),
            [mark, operand @ ..] if mark == "!" => {
                self.expression(operand)?;
                self.emit(Operation::Unary(|number| (number == 0).into()));
            }
            [name] if words::is_name(name) => self.name(words)?,
            [.., close] if close == ")" => {
                let open = words::outermost(words).filter(|(_, word)| *word == "(").last()?.0;
                self.call(&words[..open], &words[open + 1..words.len() - 1])?;
            }
            _ => self.opaque(words)?,
        }
        Some(())
    }

    fn name(&mut self, word: &[String]) -> Option<()> {
        let names = self.names;
        match (word[0].as_str(), names.definitions.constant(&word[0])) {
            (_, Some(value)) => self.expression(value),
            ("true", _) => self.push(Some(1)),
            ("false" | "nullptr", _) => self.push(Some(0)),
            ("EOF", _) => self.push(Some(-1)),
            (name, _) if name != "error" && names.value(word) == Value::Certain(Outcome::Invalid) => {
                self.push(Some(0))
            }
            (name, _) => {
                let variable = self.variable(name);
                self.emit(Operation::Load(variable));
                Some(())
            }
        }
    }

    fn call(&mut self, callee: &[String], arguments: &[String]) -> Option<()> {
        let Some((name, qualifiers)) = callee.split_last() else { return self.expression(arguments) };
        let arguments = if arguments.is_empty() { Vec::new() } else { words::split(arguments, ",") };
        let is_member =
            qualifiers.last().is_some_and(|mark| mark == "." || mark == "->") && at(qualifiers, 0) != "this";
        let own = self.names.definitions.functions.get(name.as_str());
        // Anything else before the name is an operator, or the type of a variable.
        let is_plain = is_member || words::path_end(callee).is_some() || at(qualifiers, 0) == "this";
        self.opaque(qualifiers)?;
        self.emit(Operation::Pop);
        if let (Some(test), [argument], None, true) = (character_test(name), &arguments[..], own, is_plain) {
            self.expression(argument)?;
            self.emit(Operation::Unary(test));
            return Some(());
        }
        match (name.as_str(), &arguments[..], own.map(Vec::as_slice)) {
            _ if is_member && MOVES.contains(&name.as_str()) => return None,
            ("input" | "yyinput", [] | [_], None) if is_plain => self.emit(Operation::Input),
            ("unput" | "yyunput", [character, ..], None) if is_plain => {
                self.expression(character)?;
                self.emit(Operation::Unput);
            }
            (name, ..) if MOVES.contains(&name) => return None,
            (name, _, _) if reports_error(name) || ABORTS.contains(&name) && !is_member => {
                self.emit(Operation::Fail);
                self.push(None)?;
            }
            (_, _, Some([function])) if is_plain && !is_member => {
                // `f(void)` has a parameter's name, but takes no argument.
                let parameters = function.parameters.get(..arguments.len())?;
                arguments.iter().try_for_each(|argument| self.expression(argument))?;
                self.inline(function.body, parameters)?;
            }
            (_, _, Some(_)) => return None,
            _ => {
                arguments.iter().try_for_each(|argument| self.effect(argument))?;
                self.push(None)?;
            }
        }
        Some(())
    }

    /// An expression that is not taken apart. That will do if it can neither read nor stop.
    fn opaque(&mut self, words: &[String]) -> Option<()> {
        for (index, name) in words.iter().enumerate().filter(|(_, word)| words::is_name(word)) {
            let is_significant = MOVES.contains(&name.as_str())
                || ABORTS.contains(&name.as_str())
                || reports_error(name)
                || self.names.definitions.functions.contains_key(name.as_str());
            if is_significant && at(words, index + 1) == "(" {
                return None;
            }
            if words::changes(&words[index.saturating_sub(1)..words.len().min(index + 2)], name) {
                self.forget(name);
            }
        }
        self.push(None)
    }

    fn forget(&mut self, name: &str) {
        let variable = self.variable(name);
        self.emit(Operation::Push(None));
        self.store_and_pop(variable);
    }
}

/// The functions of `ctype.h`, in the locale `C`.
fn character_test(name: &str) -> Option<fn(i64) -> i64> {
    fn holds(number: i64, test: fn(&u8) -> bool) -> i64 {
        u8::try_from(number).is_ok_and(|byte| test(&byte)).into()
    }
    Some(match name {
        "isalnum" => |number| holds(number, u8::is_ascii_alphanumeric),
        "isalpha" => |number| holds(number, u8::is_ascii_alphabetic),
        "isdigit" => |number| holds(number, u8::is_ascii_digit),
        "isxdigit" => |number| holds(number, u8::is_ascii_hexdigit),
        "isspace" => |number| holds(number, |byte| matches!(byte, b'\t'..=b'\r' | b' ')),
        _ => return None,
    })
}
