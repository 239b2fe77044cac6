//! A reader by hand, which serves until the generator can make its own.

use std::ops::Range;

use descant_runtime::Span;

use super::ast::{
    Argument, Atom, Attribute, Expression, ExpressionKind, Item, ItemKind, Line, Name, Parameter, Rule,
    Separator, Sequence, Token,
};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::sources::{FileId, Place};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Name,
    Literal,
    Number,
    Mark,
    Doc,
    InnerDoc,
    Comment,
    End,
}

fn scan(text: &str) -> Vec<(Kind, Range<usize>)> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let until = |from: usize, closer: &str| {
            rest[from..].find(closer).map_or(rest.len(), |found| from + found + closer.len())
        };
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let hashes = rest[word..].bytes().take_while(|&b| b == b'#').count();
        let (kind, length) = if first.is_whitespace() {
            at += first.len_utf8();
            continue;
        } else if rest.starts_with("//") {
            let kind = if rest.starts_with("///") {
                Kind::Doc
            } else if rest.starts_with("//!") {
                Kind::InnerDoc
            } else {
                Kind::Comment
            };
            (kind, rest.find('\n').unwrap_or(rest.len()))
        } else if rest.starts_with("/*") {
            (Kind::Comment, until(2, "*/"))
        } else if &rest[..word] == "r" && rest[1 + hashes..].starts_with('"') {
            (Kind::Literal, until(2 + hashes, &format!("\"{}", "#".repeat(hashes))))
        } else if first == '"' || rest.starts_with("b\"") {
            let mut end = word + 1;
            while end < rest.len() && rest.as_bytes()[end] != b'"' {
                end += 1 + usize::from(rest.as_bytes()[end] == b'\\');
            }
            (Kind::Literal, rest.len().min(end + 1))
        } else if rest.starts_with("'\\") {
            (Kind::Mark, until(3, "'"))
        } else if first == '\'' && rest.chars().nth(2) == Some('\'') {
            (Kind::Mark, until(1, "'"))
        } else if word > 0 {
            (if first.is_ascii_digit() { Kind::Number } else { Kind::Name }, word)
        } else {
            (
                Kind::Mark,
                if ["=>", "->", "%%"].iter().any(|mark| rest.starts_with(mark)) {
                    2
                } else {
                    first.len_utf8()
                },
            )
        };
        tokens.push((kind, at..at + length));
        at += length;
    }
    tokens.push((Kind::End, at..at));
    tokens
}

pub(super) fn comments(text: &str) -> Vec<Range<usize>> {
    scan(text)
        .into_iter()
        .filter(|token| matches!(token.0, Kind::Comment | Kind::Doc | Kind::InnerDoc))
        .map(|token| token.1)
        .collect()
}

pub(super) fn read(text: &str, file: FileId, diagnostics: &mut Diagnostics) -> Vec<Item> {
    let tokens = scan(text).into_iter().filter(|token| token.0 != Kind::Comment).collect();
    Reader { text, file, tokens, at: 0 }
        .items("")
        .map_err(|error| diagnostics.push(error))
        .unwrap_or_default()
}

struct Reader<'a> {
    text: &'a str,
    file: FileId,
    tokens: Vec<(Kind, Range<usize>)>,
    at: usize,
}

type Read<T> = Result<T, Diagnostic>;

