//! Recognises what people write out of habit from other notations, in an item that does not parse.
//!
//! Each pattern here is a syntax error in Descant, so finding one explains why the item is broken.

use std::ops::Range;

use descant_grammar::lists::PushAll;

use super::outline::Outline;

/// What is wrong, and what to write instead.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Habit {
    pub(super) title: &'static str,
    pub(super) help: &'static str,
}

/// A habit, and the index of the token that shows it.
pub(super) type Sighting = (Habit, usize);

#[expect(clippy::unnecessary_wraps, reason = "it is the arm of a match that may find nothing")]
const fn habit(title: &'static str, help: &'static str) -> Option<Habit> {
    Some(Habit { title, help })
}

/// For an item that shows the whole file to be in another language, so that reading on would be of no use.
pub(super) fn of_file(outline: &Outline<'_>, item: Range<usize>) -> Option<Sighting> {
    let index = outline.after_attributes(item.start);
    let found = match [0, 1, 2].map(|offset| outline.at(index + offset)) {
        ["%" | "%%", ..] => habit(
            "`%` declarations belong to yacc and flex",
            r#"convert such files with `descant import`; or write `token Name = "text";` and `precedence { left "+"; }`"#,
        ),
        ["enum", _, "{" | "<"] | ["pub", "enum", _] if outline.sign(item.clone()).is_none() => habit(
            "tokens are not the variants of an enum, as they are in logos",
            r#"write `token Fn = "fn";`, `token Name = r"[a-z]+";` and `skip Space = r"\s+";`: the enum `TokenKind` is generated"#,
        ),
        _ => None,
    };
    found.filter(|_| index < item.end).map(|found| (found, index))
}

