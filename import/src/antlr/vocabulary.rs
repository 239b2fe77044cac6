//! Decides what everything is called in the imported grammar, and what needs a declaration.

use std::collections::{HashMap, HashSet};

use descant_grammar::id_set::IdSet;
use descant_grammar::{END_OF_INPUT, graph, quoted};
use descant_workbench::names::{self, Names};

use super::assembly::Assembly;
use super::lexer::{Lexer, PatternId, Role};
use super::model::{DEFAULT_MODE, Expr, Kind, LEVEL_LABEL, is_token_name};
use super::parser::Parser;
use crate::text::built_in_names;

/// The words that patterns need. No fragment gets such a name, since it would take the word's place.
const FORMS: [&str; 6] = ["until", "nested", "extend", "followed_by", "not_followed_by", LEVEL_LABEL];

#[derive(Default)]
pub(super) struct Vocabulary {
    /// The name of each token. `None` for one that its literal in the rules declares.
    pub(super) tokens: Vec<Option<String>>,
    /// How other patterns name each rule of the lexer.
    pub(super) patterns: HashMap<PatternId, String>,
    /// The rules that are written as fragments.
    pub(super) fragments: IdSet<PatternId>,
    /// The rules that the pattern of some token leads to.
    pub(super) needed: IdSet<PatternId>,
    /// How a parser rule names each rule and each type of token.
    pub(super) elements: HashMap<String, String>,
    /// The types that can be written as their literal.
    pub(super) literals: HashMap<String, String>,
    /// The types that the rules mention.
    pub(super) mentioned: HashSet<String>,
    /// The types that no token has.
    pub(super) bare: Vec<String>,
    /// The rules that stand for the types that several tokens have, with these.
    pub(super) unions: Vec<(String, Vec<String>)>,
    pub(super) modes: HashMap<String, String>,
    pub(super) nodes: HashMap<String, String>,
    /// The fragment for `.`, and the two templates.
    pub(super) any: String,
    pub(super) fewest: String,
    pub(super) whole: String,
}

impl Vocabulary {
    pub(super) fn new(assembly: &Assembly, lexer: &Lexer, parser: &Parser) -> Self {
        let (mut this, mut taken) = (Self::default(), built_in_names());
        let rules = parser.rules.iter().map(|rule| &rule.name.text);
        for rule in rules.chain(parser.token_sets.iter().map(|set| &set.0)) {
            this.elements.insert(rule.clone(), taken.lower_case(rule));
        }
        let mut types = Vec::new();
        for expression in parser.expressions() {
            let name = lexer.symbol(expression).filter(|&name| !this.elements.contains_key(name));
            types.extend(name.filter(|&name| this.mentioned.insert(name.to_owned())));
        }
        types.extend(assembly.declared_tokens.iter().map(|name| name.text.as_str()));
        this.name_tokens(lexer, &types, &mut taken);
        this.name_patterns(lexer);
        for label in
            parser.rules.iter().flat_map(|rule| &rule.alternatives).filter_map(|it| it.label.as_ref())
        {
            this.nodes.entry(label.clone()).or_insert_with(|| taken.lower_case(label));
        }
        (this.fewest, this.whole) = (taken.unique("fewest"), taken.unique("whole"));
        let mut modes = Names::default();
        this.modes.insert(DEFAULT_MODE.to_owned(), "main".to_owned());
        for mode in &assembly.modes {
            this.modes.entry(mode.text.clone()).or_insert_with(|| modes.capitalized(&mode.text));
        }
        this
    }

