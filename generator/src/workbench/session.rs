//! Parses inputs for the command line where the interpreter cannot: with a general method, or with a trace.

use descant_runtime::__private::excerpt::Style;
use descant_runtime::__private::{Builder, Dynamic, ParserTables, RawToken, Sink, Tables, TokenList};
use descant_runtime::{Error, Errors, Tree};

use super::parse::{self, Event, GeneralMethod, GeneralParser, Verdict};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::grammar::{Grammar, Method, NodeId, RuleId, Sets, TokenId};
use crate::lr::{self, Construction};
use crate::project::{Project, uninterpretable_predicate};
use crate::sources::{Place, SourceFile, Sources};

/// Any of the ways to parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParserChoice {
    /// One for which code can be generated too.
    Generated(Method),
    /// Canonical LR tables with so many tokens of lookahead.
    Canonical(usize),
    /// One that takes any grammar.
    General(GeneralMethod),
}

impl ParserChoice {
    /// The LR table that stands for it. For a method that has none, that is the LALR(1) table.
    pub(super) fn construction(self) -> Construction {
        match self {
            Self::Generated(method) => Construction::Method(method),
            Self::Canonical(k) => Construction::Canonical(k),
            Self::General(_) => Construction::Method(Method::Lalr),
        }
    }
}

impl Project {
    /// The method that the grammar asks for.
    #[must_use]
    pub fn own_parser(&self) -> ParserChoice {
        ParserChoice::Generated(self.grammar.as_ref().map_or(Method::Ll, |grammar| grammar.settings.method))
    }

    /// Tables for the interpreter or, for a general method, for scanning alone.
    pub fn tables_for(&mut self, choice: ParserChoice) -> Option<Tables> {
        if let ParserChoice::Generated(method) = choice {
            self.set_method(method);
            return self.tables();
        }
        if let Some(predicate) = self.grammar.as_ref()?.predicate() {
            self.diagnostics.push(uninterpretable_predicate(predicate.place));
        }
        let tables = self.scanner_tables()?;
        let (ParserChoice::Canonical(k), Some(grammar)) = (choice, &self.grammar) else {
            return Some(tables);
        };
        let sets = Sets::new(grammar);
        crate::grammar::check_rules(grammar, &sets, &mut self.diagnostics);
        let plan = lr::canonical_plan(grammar, &sets, k, &mut self.diagnostics)?;
        Some(Tables {
            parser: ParserTables::Lr(plan.tables),
            phrases: crate::compiled::phrases(grammar, &sets).into(),
            ..tables
        })
    }

    /// A session for the entry point with this index, if the grammar has it.
    #[must_use]
    pub fn session(&self, choice: ParserChoice, entry: usize, style: Style) -> Option<Session<'_>> {
        let grammar = self.grammar.as_ref()?;
        let (sets, rule) = (Sets::new(grammar), grammar.entries().nth(entry)?);
        let general = if let ParserChoice::General(method) = choice {
            Some(GeneralParser::new(grammar, &sets, method, rule))
        } else {
            None
        };
        Some(Session { grammar, sources: &self.sources, sets, choice, entry, rule, general, style })
    }
}

/// One method and entry point, ready for any number of inputs.
#[doc(hidden)]
pub struct Session<'p> {
    grammar: &'p Grammar,
    sources: &'p Sources,
    sets: Sets,
    choice: ParserChoice,
    entry: usize,
    rule: RuleId,
    general: Option<Result<GeneralParser<'p>, Diagnostic>>,
    style: Style,
}

/// What a general method made of an input.
#[doc(hidden)]
pub struct Parsed<'t> {
    /// After an error, the rest of the input is in an error node.
    pub tree: Tree<'t, Dynamic<'t>>,
    /// Says that the input is ambiguous, or is empty.
    pub warning: String,
}

