//! Reads the declarations and rules of a yacc file, in all the forms that bison and the older yaccs accept.

use std::collections::VecDeque;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::{FileId, Place};

use super::lexer::{self, Kind, Lexeme};
use super::{Alternative, Level, Part, Role, Spelling, SymbolId, Yacc, useful};
use crate::c;
use crate::errors;
use crate::losses::Losses;

/// The directives that shape only the generated code or its reports.
const FOR_GENERATED_CODE: &str = "code debug defines destructor error-verbose file-prefix fixed-output-files header \
    ident initial-action language lex-param locations name-prefix no-lines output param parse-param printer \
    pure-parser require skeleton token-table verbose yacc";
/// How the variables of `%define` start of which the same holds.
const VARIABLES_FOR_GENERATED_CODE: &str = "api. parse. lr.default-reduction cex. parser_class_name namespace \
    location_type filename_type lex_symbol variant package public abstract final strictfp extends implements throws \
    lex_throws init_throws annotations";

/// Rules that can match nothing are removed from the result.
pub(in super::super) fn read(
    text: &str,
    file: FileId,
    start: Option<&str>,
    losses: &mut Losses,
) -> Result<Yacc, Vec<Diagnostic>> {
    let all = lexer::lexemes(text, file).map_err(|error| vec![error])?;
    let (comments, lexemes): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|lexeme| lexeme.kind == Kind::Comment);
    let comments = comments.iter().map(|comment| comment.place).collect();
    let mut reader = Reader { text, lexemes, next: 0, comments, yacc: Yacc::default(), losses };
    reader.file().map_err(|error| vec![error])?;
    let mut yacc = reader.yacc;
    useful::keep_useful(&mut yacc, start, losses)?;
    Ok(yacc)
}

struct Reader<'a> {
    text: &'a str,
    lexemes: Vec<Lexeme<'a>>,
    next: usize,
    /// Those that have not been passed yet.
    comments: VecDeque<Place>,
    yacc: Yacc,
    losses: &'a mut Losses,
}

