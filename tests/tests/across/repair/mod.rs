//! Error repair: what it makes of particular mistakes, and what holds for any input.

mod particulars;
mod properties;

use descant_runtime::__internal::Recovery;
use descant_runtime::Errors;

use crate::interpreted::Interpreted;

const JSON: &str = include_str!("../../../cases/repair/json/_grammar.descant");
const BLOCKS: &str = include_str!("../../../cases/repair/blocks/_grammar.descant");
const INDENTATION: &str = include_str!("../../../cases/repair/indentation/_grammar.descant");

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
}
