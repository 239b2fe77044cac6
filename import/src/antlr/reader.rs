//! Reads one `.g4` file, by interpreting `antlr.descant`.

use std::collections::VecDeque;
use std::sync::LazyLock;

use descant_grammar::diagnostic::Diagnostic;
use descant_grammar::sources::{FileId, Place};
use descant_reader::Project;
use descant_runtime::__internal::{Dynamic, Interpreter, Recovery, Scanner, Tables};
use descant_runtime::{Child, Event, Span};

use super::errors;
use super::model::{
    Alternative, Change, Command, Comments, DEFAULT_MODE, Expr, File, FileKind, Kind, Label, Name, Rule,
    Suffix,
};
use super::sets::{self, Set};
use crate::limits;
use crate::losses::Losses;

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let mut project = Project::from_text("antlr.descant", include_str!("antlr.descant"));
    project.run(descant_automata::tables).expect("the notation's grammar is valid")
});

type Node<'t> = descant_runtime::Node<'t, Dynamic<'static>>;
type Read<T> = Result<T, Diagnostic>;

pub(super) fn read(text: &str, file: FileId, losses: &mut Losses) -> Result<File, Vec<Diagnostic>> {
    let scanner = Scanner::new(Dynamic(&TABLES), text.as_bytes());
    let tree = Interpreter::new(0, Recovery::None).tree(&scanner);
    if !tree.errors().is_empty() {
        return Err(tree.errors().iter().map(|error| errors::syntax(error, file)).collect());
    }
    let mut reader = Reader {
        text,
        file,
        losses,
        remarks: VecDeque::new(),
        commands: Vec::new(),
        is_in_lexer_rule: false,
        depth: 0,
    };
    let significant = reader.gather_remarks(tree.root());
    reader.file(tree.root(), significant).map_err(|error| vec![error])
}

