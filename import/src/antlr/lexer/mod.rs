//! Makes Descant's tokens of ANTLR's lexer rules, and of the literals in its parser rules.
//!
//! `patterns` gives each rule a pattern without recursion, with the help of `recursion` and `tails`. `more` joins the
//! pieces of tokens, and `closers` decides where `until` and `nested` may stand. `ties` and `sharing` then work on the
//! finished tokens. Where a step must know which tokens compete for a text, it asks `matching`.

mod closers;
mod matching;
mod more;
mod patterns;
mod recursion;
mod sharing;
mod tails;
mod ties;

use std::collections::HashMap;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::id_set::IdSet;
use descant_grammar::sources::Place;

pub(super) use self::patterns::{PatternId, Patterns};
use super::assembly::Assembly;
use super::errors;
use super::model::{Change, Command, DEFAULT_MODE, Expr, Kind, Rule};
use crate::losses::Losses;

#[derive(Clone)]
pub(super) struct Token {
    /// That of its rule, or else a literal in single quotes.
    pub(super) name: String,
    /// The name by which parser rules know it. `type` gives several tokens one.
    pub(super) type_name: String,
    pub(super) place: Place,
    /// The rule in whose place it stands. A literal of the parser has none.
    pub(super) rule: Option<PatternId>,
    pub(super) pattern: Expr,
    /// Whether the pattern is its rule's own, unchanged. Other patterns can then name the token in place of the rule.
    pub(super) is_verbatim: bool,
    pub(super) mode: String,
    /// The modes of the rules that repeat it. See `sharing`.
    pub(super) further_modes: Vec<String>,
    pub(super) changes: Vec<Change>,
    pub(super) role: Role,
    /// Whether it is a literal that must not win ties for being one.
    pub(super) yields_ties: bool,
}

impl Token {
    /// One in the default mode that is its own type, and has no commands.
    fn new(name: String, place: Place, pattern: Expr) -> Self {
        Self {
            type_name: name.clone(),
            name,
            place,
            rule: None,
            pattern,
            is_verbatim: false,
            mode: DEFAULT_MODE.to_owned(),
            further_modes: Vec::new(),
            changes: Vec::new(),
            role: Role::Token,
            yields_ties: false,
        }
    }

    pub(super) fn modes(&self) -> impl Iterator<Item = &str> {
        [&self.mode].into_iter().chain(&self.further_modes).map(String::as_str)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Token,
    Trivia,
    /// Its text is the start of the next token.
    More,
}

pub(super) struct Lexer {
    pub(super) patterns: Patterns,
    /// Of two that match the same text, the first wins.
    pub(super) tokens: Vec<Token>,
    /// The type that each literal of the parser rules stands for.
    literals: HashMap<String, String>,
    pub(super) ignores_case: bool,
}

impl Lexer {
    /// `levels` is how deep a recursion is written out where no form of Descant says it.
    pub(super) fn new(assembly: &Assembly, levels: usize, losses: &mut Losses) -> Result<Self, Diagnostic> {
        // `until` and `nested` win as soon as their opener matches, so they must not be used where another token starts
        // alike. Only the finished patterns show that, so the rules that are found out are converted again without them.
        let mut contested = IdSet::default();
        loop {
            let mut own = Losses::default();
            let mut lexer = Self::of_rules(assembly, levels, &contested, &mut own)?;
            if !contested.union_with(&lexer.contested_closers()) {
                losses.append(own);
                lexer.write_comments_with_until();
                lexer.settle_ties();
                lexer.share_between_modes();
                return Ok(lexer);
            }
        }
    }

    fn of_rules(
        assembly: &Assembly,
        levels: usize,
        contested: &IdSet<PatternId>,
        losses: &mut Losses,
    ) -> Result<Self, Diagnostic> {
        let mut patterns = Patterns::new(&assembly.lexer_rules, assembly.ignores_case, levels)?;
        let followed = patterns.followed();
        patterns.settle(&|id| !contested.contains(id) && !followed.contains(id), losses)?;
        let mut lexer = Self {
            patterns,
            tokens: Vec::new(),
            literals: HashMap::new(),
            ignores_case: assembly.ignores_case,
        };
        lexer.add_literals(assembly);
        for rule in assembly.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
            lexer.add_rule(rule, losses);
        }
        lexer.join_more(losses);
        Ok(lexer)
    }

    /// The rule or the type of token that an element of a parser rule stands for, if it is a name or a literal.
    pub(super) fn symbol<'e>(&'e self, element: &'e Expr) -> Option<&'e str> {
        match &element.kind {
            Kind::Text { text, .. } => Some(&self.literals[text]),
            _ => element.name(),
        }
    }

    /// The text of a token that is written as a literal, and so wins ties. It is in lower case if case is ignored.
    pub(super) fn winning_literal(&self, token: &Token) -> Option<String> {
        let (text, ignores_case) = self.patterns.literal(&token.pattern)?;
        let is_literal = ignores_case == self.ignores_case && !token.yields_ties;
        is_literal.then(|| if ignores_case { text.to_lowercase() } else { text.to_owned() })
    }

    /// A literal stands for the rule that is just that literal. If there is none, it is a token that precedes all rules.
    fn add_literals(&mut self, assembly: &Assembly) {
        for rule in assembly.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
            if let [only] = &rule.alternatives[..]
                && let [Expr { kind: Kind::Text { text, .. }, .. }] = only.body.parts()
            {
                self.literals.entry(text.clone()).or_insert_with(|| rule.name.text.clone());
            }
        }
        for expression in assembly.parser_rules.iter().flat_map(Rule::expressions) {
            let Kind::Text { text, .. } = &expression.kind else { continue };
            if self.literals.contains_key(text) {
                continue;
            }
            let name = format!("'{text}'");
            self.literals.insert(text.clone(), name.clone());
            let pattern = Kind::Text { text: text.clone(), ignores_case: self.ignores_case }.into();
            self.tokens.push(Token::new(name, expression.place, pattern));
        }
    }

    fn add_rule(&mut self, rule: &Rule, losses: &mut Losses) {
        let (id, place) = (self.patterns.id(&rule.name.text), rule.name.place);
        let body = &self.patterns.all[id].body;
        let is_nullable = self.patterns.is_nullable(body);
        if self.patterns.matches_empty(body) {
            losses.add(errors::empty_token(), place);
        }
        let Some(pattern) = self.patterns.without_empty(body).filter(|it| self.patterns.can_match(it)) else {
            if !is_nullable {
                losses.add(errors::matches_nothing(), place);
            }
            return;
        };
        let mut token = Token {
            rule: Some(id),
            is_verbatim: !is_nullable,
            mode: rule.mode.clone(),
            ..Token::new(rule.name.text.clone(), place, pattern)
        };
        // In ANTLR `skip`, `more` and `type` all set the token's type, so the last counts. So does the last channel.
        let mut is_hidden = false;
        for command in &rule.commands {
            match command {
                Command::Skip => token.role = Role::Trivia,
                Command::More => token.role = Role::More,
                Command::Type(name) => (token.role, token.type_name) = (Role::Token, name.text.clone()),
                Command::Channel { is_hidden: hides } => is_hidden = *hides,
                Command::Change(change) => token.changes.push(change.clone()),
            }
        }
        match token.role {
            Role::Token if is_hidden => token.role = Role::Trivia,
            Role::More if is_hidden => losses.add(errors::channel_of_more(), place),
            _ => {}
        }
        self.tokens.push(token);
    }
}
