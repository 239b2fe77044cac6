//! Spares the first pass the items that generated code has finished long before the error.
//!
//! The first pass needs the parser's states near the error, and what a finished item holds has no bearing on those.
//! The tree says where the item ends, so only its first tokens are parsed, until its rule is known:
//!
//! ```text
//! tokens    local function f ( ) ... end      if a b
//! parsed    ─────                             ──────✗
//!                └── the rule returns ──────►
//! ```
//!
//! An *item* is a node that lies in no open construct. Its rule is the only frame that began where the node did.
//! As with a [precedent](super::precedent), the pass starts again if the search asks for a state that was left out.

use alloc::vec::Vec;

use super::engine::{Stack, State};
use super::run::Run;
use super::segment::Segment;
use crate::ll::{Instruction, LlTables};

use crate::tables::{ParserTables, Tables};
use crate::token::RawToken;
use crate::tree::Builder;

/// The last so many tokens are parsed in any case. That covers the short edits that lie furthest back.
const RUN_UP: usize = 80;
/// An item of fewer tokens is parsed in about the time that it takes to find its rule.
const SHORTEST_ITEM: usize = 16;
/// The rule is sought for so many tokens, which is enough for a start such as `a.b.c =`.
const LONGEST_START: usize = 8;

impl Segment {
    /// Makes a new one begin after the last item of the `begun` tree that can be passed over, if there is one.
    pub(super) fn pass_items(
        &mut self,
        begun: &Builder,
        tables: &Tables,
        tokens: &[RawToken],
        stack: &mut Stack,
    ) {
        let engine @ ParserTables::Ll(plan) = &tables.parser else { return };
        let limit = begun.mark_before_last(RUN_UP);
        let Some(unfinished) =
            (limit as usize >= SHORTEST_ITEM).then(|| plan.nodes_before_return()).flatten()
        else {
            return;
        };
        let (mut run, mut start) = (Run::new(self.origin()), (self.origin(), 0, 0));
        let (mut mark, mut first) = (0, 0);
        while mark < limit {
            let (node, next) = begun.outermost_at(mark);
            let end = first + begun.count_tokens(mark..next);
            match node {
                _ if next > limit => break,
                None if !tables.token(tokens[first].kind).is_separator() => break,
                Some(node) if end - first >= SHORTEST_ITEM && !unfinished.contains(&node) => {
                    for shifted in first + 1..=first + LONGEST_START {
                        if self.run_up_to(&mut run, &tokens[..shifted], engine, stack)
                            && let Some(state) = state_after(mark, run.state, stack)
                        {
                            (run, start) = (Run::new(state), (state, end, next));
                            self.begin_later(state, end, next, engine);
                            break;
                        }
                    }
                }
                _ => {}
            }
            (mark, first) = (next, end);
        }
        self.begin_later(start.0, start.1, start.2, engine);
        stack.work = 0;
    }
}

/// The state after the return of the one rule that began at `mark`. `None` while there are several.
fn state_after(mark: u32, State { mut frame, .. }: State, stack: &Stack) -> Option<State> {
    while stack.get(frame).mark > mark {
        frame = stack.get(frame).below;
    }
    let rule = stack.get(frame);
    (stack.get(rule.below).mark < mark && rule.mark == mark)
        .then_some(State { position: rule.position, frame: rule.below })
}

impl LlTables {
    /// The nodes after which their rule may go on. `None` if a rule may leave more than its node to its caller.
    fn nodes_before_return(&self) -> Option<Vec<u16>> {
        let mut nodes = Vec::new();
        for bytes in self.code.as_chunks().0 {
            match Instruction::decode(bytes) {
                Instruction::Decide { closes: node @ 1.., .. } => nodes.push(node),
                Instruction::Leave { .. } => return None,
                _ => {}
            }
        }
        Some(nodes)
    }
}

#[cfg(test)]
mod tests {
    use alloc::format;
    use alloc::string::String;

    use super::*;
    use crate::interpreter::{Engine, Interpreter, Recovery};
    use crate::language::Language;
    use crate::parser::Input;
    use crate::scanner::Scanner;

    mod items {
        descant_macros::grammar! {
            skip Space = r"[ \n]+";
            token Name = r"[a-z]";
            pub file = (item | ";")*;
            item = "def" Name item* "end" | "label" Name ":" item | path "=" sum | "show" sum;
            path = path "." Name | Name;
            sum = sum "+" term | term;
            term = path | "(" (Name "=" sum | sum) ")";
        }
    }

    const ITEMS: &str = "def f\n  a = b + c\n  def g\n    show ( x = y + z )\n  end\nend\n\
                         a . b . c = ( d + e ) + ( f = g + h . i ) + j ;\n\
                         show a\n\
                         label l : show a + b + c + d + e + f + g + h\n";

    #[test]
    fn the_pass_begins_after_the_last_long_item_before_the_run_up() {
        let (text, language) = (ITEMS.repeat(4), items::Syntax);
        let (tables, scanner) = (language.tables(), Scanner::new(language, &text[..]));
        let (mut tape, mut begun) = (scanner.tape(&language, None), Builder::new(text.len()));
        let new_tape = |_: &Builder| scanner.tape(&language, None);
        Interpreter::new(0, Recovery::Best).both_passes(
            tables,
            text.as_bytes(),
            &mut tape,
            &new_tape,
            &mut begun,
        );
        begun.reopen();
        let mut segment = Segment::new(tables.parser.start(0), 0);
        segment.pass_items(&begun, tables, &tape.scanned.tokens, &mut Stack::new(0));
        // The run-up takes the last copy, and reaches into the last item of the one before.
        let per_copy = ITEMS.split_whitespace().count();
        assert_eq!(
            segment.tail,
            2 * per_copy + ITEMS.split_whitespace().position(|word| word == ";").unwrap()
        );
    }

    #[test]
    fn a_late_start_changes_no_error_and_no_tree() {
        let (head, tail) = (ITEMS.repeat(3), ITEMS);
        for (at, _) in tail.match_indices([' ', '\n']) {
            let next = tail[at + 1..].find([' ', '\n']).map_or(tail.len(), |length| at + 1 + length);
            for (end, new) in
                [(next, ""), (at, " end"), (at, " def"), (at, " ("), (next, " +"), (tail.len(), "")]
            {
                let text = String::from(&head) + &tail[..at] + new + &tail[end..];
                let late = items::tree_file(&text);
                let whole = Interpreter::new(0, Recovery::Best).tree(&Scanner::new(items::Syntax, &text[..]));
                assert_eq!(
                    (format!("{late:#?}"), late.errors()),
                    (format!("{whole:#?}"), whole.errors()),
                    "{text}"
                );
            }
        }
    }
}