fn kind(node: Node<'_>) -> &'static str {
    &TABLES.nodes[usize::from(node.kind())]
}

fn nodes<'t>(node: Node<'t>, wanted: &'static str) -> impl Iterator<Item = Node<'t>> {
    node.children().filter_map(Child::node).filter(move |&child| kind(child) == wanted)
}

fn child<'t>(node: Node<'t>, wanted: &'static str) -> Option<Node<'t>> {
    nodes(node, wanted).next()
}

struct Reader<'a> {
    text: &'a str,
    file: FileId,
    losses: &'a mut Losses,
    /// The *remarks* that are not yet attached to a rule or an element, in their order. A remark is what becomes a
    /// comment: one of the source, or code in the target language.
    remarks: VecDeque<Place>,
    /// Those of the rule at hand.
    commands: Vec<Command>,
    is_in_lexer_rule: bool,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn place(&self, span: Span) -> Place {
        Place { file: self.file, span }
    }

    fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// The node's own tokens.
    fn words(&self, node: Node<'_>) -> Vec<&'a str> {
        node.children().filter_map(Child::token).map(|token| self.text(token.span())).collect()
    }

    fn name(&self, span: Span) -> Name {
        Name { text: self.text(span).to_owned(), place: self.place(span) }
    }

    fn names(&self, node: Node<'_>) -> Vec<Name> {
        nodes(node, "name").map(|name| self.name(name.span())).collect()
    }

    /// Finds all that becomes comments, and warns of the code among it. Returns the places of the other tokens.
    fn gather_remarks(&mut self, root: Node<'_>) -> Vec<Place> {
        let (mut significant, mut code_end) = (Vec::new(), 0);
        for event in root.walk().with_trivia() {
            match event {
                Event::Enter(node) if node.span().start >= code_end && !node.span().is_empty() => {
                    let warning = match kind(node) {
                        "action" if self.words(node) == ["?"] => errors::predicate(),
                        "action" | "named_action" | "handler" => errors::action(),
                        "signature" | "arguments" => errors::arguments(),
                        _ => continue,
                    };
                    self.losses.add(warning, self.place(node.span()));
                    self.remarks.push_back(self.place(node.span()));
                    code_end = node.span().end;
                }
                Event::Token(token) if token.span().start >= code_end => {
                    let is_for_formatter = self.text(token.span()).starts_with("// $antlr-format");
                    if TABLES.token(token.kind()).name == "Comment" && !is_for_formatter {
                        self.remarks.push_back(self.place(token.span()));
                    } else if !token.is_trivia() {
                        significant.push(self.place(token.span()));
                    }
                }
                _ => {}
            }
        }
        significant
    }

    fn remarks_before(&mut self, offset: u32) -> Vec<Place> {
        let count = self.remarks.partition_point(|remark| remark.span.start < offset);
        self.remarks.drain(..count).collect()
    }

    /// Also those that follow at once on the same line.
    fn remarks_up_to(&mut self, mut offset: u32) -> Vec<Place> {
        let mut taken = self.remarks_before(offset);
        while let Some(&next) = self.remarks.front()
            && self.text(Span::new(offset, next.span.start)).chars().all(|it| it == ' ' || it == '\t')
        {
            offset = next.span.end;
            taken.extend(self.remarks.pop_front());
        }
        taken
    }

    fn file(&mut self, root: Node<'_>, significant: Vec<Place>) -> Read<File> {
        let mut file = File {
            name: self.name(Span::new(0, 0)),
            kind: FileKind::Combined,
            comments: Comments::default(),
            imports: Vec::new(),
            vocabulary: None,
            ignores_case: false,
            tokens: Vec::new(),
            modes: Vec::new(),
            rules: Vec::new(),
            significant,
        };
        for item in root.children().filter_map(Child::node) {
            match kind(item) {
                "header" => {
                    file.name = self.names(item).remove(0);
                    file.kind = match self.words(item)[0] {
                        "lexer" => FileKind::Lexer,
                        "parser" => FileKind::Parser,
                        _ => FileKind::Combined,
                    };
                }
                "options" => {
                    let (ignores_case, vocabulary) = self.options(item);
                    file.ignores_case = ignores_case.unwrap_or(file.ignores_case);
                    file.vocabulary = vocabulary.or(file.vocabulary);
                }
                "imports" => file.imports.extend(nodes(item, "import").filter_map(|it| self.names(it).pop())),
                "tokens" => file.tokens.extend(self.names(item)),
                "mode" => file.modes.extend(self.names(item)),
                "parser_rule" | "lexer_rule" => {
                    let mode = file.modes.last().map_or(DEFAULT_MODE, |mode| &mode.text);
                    file.rules.push(self.rule(item, mode)?);
                }
                _ => {}
            }
            if file.rules.is_empty() {
                file.comments.before.extend(self.remarks_up_to(item.span().end));
            }
        }
        file.comments.after = self.remarks_before(u32::MAX);
        Ok(file)
    }

    /// The values of `caseInsensitive` and `tokenVocab`.
    fn options(&mut self, options: Node<'_>) -> (Option<bool>, Option<Name>) {
        let (mut ignores_case, mut vocabulary) = (None, None);
        for option in nodes(options, "option") {
            let Some(value) = child(option, "value").map(|value| self.name(value.span())) else { continue };
            let text = value.text.trim_matches('\'');
            match self.names(option)[0].text.as_str() {
                "caseInsensitive" => ignores_case = Some(text == "true"),
                "tokenVocab" => vocabulary = Some(Name { text: text.to_owned(), ..value }),
                other => self.losses.add(errors::option_left_out(other), self.place(option.span())),
            }
        }
        (ignores_case, vocabulary)
    }

    fn rule(&mut self, node: Node<'_>, mode: &str) -> Read<Rule> {
        let mut tokens = node.children().filter_map(Child::token).map(|token| self.name(token.span()));
        let name = tokens.find(|word| word.text != "fragment").unwrap_or_else(|| self.name(node.span()));
        drop(tokens);
        self.is_in_lexer_rule = kind(node) == "lexer_rule";
        let ignores_case = nodes(node, "options").filter_map(|options| self.options(options).0).last();
        let before = self.remarks_before(name.place.span.end);
        let mut rule = Rule {
            name,
            comments: Comments { before, after: Vec::new() },
            alternatives: self.alternatives(node)?,
            is_fragment: self.words(node)[0] == "fragment",
            mode: mode.to_owned(),
            ignores_case,
            commands: std::mem::take(&mut self.commands),
            levels: Vec::new(),
        };
        rule.comments.after = self.remarks_up_to(node.span().end);
        Ok(rule)
    }

    /// Those of a rule or a block.
    fn alternatives(&mut self, owner: Node<'_>) -> Read<Vec<Alternative>> {
        let all: Vec<_> = nodes(owner, "alternatives").flat_map(|list| nodes(list, "alternative")).collect();
        let may_command = kind(owner) == "lexer_rule" && all.len() == 1;
        let read = |node: Node<'_>| {
            let before = self.remarks_before(child(node, "element").unwrap_or(node).span().start);
            let parts = nodes(node, "element").map(|element| self.element(element)).collect::<Read<_>>()?;
            for command in nodes(node, "command") {
                if !may_command {
                    return Err(errors::misplaced_command(self.place(command.span())));
                }
                self.commands.push(self.command(command)?);
            }
            let comments = Comments { before, after: self.remarks_up_to(node.span().end) };
            let mut values = nodes(node, "element_options").flat_map(|options| nodes(options, "value"));
            Ok(Alternative {
                body: Expr { comments, ..self.located(Kind::Sequence(parts), node) },
                label: self.names(node).pop().map(|label| label.text),
                is_right_associative: values.any(|value| self.text(value.span()) == "right"),
                level: None,
            })
        };
        all.into_iter().map(read).collect()
    }

    fn command(&self, node: Node<'_>) -> Read<Command> {
        let words: Vec<Name> = node.walk().tokens().map(|token| self.name(token.span())).collect();
        let mode = |mode: &Name| match mode.text.as_str() {
            "0" => Name { text: DEFAULT_MODE.to_owned(), place: mode.place },
            _ => mode.clone(),
        };
        let word = words[0].text.to_lowercase();
        Ok(match (word.as_str(), words.get(2)) {
            ("skip", None) => Command::Skip,
            ("more", None) => Command::More,
            ("popmode", None) => Command::Change(Change::Pop),
            ("pushmode", Some(target)) => Command::Change(Change::Push(mode(target))),
            ("mode", Some(target)) => Command::Change(Change::Switch(mode(target))),
            ("type", Some(name)) => Command::Type(name.clone()),
            ("channel", Some(name)) => {
                Command::Channel { is_hidden: !matches!(name.text.as_str(), "0" | "DEFAULT_TOKEN_CHANNEL") }
            }
            _ => return Err(errors::unknown_command(self.place(node.span()))),
        })
    }

    fn located(&self, kind: Kind, node: Node<'_>) -> Expr {
        Expr { place: self.place(node.span()), ..kind.into() }
    }

    fn element(&mut self, node: Node<'_>) -> Read<Expr> {
        // A pattern may be rewritten, so its comments wait for the end of the alternative.
        let before = if self.is_in_lexer_rule { Vec::new() } else { self.remarks_before(node.span().start) };
        let (mut element, mut label) = (Expr::sequence([]), None);
        for part in node.children().filter_map(Child::node) {
            match kind(part) {
                "label" => {
                    let gathers = self.words(part) == ["+="];
                    label = self.names(part).pop().map(|name| Label { name: name.text, gathers });
                }
                "suffix" => {
                    let words = self.words(part);
                    let suffix = match words[0] {
                        "?" => Suffix::Optional,
                        "*" => Suffix::Star,
                        _ => Suffix::Plus,
                    };
                    element = self.located(element.repeated(suffix, words.len() > 1).kind, node);
                }
                _ => element = self.atom(part)?,
            }
        }
        Ok(Expr { label, comments: Comments { before, after: Vec::new() }, ..element })
    }

    fn atom(&mut self, node: Node<'_>) -> Read<Expr> {
        let (words, place) = (self.words(node), self.place(node.span()));
        let atom = match (kind(node), &words[..]) {
            ("block", _) if self.depth == limits::IMPORTED_BLOCKS => return Err(errors::too_deep(place)),
            ("block", _) => {
                self.depth += 1;
                let alternatives = self.alternatives(node)?;
                self.depth -= 1;
                Kind::Choice(alternatives.into_iter().map(|alternative| alternative.body).collect())
            }
            ("wildcard", _) => Kind::Any,
            ("complement", _) => {
                Kind::Not(nodes(node, "member").map(|it| self.atom(it)).collect::<Read<_>>()?)
            }
            (_, ["EOF"]) => Kind::End,
            (_, [first, "..", last]) => {
                match (&sets::code_points(first, place)?[..], &sets::code_points(last, place)?[..]) {
                    (&[first], &[last]) if first <= last => Kind::Set(Set::of(vec![(first, last)])),
                    ([_], [_]) => return Err(crate::errors::backwards("range", place)),
                    _ => return Err(errors::not_one_character(place)),
                }
            }
            (_, [set]) if set.starts_with('[') => Kind::Set(Set::read(set, place)?),
            (_, [literal]) if literal.starts_with('\'') => {
                let text: Option<_> =
                    sets::code_points(literal, place)?.into_iter().map(char::from_u32).collect();
                text.map_or(Kind::Set(Set::default()), |text| Kind::Text { text, ignores_case: false })
            }
            _ => Kind::Name(words.concat()),
        };
        Ok(self.located(atom, node))
    }
}
