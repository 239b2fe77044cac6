//! Turns a yacc or bison grammar, a flex scanner, or both into the text of a Descant grammar.
//!
//! Each file is read into a model of its own. The scanner's rules become *pieces*, which are gathered into tokens;
//! everything gets a name; and the text is written, and then checked as any grammar is.

mod c_code;
mod errors;
mod flex;
mod pieces;
#[cfg(test)]
mod tests;
mod ties;
mod tokens;
mod verify;
mod vocabulary;
mod write;
mod yacc;

use descant_runtime::__private::decode::{self, Decoded};

use self::errors::Losses;
use self::flex::{Flex, Unit};
use self::vocabulary::Vocabulary;
use self::write::Writer;
use self::yacc::{Part, Yacc};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits::GRAMMAR_BYTES;
use crate::sources::{FileId, Place, SourceFile, Sources};
use crate::syntax::Origin;

/// The grammar's text, or `None` after an error.
pub(crate) fn import(
    yacc: Option<Origin>,
    flex: Option<Origin>,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<String> {
    let mut losses = Losses::default();
    let read_yacc = |origin| {
        let (file, decoded) = load(origin, sources).map_err(|error| vec![error])?;
        let yacc = yacc::read(&sources.files[file].text, file, &mut losses)?;
        check_encoding(&decoded, &sources.files[file].name, &yacc.literals).map_err(|error| vec![error])?;
        Ok(yacc)
    };
    let yacc: Result<Option<Yacc>, Vec<Diagnostic>> = yacc.map(read_yacc).transpose();
    let read_flex = |origin| {
        let (file, decoded) = load(origin, sources)?;
        let flex = flex::read(&sources.files[file].text, file, &mut losses)?;
        check_encoding(&decoded, &sources.files[file].name, &flex.patterns).map(|()| flex)
    };
    match (yacc, flex.map(read_flex).transpose()) {
        (Ok(yacc), Ok(flex)) => {
            let text = convert(yacc.unwrap_or_default(), flex.as_ref(), sources, &mut losses);
            losses.report(sources, diagnostics);
            Some(text)
        }
        (yacc, flex) => {
            yacc.err().into_iter().flatten().chain(flex.err()).for_each(|error| diagnostics.push(error));
            None
        }
    }
}

fn convert(mut yacc: Yacc, flex: Option<&Flex>, sources: &Sources, losses: &mut Losses) -> String {
    let pieces = pieces::pieces(flex, &mut yacc, sources, losses);
    let flex_start = flex.map(|_| Place { file: FileId(sources.files.len() as u32 - 1), ..Place::START });
    let tokens = tokens::gather(&pieces, &yacc, flex_start, losses);
    let parts = yacc.alternatives.iter().flat_map(|alternative| &alternative.parts);
    let in_rules: Vec<Place> =
        parts.filter_map(|part| if let Part::Action(place) = part { Some(*place) } else { None }).collect();
    let mut in_scanner: Vec<Place> = tokens.iter().flat_map(|token| token.actions.iter().copied()).collect();
    in_scanner.sort_unstable();
    in_scanner.dedup();
    for actions in [in_rules, in_scanner].iter().filter(|actions| !actions.is_empty()) {
        losses.add(errors::actions_are_comments(actions.len()), actions[0]);
    }
    let vocabulary = Vocabulary::new(&yacc, flex, &tokens, losses);
    let symbols = vocabulary.symbols.clone();
    let writer = Writer { sources, yacc: &yacc, flex, tokens: &tokens, vocabulary };
    let (heading, body) = (writer.heading(), writer.body());
    let mut settings = String::new();
    if !yacc.alternatives.is_empty() {
        settings += if yacc.needs_lr1 { "#![parser(lr1)]\n" } else { "#![parser(lalr)]\n" };
    }
    if flex.is_some_and(|flex| flex.unit == Unit::Byte) {
        settings += "#![bytes]\n";
    }
    settings += &verify::expectation(&format!("{settings}{body}"), &yacc, &symbols, losses);
    write::paragraphs([heading, settings, body])
}

fn load(
    Origin { name, path, bytes, .. }: Origin,
    sources: &mut Sources,
) -> Result<(FileId, Decoded), Diagnostic> {
    if bytes.len() > GRAMMAR_BYTES {
        return Err(errors::file_too_large(&name, GRAMMAR_BYTES));
    }
    let decoded = decode::lenient(bytes).map_err(|cause| errors::bad_encoding(&name, &cause))?;
    let text = plain(&decoded.text);
    Ok((sources.files.push(SourceFile { name, path, text }), decoded))
}

/// Without a byte-order mark, and with `\n` for every line end.
fn plain(text: &str) -> String {
    text.strip_prefix('\u{FEFF}').unwrap_or(text).replace("\r\n", "\n").replace('\r', "\n")
}

/// Latin-1 is harmless in comments and code, which is everywhere but in `significant`.
fn check_encoding(decoded: &Decoded, name: &str, significant: &[Place]) -> Result<(), Diagnostic> {
    let (mut passed, mut plain_offset) = (0, 0);
    let is_harmless = |offset: usize| {
        plain_offset += plain(&decoded.text[std::mem::replace(&mut passed, offset)..offset]).len();
        let later = significant.partition_point(|place| place.span.end as usize <= plain_offset);
        !significant.get(later).is_some_and(|place| place.span.range().contains(&plain_offset))
    };
    decoded.allow_latin1(is_harmless).map_err(|cause| errors::bad_encoding(name, &cause))
}
