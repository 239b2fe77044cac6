//! Names that could disturb generated code: the grammar's, and those of the Rust around it.

mod in_the_grammar {
    descant_macros::grammar! {
        context src: u8;
        context tokens: u8;

        token Error = "e";
        token Tree = "t";
        token Self = "s";
        token Plus = "p";
        token Größe = "g";
        #[push(scan)] token EndOfInput = "<";
        mode scan { #[pop] token Option = ">"; }

        pub self -> String = p:Error level:Tree start:Self type:Plus rt:"+" text:Größe error a_b aB token import
            => { format!("{p}{level}{start}{}{rt}{text}{src}{tokens}", r#type.text) };
        pub self_from -> Span = EndOfInput Option => { span };
        pub fn -> &'src str = span:Error next:Tree => { let _ = next; span.text };
        error = "if" @tree | "If" @node;
        a_b = crate;
        aB = super;
        crate = ;
        super = ;
        token = ;
        import = ;
    }
}

#[test]
fn keywords_collisions_and_generated_names_all_serve() {
    use in_the_grammar::{NodeKind, TokenKind, parse_fn, parse_self, parse_self_from, tokens, tree_self};
    assert_eq!(parse_self("etsp+gIf", 1, 2).unwrap(), "etsp+g12");
    assert_eq!(parse_self_from("<>", 0, 0).unwrap().end, 2);
    assert_eq!(parse_fn("et", 0, 0), Ok("e"));
    let kinds: Vec<TokenKind> = tokens("e?sp+If").map(|token| token.kind).collect();
    assert_eq!(
        kinds,
        [
            TokenKind::Error,
            TokenKind::Error2,
            TokenKind::Self_,
            TokenKind::Plus,
            TokenKind::Plus2,
            TokenKind::KwIf2
        ]
    );
    let tree = tree_self("etsp+gif");
    let kinds: Vec<NodeKind> = tree.walk().nodes().map(descant_runtime::Node::kind).take(5).collect();
    assert_eq!(kinds, [NodeKind::Self_, NodeKind::Tree, NodeKind::AB, NodeKind::Crate, NodeKind::AB2]);
}

#[allow(dead_code, unused_macros)]
mod in_the_including_module {
    type Result<T> = core::result::Result<T, ()>;
    struct Option;
    struct Vec;
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    struct Errors;
    struct TokenKind;
    mod rt {}
    macro_rules! matches {
        () => {};
    }
    macro_rules! vec {
        () => {};
    }

    #[derive(Debug, PartialEq)]
    pub(crate) struct Token(pub(crate) usize);

    descant_macros::grammar! {
        pub marks -> Token = all:("a" | "b")* last:"c"? => { Token(all.len() + usize::try_from(last.iter().count())?) };
    }
}

#[test]
fn the_including_modules_own_names_win() {
    assert_eq!(in_the_including_module::parse_marks("abac"), Ok(in_the_including_module::Token(4)));
}

#[allow(dead_code)]
mod model {
    pub(crate) type Result<T> = core::result::Result<T, ()>;
    pub(crate) struct Option;
    pub(crate) struct Vec;

    #[derive(Debug, PartialEq)]
    pub(crate) enum Tree {
        Leaf(Token),
        Inner(Node),
    }

    #[derive(Debug, PartialEq)]
    pub(crate) struct Token(pub(crate) u32);

    #[derive(Debug, PartialEq)]
    pub(crate) struct Node(pub(crate) usize);

    pub(crate) mod ast {
        pub(crate) const ONE: usize = 1;
    }
}

mod imported_by_a_glob {
    descant_macros::grammar! {
        use super::model::*;
        pub tree -> Tree = leaf:leaf => { Tree::Leaf(leaf) } | "(" all:tree* ")" => { Tree::Inner(Node(all.len() + ast::ONE)) };
        leaf -> Token = mark:mark => { let Span { end, .. } = mark.span; Token(end) };
        mark -> Lexeme<'src> = "x";
    }
}

#[test]
fn names_that_the_grammar_imports_by_a_glob_win() {
    assert_eq!(imported_by_a_glob::parse_tree("x"), Ok(model::Tree::Leaf(model::Token(1))));
    assert_eq!(imported_by_a_glob::parse_tree("(xx)"), Ok(model::Tree::Inner(model::Node(3))));
}

#[test]
fn a_grammar_can_stand_in_a_function_and_come_from_another_macro() {
    macro_rules! answer {
        ($text:literal, $type:ty, $value:expr) => {
            descant_macros::grammar! { pub answer -> $type = $text => { $value * 2 }; }
        };
    }
    answer!("?", u32, 20 + 1);
    assert_eq!(parse_answer("?"), Ok(42));
}