    /// `types` are those that rules or declarations mention.
    fn name_tokens(&mut self, lexer: &Lexer, types: &[&str], taken: &mut Names) {
        let (mut by_type, mut by_literal) = (HashMap::<&str, Vec<usize>>::new(), HashMap::<_, usize>::new());
        for (index, token) in lexer.tokens.iter().enumerate().filter(|(_, token)| token.role == Role::Token) {
            by_type.entry(&token.type_name).or_default().push(index);
            *by_literal.entry(lexer.winning_literal(token)).or_default() += 1;
        }
        self.tokens = vec![None; lexer.tokens.len()];
        // The literals of the parser come last, so that they take no name from a rule.
        let (of_rules, implicit): (Vec<_>, Vec<_>) =
            lexer.tokens.iter().enumerate().partition(|it| it.1.rule.is_some());
        for (index, token) in of_rules.into_iter().chain(implicit) {
            let is_sole = token.role == Role::Token && by_type[&*token.type_name].len() == 1;
            let literal = lexer.patterns.literal(&token.pattern).map(|(text, _)| text);
            let winning = lexer.winning_literal(token);
            let is_plain = is_sole && winning.is_some() && by_literal[&winning] == 1;
            if let Some(text) = literal.filter(|_| is_plain) {
                self.literals.insert(token.type_name.clone(), quoted(text.as_bytes()));
            }
            if token.rule.is_some() || !is_plain || !self.mentioned.contains(&token.type_name) {
                self.tokens[index] =
                    Some(taken.unique(&token_name(if is_sole { &token.type_name } else { &token.name })));
            }
        }
        for &name in types {
            if self.elements.contains_key(name) {
                continue;
            }
            let written =
                |&index: &usize| self.tokens[index].clone().unwrap_or_else(|| self.literals[name].clone());
            let mut members: Vec<String> = by_type.get(name).into_iter().flatten().map(written).collect();
            let element = match members.len() {
                0 => {
                    self.bare.push(name.to_owned());
                    taken.unique(&token_name(name))
                }
                1 => members.remove(0),
                _ if !self.mentioned.contains(name) => continue,
                _ => {
                    let rule = taken.unique(&format!("any_{}", names::for_rule(&token_name(name))));
                    self.unions.push((rule.clone(), members));
                    rule
                }
            };
            self.elements.insert(name.to_owned(), element);
        }
    }

    /// A rule whose token has its pattern unchanged goes by that token's name. Any other becomes a fragment, unless
    /// a token has taken its place and no pattern names it.
    fn name_patterns(&mut self, lexer: &Lexer) {
        let (patterns, mut taken) = (&lexer.patterns, Names::default());
        for form in FORMS {
            taken.unique(form);
        }
        let mut replaced = IdSet::default();
        for (token, name) in lexer.tokens.iter().zip(&self.tokens) {
            let (Some(rule), Some(name)) = (token.rule, name) else { continue };
            replaced.insert(rule);
            // The last piece after `more` names the token, and may be a literal of the parser.
            if is_token_name(&token.name) {
                replaced.insert(patterns.id(&token.name));
            }
            if token.is_verbatim {
                self.patterns.insert(rule, name.clone());
            }
        }
        let graph = patterns.graph();
        self.needed =
            graph::reachable(&graph, lexer.tokens.iter().flat_map(|it| patterns.mentions(&it.pattern)));
        let kept = patterns
            .all
            .entries()
            .filter(|&(id, it)| !replaced.contains(id) && !it.is_absorbed && it.rule == id);
        let written = graph::reachable(&graph, kept.map(|(id, _)| id).chain(self.needed.iter()));
        for id in written.iter() {
            self.patterns.entry(id).or_insert_with(|| {
                self.fragments.insert(id);
                taken.lower_case(&patterns.all[id].name.text)
            });
        }
        self.any = taken.unique("any");
    }

    /// How a parser rule writes a token or a rule.
    pub(super) fn element(&self, expression: &Expr, lexer: &Lexer) -> &str {
        let Some(name) = lexer.symbol(expression) else { return END_OF_INPUT };
        let is_literal = matches!(expression.kind, Kind::Text { .. });
        self.literals.get(name).filter(|_| is_literal).unwrap_or(&self.elements[name])
    }
}

/// What Descant calls a type of token. As in ANTLR, a type without a rule goes by its literal in single quotes.
pub(super) fn token_name(name: &str) -> String {
    let literal = name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    literal.map_or_else(|| names::for_token(name), |text| names::for_text(text.as_bytes()))
}
