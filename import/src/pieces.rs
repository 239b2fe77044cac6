//! Lists all that the imported scanner must match, in flex's order of preference, each piece with one meaning.

use std::rc::Rc;

use descant_grammar::id_set::IdSet;
use descant_grammar::sources::Place;
use descant_grammar::{ModeChange, ModeId};
use regex_syntax::hir::ClassUnicodeRange;

use super::dfa::{Dfa, TooLarge, Work};
use super::errors;
use super::flex::{Effect, Flex, ModeChanges, Outcome, Phase, Regex, Rule, Unit};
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
    /// Some of the texts of a rule, which other pieces may well take from it.
    PartOfRule,
    /// The token's own spelling.
    Spelling,
    /// Flex's rule for what no other matches.
    Default(Place),
}

/// What a pattern asks of the text after its regex.
#[derive(Clone, Debug)]
pub(super) enum Sequel {
    Anything,
    /// It does not match the empty text.
    FollowedBy(Regex),
    NotFollowedBy(Regex),
    End,
    /// The token goes on up to the closer, or else perhaps to the end of input.
    Until {
        closer: String,
        or_end: bool,
    },
}

impl Sequel {
    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Anything, Self::Anything) | (Self::End, Self::End) => true,
            (Self::FollowedBy(one), Self::FollowedBy(other))
            | (Self::NotFollowedBy(one), Self::NotFollowedBy(other)) => one.to_hir() == other.to_hir(),
            _ => false,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub(super) regex: Regex,
    pub(super) sequel: Sequel,
    pub(super) starts_line: bool,
    /// What its action reads, until that has become a part of the pattern.
    pub(super) rest: Option<Rc<Dfa<Phase>>>,
    /// That of its rule's pattern, if it has a rule.
    pub(super) place: Place,
    pub(super) modes: Vec<ModeId>,
    pub(super) meaning: Meaning,
    pub(super) changes: ModeChanges,
    pub(super) source: Source,
    /// The action, if it does more than the other fields say.
    pub(super) action: Option<Place>,
}

impl Piece {
    /// All that flex counts in the length of its match.
    pub(super) fn counted(&self) -> Regex {
        match &self.sequel {
            Sequel::FollowedBy(context) => Regex::sequence([self.regex.clone(), context.clone()]),
            _ => self.regex.clone(),
        }
    }

    /// Whether both can begin at one place.
    pub(super) fn may_compete_with(&self, other: &Self, work: &mut Work) -> Result<bool, TooLarge> {
        /// What the test costs for the smallest patterns, in steps of an automaton.
        const LEAST_COST: usize = 20;
        work.spend(LEAST_COST + self.regex.size() + other.regex.size())?;
        let mut shared = self.regex.first_characters();
        shared.intersect(&other.regex.first_characters());
        Ok(!shared.ranges().is_empty() && self.modes.iter().any(|mode| other.modes.contains(mode)))
    }

    /// Whether it asks no more of the surroundings of a text than `other` does.
    pub(super) fn applies_wherever(&self, other: &Self) -> bool {
        let is_free = matches!(self.sequel, Sequel::Anything | Sequel::Until { .. });
        (other.starts_line || !self.starts_line) && (is_free || self.sequel.is_same(&other.sequel))
    }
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
        sequel: Sequel::Anything,
        starts_line: false,
        rest: None,
        place: flex.map_or(Place::START, Flex::start),
        modes: vec![ModeId::MAIN],
        meaning,
        changes: ModeChanges::default(),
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
    if pieces.iter().any(|piece| piece.regex.can_end_with('\r')) {
        for piece in pieces.iter().filter(|piece| piece.starts_line) {
            losses.add(errors::line_after_carriage_return(), piece.place);
        }
    }
    pieces
}

/// Removes the modes that nothing enters and that have no rule to themselves, and returns the others.
fn drop_idle_modes(flex: &Flex, pieces: &mut [Piece], losses: &mut Losses) -> Vec<ModeId> {
    let entered: IdSet<ModeId> = pieces
        .iter()
        .flat_map(|piece| piece.changes.iter())
        .filter_map(|change| match change {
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
        sequel: Sequel::Anything,
        starts_line: rule.starts_line,
        rest: None,
        place: rule.place,
        modes: rule.modes.clone(),
        meaning: Meaning::Invalid,
        changes: effect.changes,
        source: Source::Rule(rule.place),
        action: (!effect.is_complete).then_some(rule.action),
    };
    let mut add = |piece: Piece| {
        // A context that can be empty gives a longer match where there is more of it, and always some match.
        let context = rule.context.as_ref();
        let longer = context.and_then(Regex::without_empty).map(Sequel::FollowedBy);
        pieces.extend(longer.map(|sequel| Piece { sequel, ..piece.clone() }));
        match context {
            None => pieces.push(piece),
            Some(context) if context.matches_empty() => {
                pieces.push(Piece { source: Source::PartOfRule, ..piece });
            }
            Some(_) => {}
        }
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
                add(Piece { regex, meaning, ..piece.clone() });
            }
            if yacc.has_rules() || !has_rest {
                Meaning::Invalid
            } else {
                returned_token(Spelling::Name("Character".to_owned()), rule, yacc, losses)
            }
        }
    };
    if effect.loops.is_empty() {
        return add(piece);
    }
    for found in effect.loops {
        add(Piece { regex: found.opener, rest: Some(Rc::new(found.rest)), ..piece.clone() });
    }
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