impl Session<'_> {
    /// The steps of a method that has tables, up to the first error.
    ///
    /// # Errors
    /// The message about a limit that was passed.
    pub fn trace(&self, input: &TokenList) -> Result<String, String> {
        let trace = match self.choice {
            ParserChoice::Generated(Method::Ll) => {
                parse::ll_trace(self.grammar, &self.sets, self.rule, &kinds(input))
            }
            other => {
                parse::lr_trace(self.grammar, &self.sets, other.construction(), self.rule, &kinds(input))
            }
        };
        trace.map_err(|limit| self.render(limit, self.sources))
    }

    /// Parses the file `name` with the session's general method, or else with Earley's.
    ///
    /// # Errors
    /// The message about a limit that was passed. `trace` then has the steps up to there.
    pub fn parse<'t>(
        &self,
        tables: &'t Tables,
        (name, text): (&str, &'t [u8]),
        input: TokenList,
        trace: Option<&mut String>,
    ) -> Result<Parsed<'t>, String> {
        let fallback;
        let parser = if let Some(parser) = &self.general {
            parser
        } else {
            fallback = GeneralParser::new(self.grammar, &self.sets, GeneralMethod::Earley, self.rule);
            &fallback
        };
        let failure = |limit: Diagnostic| {
            self.render(Diagnostic { title: format!("{name}: {}", limit.title), ..limit }, self.sources)
        };
        let parser = parser.as_ref().map_err(|limit| failure(limit.clone()))?;
        let tokens = &input.tokens[..input.tokens.len() - 1];
        let (mut errors, mut warning) = (Errors::default(), String::new());
        let (derivation, accepted) = match parser.parse(&kinds(&input), trace).map_err(failure)? {
            Verdict::Accepted { derivation, ambiguity } => {
                if let Some(ambiguity) = ambiguity {
                    let (own, first) =
                        (&tokens[ambiguity.tokens.clone()], input.tokens[ambiguity.tokens.start].span);
                    let place =
                        Place { span: own.last().map_or(first, |last| first.to(last.span)), ..Place::START };
                    let texts: Vec<&[u8]> = own.iter().map(|token| &text[token.span.range()]).collect();
                    warning =
                        self.render(parser.ambiguous(&ambiguity, &texts, place), &as_sources(name, text));
                }
                (derivation, tokens.len())
            }
            Verdict::Rejected { position, expected, derivation } => {
                let expected: Vec<u16> = expected.iter().map(|token| token.0 as u16).collect();
                errors = Error::syntax(tables, text, input.tokens[position], &expected, &[]).into();
                (derivation, position)
            }
        };
        let (mut builder, root) = build(parser.events(&derivation), tokens, accepted, text.len());
        builder.close(
            root.filter(|_| errors.is_empty()).map_or(tables.roots[self.entry], |root| root.0 as u16),
            0,
        );
        Ok(Parsed { tree: Tree::new(Dynamic(tables), text, builder, input.trivia, errors), warning })
    }

    fn render(&self, diagnostic: Diagnostic, sources: &Sources) -> String {
        let mut diagnostics = Diagnostics::default();
        diagnostics.push(diagnostic);
        diagnostics.render(sources, Severity::Note, self.style)
    }
}

/// Without the end of input.
fn kinds(input: &TokenList) -> Vec<TokenId> {
    input.tokens[..input.tokens.len() - 1].iter().map(|token| TokenId(token.kind.into())).collect()
}

/// An input as a file that a diagnostic can point into. Bytes that are no text keep their offsets.
fn as_sources(name: &str, text: &[u8]) -> Sources {
    let text = text
        .utf8_chunks()
        .map(|chunk| chunk.valid().to_owned() + &"?".repeat(chunk.invalid().len()))
        .collect();
    Sources { files: vec![SourceFile { name: name.to_owned(), path: None, text }].into() }
}

/// The children of the root, with all but the first `accepted` tokens in an error node; and the root's kind.
fn build(
    mut events: impl Iterator<Item = Event>,
    tokens: &[RawToken],
    accepted: usize,
    length: usize,
) -> (Builder, Option<NodeId>) {
    let (mut builder, mut marks) = (Builder::new(length), Vec::new());
    let add = |builder: &mut Builder, token: &RawToken| {
        builder.token(token.kind, token.span.start as usize, token.span.end as usize);
    };
    let root = events.next().and_then(|event| if let Event::Open(root) = event { Some(root) } else { None });
    let mut unread = tokens[..accepted].iter();
    for event in events {
        match event {
            Event::Open(_) => marks.push(builder.mark()),
            Event::Close(node) => marks.pop().into_iter().for_each(|mark| builder.close(node.0 as u16, mark)),
            Event::Token => match unread.next() {
                Some(token) => add(&mut builder, token),
                None => break,
            },
        }
    }
    if accepted < tokens.len() {
        let mark = builder.mark();
        tokens[accepted..].iter().for_each(|token| add(&mut builder, token));
        builder.close(NodeId::ERROR.0 as u16, mark);
    }
    (builder, root)
}
