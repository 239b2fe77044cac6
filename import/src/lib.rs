//! Turns a yacc or bison grammar, a flex scanner, both, or an ANTLR grammar into the text of a Descant grammar.
//!
//! `antlr` has its own stages. Each file of yacc and flex is read into a model of its own. The scanner's rules become
//! *pieces*, which are gathered into tokens; everything gets a name; and the text is written, and then checked as any
//! grammar is.
//!
//! This crate is a part of Descant's implementation and **is not stable**: any release may change any of it.
//! Depend on `descant-generator` or `descant-macros` instead.

mod antlr;
mod c;
mod dfa;
mod drafts;
mod end_rules;
mod errors;
mod flex;
mod input_loops;
mod limits;
mod line_starts;
mod losses;
mod pieces;
mod steering;
#[cfg(test)]
mod tests;
mod text;
mod ties;
mod tokens;
mod trailing_contexts;
mod verify;
mod vocabulary;
mod write;
mod yacc;

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::sources::{FileId, Place, SourceFile, Sources};
use descant_reader::Project;
pub use descant_reader::syntax::Origin;
use descant_reader::syntax::decode_file;
use descant_workbench::typesetting::paragraphs;

use self::dfa::Work;
use self::flex::{Actions, Flex, Unit};
use self::losses::Losses;
use self::tokens::Token;
use self::verify::Draft;
use self::vocabulary::{EndToken, Vocabulary};
use self::write::Writer;
use self::yacc::{Part, Yacc};

/// Converts a yacc grammar, a flex scanner or both, each given by its name and contents. `start` replaces the
/// grammar's own start symbol. The project holds only the messages about them.
#[must_use]
pub fn import(
    yacc: Option<(String, Vec<u8>)>,
    flex: Option<(String, Vec<u8>)>,
    start: Option<&str>,
) -> (Project, Option<String>) {
    let origin = |(name, bytes): (String, Vec<u8>)| Origin::text(&name, bytes);
    reported(|sources, losses| read_and_convert(yacc.map(origin), flex.map(origin), start, sources, losses))
}

/// Converts the files of one ANTLR 4 grammar. Those that they name are sought in their folders.
#[must_use]
pub fn import_antlr(files: Vec<Origin>, start: Option<&str>) -> (Project, Option<String>) {
    reported(|sources, losses| antlr::convert(files, start, sources, losses))
}

/// The text with its warnings, or else the errors alone.
fn reported(
    convert: impl FnOnce(&mut Sources, &mut Losses) -> Result<String, Vec<Diagnostic>>,
) -> (Project, Option<String>) {
    let (mut sources, mut diagnostics, mut losses) =
        (Sources::default(), Diagnostics::default(), Losses::default());
    let text = convert(&mut sources, &mut losses);
    match &text {
        Ok(_) => losses.report(&sources, &mut diagnostics),
        Err(errors) => errors.iter().for_each(|error| diagnostics.push(error.clone())),
    }
    (Project { sources, diagnostics, grammar: None, items: Vec::new() }, text.ok())
}

fn read_and_convert(
    yacc: Option<Origin>,
    flex: Option<Origin>,
    start: Option<&str>,
    sources: &mut Sources,
    losses: &mut Losses,
) -> Result<String, Vec<Diagnostic>> {
    if let (Some(start), None) = (start, &yacc) {
        return Err(vec![errors::unknown_start(start, None)]);
    }
    let read_yacc = |text: &str, file| yacc::read(text, file, start, losses);
    let yacc = yacc.map(|origin| load(origin, sources, read_yacc, |yacc| &yacc.literals));
    let read_flex = |text: &str, file| flex::read(text, file, losses).map_err(|error| vec![error]);
    let flex = flex.map(|origin| load(origin, sources, read_flex, |flex| &flex.patterns));
    match (yacc.transpose(), flex.transpose()) {
        (Ok(yacc), Ok(flex)) => Ok(convert(yacc.unwrap_or_default(), flex.as_ref(), sources, losses)),
        (yacc, flex) => Err(yacc.err().into_iter().chain(flex.err()).flatten().collect()),
    }
}

