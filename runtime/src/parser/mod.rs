//! The fast path: what generated rules call. It only succeeds or stops; the interpreter explains why.

mod actions;
mod entry;
mod failures;
mod guesses;
mod input;
mod predicates;
mod trials;

pub(crate) use actions::LexemeOf;
pub use actions::{Actions, discard, gathered};
pub use entry::{Options, check, parse, tree};
pub use failures::{ActionError, once};
pub use input::{Given, Input};
pub use predicates::tree_after_actions;
use trials::Trials;
pub use trials::{At, Recorder, Trial, Ways, at};

use crate::language::{Kind, Language};
use crate::recovery::Progress;
use crate::scanner::Expected;
use crate::token::END;

/// The bytes of stack that `check_` and `tree_` use before the interpreter, whose stack is on the heap, takes over.
const STACK_BUDGET: usize = 64 << 10;

/// The fast path cannot go on.
#[doc(hidden)]
#[derive(Debug)]
pub struct Stop;

/// What a parser tells of its progress. Nodes are reported in postorder.
#[doc(hidden)]
pub trait Sink {
    /// A mark for a node that starts with the next token.
    #[inline(always)]
    fn mark(&self) -> u32 {
        0
    }

    #[inline(always)]
    fn token(&mut self, _kind: u16, _start: usize, _end: usize) {}

    /// All since `mark` is a node.
    #[inline(always)]
    fn close(&mut self, _kind: u16, _mark: u32) {}

    /// A decision tries this way.
    #[inline(always)]
    fn choice(&mut self, _way: u32) {}

    /// All since `mark` was a trial that has failed.
    #[inline(always)]
    fn rewind(&mut self, _mark: u32) {}
}

/// For recognising only.
impl Sink for () {}

type TokenKind<'src, I> = <<I as Input<'src>>::Language as Language>::TokenKind;
type NodeKind<'src, I> = <<I as Input<'src>>::Language as Language>::NodeKind;

#[doc(hidden)]
pub struct Parser<I, S> {
    input: I,
    sink: S,
    /// The lowest address of the stack that parsing may use.
    stack_floor: usize,
    trials: Trials,
}

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>, S: Sink> Parser<I, S> {
    /// A parser at the first token.
    #[inline(always)]
    fn new(mut input: I, entry: usize, sink: S, stack_budget: usize) -> Self {
        input.start(entry);
        Self {
            input,
            sink,
            stack_floor: stack_address().saturating_sub(stack_budget),
            trials: Trials::default(),
        }
    }

    /// Runs `rule` as far as it goes. Returns where the first token starts, and whether the rule has matched.
    #[inline(always)]
    pub(crate) fn run_from_start(
        input: I,
        entry: usize,
        sink: S,
        rule: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> (usize, bool, I, S) {
        let mut parser = Self::new(input, entry, sink, STACK_BUDGET);
        (parser.input.current().start, rule(&mut parser).is_ok(), parser.input, parser.sink)
    }

    #[inline(always)]
    pub(crate) fn language(&self) -> I::Language {
        self.input.language()
    }

    #[inline(always)]
    pub(crate) fn sink(&mut self) -> &mut S {
        &mut self.sink
    }

    #[inline(always)]
    pub(crate) fn recovery(&mut self) -> Option<&mut Progress> {
        self.input.recovery()
    }

    /// The kind of the current token.
    #[inline(always)]
    pub fn kind(&self) -> TokenKind<'src, I> {
        self.input.current().kind
    }

    #[inline(always)]
    pub fn peek(&mut self, distance: usize) -> TokenKind<'src, I> {
        self.input.peek(distance)
    }

    #[inline(always)]
    fn pass_token(&mut self) {
        let token = self.input.current();
        self.sink.token(token.kind.index(), token.start, token.end);
        if I::Language::LOOKS_BACK {
            self.trials.gap_start = token.end;
            self.input.save_cursor(&mut self.trials.before);
        }
        self.watch(1);
    }

    /// Consumes the current token.
    #[inline]
    pub fn bump(&mut self) {
        self.pass_token();
        self.input.advance();
    }

    /// Like `bump`, where the next token is likely to be one that `ARMS` of the direct code scan.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump_before<const ARMS: u64>(&mut self) {
        self.pass_token();
        self.input.advance_expecting::<ARMS>();
    }

    /// Like `bump`, in a grammar with contextual tokens, of which the parser can take those in `expected` next.
    #[inline]
    pub fn bump_into<const WORDS: usize>(&mut self, expected: Expected<WORDS>) {
        self.pass_token();
        self.input.advance_among(&expected.0);
    }

    /// Stops unless the current token is of this kind.
    #[inline(always)]
    pub fn require(&self, kind: TokenKind<'src, I>) -> Result<(), Stop> {
        if self.kind().index() == kind.index() { Ok(()) } else { Err(Stop) }
    }

    #[inline]
    pub fn expect(&mut self, kind: TokenKind<'src, I>) -> Result<(), Stop> {
        self.require(kind)?;
        self.bump();
        Ok(())
    }

    #[inline(always)]
    pub fn mark(&self) -> u32 {
        self.sink.mark()
    }

    #[inline(always)]
    pub fn close(&mut self, kind: NodeKind<'src, I>, mark: u32) {
        self.sink.close(kind.index(), mark);
    }

    /// For the rules after the first that make one kind of node. The kind is there for the reader.
    #[inline(always)]
    pub fn close_shape(&mut self, _: NodeKind<'src, I>, shape: u16, mark: u32) {
        self.sink.close(shape, mark);
    }

    /// Every cycle of rules calls this somewhere.
    #[inline(always)]
    pub fn check_depth(&mut self) -> Result<(), Stop> {
        if stack_address() >= self.stack_floor {
            return Ok(());
        }
        Err(if I::Language::LOOKS_BACK { self.give_up() } else { Stop })
    }

    #[inline(always)]
    fn is_at_end(&self) -> bool {
        self.kind().index() == END
    }
}

/// Stacks grow downwards on every target that Rust supports.
#[inline(always)]
fn stack_address() -> usize {
    let local = core::mem::MaybeUninit::<u8>::uninit();
    local.as_ptr().addr()
}
