//! Languages that together have all that makes one token depend on others, with valid items and pieces to break them.

use descant_runtime::__internal::{Dynamic, Interpreter, Recovery, Scanner};
use fastrand::Rng;

use crate::interpreted::Interpreted;
use crate::models::cases;

/// The indices of the entry points that every sample has.
pub(super) const FILE: usize = 0;
pub(super) const ITEM: usize = 1;

pub(crate) struct Sample {
    pub(crate) grammar: &'static str,
    methods: &'static [&'static str],
    /// With `¦` between them. Any of them can follow any other.
    items: &'static str,
    /// What may stand between two items.
    gaps: &'static str,
    pieces: &'static str,
}

/// Tokens that fall back after a long attempt, delimited tokens, operators and empty nodes.
pub(super) const PLAIN: Sample = Sample {
    grammar: include_str!("../../../grammars/items_ll.descant"),
    methods: &["ll", "lalr"],
    items: "a;¦1.5 + b * c;¦[1, [\"é€\", x], []];¦{ a; !{ b * (c + 1..2); } }¦a / b /* c; */ + d;¦<<;\n>> * 2;¦!{}¦a.b.c + 1;",
    gaps: "¦ ¦\n¦\r\n¦ // é\n¦ (* a (* b *) *) ",
    pieces: "a¦1¦.¦5¦;¦+¦*¦/¦[¦]¦{¦}¦(¦)¦,¦!¦\"¦<<¦>>¦/*¦*/¦//¦(*¦*)¦\n¦ ¦é¦$¦a + ¦ * b¦.c¦a;",
};

/// Modes, indentation, contextual tokens and the first column.
pub(crate) const STATEFUL: Sample = Sample {
    grammar: r##"
        token Name = r"[a-z]+";
        #[contextual] token Regex = r"/[^/\n]*/";
        #[contextual] token Rest = r"[^ \n][^\n]*";
        #[contextual] token Let = "let";
        #[start_of_line] skip Directive = r"#[a-z]*";
        token Newline = r"\r?\n";
        skip Space = r"[ \t]+";
        #[push(Text)] token Begin = "`";
        #[push(main)] token Open = "{";
        #[pop] token Close = "}";
        mode Text {
            token Chars = r"[^`$]+";
            #[push(main)] token Hole = "${";
            #[pop] token End = "`";
        }
        indentation { newline Newline; indent Indent; dedent Dedent; brackets "(" ")"; }
        pub file = item*;
        pub item = sum Newline | "if" sum ":" Newline Indent item+ Dedent | "say" Rest Newline | "do" Let Name Newline;
        sum = term+ % "/";
        term = Name | Regex | "(" sum ")" | Open sum? Close | Begin (Chars | Hole sum Close)* End;
    "##,
    methods: &["ll", "lalr"],
    items: "a / /b/\n¦if a:\n  say (`é\n#x\n  `a${ {b} / (`c`\n) }`\n  if {}:\n    /}/\n¦let\r\n¦do let x\n¦if a:\n  b\n  c\n  d\n¦(a\n/ b)\n",
    gaps: "¦¦\n¦  \n¦#if\n",
    pieces: "a¦/¦/a/¦(¦)¦{¦}¦`¦${¦$¦if a:\n  ¦say ¦:¦\n¦\n  ¦\n    ¦\r\n¦ ¦  ¦#¦é¦let¦ / b",
};

/// Look-aheads and closers in tokens, and decisions by several tokens.
pub(super) const LOOKING_AHEAD: Sample = Sample {
    grammar: r##"
        #[start_of_input] skip Shebang = r"%![^\n]*";
        token Call = Name followed_by(" "* "(");
        token Name = r"[a-z]+";
        token Quoted = "'" until("'", "''" | r"\\.");
        token Here = "<<" tag:r"[A-Z]+" until("\n" " "* tag followed_by("\n" | EndOfInput));
        skip Comment = "#" until(followed_by("\n" | EndOfInput));
        skip Space = r"\s+";
        pub file = item*;
        pub item = label ":" item | target "=" value ";" | value ";";
        label = Name;
        target = Name;
        value = Name | Quoted | Here | Call "(" value* % "," ")";
    "##,
    methods: &["ll"],
    items: "a;¦a = f  (b, 'it''s\\'');¦x: y: z = <<E\nEE\n  E\n;¦g();¦'';",
    gaps: "¦ ¦\n¦ # é\n",
    pieces: "a¦ ¦(¦)¦'¦''¦\\¦<<E¦\nE¦\n¦#¦%!¦:¦=¦;¦,¦b: ¦b = ",
};