/// For an item that Descant has no need of, or writes in quite another way.
pub(super) fn of_item(outline: &Outline<'_>, item: Range<usize>) -> Option<Sighting> {
    let index = outline.after_attributes(item.start);
    let is_literal = |text: &str| text.ends_with(['"', '#', '\'']);
    let found = match [0, 1, 2].map(|offset| outline.at(index + offset)) {
        ["grammar", "(" | "<", _] => habit(
            "a grammar has no `grammar` line",
            "remove it, and write `context name: Type;` for each value that actions need",
        ),
        ["grammar", ";", _] | ["grammar", _, ";"] | ["lexer" | "parser", "grammar", _]
            if outline.at(index + 1) != "=" =>
        {
            habit("a grammar has no `grammar` line", "remove it: the file's name is the grammar's")
        }
        ["match" | "extern" | "else" | "tokens", "{", _] => habit(
            "tokens are not declared in a block",
            r#"write `token Name = r"[a-z]+";` and `skip Space = r"\s+";`, or `token Name;` for one of your own scanner"#,
        ),
        ["options", "{", _] | ["@", ..] => habit(
            "a grammar has no blocks of options or of code",
            "write settings like `#![ignore_case]`, and `use path::Name;` for what actions need",
        ),
        ["left" | "right" | "nonassoc", first, _] if is_literal(first) => habit(
            "a level must stand in a `precedence` block",
            r#"write `precedence { left "+" "-"; left "*"; }`"#,
        ),
        ["token" | "skip", first, _] if is_literal(first) => {
            habit("a token needs a name", r#"write `token Name = "text";` or `skip Space = r"\s+";`"#)
        }
        ["pub", "(", "crate" | "super" | "self" | "in"] => habit(
            "`pub` takes no restriction: it marks an entry point",
            "write `pub` alone, and restrict the module that includes the grammar",
        ),
        ["pub", "token" | "skip" | "fragment" | "use" | "context" | "mode" | "import", _]
            if outline.is_name(index + 2) =>
        {
            habit("only a rule can be `pub`", "remove `pub`; all kinds of tokens are public anyway")
        }
        [_, "->" | "\u{2192}", _] if !item.clone().any(|at| matches!(outline.at(at), "=" | "=>")) => {
            FOREIGN_SIGN
        }
        _ => None,
    };
    found.filter(|_| index < item.end).map(|found| (found, index))
}

const FOREIGN_SIGN: Option<Habit> = habit(
    "expected `=` after the name of a rule",
    "write rules as `name = a b | c;`, or convert a yacc grammar with `descant import`",
);
const TOKEN_SIGN: Option<Habit> = habit(
    "expected `=` after the name of a token",
    r#"write `token Name = r"[a-z]+";`, `skip Space = r"\s+";` or `fragment digit = r"[0-9]";`"#,
);
const HYPHEN: Option<Habit> = habit("a name cannot hold `-`", "write `_` in its place");
const CLASS: Option<Habit> = habit(
    "a class or a range of characters must stand in a regex",
    r#"write it in a token, like `token Name = r"[a-z_]+";`; outside a regex, `[a]` is an optional `a`"#,
);
const ANGLES: Option<Habit> = habit(
    "a name or an element does not stand in `<...>`",
    "write `expr` for `<expr>`, and `l:expr` for `<l:expr>`",
);

/// For `name = { ... }` without a `;`, which is surely pest's. With one, it is a valid repetition.
pub(super) fn enclosing_braces(outline: &Outline<'_>, item: Range<usize>) -> Option<Sighting> {
    let after_sign = outline.sign(item.clone()).filter(|&sign| outline.at(sign) == "=")? + 1;
    let brace = after_sign + usize::from(matches!(outline.at(after_sign), "_" | "@" | "$" | "!"));
    let found = habit(
        "a rule ends with `;`, and braces around it would repeat it",
        r#"write `name = a b | c;`, `#[inline] name = ...;` for pest's `_{ ... }`, and `skip Space = r"\s+";` for its `WHITESPACE`"#,
    );
    found
        .filter(|_| outline.at(brace) == "{" && outline.closer(brace) == Some(item.end - 1))
        .map(|found| (found, brace))
}

/// The habits in the heading and the body of a rule, a token or a fragment.
pub(super) fn in_definition(outline: &Outline<'_>, item: Range<usize>) -> Vec<Sighting> {
    let (name, mut found) = (outline.after_attributes(item.start), Vec::new());
    let mut note = |habit: Option<Habit>, index| found.push_all(habit.map(|habit| (habit, index)));
    for index in item.start..name.min(item.end).max(item.start + 1) {
        note(in_attribute(outline, index), index);
    }
    if name < item.end {
        note(
            comment(outline, name)
                .or(ANGLES.filter(|_| outline.at(name) == "<" && outline.at(name + 2) == ">")),
            name,
        );
    }
    let Some(sign) =
        outline.sign(item.clone()).filter(|_| !matches!(outline.at(name), "use" | "context" | "#"))
    else {
        return found;
    };
    let equals = (sign..item.end)
        .take_while(|&at| !matches!(outline.at(at), "|" | "{"))
        .find(|&at| outline.at(at) == "=");
    let is_typed = (name..sign).any(|at| outline.at(at) == "->");
    let is_token = matches!(outline.at(name), "token" | "skip" | "fragment") && sign > name + 1
        || outline.at(name).starts_with(char::is_uppercase);
    let mut index = match (outline.at(sign), equals) {
        ("=", _) => sign + 1,
        // The `:` of a path, or the `=` of `Item = T`.
        (_, Some(equals)) if is_typed => equals + 1,
        (_, Some(equals)) if equals <= sign + 2 && outline.at(equals - 1) == ":" => {
            note(FOREIGN_SIGN, sign);
            equals + 1
        }
        (":", Some(equals)) if !outline.gap_before(equals).is_empty() => {
            let help =
                "write `name -> Type = a b | c;`, with a small letter and no braces around the alternatives";
            note(habit("the type of a rule follows `->`", help), sign);
            equals + 1
        }
        (text, _) => {
            note(if is_token { TOKEN_SIGN } else { FOREIGN_SIGN }, sign);
            sign + 1 + usize::from(text == "<")
        }
    };
    for at in (name..sign).take_while(|&at| outline.at(at) != "->") {
        note(HYPHEN.filter(|_| outline.at(at) == "-"), at);
    }
    let mut body = Body { outline, start: index, end: item.end, open: Vec::new() };
    while index < item.end {
        let (habit, next) = body.step(index);
        note(habit, index);
        index = next;
    }
    found
}

fn in_attribute(outline: &Outline<'_>, index: usize) -> Option<Habit> {
    match [0, 1, 2, 3, 4].map(|offset| outline.at(index + offset)) {
        ["#", "[", "token" | "regex", "(", _] => habit(
            "a pattern follows the name of its token, and is no attribute",
            r#"write `token Fn = "fn";` or `token Name = r"[a-z]+";`"#,
        ),
        ["#", "[", _, "=", _] | ["#", "!", "[", _, "="] => habit(
            "an attribute takes its value in parentheses",
            "write `name(value)` in place of `name = value`",
        ),
        _ => None,
    }
}

fn comment(outline: &Outline<'_>, index: usize) -> Option<Habit> {
    let is_comment = match (outline.at(index), outline.at(index + 1)) {
        ("(", "*") | ("-", "-") => true,
        ("#", next) => !matches!(next, "[" | "!"),
        _ => false,
    };
    habit("comments are written as in Rust", "write `// ...` or `/* ... */`").filter(|_| is_comment)
}

/// A walk over the body of a definition, which steps over its Rust.
struct Body<'o> {
    outline: &'o Outline<'o>,
    start: usize,
    end: usize,
    /// The brackets that are open. Within `(` and `<` a comma is Descant's own.
    open: Vec<&'o str>,
}

