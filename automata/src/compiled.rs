//! A grammar with its scanner and parser worked out, and the runtime's tables for them.

use descant_grammar::diagnostic::{Diagnostics, Fix};
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::{
    Associativity, Element, Grammar, LevelId, Method, RuleId, Sets, Token, TokenId, TokenSet, quoted,
};
use descant_runtime::__internal as runtime;

use crate::ll::LlParser;
use crate::lr;
use crate::scanner::Scanner;

pub struct Compiled<'g> {
    pub written: &'g Grammar,
    /// As it is specialised for the parser.
    pub grammar: &'g Grammar,
    pub sets: &'g Sets,
    pub scanner: Scanner,
    pub parser: Parser<'g>,
    pub has_predicates: bool,
}

pub enum Parser<'g> {
    Ll(Box<LlParser<'g>>),
    Lr(Box<lr::Plan>),
}

impl<'g> Parser<'g> {
    /// A parser by the grammar's method. `None` if errors were reported.
    pub fn new(grammar: &'g Grammar, diagnostics: &mut Diagnostics) -> Option<Self> {
        if grammar.settings.method != Method::Ll {
            return lr::plan(grammar, grammar.settings.method, diagnostics).map(Box::new).map(Self::Lr);
        }
        let was_sound = diagnostics.error_count() == 0;
        let parser = LlParser::new(grammar.specialized(Method::Ll), diagnostics);
        if was_sound
            && diagnostics.error_count() > 0
            && let Some(method) = lr::method_that_fits(grammar)
        {
            let setting = format!("#![parser({method})]");
            diagnostics
                .add_help_to_errors(&format!("`{setting}` takes this grammar as it is"), &Fix::Set(setting));
        }
        Some(Self::Ll(Box::new(parser)))
    }
}

impl Compiled<'_> {
    pub fn tables(&self) -> runtime::Tables {
        let grammar = self.grammar;
        let mut tables = tables_without_parser(grammar, &self.scanner);
        let own = &self.scanner.context;
        if let (Some(context), Parser::Ll(parser)) = (&mut tables.scanner.context, &self.parser) {
            let first = |entry| own.encode(&parser.first(entry, &own.contextual));
            context.first_expected = grammar.entries().flat_map(first).collect();
        }
        let parser = match &self.parser {
            Parser::Ll(parser) => parser.tables(grammar, own),
            Parser::Lr(plan) => runtime::ParserTables::Lr(plan.tables.clone()),
        };
        for (token, level) in self.nonassoc_operators() {
            tables.tokens.to_mut()[token.0 as usize].nonassoc_level = Some(level.0 as u16);
        }
        runtime::Tables { parser, phrases: phrases(grammar, self.sets).into(), ..tables }
    }

    /// The tokens on `nonassoc` levels. An operator without a level has that of its alternative.
    fn nonassoc_operators(&self) -> Vec<(TokenId, LevelId)> {
        let grammar = self.grammar;
        let is_nonassoc = |level: &LevelId| grammar.levels[*level].associativity == Associativity::Forbidden;
        let listed =
            grammar.tokens.entries().filter_map(|(id, token)| Some((id, token.level.filter(is_nonassoc)?)));
        let mut operators = listed.collect_vec();
        for (id, rule) in grammar.rules.entries() {
            for alternative in &rule.alternatives {
                if let Some(level) = alternative.level.filter(is_nonassoc)
                    && grammar.families().has_left_operand(id, alternative)
                {
                    let first = self.sets.first_of(&alternative.elements[1..]);
                    let unlisted = first.iter().filter(|&token| grammar.tokens[token].level.is_none());
                    operators.push_all(unlisted.map(|token| (token, level)));
                }
            }
        }
        operators
    }
}

/// The rules that messages name by their descriptions.
pub fn phrases(grammar: &Grammar, sets: &Sets) -> Vec<runtime::Phrase> {
    let phrase = |rule: RuleId| runtime::Phrase {
        description: grammar.rules[rule].description.clone().unwrap_or_default().into(),
        first: runtime::Table::pack(&sets.first[rule].iter().map(|token| token.0).collect_vec()),
    };
    grammar.described_rules().map(phrase).collect_vec()
}

/// Tables that serve for scanning, and for naming tokens and nodes.
pub fn tables_without_parser(grammar: &Grammar, scanner: &Scanner) -> runtime::Tables {
    let root = |rule: RuleId| {
        let rule = &grammar.rules[rule];
        let nodes = rule.alternatives.iter().filter_map(|alternative| alternative.node);
        nodes.min_by_key(|&node| grammar.nodes[node].name != rule.name).map_or(0, |node| node.0 as u16)
    };
    let nothing = runtime::LlTables {
        code: Vec::new().into(),
        rows: runtime::Table::pack(&[]),
        entries: Vec::new().into(),
        lookahead: 1,
    };
    let mentioned =
        grammar.rules.iter().flat_map(|rule| rule.elements().filter_map(Element::token)).collect();
    runtime::Tables {
        tokens: grammar
            .tokens
            .entries()
            .map(|(id, token)| token_info(grammar, id, token, &mentioned))
            .collect(),
        nodes: grammar.nodes.iter().map(|node| node.name.clone().into()).collect(),
        roots: grammar.entries().map(root).collect(),
        phrases: Vec::new().into(),
        scanner: scanner.tables(grammar),
        parser: runtime::ParserTables::Ll(nothing),
    }
}

fn token_info(grammar: &Grammar, id: TokenId, token: &Token, mentioned: &TokenSet) -> runtime::TokenInfo {
    let layout = grammar.indentation.as_ref();
    let literal =
        token.literal.as_deref().and_then(|literal| std::str::from_utf8(literal).ok()).unwrap_or_default();
    let description = token.description.clone().unwrap_or_else(|| match &token.literal {
        _ if id == TokenId::END => "end of input".to_owned(),
        _ if layout.is_some_and(|layout| id == layout.newline) => "end of line".to_owned(),
        _ if layout.is_some_and(|layout| id == layout.indent) => "an indented line".to_owned(),
        _ if layout.is_some_and(|layout| id == layout.dedent) => "end of block".to_owned(),
        Some(_) if !literal.trim().is_empty() && !literal.contains(char::is_control) => {
            format!("`{literal}`")
        }
        Some(bytes) if !token.is_declared => quoted(bytes),
        _ => token.name.clone(),
    });
    runtime::TokenInfo {
        name: token.name.clone().into(),
        description: description.into(),
        literal: literal.to_owned().into(),
        is_trivia: token.is_trivia,
        is_mistake: token.description.is_some() && !token.is_trivia && !mentioned.contains(id),
        is_external: grammar.is_external(id),
        nonassoc_level: None,
    }
}