/// Each way of a decision scans for itself.
const SCANNING_APART: Sample = Sample {
    grammar: r#"
        #![contextual]
        token Name = r"[a-z]+";
        token Rest = r"[a-z][a-zé ]*";
        skip Space = r"\s+";
        pub file = item*;
        pub item = first Name Name ";" | second Rest "!";
        first = "<";
        second = "<";
    "#,
    methods: &["ll"],
    items: "<a b;¦<a b!¦< aé!¦<a!",
    gaps: "¦ ¦\n",
    pieces: "a¦ ¦<¦;¦!¦\n",
};

/// Guards, and ordered decisions whose readings scan differently.
const ORDERED: Sample = Sample {
    grammar: r#"
        #![ordered]
        token Name = r"[a-z]+";
        #[contextual] token Shift = ">>";
        skip Space = r"\s+";
        skip Comment = "/*" until("*/");
        pub file = item*;
        pub item = "do" !"(" (kind Name | value) ";" | "go" #[same_line] value #[adjacent] "!" | "{" item* #[new_line] "}";
        kind = Name ("<" kind ">")?;
        value = "(" Name* % "," ")" "=" value @lambda | atom (("<" | Shift) atom)*;
        atom = Name | "(" value ")";
    "#,
    methods: &["ll"],
    items: "do a<b<c>> d;¦do a<b<c>> d < e;¦go (a, b) = (c)!¦go /* é */ ((a))!¦{ do a; {\n}\n}¦do a<b<c>>(d);¦do a<b<c<d>>> e;",
    gaps: "¦ ¦\n",
    pieces: "a¦ ¦\n¦<¦>¦(¦)¦=¦,¦;¦!¦{¦}¦/*¦*/¦go ",
};

pub(super) const ALL: [&Sample; 5] = [&PLAIN, &STATEFUL, &LOOKING_AHEAD, &SCANNING_APART, &ORDERED];

impl Sample {
    pub(super) fn parsers(&self) -> impl Iterator<Item = Interpreted> {
        self.methods.iter().map(|method| Interpreted::new(&format!("#![parser({method})] {}", self.grammar)))
    }

    /// Each of those with each of `count` seeded cases.
    pub(super) fn trials(&self, stream: u64, count: u64) -> impl Iterator<Item = (Interpreted, Rng)> {
        self.parsers()
            .flat_map(move |parser| cases(stream, count).map(move |rng| (Interpreted(parser.0.clone()), rng)))
    }

    pub(super) fn item(&self, rng: &mut Rng) -> &'static str {
        pick(self.items, rng)
    }

    pub(super) fn gap(&self, rng: &mut Rng) -> &'static str {
        pick(self.gaps, rng)
    }

    pub(super) fn file(&self, items: usize, rng: &mut Rng) -> String {
        (0..items).flat_map(|_| [self.item(rng), self.gap(rng)]).collect()
    }

    /// A range of `text`, and what to put there.
    pub(super) fn edit(&self, text: &str, rng: &mut Rng) -> (std::ops::Range<usize>, &'static str) {
        let floor =
            |offset: usize| (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap();
        let start = floor(rng.usize(..=text.len()));
        let end = floor(start + [0, 0, 0, 1, 1, 2, 5, 40][rng.usize(..8)]);
        (start..end, ["", self.item(rng), pick(self.pieces, rng), pick(self.pieces, rng)][rng.usize(..4)])
    }

    pub(super) fn broken(&self, mut text: String, edits: usize, rng: &mut Rng) -> String {
        for _ in 0..edits {
            let (range, piece) = self.edit(&text, rng);
            text.replace_range(range, piece);
        }
        text
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = &'static str> + Clone {
        self.pieces.split('¦')
    }
}

fn pick(choices: &'static str, rng: &mut Rng) -> &'static str {
    rng.choice(choices.split('¦').collect::<Vec<_>>()).unwrap()
}

/// The first error at most, which is quick to find.
pub(super) fn check(parser: &Interpreted, entry: usize, text: &[u8]) -> Result<(), descant_runtime::Errors> {
    Interpreter::new(entry, Recovery::None).check(&Scanner::new(Dynamic(&parser.0), text))
}