impl Body<'_> {
    /// The habit at `index`, if there is one, and the index to go on from.
    fn step(&mut self, index: usize) -> (Option<Habit>, usize) {
        let outline = self.outline;
        if let Some(end) = outline.rust_end(index).or_else(|| outline.attribute_end(index)) {
            let is_late = outline.at(index) == "=>" && index >= 2 && outline.at(index - 2) == "@";
            let late = habit("an action must come before the node's name", "write `=> { ... } @name`");
            return (late.filter(|_| is_late).or_else(|| in_attribute(outline, index)), end);
        }
        if let Some(stretch) = self.stretch(index) {
            return stretch;
        }
        let found = self.mark(index);
        match outline.at(index) {
            opener @ ("(" | "[" | "{" | "<") => self.open.push(opener),
            ")" | "]" | "}" | ">" => drop(self.open.pop()),
            _ => {}
        }
        (found, index + 1)
    }

    /// What takes several tokens, which mean nothing on their own.
    fn stretch(&self, index: usize) -> Option<(Option<Habit>, usize)> {
        let outline = self.outline;
        let (text, next) = (outline.at(index), outline.at(index + 1));
        let after_group = outline.closer(index).map(|closer| closer + 1);
        // Only the first tokens, so that deep brackets are not searched again and again.
        let inside =
            || (index + 1..after_group.map_or(index, |after| after - 1)).take(40).map(|at| outline.at(at));
        let line_end =
            || (index + 1..self.end).find(|&at| outline.gap_before(at).contains('\n')).unwrap_or(self.end);
        let follows_name = index > self.start && outline.is_name(index - 1);
        Some(match text {
            "." if next == "with" => (None, outline.closer(index + 2).unwrap_or(index + 1) + 1),
            // The parser will say that it is not closed.
            "=>" | "&" if next == "{" => (None, self.end),
            "=>" => (
                habit(
                    "an action stands in braces",
                    "write `n:Number => { n.parse()? }`: labels name the values, and there is no `<>`",
                ),
                outline.seek(index + 1..self.end, |at| matches!(outline.at(at), "," | "|" | "}")) + 1,
            ),
            "{" if inside().any(|text| text == ";" || text == "$") && outline.closer(index).is_some() => (
                habit(
                    "an action starts with `=>`",
                    "write `l:expr \"+\" r:expr => { l + r }`: labels name the values",
                ),
                after_group?,
            ),
            "{" if inside().all(|text| text == "," || text.parse::<u32>().is_ok())
                && after_group.is_some() =>
            {
                (None, after_group?)
            }
            "[" if inside().any(|text| matches!(text, "-" | "^") || text.starts_with('\\')) => {
                (CLASS, after_group?)
            }
            "(" if next == "*" => (comment(outline, index), after_group?),
            "#" if next.starts_with('x') && outline.gap_before(index + 1).is_empty() => (
                habit("a character is not written by its number alone", r#"write `"\x20"` or `"\u{20}"`"#),
                index + 2,
            ),
            "#" => (
                habit(
                    "`#` starts neither a comment nor a label",
                    "write `// ...` for a comment, and `@name` to name an alternative's node",
                ),
                line_end(),
            ),
            "<" if !follows_name || !outline.gap_before(index).is_empty() && outline.at(index + 2) == ":" => {
                (
                    ANGLES,
                    outline
                        .seek(index + 1..self.end, |at| outline.at(at) == ">" && outline.at(at + 1) != ">")
                        + 1,
                )
            }
            "." if next == "." => (CLASS, index + 3),
            "/" if index == self.start => {
                (habit("a regex is a raw string", r#"write `r"[0-9]+"` for `/[0-9]+/`"#), line_end())
            }
            "->" if outline.is_name(index + 1) => (
                habit(
                    "a token takes no commands after `->`",
                    "write `skip Name = ...;` for trivia, and `#[push(Mode)]` or `#[pop]` before a token to change the mode",
                ),
                self.end,
            ),
            _ if text.starts_with('\'') && outline.at(index + 1) == "." && outline.at(index + 2) == "." => {
                (CLASS, index + 4)
            }
            // The scanner has read it as a lifetime or as several tokens, if it is longer than a character.
            _ if text.starts_with('\'') => {
                let is_whole = text.len() > 2 && text.ends_with('\'');
                let touching =
                    (index + 1..self.end).take_while(|&at| !is_whole && outline.gap_before(at).is_empty());
                (
                    habit("a literal needs double quotes", r#"write `"text"` for `'text'`"#),
                    touching.last().unwrap_or(index) + 1,
                )
            }
            _ => return None,
        })
    }

    /// What takes one token.
    fn mark(&self, index: usize) -> Option<Habit> {
        let outline = self.outline;
        let (previous, next) = (outline.at(index - 1), outline.at(index + 1));
        let is_joined = |at: usize| at < self.end && outline.gap_before(at).is_empty();
        let starts_element = index == self.start
            || matches!(previous, "|" | "(" | ":" | "{")
            || !is_joined(index) && is_joined(index + 1);
        match outline.at(index) {
            "@" | "$" | "!" if next == "{" && index == self.start => habit(
                "a rule takes no modifier, as it does in pest",
                r#"text without trivia inside is a token: write `token Name = r"[a-z]+";`"#,
            ),
            "~" if starts_element && (is_joined(index + 1) || index == self.start) => habit(
                "there is no `~` for \"any character but\"",
                r#"write a regex in a token, like `r"[^\n]"`"#,
            ),
            "~" => habit(
                "a sequence needs no `~`",
                "write `a b` for `a ~ b`; a whole rule is `name = a b | c;`, without braces",
            ),
            "," if !self.open.iter().any(|&opener| opener == "(" || opener == "<") => habit(
                "a comma separates nothing here",
                "write `a b` for a sequence, and `a | b` for alternatives",
            ),
            "/" => habit(
                "alternatives are separated by `|`",
                "write `a | b`: the tokens decide, or with `#[ordered]` the first that lets the input be completed",
            ),
            "!" | "&" if matches!(next, ";" | "|" | ")") => habit(
                "`!` and `&` stand before what they look for",
                "write `!a` or `&a` for a guard; to keep a rule out of the tree, mark it `#[inline]`",
            ),
            "^" if next.starts_with('"') => habit(
                "there is no `^` for ignoring case",
                r#"write `#[ignore_case] token Select = "select";`, or `#![ignore_case]`"#,
            ),
            "-" if is_joined(index) && is_joined(index + 1) && outline.is_name(index + 1) => HYPHEN,
            "-" => habit(
                "there is no `-` for exceptions",
                r#"a literal wins over a name as it is; in a rule, `!b a` is an `a` that does not start like `b`; for characters, write a regex like `r"[a-z--x]"`"#,
            ),
            "." if index + 1 == self.end => habit("an item ends with `;`", "write `;` in place of `.`"),
            "." if !is_joined(index) || starts_element => habit(
                "`.` matches any character only in a regex",
                r#"write `r"."` in a token, or `"/*" until("*/")` to stop at a closer"#,
            ),
            "%" if !matches!(previous, "*" | "+") && matches!(next, "prec" | "empty") => habit(
                "`%prec` and `%empty` belong to yacc",
                "write `#[prec(name)]` at the start of an alternative, and `()` for an empty one",
            ),
            "=" if outline.is_name(index - 1) && is_joined(index) || previous == "+" && is_joined(index) => {
                habit("a label is followed by `:`", "write `label:element`")
            }
            "@" if matches!(next, "L" | "R") && !matches!(outline.at(index + 2), ";" | "|") => {
                habit("there is no `@L` or `@R`", "an action has the place of its alternative in `span`")
            }
            ";" if next == "|" => habit("this `;` ends the rule before its next alternative", "remove it"),
            _ => None,
        }
    }
}
