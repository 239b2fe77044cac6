//! Error repair: what it makes of particular mistakes, and what holds for any input.

mod choices;
mod damage;
mod layout;
mod messages;
mod properties;

use descant_runtime::__private::Recovery;
use descant_runtime::{Error, Errors};

use crate::interpreted::Interpreted;

const JSON: &str = r#"
    token Number = r"-?[0-9]+";
    #[describe("a string")]
    token String = r"\x22([^\x22\\\x00-\x1F]|\\[\x22\\n])*\x22";
    skip Space = r"[ \t\r\n]+";
    skip Comment = "/*" until("*/");
    pub document = value;
    #[inline]
    #[describe("a value")]
    value = object | array | String | Number | "true" | "null";
    object = "{" member* % "," "}";
    member = String ":" value;
    array = "[" value* % "," "]";
"#;

const BLOCKS: &str = r#"
    #[describe("a name")]
    token Name = r"[a-z]+";
    token Number = r"[0-9]+";
    #[allow(unused)]
    #[describe("a malformed number")]
    token Malformed = r"[0-9]+[a-z]+";
    token Text = r"'[^'\n]*'";
    skip Space = r"\s+";
    precedence { left "==" "<" ">" "<=" ">="; left "+" "-" "|" "&"; left "*" "/" "%"; }
    pub program = statement*;
    #[describe("a statement")]
    statement
        = Name "=" expr
        | Name "(" expr* % "," ")"
        | "if" expr "then" statement* ("else" statement*)? "end"
        | "while" expr "do" statement* "end"
        | "return" expr;
    #[describe("an expression")]
    expr = Name | Number | Text | "(" expr ")" | "nil"
        | expr "==" expr | expr "<" expr | expr ">" expr | expr "<=" expr | expr ">=" expr
        | expr "+" expr | expr "-" expr | expr "|" expr | expr "&" expr
        | expr "*" expr | expr "/" expr | expr "%" expr;
"#;

/// A grammar under both engines, which must repair alike.
struct Parsers([Interpreted; 2]);

impl Parsers {
    fn new(grammar: &str) -> Self {
        Self(["ll", "lalr"].map(|method| Interpreted::new(&format!("#![parser({method})] {grammar}"))))
    }

    #[track_caller]
    fn agreed<T: PartialEq + std::fmt::Debug>(&self, text: &str, view: impl Fn(&Interpreted) -> T) -> T {
        let [ll, lr] = self.0.each_ref().map(view);
        assert_eq!(ll, lr, "LL and LALR differ on {text:?}");
        ll
    }

    #[track_caller]
    fn errors(&self, text: &str) -> Errors {
        let errors =
            self.agreed(text, |parser| parser.tree(text.as_bytes(), Recovery::Best).errors().clone());
        assert_eq!(
            self.agreed(text, |parser| parser.check(text.as_bytes())).err().unwrap_or_default(),
            errors
        );
        errors
    }

    #[track_caller]
    fn tree(&self, text: &str) -> String {
        self.agreed(text, |parser| format!("{:?}", parser.tree(text.as_bytes(), Recovery::Best)))
    }

    #[track_caller]
    fn only_error(&self, text: &str) -> Error {
        let errors = self.errors(text);
        assert_eq!(errors.len(), 1, "{}", errors.render("input", text));
        errors[0].clone()
    }

    /// Checks texts in which each repair is written as `«deleted→inserted kinds»`.
    #[track_caller]
    fn assert_repairs(&self, marked_texts: &[&str]) {
        for &marked in marked_texts {
            let text: String =
                marked.split('»').map(|part| part.split('→').next().unwrap().replace('«', "")).collect();
            let mut ours = text.clone();
            for repair in self.errors(&text).iter().rev().map(|error| error.repair().unwrap()) {
                let (old, new) = (&text[repair.span().range()], repair.inserted().join(" ").replace('"', ""));
                ours.replace_range(repair.span().range(), &format!("«{old}→{new}»"));
            }
            assert_eq!(ours, marked);
        }
    }
}