impl<'a> Reader<'a> {
    fn peek(&self, ahead: usize) -> Lexeme<'a> {
        self.lexemes[(self.next + ahead).min(self.lexemes.len() - 1)]
    }

    fn advance(&mut self) -> Lexeme<'a> {
        let lexeme = self.peek(0);
        self.next += 1;
        lexeme
    }

    fn eat(&mut self, kind: Kind) -> Option<Lexeme<'a>> {
        (self.peek(0).kind == kind).then(|| self.advance())
    }

    /// The comments before the next lexeme.
    fn take_comments(&mut self) -> Vec<Place> {
        let count = self.comments.partition_point(|comment| *comment < self.peek(0).place);
        self.comments.drain(..count).collect()
    }

    /// Whether `name:` or `name[reference]:` is next, which ends a rule that has no semicolon.
    fn is_at_rule(&self) -> bool {
        let colon = if self.peek(1).kind == Kind::Reference { 2 } else { 1 };
        self.peek(0).kind == Kind::Name && self.peek(colon).text == ":"
    }

    fn file(&mut self) -> Result<(), Diagnostic> {
        self.yacc.heading = self.take_comments();
        self.yacc.literals = self
            .lexemes
            .iter()
            .filter(|lexeme| matches!(lexeme.kind, Kind::Literal | Kind::Name))
            .map(|lexeme| lexeme.place)
            .collect();
        self.declare_aliases();
        let mut is_in_rules = false;
        loop {
            let lexeme = self.peek(0);
            match (lexeme.kind, self.yacc.alternatives.last()) {
                (Kind::End, None) => return Err(errors::no_rules_section(lexeme.place)),
                (Kind::End, _) => return Ok(()),
                (Kind::Directive, _) => self.declaration()?,
                (Kind::Divider, _) => {
                    is_in_rules = true;
                    self.take_comments();
                    self.advance();
                }
                (Kind::Verbatim, _) => {
                    self.losses.add(errors::code_left_out(), lexeme.place);
                    self.yacc.code.push(lexeme.place);
                    self.advance();
                }
                (Kind::Mark, _) if lexeme.text == ";" => self.next += 1,
                (Kind::Mark, Some(last)) if lexeme.text == "|" => self.alternative(last.rule, Vec::new())?,
                _ if is_in_rules && self.is_at_rule() => self.rule()?,
                _ if is_in_rules => {
                    return Err(errors::expected("a rule, such as `name: symbols ;`", lexeme.place));
                }
                _ => return Err(errors::expected("a declaration, or `%%` before the rules", lexeme.place)),
            }
        }
    }

    /// An alias may be used before the `%token` that gives it.
    fn declare_aliases(&mut self) {
        let (mut is_in_declaration, mut token) = (false, None);
        for index in 0..self.lexemes.len() {
            let lexeme = self.lexemes[index];
            match (lexeme.kind, spelling(lexeme)) {
                (Kind::Tag | Kind::Number, _) => {}
                (_, None) => {
                    (is_in_declaration, token) = (matches!(lexeme.text, "%token" | "%term" | "%0"), None);
                }
                (_, Some(Spelling::String(alias))) => {
                    if let Some(id) = token.take() {
                        self.yacc.by_spelling.entry(Spelling::String(alias.clone())).or_insert(id);
                        self.yacc.symbols[id].alias = Some(alias);
                    }
                }
                (_, Some(spelling)) => {
                    token = is_in_declaration.then(|| self.yacc.symbol(spelling, lexeme.place));
                }
            }
        }
    }

    fn symbol(&mut self) -> Option<SymbolId> {
        let spelling = spelling(self.peek(0)).filter(|_| !self.is_at_rule())?;
        let place = self.advance().place;
        Some(self.yacc.symbol(spelling, place))
    }

    fn number(&mut self) -> Result<u32, Diagnostic> {
        let Lexeme { text, place, .. } = self.advance();
        let hexadecimal = text.strip_prefix("0x").or(text.strip_prefix("0X"));
        hexadecimal
            .map_or(text.parse(), |digits| u32::from_str_radix(digits, 16))
            .map_err(|_| errors::expected("a number", place))
    }

    fn declaration(&mut self) -> Result<(), Diagnostic> {
        let directive = self.advance();
        let name = directive.text[1..].replace('_', "-");
        match name.as_str() {
            "token" | "term" | "0" => drop(self.symbols(Role::Token)?),
            "nterm" => drop(self.symbols(Role::Rule)?),
            "type" => drop(self.symbols(Role::Unknown)?),
            "left" | "<" => self.level("left")?,
            "right" | ">" => self.level("right")?,
            "nonassoc" | "binary" | "2" => self.level("nonassoc")?,
            "precedence" => self.level("level")?,
            "start" => {
                let starts = self.symbols(Role::Unknown)?;
                self.yacc.starts.extend(starts);
            }
            "expect" => self.yacc.expected_conflicts.get_or_insert_default().0 = self.number()? as usize,
            "expect-rr" => self.yacc.expected_conflicts.get_or_insert_default().1 = self.number()? as usize,
            "default-prec" | "no-default-prec" => {
                self.yacc.has_only_explicit_precedence = name != "default-prec";
            }
            "define" => self.define(directive.place),
            _ => {
                let loss = match name.as_str() {
                    "union" => errors::value_types(),
                    "glr-parser" | "nondeterministic-parser" => errors::general_parsing(directive.text),
                    _ if FOR_GENERATED_CODE.split(' ').any(|known| known == name) => {
                        errors::directive_left_out(directive.text)
                    }
                    _ => errors::unknown_directive(directive.text),
                };
                self.losses.add(loss, directive.place);
                let first = self.next;
                let count = self.arguments().len();
                if name == "code" {
                    let blocks =
                        self.lexemes[first..first + count].iter().filter(|lexeme| lexeme.kind == Kind::Code);
                    self.yacc.code.extend(blocks.map(|block| block.place));
                }
            }
        }
        Ok(())
    }

    /// Passes over all up to the next declaration or rule.
    fn arguments(&mut self) -> Vec<&'a str> {
        let mut arguments = Vec::new();
        while !matches!(self.peek(0).kind, Kind::Directive | Kind::Divider | Kind::Verbatim | Kind::End)
            && self.peek(0).text != ";"
            && !self.is_at_rule()
        {
            arguments.push(self.advance().text.trim_matches(['{', '}', '"', ' ']));
        }
        arguments
    }

    fn define(&mut self, place: Place) {
        match self.arguments()[..] {
            ["lr.type", method @ ("lalr" | "ielr" | "canonical-lr")] => {
                self.yacc.needs_lr1 = method != "lalr";
            }
            ["api.token.prefix", prefix] => prefix.clone_into(&mut self.yacc.token_prefix),
            ["lr.keep-unreachable-state" | "lr.keep-unreachable-states", ..] => {
                self.losses.add(errors::unreachable_states(), place);
            }
            [name, ..] if VARIABLES_FOR_GENERATED_CODE.split(' ').any(|known| name.starts_with(known)) => {
                self.losses.add(errors::directive_left_out("%define"), place);
            }
            ref others => {
                self.losses.add(errors::unknown_directive(&format!("%define {}", others.join(" "))), place);
            }
        }
    }

    /// A list of symbols with types and numbers among them. Those whose role is not known yet get `role`.
    fn symbols(&mut self, role: Role) -> Result<Vec<SymbolId>, Diagnostic> {
        let mut symbols = Vec::new();
        loop {
            while let Some(tag) = self.eat(Kind::Tag) {
                self.losses.add(errors::value_types(), tag.place);
            }
            let Some(id) = self.symbol() else { return Ok(symbols) };
            symbols.push(id);
            if self.yacc.symbols[id].role == Role::Unknown {
                self.yacc.symbols[id].role = role;
            }
            if let Lexeme { kind: Kind::Number, place, .. } = self.peek(0) {
                match self.number()? {
                    0 => self.yacc.symbols[id].role = Role::End,
                    number => {
                        self.yacc.symbols[id].number = Some(number);
                        self.losses.add(errors::token_numbers(), place);
                    }
                }
            }
        }
    }

    fn level(&mut self, keyword: &'static str) -> Result<(), Diagnostic> {
        let (place, level) = (self.peek(0).place, self.yacc.levels.len());
        let mut symbols = Vec::new();
        for id in self.symbols(Role::Token)? {
            let symbol = &mut self.yacc.symbols[id];
            match symbol.level {
                None => symbols.push(id),
                Some(earlier) if earlier == level => {}
                Some(_) => self.losses.add(errors::second_level(&symbol.spelling.to_string()), place),
            }
            symbol.level.get_or_insert(level);
        }
        self.yacc.levels.push(Level { keyword, symbols });
        Ok(())
    }

    fn rule(&mut self) -> Result<(), Diagnostic> {
        let heading = self.take_comments();
        let name = self.advance();
        let id = self.yacc.symbol(Spelling::Name(name.text.to_owned()), name.place);
        let symbol = &mut self.yacc.symbols[id];
        if symbol.is_token() {
            return Err(errors::token_as_rule(name.text, name.place, symbol.place));
        }
        symbol.role = Role::Rule;
        self.skip_reference();
        self.alternative(id, heading)
    }

    fn skip_reference(&mut self) {
        if let Some(reference) = self.eat(Kind::Reference) {
            self.losses.add(errors::reference_left_out(), reference.place);
        }
    }

    /// Reads from a `:` or `|` on.
    fn alternative(&mut self, rule: SymbolId, heading: Vec<Place>) -> Result<(), Diagnostic> {
        let place = self.advance().place;
        let mut alternative = Alternative { rule, heading, parts: Vec::new(), precedence: None, place };
        while !self.is_at_rule() {
            alternative.parts.extend(self.take_comments().into_iter().map(Part::Comment));
            let lexeme = self.peek(0);
            if let Some(id) = self.symbol() {
                let label =
                    self.eat(Kind::Reference).map(|name| name.text.trim_matches(['[', ']', ' ']).to_owned());
                alternative.parts.push(Part::Symbol { id, label });
            } else if !self.other_part(&mut alternative)? {
                break;
            }
            alternative.place = alternative.place.to(lexeme.place);
        }
        // A comment on the same line belongs here, and not to the next rule.
        while let Some(&comment) = self.comments.front()
            && let Some(between) =
                self.text.get(alternative.place.span.end as usize..comment.span.start as usize)
            && between.chars().all(|c| matches!(c, ' ' | '\t' | ';'))
        {
            alternative.parts.extend(self.comments.pop_front().map(Part::Comment));
        }
        self.yacc.alternatives.push(alternative);
        Ok(())
    }

    /// Reads an action or a directive, and returns whether the alternative goes on.
    fn other_part(&mut self, alternative: &mut Alternative) -> Result<bool, Diagnostic> {
        let Lexeme { kind, text, place } = self.peek(0);
        match (kind, text) {
            (Kind::Code, _) => {
                alternative.parts.push(Part::Action(self.advance().place));
                self.skip_reference();
            }
            (Kind::Tag, _) if self.peek(1).kind == Kind::Code => {
                self.losses.add(errors::value_types(), place);
                self.next += 1;
            }
            // The oldest yaccs wrote `= { ... }`.
            (Kind::Mark, "=") if self.peek(1).kind == Kind::Code => self.next += 1,
            (Kind::Directive, "%empty") => self.next += 1,
            (Kind::Directive, "%prec" | "%=") => {
                self.next += 1;
                let id = self
                    .symbol()
                    .ok_or_else(|| errors::expected("a token after `%prec`", self.peek(0).place))?;
                if self.yacc.symbols[id].role == Role::Unknown {
                    self.yacc.symbols[id].role = Role::Token;
                }
                alternative.precedence = Some(id);
            }
            (Kind::Directive, "%dprec" | "%merge" | "%?" | "%expect" | "%expect-rr") => {
                if !text.starts_with("%expect") {
                    self.losses.add(errors::general_parsing(text), place);
                }
                if text == "%?" {
                    // A predicate takes the place of an action in the automaton.
                    self.next += 1;
                } else {
                    self.next += 2;
                }
            }
            (Kind::Mark, "|" | ";") | (Kind::Directive | Kind::Divider | Kind::Verbatim | Kind::End, _) => {
                return Ok(false);
            }
            _ => return Err(errors::expected("a symbol, an action, `|` or `;`", place)),
        }
        Ok(true)
    }
}

fn spelling(lexeme: Lexeme<'_>) -> Option<Spelling> {
    match lexeme.kind {
        Kind::Name => Some(Spelling::Name(lexeme.text.to_owned())),
        Kind::Literal => {
            let text = c::unquote(lexeme.text);
            Some(
                text.parse()
                    .ok()
                    .filter(|_| lexeme.text.starts_with('\''))
                    .map_or(Spelling::String(text), Spelling::Character),
            )
        }
        _ => None,
    }
}