fn convert(mut yacc: Yacc, flex: Option<&Flex>, sources: &Sources, losses: &mut Losses) -> String {
    let (mut effects, mut end_rules, mut steering_functions) = (Vec::new(), Vec::new(), None);
    let mut work = Work::new();
    if let Some(flex) = flex {
        let mut actions = Actions::new(flex, &yacc, sources);
        effects.extend(flex.rules.iter().map(|rule| actions.effect(rule, &mut work)));
        end_rules.extend(flex.end_rules.iter().map(|rule| (rule, actions.end_effect(rule))));
        steering_functions = Some(actions.note_other_code(losses));
    }
    steering::note(&yacc, steering_functions.as_deref(), sources, losses);
    end_rules::settle_tokens(&end_rules, &effects, &mut yacc, losses);
    let pieces = pieces::pieces(flex, effects, &mut yacc, losses);
    let pieces =
        input_loops::expand(&pieces, flex.map_or(Unit::Character, |flex| flex.unit), &mut work, losses);
    let pieces = trailing_contexts::reconcile(pieces, &mut work, losses);
    let pieces = end_rules::forbid_ends(pieces, &end_rules, losses);
    let pieces = line_starts::rank(pieces, &mut work);
    let mut tokens = tokens::gather(&pieces, &yacc, flex.map(Flex::start), losses);
    let mut settings = String::new();
    if yacc.has_rules() {
        settings += if yacc.needs_lr1 { "#![parser(lr1)]\n" } else { "#![parser(lalr)]\n" };
    }
    if flex.is_some_and(|flex| flex.unit == Unit::Byte) {
        settings += "#![bytes]\n";
    }
    let has_conditions = tokens.iter().any(Token::is_conditional);
    let draft = (has_conditions || yacc.has_end_in_rules()).then(|| {
        let vocabulary = Vocabulary::new(&yacc, flex, &tokens, EndToken::EndOfInput, &mut Losses::default());
        let names = vocabulary.tokens.clone();
        let body = Writer { sources, yacc: &yacc, flex, tokens: &tokens, vocabulary }.body();
        let draft = Draft::new(settings.clone() + &body);
        if has_conditions {
            verify::drop_losers(&draft, &names, &mut tokens, losses);
        }
        draft
    });
    let loops_at_end = yacc.has_end_in_rules() && draft.as_ref().is_some_and(verify::loops_at_end);
    let end = if loops_at_end { EndToken::NeverScanned } else { EndToken::EndOfInput };
    note_actions(&yacc, &tokens, losses);
    let vocabulary = Vocabulary::new(&yacc, flex, &tokens, end, losses);
    let symbols = vocabulary.symbols.clone();
    let writer = Writer { sources, yacc: &yacc, flex, tokens: &tokens, vocabulary };
    let (heading, body) = (writer.heading(), writer.body());
    let text = format!("{settings}{body}");
    let draft = draft.filter(|draft| draft.text == text).unwrap_or_else(|| Draft::new(text));
    settings += &verify::expectation(draft, &yacc, &symbols, losses);
    paragraphs([heading, settings, body])
}

/// Gives one warning for the actions of each file.
fn note_actions(yacc: &Yacc, tokens: &[Token], losses: &mut Losses) {
    let parts = yacc.alternatives.iter().flat_map(|alternative| &alternative.parts);
    let in_rules: Vec<Place> =
        parts.filter_map(|part| if let Part::Action(place) = part { Some(*place) } else { None }).collect();
    let mut in_scanner: Vec<Place> = tokens.iter().flat_map(|token| token.actions.iter().copied()).collect();
    in_scanner.sort_unstable();
    in_scanner.dedup();
    for actions in [in_rules, in_scanner].iter().filter(|actions| !actions.is_empty()) {
        losses.add(errors::actions_are_comments(actions.len()), actions[0]);
    }
}

/// Decodes and reads a file. Latin-1 is harmless in comments and code, which is all but the `significant` places.
fn load<T>(
    Origin { name, path, bytes, .. }: Origin,
    sources: &mut Sources,
    read: impl FnOnce(&str, FileId) -> Result<T, Vec<Diagnostic>>,
    significant: fn(&T) -> &[Place],
) -> Result<T, Vec<Diagnostic>> {
    let (text, encoding) = decode_file(&name, bytes).map_err(|error| vec![error])?;
    let file = sources.files.push(SourceFile { name, path, text });
    let model = read(&sources.files[file].text, file)?;
    let places = significant(&model);
    let is_harmless = |offset| {
        let later = places.partition_point(|place| place.span.range().end <= offset);
        !places.get(later).is_some_and(|place| place.span.range().contains(&offset))
    };
    encoding.allow_latin1(is_harmless).map_err(|error| vec![error])?;
    Ok(model)
}
