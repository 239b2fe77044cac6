//! What is shown for the name under the pointer: its definition, docs and type, and a rule's FIRST and FOLLOW.

use std::collections::BTreeSet;

use descant_grammar::sources::Place;
use descant_grammar::{Grammar, Rule, RuleId, TokenId, TokenSet};
use descant_reader::Project;
use descant_runtime::Span;
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::analyses::{Analyses, Analysis};
use super::index::{Kind, Role};
use super::names::{Names, Occurrence, Symbol, files_around};
use super::navigation::Cursor;
use super::vocabulary;

/// So many lines of a definition are shown, and so many tokens of a set. More would not fit an editor's pop-up.
const MOST_LINES: usize = 12;
const MOST_TOKENS: usize = 60;

pub(super) fn hover(Cursor { workspace, file, offset }: Cursor<'_>, analyses: &Analyses) -> Option<Hover> {
    let here = Occurrence::at(file, offset)?;
    let parts = if here.mention.role == Role::NamesAttribute {
        vec![vocabulary::attribute_docs(
            &descant_reader::known_attributes().find(|known| known.name == here.name())?,
        )]
    } else {
        let files = files_around(workspace, file);
        let names = Names::new(&files);
        let symbol = names.symbol(here)?;
        let projects: Vec<&Project> = analyses.of(&file.path).filter_map(Analysis::project).collect();
        let first = names.mentions_of(&symbol).find(|other| other.defines(&symbol));
        match (symbol.kind, first) {
            (Kind::Variable, _) => vec![variable(here, &projects)],
            (Kind::Parameter | Kind::PatternLabel | Kind::Node, _) => {
                vec![format!("{} `{}`", vocabulary::noun(symbol.kind), symbol.name)]
            }
            (Kind::Rule, Some(first)) => [definition(first), sets(&symbol, &projects)].concat(),
            (_, Some(first)) => definition(first),
            (_, None) => {
                vec![vocabulary::built_in(&symbol.name).filter(|_| symbol.is_built_in())?.to_owned()]
            }
        }
    };
    let value = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n");
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
    Some(Hover { contents, range: Some(file.text.range(here.span())) })
}

/// The text, which has the type in it, and the docs. What is defined in a line of a block shows that line.
fn definition(name: Occurrence<'_>) -> Vec<String> {
    let (file, item) = (name.file, name.named_item());
    let span = item.map_or_else(
        || file.text.line_span(file.text.line(name.span().start)),
        |item| Span::new(item.keyword.unwrap_or(item.span).start, item.span.end),
    );
    let mut lines: Vec<&str> = file.at(span).trim().lines().collect();
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES - 1.., ["    …"]);
    }
    let text = lines.join("\n");
    let fence = fence(&text, 3);
    vec![format!("{fence}descant\n{text}\n{fence}"), item.map(|item| file.docs(item)).unwrap_or_default()]
}

/// More backticks than `text` has in a row.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn code(text: &str) -> String {
    let (fence, space) = (fence(text, 1), if text.contains('`') { " " } else { "" });
    format!("{fence}{space}{text}{space}{fence}")
}

/// A template has the sets of all its instances, and a rule of several grammars those in all of them.
fn sets(symbol: &Symbol, projects: &[&Project]) -> Vec<String> {
    let (mut first, mut follow, mut is_known, mut is_nullable) = (Vec::new(), Vec::new(), false, false);
    for grammar in projects.iter().filter_map(|project| project.grammar.as_ref()) {
        let is_it = |(_, rule): &(RuleId, &Rule)| rule.base_name == symbol.name;
        let (sets, mut own_first, mut own_follow) =
            (grammar.sets(), TokenSet::default(), TokenSet::default());
        for (id, _) in grammar.written_rules().filter(is_it) {
            own_first.union_with(&sets.first[id]);
            own_follow.union_with(&sets.follow[id]);
            (is_known, is_nullable) = (true, is_nullable || sets.nullable.contains(id));
        }
        first.extend(token_names(grammar, &own_first));
        follow.extend(token_names(grammar, &own_follow));
    }
    if !is_known {
        return Vec::new();
    }
    let is_partial = projects.iter().any(|project| project.has_errors());
    vec![
        format!("**FIRST** {}{}", list(first), if is_nullable { ", or it is empty" } else { "" }),
        format!("**FOLLOW** {}", list(follow)),
        if is_partial { "The grammar has errors, so these sets may lack tokens." } else { "" }.to_owned(),
    ]
}

fn token_names<'g>(grammar: &'g Grammar, tokens: &TokenSet) -> Vec<&'g str> {
    tokens.iter().filter(|&token| token != TokenId::ERROR).map(|token| grammar.name_in_rules(token)).collect()
}

fn list(mut tokens: Vec<&str>) -> String {
    let mut seen = BTreeSet::new();
    tokens.retain(|&token| seen.insert(token));
    let mut shown: Vec<String> = tokens.iter().take(MOST_TOKENS).map(|token| code(token)).collect();
    shown.extend((tokens.len() > MOST_TOKENS).then(|| format!("and {} more", tokens.len() - MOST_TOKENS)));
    if shown.is_empty() { "no token".to_owned() } else { shown.join(" ") }
}

/// A label, a context or an inherited attribute, with the type that actions see. In a template it may have several.
fn variable(here: Occurrence<'_>, projects: &[&Project]) -> String {
    let mut types = BTreeSet::new();
    for (project, grammar) in projects.iter().filter_map(|project| Some((project, project.grammar.as_ref()?)))
    {
        let is_here = |place: Place| {
            place.span == here.span() && project.sources.files[place.file].text == here.file.text.as_str()
        };
        let elements = grammar.rules.iter().flat_map(Rule::elements);
        let labelled =
            elements.filter(|element| element.label.as_ref().is_some_and(|label| is_here(label.place)));
        types.extend(labelled.map(|element| tidy(&grammar.value_type(element).to_rust(grammar).to_string())));
        let parameters = grammar.rules.iter().flat_map(|rule| &rule.parameters).chain(&grammar.contexts);
        let declared = parameters.filter(|parameter| is_here(parameter.name.place));
        types.extend(declared.map(|parameter| tidy(&parameter.rust_type.tokens.to_string())));
    }
    let lines: Vec<String> =
        types.iter().take(MOST_LINES).map(|own| format!("{}: {own}", here.name())).collect();
    if lines.is_empty() {
        format!("variable `{}`", here.name())
    } else {
        format!("```rust\n{}\n```", lines.join("\n"))
    }
}

/// A type as people write it, from its tokens with a space between each two.
fn tidy(tokens: &str) -> String {
    let joined = [
        ("__rt :: ", ""),
        ("__Lexeme", "Lexeme"),
        (" ::", "::"),
        (":: ", "::"),
        (" <", "<"),
        ("< ", "<"),
        (" >", ">"),
        (" ,", ","),
        ("& ", "&"),
    ];
    joined.into_iter().fold(tokens.to_owned(), |text, (old, new)| text.replace(old, new))
}
