//! Parses inputs for the command line where the interpreter cannot: with a general method, or with a trace.

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::{Place, SourceFile, Sources};
use descant_grammar::{Grammar, Method, NodeId, RuleId, TokenId};
use descant_reader::Project;
use descant_runtime::__internal::excerpt::Style;
use descant_runtime::__internal::{Builder, Dynamic, Input, Origin, RawToken, Sink, TokenList, explain};
use descant_runtime::{Error, Errors, Tree};

use super::choice::ParserChoice;
use super::parse::{self, Event, GeneralParser, Outcome};

/// One method and entry point, ready for any number of inputs.
pub enum Session<'p> {
    /// The interpreter parses, so only the trace is left to do.
    Tables(Box<Tracer<'p>>),
    /// The method takes any grammar.
    General(Box<GeneralSession<'p>>),
}

/// A session for the entry point with this index, if the grammar has it. Its messages have the given style.
#[must_use]
pub fn session(project: &Project, choice: ParserChoice, entry: usize, style: Style) -> Option<Session<'_>> {
    let (grammar, sources) = (project.grammar.as_ref()?, &project.sources);
    let rule = grammar.entries().nth(entry)?;
    Some(if let ParserChoice::General(method) = choice {
        let parser = GeneralParser::new(grammar, method, rule);
        Session::General(Box::new(GeneralSession { parser, entry, sources, style }))
    } else {
        Session::Tables(Box::new(Tracer { grammar, choice, rule, sources, style }))
    })
}

/// Traces a method that has tables.
pub struct Tracer<'p> {
    grammar: &'p Grammar,
    choice: ParserChoice,
    rule: RuleId,
    sources: &'p Sources,
    style: Style,
}

impl Tracer<'_> {
    /// The steps up to the first error.
    ///
    /// # Errors
    /// The message about a limit that was passed.
    pub fn trace(&self, input: &TokenList) -> Result<String, String> {
        let Self { grammar, rule, .. } = self;
        let trace = match self.choice {
            ParserChoice::Generated(Method::Ll) => parse::ll_trace(grammar, *rule, &kinds(input)),
            other => parse::lr_trace(grammar, other.construction(), *rule, &kinds(input)),
        };
        trace.map_err(|limit| limit.render(self.sources, self.style))
    }

    /// Notes on what the ordered decisions make of the file `name`.
    pub fn explain<'t>(
        &self,
        name: &str,
        input: impl Input<'t, Language = Dynamic<'t>>,
        entry: usize,
    ) -> String {
        let file = as_file(name, input.source());
        crate::explain::render(self.grammar, self.sources, file, explain(input, entry), self.style)
    }
}

/// Parses with a method that takes any grammar.
pub struct GeneralSession<'p> {
    /// An error is a limit that the grammar has passed.
    parser: Result<GeneralParser<'p>, Diagnostic>,
    entry: usize,
    sources: &'p Sources,
    style: Style,
}

/// What a general method made of an input.
pub struct Parsed<'t> {
    /// After an error, the rest of the input is in an error node.
    pub tree: Tree<'t, Dynamic<'t>>,
    /// The message about an ambiguity, or nothing.
    pub warning: String,
}

impl GeneralSession<'_> {
    /// Parses the file `name`.
    ///
    /// # Errors
    /// The message about a limit that was passed. `trace` then has the steps up to there.
    pub fn parse<'t, I: Input<'t, Language = Dynamic<'t>>>(
        &self,
        name: &str,
        input: &I,
        trace: Option<&mut String>,
    ) -> Result<Parsed<'t>, String> {
        let failure = |limit: Diagnostic| {
            Diagnostic { title: format!("{name}: {}", limit.title), ..limit }.render(self.sources, self.style)
        };
        let parser = self.parser.as_ref().map_err(|limit| failure(limit.clone()))?;
        let (Dynamic(tables), text) = (input.language(), input.source());
        let input = if I::ORIGIN == Origin::Scanner && tables.scanner.context.is_some() {
            parser.scan(tables, text).map_err(failure)?
        } else {
            input.all_tokens()
        };
        let tokens = without_end(&input);
        let (mut errors, mut warning) = (Errors::default(), String::new());
        let (derivation, accepted) = match parser.parse(&kinds(&input), trace).map_err(failure)? {
            Outcome::Accepted { derivation, ambiguity } => {
                if let Some(ambiguity) = ambiguity {
                    let (own, first) =
                        (&tokens[ambiguity.tokens.clone()], input.tokens[ambiguity.tokens.start].span);
                    let place =
                        Place { span: own.last().map_or(first, |last| first.to(last.span)), ..Place::START };
                    let texts: Vec<&[u8]> = own.iter().map(|token| &text[token.span.range()]).collect();
                    warning = parser
                        .ambiguous(&ambiguity, &texts, place)
                        .render(&as_sources(name, text), self.style);
                }
                (derivation, tokens.len())
            }
            Outcome::Rejected { position, expected, derivation } => {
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
}

fn without_end(input: &TokenList) -> &[RawToken] {
    &input.tokens[..input.tokens.len() - 1]
}

fn kinds(input: &TokenList) -> Vec<TokenId> {
    without_end(input).iter().map(|token| TokenId(token.kind.into())).collect()
}

fn as_sources(name: &str, text: &[u8]) -> Sources {
    Sources { files: vec![as_file(name, text)].into(), ..Sources::default() }
}

/// An input as a file that a diagnostic can point into. Bytes that are no text keep their offsets.
fn as_file(name: &str, text: &[u8]) -> SourceFile {
    let text = text
        .utf8_chunks()
        .map(|chunk| chunk.valid().to_owned() + &"?".repeat(chunk.invalid().len()))
        .collect();
    SourceFile { name: name.to_owned(), path: None, text }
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
