//! What is run on an input, and what must hold of the result.

use std::ops::ControlFlow;

use descant_generator::__private::{Views, generate};
use descant_grammar::Method;
use descant_import::Origin;
use descant_reader::Project;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::__internal::{Dynamic, Interpreter, Kind, Recovery, Scanner, Tables};
use descant_runtime::{ErrorKind, Errors, Language, Token, Tokens, Tree};
use descant_workbench::{Notation, Sentences};
use fastrand::Rng;

use crate::mutate::mutant;

mod undecided {
    descant_macros::grammar! { import "../tests/grammars/undecided.descant"; }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Target {
    /// The reader, all stages of the generator, and the interpreter on the result
    Grammar,
    /// The same with guards and `#[ordered]` put in, and with the grammar's own sentences as inputs
    Guards,
    /// The importer of yacc and bison grammars
    Yacc,
    /// The importer of flex scanners
    Flex,
    /// The importer of ANTLR grammars
    Antlr,
    /// The generated scanners and parsers of the examples
    Parsers,
    /// The generated parser of `tests/grammars/undecided.descant`, on the samples of that grammar
    Ordered,
}

impl Target {
    /// Returns whether the input was accepted.
    pub(crate) fn run(self, input: &[u8], random: &mut Rng) -> bool {
        let file = || Some(("input".to_owned(), input.to_vec()));
        match self {
            Self::Grammar => grammar(input, random),
            Self::Guards => guards(input, random),
            Self::Ordered => ordered(input),
            Self::Yacc => imported(descant_import::import(file(), None, None)),
            Self::Flex => imported(descant_import::import(None, file(), None)),
            Self::Antlr => {
                imported(descant_import::import_antlr(vec![Origin::text("input.g4", input)], None))
            }
            Self::Parsers => parsers(input),
        }
    }
}

/// There must be an error message exactly if there is no result.
fn assert_explained(project: &Project, has_result: bool) {
    let messages = project.messages(Severity::Note, Style::Plain);
    assert_eq!(messages.starts_with("error"), !has_result, "{messages}");
    assert!(!messages.contains("a bug in Descant"), "{messages}");
}

fn grammar(text: &[u8], random: &mut Rng) -> bool {
    let mut project = Project::from_text("g.descant", text);
    if let Some(method) = random.choice([None, None, None, Some(Method::Lalr), Some(Method::Lr1)]).flatten() {
        project.set_method(method);
    }
    let is_accepted = generate(&mut project, Views::With).is_some();
    assert_explained(&project, is_accepted);
    if is_accepted
        && let Some(tables) = project.run(descant_automata::tables).filter(|tables| !tables.roots.is_empty())
    {
        for _ in 0..10 {
            interpret(&tables, &word_salad(&tables, random));
        }
    }
    is_accepted
}

fn guards(text: &[u8], random: &mut Rng) -> bool {
    let mut project = Project::from_text("g.descant", text);
    let is_accepted = generate(&mut project, Views::With).is_some();
    assert_explained(&project, is_accepted);
    project.refuse_extensions();
    let Some(tables) = project.run(descant_automata::tables).filter(|tables| !tables.roots.is_empty()) else {
        return is_accepted;
    };
    // Without patterns, sentences may be written as names.
    let has_text = tables.tokens.iter().all(|token| !token.is_external);
    let (wanted, mut sentences) = (Sentences::Random { count: Some(3), seed: random.u64(..) }, Vec::new());
    descant_workbench::sample(&mut project, 0, wanted, Notation::Text, &mut |sentence, _| {
        sentences.push(sentence.to_vec());
        ControlFlow::Continue(())
    });
    for sentence in &sentences {
        assert!(interpret(&tables, sentence) || !has_text, "{}", sentence.escape_ascii());
        interpret(&tables, String::from_utf8_lossy(&mutant(&sentences, random)).as_bytes());
    }
    interpret(&tables, &word_salad(&tables, random));
    is_accepted
}

fn ordered(bytes: &[u8]) -> bool {
    let text = &*String::from_utf8_lossy(bytes);
    let is_accepted =
        assert_sound(undecided::Syntax, &undecided::tree_file(text), undecided::check_file(text));
    // Values have a limit of nesting, which trees have not.
    let errors = undecided::parse_file(text).err().unwrap_or_default();
    assert!(errors.is_empty() == is_accepted || errors.iter().any(|error| error.kind() == ErrorKind::Limit));
    is_accepted
}

fn word_salad(tables: &Tables, random: &mut Rng) -> Vec<u8> {
    let mut words: Vec<&str> = tables.tokens.iter().map(|token| &*token.literal).collect();
    words.extend([" ", " ", "\n", "\n  ", "a", "1", "\"s\"", "é"]);
    (0..random.usize(..30)).flat_map(|_| words[random.usize(..words.len())].bytes()).collect()
}

fn interpret(tables: &Tables, text: &[u8]) -> bool {
    let (language, interpreter) = (Dynamic(tables), Interpreter::new(0, Recovery::Best));
    let input = Scanner::new(language, text);
    let verdict = interpreter.check(&input);
    assert_sound(language, &interpreter.tree(&input), verdict)
}

/// What an import writes must at least have the syntax of a grammar.
fn imported((project, grammar): (Project, Option<String>)) -> bool {
    assert_explained(&project, grammar.is_some());
    grammar.is_some_and(|grammar| {
        let project = Project::from_text("imported.descant", grammar);
        let messages = project.messages(Severity::Error, Style::Plain);
        assert!(!messages.starts_with("error: expected"), "{messages}");
        true
    })
}

fn parsers(bytes: &[u8]) -> bool {
    let text = &*String::from_utf8_lossy(bytes);
    let (lua, ivy, json) =
        (lua::syntax::tree_chunk(bytes), ivy::syntax::tree_program(text), json::tree::tree_document(text));
    drop(lua::functions(&lua));
    assert!(json::parse(text).is_err() || json.errors().is_empty());
    assert_sound(lua::syntax::Syntax, &lua, lua::syntax::check_chunk(bytes))
        | assert_sound(ivy::syntax::Syntax, &ivy, ivy::syntax::check_program(text))
        | assert_sound(json::tree::Syntax, &json, json::tree::check_document(text))
}

/// Holds a tree against its input and against the interpreter. Returns whether it is free of errors.
fn assert_sound<L: Language>(language: L, tree: &Tree<'_, L>, verdict: Result<(), Errors>) -> bool {
    let (text, errors, by_tables) = (tree.text().as_ref(), tree.errors(), Dynamic(language.tables()));
    let leaves: Vec<&[u8]> = tree.walk().with_trivia().tokens().map(|leaf| leaf.text().as_ref()).collect();
    assert_eq!(leaves.concat(), text);
    assert_eq!(&verdict.err().unwrap_or_default(), errors);
    assert!(errors.is_sorted_by_key(|error| error.span().start));
    assert!(
        !errors.render("input", text).contains(|character: char| character.is_control() && character != '\n')
    );
    let tokens = Tokens::new(language, tree.text()).map(|token| Token::new(token.kind.index(), token.span));
    assert!(tokens.eq(Tokens::new(by_tables, text)));
    let interpreted = Interpreter::new(0, Recovery::Best).tree(&Scanner::new(by_tables, text));
    assert_eq!(format!("{tree:#?}"), format!("{interpreted:#?}"));
    errors.is_empty()
}
