//! Lists all that the imported scanner must match, in flex's order of preference, each piece with one meaning.

use descant_grammar::id_set::IdSet;
use descant_grammar::sources::Place;
use descant_grammar::{ModeChange, ModeId};
use regex_syntax::hir::ClassUnicodeRange;

use super::errors;
use super::flex::{Effect, Flex, Outcome, Regex, Rule, Unit};
use super::losses::Losses;
use super::yacc::{Role, Spelling, Symbol, SymbolId, Yacc};

/// Without a grammar, `return yytext[0]` gives a token for each character of a class up to this size. That takes all
/// ASCII punctuation, and leaves out a catch-all like `.`.
const MOST_CHARACTERS: usize = 40;
/// Nor does it for a pattern of more parts than this, since each token gets a copy.
const LARGEST_DIVIDED_PATTERN: usize = 100;
/// Aliases that describe a token although they repeat its name.
const DESCRIPTIONS: [&str; 14] = [
    "character",
    "comment",
    "constant",
    "eol",
    "id",
    "ident",
    "identifier",
    "integer",
    "literal",
    "name",
    "newline",
    "number",
    "string",
    "word",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    Token(SymbolId),
    /// Trivia, from the rules that share the action at this place.
    Skip(Place),
    /// A token that no rule accepts.
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// The pattern at this place.
    Rule(Place),
    /// The texts with one first character, of a pattern whose action returns that, or all the rest of them.
    PartOfRule,
    /// The token's own spelling.
    Spelling,
    /// Flex's rule for what no other matches.
    Default(Place),
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub(super) regex: Regex,
    pub(super) modes: Vec<ModeId>,
    pub(super) meaning: Meaning,
    pub(super) change: Option<ModeChange>,
    pub(super) source: Source,
    /// The action, if it does more than the other fields say.
    pub(super) action: Option<Place>,
}

/// `effects` are those of the scanner's rules. Adds to `yacc` the tokens that only the scanner knows.
pub(super) fn pieces(
    flex: Option<&Flex>,
    effects: Vec<Effect>,
    yacc: &mut Yacc,
    losses: &mut Losses,
) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut rules: Vec<(&Rule, Effect)> = flex.iter().flat_map(|flex| &flex.rules).zip(effects).collect();
    rules.sort_by_key(|(rule, _)| rule.is_approximate);
    for (rule, effect) in rules {
        add_rule(rule, effect, yacc, &mut pieces, losses);
    }
    let modes = flex.map(|flex| drop_idle_modes(flex, &mut pieces, losses)).unwrap_or_default();
    let returned: IdSet<SymbolId> = pieces
        .iter()
        .filter_map(|piece| if let Meaning::Token(id) = piece.meaning { Some(id) } else { None })
        .collect();
    let plain = |regex, meaning, source| Piece {
        regex,
        modes: vec![ModeId::MAIN],
        meaning,
        change: None,
        source,
        action: None,
    };
    for (id, symbol) in yacc
        .symbols
        .entries()
        .filter(|&(id, symbol)| symbol.is_used && symbol.role == Role::Token && !returned.contains(id))
    {
        let is_bytes = flex.is_some_and(|flex| flex.unit == Unit::Byte);
        let text =
            own_text(symbol).map(|text| if is_bytes { text.bytes().map(char::from).collect() } else { text });
        pieces.extend(text.map(|text| plain(Regex::text(text), Meaning::Token(id), Source::Spelling)));
    }
    if let Some(flex @ Flex { default_rule: Some(place), .. }) = flex {
        let anything = plain(Regex::Class(flex.unit.all()), Meaning::Skip(*place), Source::Default(*place));
        pieces.push(Piece { modes, ..anything });
    }
    pieces
}

/// Removes the modes that nothing enters and that have no rule to themselves, and returns the others.
fn drop_idle_modes(flex: &Flex, pieces: &mut [Piece], losses: &mut Losses) -> Vec<ModeId> {
    let entered: IdSet<ModeId> = pieces
        .iter()
        .filter_map(|piece| match piece.change? {
            ModeChange::Push(mode) | ModeChange::Switch(mode) => Some(mode),
            ModeChange::Pop => None,
        })
        .chain([ModeId::MAIN])
        .collect();
    let mut kept = entered.clone();
    for piece in pieces.iter().filter(|piece| !piece.modes.iter().any(|&mode| entered.contains(mode))) {
        kept.union_with(&piece.modes.iter().copied().collect());
    }
    for piece in pieces {
        piece.modes.retain(|&mode| kept.contains(mode));
    }
    for (_, condition) in flex.conditions.entries().filter(|&(mode, _)| !entered.contains(mode)) {
        losses.add(errors::never_entered(), condition.place);
    }
    kept.iter().collect()
}