impl<'a> Reader<'a> {
    fn peek(&self, ahead: usize) -> (Kind, &'a str) {
        let (kind, range) = self.tokens[(self.at + ahead).min(self.tokens.len() - 1)].clone();
        (kind, &self.text[range])
    }
    fn since(&self, start: usize) -> Place {
        let from = self.tokens[start].1.start;
        let end = if self.at > start { self.tokens[self.at - 1].1.end } else { from };
        Place { file: self.file, span: Span::new(from as u32, end as u32) }
    }
    fn fail<T>(&self, wanted: &str) -> Read<T> {
        Err(Diagnostic::error(format!("expected {wanted}")).label(self.since(self.at), ""))
    }
    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek(0).1 == text;
        self.at += usize::from(found);
        found
    }
    fn expect(&mut self, text: &str) -> Read<()> {
        if self.eat(text) { Ok(()) } else { self.fail(text) }
    }
    fn name(&mut self) -> Read<Name> {
        let (Kind::Name, text) = self.peek(0) else { return self.fail("a name") };
        self.at += 1;
        Ok(Name { text: text.to_owned(), place: self.since(self.at - 1) })
    }
    fn list<T>(&mut self, open: &str, close: &str, item: fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = Vec::new();
        if self.eat(open) {
            while !self.eat(close) {
                items.push(item(self)?);
                self.eat(",");
            }
        }
        Ok(items)
    }
    fn rust(&mut self, stops: &[&str]) -> Read<Place> {
        let (start, mut depth) = (self.at, 0);
        let angles = stops.len() > 1;
        while depth > 0 || !stops.contains(&self.peek(0).1) {
            match self.peek(0).1 {
                "" => return self.fail(stops[0]),
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                "<" if angles => depth += 1,
                ">" if angles => depth -= 1,
                _ => {}
            }
            self.at += 1;
        }
        Ok(self.since(start))
    }
    fn bracketed(&mut self, open: &str, close: &str) -> Read<Place> {
        let start = self.at;
        self.expect(open)?;
        self.rust(&[close])?;
        self.at += 1;
        Ok(self.since(start))
    }
    fn atom(&mut self) -> Read<(Atom, Place)> {
        let atom = match self.peek(0) {
            (Kind::Name, text) => Atom::Name(text.to_owned()),
            (Kind::Number, text) => Atom::Number(text.parse().unwrap_or(usize::MAX)),
            (Kind::Literal, text) => match syn::parse_str(text) {
                Ok(syn::Lit::Str(literal)) if text.starts_with('r') => Atom::Regex(literal.value()),
                Ok(syn::Lit::Str(literal)) => Atom::Text(literal.value()),
                Ok(syn::Lit::ByteStr(literal)) => Atom::Bytes(literal.value()),
                _ => return self.fail("a valid literal"),
            },
            _ => return self.fail("a name or a literal"),
        };
        self.at += 1;
        Ok((atom, self.since(self.at - 1)))
    }
    fn attribute(&mut self) -> Read<Attribute> {
        let start = self.at;
        if let (Kind::Doc | Kind::InnerDoc, text) = self.peek(0) {
            self.at += 1;
            let place = self.since(start);
            let arguments = vec![Argument { key: None, value: Atom::Text(text[3..].to_owned()), place }];
            return Ok(Attribute { name: Name { text: "doc".to_owned(), place }, arguments, place });
        }
        self.expect("#")?;
        self.eat("!");
        self.expect("[")?;
        let name = self.name()?;
        let arguments = self.list("(", ")", |reader| {
            let key = if reader.peek(1).1 == "=" { Some(reader.name()?) } else { None };
            reader.eat("=");
            let (value, place) = reader.atom()?;
            Ok(Argument { key, value, place })
        })?;
        self.expect("]")?;
        Ok(Attribute { name, arguments, place: self.since(start) })
    }
    fn attributes(&mut self) -> Read<Vec<Attribute>> {
        let mut attributes = Vec::new();
        while self.peek(0).0 == Kind::Doc || (self.peek(0).1, self.peek(1).1) == ("#", "[") {
            attributes.push(self.attribute()?);
        }
        Ok(attributes)
    }
    fn items(&mut self, close: &str) -> Read<Vec<Item>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(Item { attributes: self.attributes()?, kind: self.item()? });
        }
        Ok(items)
    }
    fn parameter(&mut self) -> Read<Parameter> {
        let name = self.name()?;
        self.expect(":")?;
        Ok(Parameter { name, rust_type: self.rust(&[",", ")", ";"])? })
    }
    fn line(&mut self) -> Read<Line> {
        let mut line = Line { keyword: self.name()?, atoms: Vec::new() };
        while !self.eat(";") {
            line.atoms.push(self.atom()?);
        }
        Ok(line)
    }
    fn item(&mut self) -> Read<ItemKind> {
        if self.peek(0).0 == Kind::InnerDoc || self.peek(0).1 == "#" {
            return Ok(ItemKind::Setting(self.attribute()?));
        }
        let mut name = self.name()?;
        let keyword =
            if matches!(self.peek(0).1, "=" | "<" | "(" | "->") { String::new() } else { name.text.clone() };
        let item = match keyword.as_str() {
            "import" => match self.atom()? {
                (Atom::Text(path), place) => ItemKind::Import { path, place },
                _ => return self.fail("a path"),
            },
            "use" => ItemKind::Use(self.rust(&[";"])?),
            "context" => ItemKind::Context(self.parameter()?),
            "token" | "skip" => {
                let name = self.name()?;
                let pattern = if self.eat("=") { Some(self.group()?) } else { None };
                ItemKind::Token(Token { is_trivia: keyword == "skip", name, pattern })
            }
            "fragment" => ItemKind::Fragment {
                name: self.name()?,
                pattern: self.expect("=").and_then(|()| self.group())?,
            },
            "mode" => {
                return Ok(ItemKind::Mode {
                    name: self.name()?,
                    items: self.expect("{").and_then(|()| self.items("}"))?,
                });
            }
            "precedence" => return Ok(ItemKind::Precedence(self.list("{", "}", Self::line)?)),
            "indentation" => {
                return Ok(ItemKind::Indentation {
                    place: name.place,
                    lines: self.list("{", "}", Self::line)?,
                });
            }
            _ => {
                if keyword == "pub" {
                    name = self.name()?;
                }
                ItemKind::Rule(Rule {
                    is_entry: keyword == "pub",
                    name,
                    template_parameters: self.list("<", ">", Self::name)?,
                    parameters: self.list("(", ")", Self::parameter)?,
                    value_type: if self.eat("->") { Some(self.rust(&["=", "="])?) } else { None },
                    alternatives: self.expect("=").and_then(|()| self.alternatives())?,
                })
            }
        };
        self.expect(";")?;
        Ok(item)
    }
    fn group(&mut self) -> Read<Expression> {
        let start = self.at;
        Ok(Expression::new(ExpressionKind::Group(self.alternatives()?), self.since(start)))
    }
    fn alternatives(&mut self) -> Read<Vec<Sequence>> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat("|") {
            let (start, mut elements) = (self.at, Vec::new());
            while !matches!(self.peek(0).1, "|" | ";" | ")" | "]" | "}" | ">" | "," | "@") {
                elements.push(self.element()?);
            }
            let node = if self.eat("@") { Some(self.name()?) } else { None };
            alternatives.push(Sequence { elements, node, place: self.since(start) });
        }
        Ok(alternatives)
    }
    fn element(&mut self) -> Read<Expression> {
        let attributes = self.attributes()?;
        let label = if self.peek(1).1 == ":" { Some(self.name()?) } else { None };
        self.eat(":");
        let start = self.at;
        let mut element = self.primary()?;
        while let mark @ ("?" | "*" | "+") = self.peek(0).1 {
            self.at += 1;
            let (body, may_trail) = (Box::new(element), self.eat("%%"));
            let separator = if may_trail || self.eat("%") {
                Some(Separator { expression: Box::new(self.primary()?), may_trail })
            } else {
                None
            };
            let kind = if mark == "?" {
                ExpressionKind::Optional(body)
            } else {
                ExpressionKind::Repeat { body, at_least_one: mark == "+", separator }
            };
            element = Expression::new(kind, self.since(start));
        }
        Ok(Expression { attributes, label, ..element })
    }
    fn primary(&mut self) -> Read<Expression> {
        let start = self.at;
        let kind = if self.eat("=>") {
            ExpressionKind::Action(self.bracketed("{", "}")?)
        } else if self.eat("&") {
            ExpressionKind::Predicate(self.bracketed("{", "}")?)
        } else if self.peek(0).1 == "(" {
            let mut parts = self.list("(", ")", Self::group)?;
            if parts.len() > 1 {
                ExpressionKind::Tuple(parts)
            } else {
                parts.pop().map_or(
                    ExpressionKind::Group(vec![Sequence {
                        elements: Vec::new(),
                        node: None,
                        place: self.since(start),
                    }]),
                    |part| part.kind,
                )
            }
        } else if self.eat("[") {
            let body = Box::new(self.group()?);
            self.expect("]")?;
            ExpressionKind::Optional(body)
        } else if self.eat("{") {
            let body = Box::new(self.group()?);
            self.expect("}")?;
            ExpressionKind::Repeat { body, at_least_one: false, separator: None }
        } else if self.peek(0).0 == Kind::Name {
            let (name, arguments) = (self.name()?, self.list("<", ">", Self::group)?);
            let with = if self.eat(".") {
                Some(self.expect("with").and_then(|()| self.bracketed("(", ")"))?)
            } else {
                None
            };
            ExpressionKind::Reference { name, arguments, with }
        } else {
            ExpressionKind::Literal(self.atom()?.0)
        };
        Ok(Expression::new(kind, self.since(start)))
    }
}
