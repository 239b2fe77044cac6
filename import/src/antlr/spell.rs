//! Writes an expression, as a pattern or as the body of a rule, with its comments.

use descant_grammar::sources::{Place, Sources};
use descant_grammar::{END_OF_INPUT, quoted};

use super::lexer::Lexer;
use super::model::{Expr, Form, Kind, LEVEL_LABEL, Suffix};
use super::sets::escaped;
use super::vocabulary::Vocabulary;
use crate::text::{Binding, METACHARACTERS, line_comments, raw_string};

/// What a line starts with that goes on after a comment.
const INDENT: &str = "    ";
/// The alternatives of a pattern share a line up to this width, which leaves room for the name before them.
const ONE_LINE: usize = 80;

#[derive(Clone, Copy)]
pub(super) struct Speller<'a> {
    pub(super) sources: &'a Sources,
    pub(super) lexer: &'a Lexer,
    pub(super) vocabulary: &'a Vocabulary,
    pub(super) is_pattern: bool,
}

impl Speller<'_> {
    /// `= a | b;`, given the expression of each alternative and its text.
    pub(super) fn definition(self, alternatives: &[(&Expr, String)], after: &[Place]) -> String {
        let is_long = alternatives.iter().map(|(_, text)| text.len() + " | ".len()).sum::<usize>() > ONE_LINE;
        let has_comments = alternatives.iter().any(|(it, _)| !it.comments.before.is_empty());
        let is_tall = has_comments || alternatives.len() > 1 && (is_long || !self.is_pattern);
        let mut output = String::new();
        for (index, (alternative, text)) in alternatives.iter().enumerate() {
            if is_tall && !output.ends_with('\n') {
                output.push('\n');
            }
            output += &line_comments(self.sources, &alternative.comments.before, INDENT);
            output += if output.ends_with('\n') { INDENT } else { " " };
            output += if index == 0 { "= " } else { "| " };
            output += text;
            let is_last = index + 1 == alternatives.len();
            output += if is_last { ";" } else { "" };
            output += &self
                .trailing(&[&alternative.comments.after[..], if is_last { after } else { &[] }].concat());
        }
        output.trim_end().to_owned() + "\n"
    }

    /// Comments at the end of a line, which they end.
    fn trailing(self, places: &[Place]) -> String {
        let comments = line_comments(self.sources, places, INDENT);
        if comments.is_empty() { comments } else { format!(" {}", comments.trim_start()) }
    }

    /// One of a definition's alternatives, without its own comments.
    pub(super) fn alternative(self, body: &Expr) -> String {
        self.uncommented(body, Binding::Choice)
    }

    /// A literal as a regex, which wins no ties.
    pub(super) fn regex_for(self, text: &str, ignores_case: bool) -> String {
        let regex: String = text.chars().map(|character| escaped(character, METACHARACTERS)).collect();
        raw_string(&match (ignores_case, self.lexer.ignores_case) {
            (true, false) => format!("(?i){regex}"),
            (false, true) => format!("(?-i){regex}"),
            _ => regex,
        })
    }

    fn spell(self, expression: &Expr, needed: Binding) -> String {
        let [before, after] = [&expression.comments.before, &expression.comments.after].map(|places| {
            let comments = self.trailing(places);
            if comments.is_empty() { comments } else { comments + INDENT }
        });
        // A suffix cannot follow a comment.
        if needed >= Binding::Repeat && !(before.is_empty() && after.is_empty()) {
            return format!("({before}{}{after})", self.uncommented(expression, Binding::Choice));
        }
        format!("{before}{}{after}", self.uncommented(expression, needed))
    }

    fn uncommented(self, expression: &Expr, needed: Binding) -> String {
        let Some(label) = &expression.label else { return self.bare(expression, needed) };
        Binding::Sequence
            .enclose(format!("{}:{}", label.name, self.bare(expression, Binding::Repeat)), needed)
    }

    fn bare(self, expression: &Expr, needed: Binding) -> String {
        let all =
            |parts: &[Expr], binding| parts.iter().map(|it| self.spell(it, binding)).collect::<Vec<_>>();
        let (binding, text) = match &expression.kind {
            Kind::Sequence(parts) | Kind::Choice(parts) if parts.len() == 1 => {
                return all(parts, needed).concat();
            }
            Kind::Sequence(parts) if parts.is_empty() => return "()".to_owned(),
            Kind::Sequence(parts) => (Binding::Sequence, all(parts, Binding::Sequence).join(" ")),
            Kind::Choice(options) => (Binding::Choice, all(options, Binding::Choice).join(" | ")),
            Kind::Repeat { body, suffix, is_lazy } => {
                let mark = match suffix {
                    Suffix::Optional => "?",
                    Suffix::Star => "*",
                    Suffix::Plus => "+",
                };
                match &body.kind {
                    _ if *is_lazy => (
                        Binding::Sequence,
                        format!("#[lazy] {}{mark}", all(expression.parts(), Binding::Atom)[0]),
                    ),
                    Kind::Set(set) => {
                        (Binding::Atom, raw_string(&(set.regex(self.lexer.ignores_case) + mark)))
                    }
                    _ => (Binding::Repeat, all(expression.parts(), Binding::Atom).concat() + mark),
                }
            }
            Kind::Form(form, arguments) => {
                let arguments = all(arguments, Binding::Choice).join(", ");
                match form {
                    Form::Until => (Binding::Sequence, format!("until({arguments})")),
                    Form::Nested => (Binding::Sequence, format!("nested({arguments})")),
                    Form::NotAtEnd => (Binding::Sequence, format!("not_followed_by({END_OF_INPUT})")),
                    Form::Group => (Binding::Atom, format!("({arguments})")),
                    Form::Level => (Binding::Atom, LEVEL_LABEL.to_owned()),
                    Form::Fewest => (Binding::Atom, format!("{}<{arguments}>", self.vocabulary.fewest)),
                    Form::Whole => (Binding::Atom, format!("{}<{arguments}>", self.vocabulary.whole)),
                }
            }
            _ => return self.atom(expression),
        };
        binding.enclose(text, needed)
    }

    fn atom(self, expression: &Expr) -> String {
        match &expression.kind {
            Kind::Set(set) => raw_string(&set.regex(self.lexer.ignores_case)),
            _ if !self.is_pattern => self.vocabulary.element(expression, self.lexer).to_owned(),
            Kind::Text { text, ignores_case } if *ignores_case == self.lexer.ignores_case => {
                quoted(text.as_bytes())
            }
            Kind::Text { text, ignores_case } => self.regex_for(text, *ignores_case),
            Kind::Name(name) => self.vocabulary.patterns[&self.lexer.patterns.id(name)].clone(),
            Kind::Any => self.vocabulary.any.clone(),
            _ => END_OF_INPUT.to_owned(),
        }
    }
}