fn add_rule(rule: &Rule, effect: Effect, yacc: &mut Yacc, pieces: &mut Vec<Piece>, losses: &mut Losses) {
    for doubt in effect.doubts {
        losses.add(doubt, rule.action);
    }
    let mut piece = Piece {
        regex: rule.regex.clone(),
        modes: rule.modes.clone(),
        meaning: Meaning::Invalid,
        change: effect.change,
        source: Source::Rule(rule.place),
        action: (!effect.is_complete).then_some(rule.action),
    };
    piece.meaning = match effect.outcome {
        Outcome::Token(spelling) => returned_token(spelling, rule, yacc, losses),
        Outcome::Skip => Meaning::Skip(rule.action),
        Outcome::Invalid => Meaning::Invalid,
        Outcome::OwnCharacter => {
            piece.source = Source::PartOfRule;
            let characters = own_characters(rule, yacc, losses);
            let has_rest = characters.is_empty()
                || rule.regex.first_characters().iter().any(|range| range.end() > '\u{FF}');
            for (spelling, regex) in characters {
                let meaning = returned_token(spelling, rule, yacc, losses);
                pieces.push(Piece { regex, meaning, ..piece.clone() });
            }
            if yacc.has_rules() || !has_rest {
                Meaning::Invalid
            } else {
                returned_token(Spelling::Name("Character".to_owned()), rule, yacc, losses)
            }
        }
    };
    pieces.push(piece);
}

/// Declares the token if only the scanner knows it.
fn returned_token(spelling: Spelling, rule: &Rule, yacc: &mut Yacc, losses: &mut Losses) -> Meaning {
    if yacc.has_rules() && !yacc.by_spelling.contains_key(&spelling) {
        losses.add(errors::token_not_in_grammar(&format!("`{spelling}`")), rule.action);
    }
    let id = yacc.symbol(spelling, rule.place);
    let symbol = &mut yacc.symbols[id];
    if symbol.role == Role::Unknown {
        symbol.role = Role::Token;
    }
    if symbol.role == Role::Token { Meaning::Token(id) } else { Meaning::Invalid }
}

/// The tokens of a rule that returns `yytext[0]`, each with the texts that start with its character.
fn own_characters(rule: &Rule, yacc: &Yacc, losses: &mut Losses) -> Vec<(Spelling, Regex)> {
    if rule.regex.size() > LARGEST_DIVIDED_PATTERN {
        losses.add(errors::characters_not_told_apart(), rule.place);
        return Vec::new();
    }
    let class = rule.regex.first_characters();
    let is_small = class.iter().map(ClassUnicodeRange::len).sum::<usize>() <= MOST_CHARACTERS;
    if !is_small && !yacc.has_rules() {
        losses.add(errors::characters_not_told_apart(), rule.place);
        return Vec::new();
    }
    let token = |character: char| {
        let declared = yacc.numbered(character.into()).map(|symbol| symbol.spelling.clone());
        let spelling = declared.or((!yacc.has_rules()).then_some(Spelling::Character(character)))?;
        Some((spelling, rule.regex.starting_with(character)?))
    };
    class.iter().flat_map(|range| range.start()..=range.end().min('\u{FF}')).filter_map(token).collect()
}

/// The text that a token's spelling or alias gives away.
fn own_text(symbol: &Symbol) -> Option<String> {
    let text = match &symbol.spelling {
        Spelling::Character(character) => character.to_string(),
        Spelling::String(text) => text.clone(),
        Spelling::Name(name) => {
            let alias = symbol.alias.as_deref()?;
            let in_quotes = alias.strip_prefix('\'').and_then(|alias| alias.strip_suffix('\''));
            let is_mark = alias.chars().all(|c| c.is_ascii_punctuation() || c == '\n');
            let is_keyword = name.split('_').any(|word| word.eq_ignore_ascii_case(alias))
                && !DESCRIPTIONS.contains(&alias.to_lowercase().as_str());
            in_quotes.or((is_mark || is_keyword).then_some(alias))?.to_owned()
        }
    };
    (!text.is_empty()).then_some(text)
}
