//! The layout of small examples, and `syn` as the judge of whether any Rust keeps its meaning.

use descant_grammar::diagnostic::Severity;
use descant_grammar::sources::Place;
use descant_reader::Project;
use descant_runtime::__internal::excerpt::Style;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::written::Quotation;
use super::{print, print_in};
use crate::emit::{Destination, Views};
use crate::generate::module;

/// The lines of `body` as those of a function.
fn printed(body: &str) -> String {
    let module = format!("fn f() {{ {body} }}").parse().unwrap();
    let text = print(module, &Project::from_text("g", "").sources).unwrap();
    text.split_once("fn f() {\n").unwrap().1.strip_suffix("\n}\n").unwrap().to_owned()
}

#[test]
fn what_is_laid_out_well_stays_so() {
    for code in [
        "let x: Vec<Option<&'a [u8]>> = <T as Into<U>>::into(-a * *b, &&c, !d)?.e::<{ N }>();",
        "let f = move |a, b: u8| a < b || b >> 1 > (a,).0;",
        "let Some(Pair { left, .. }) = g(0..=9, 1..) else { return };",
        "if x == Kind::Name { a } else { Pair { left: 1, right: [0; 2] } }",
        "if const { N > 0 } {\n    f();\n}",
        "impl<T> A for T where T: B {\n    type C = T;\n}",
        "use {a::{b as c, d::*}, e};",
        "macro_rules! m {\n    () => (A | B);\n}",
        "match x {\n    A | B if const { N > 0 } => a,\n    C => { at += 1; break 'c; }\n    _ => {}\n}",
        "'a: { 'b: {\nf();\n} // 'b\n} // 'a\n'c: loop {\n    g()\n}",
    ] {
        assert_eq!(printed(&format!("{code}\n")), code);
    }
}

#[test]
fn only_commas_and_braces_that_say_nothing_are_dropped() {
    assert_eq!(printed("f((a,), [b,], m!(c,),);"), "f((a,), [b], m!(c,));");
    assert_eq!(printed("let x = { a; { b; { c } } };"), "let x = {\n    a;\n    b;\n    c\n};");
    assert_eq!(printed("match x { A => { a } B => { b }? }"), "match x {\n    A => a,\n    B => { b }?,\n}");
}

#[test]
fn a_broken_list_gets_a_last_comma_where_that_changes_nothing() {
    let long = "x".repeat(99);
    for (before, after, comma) in
        [("f(", ")", ","), ("(", ")", ""), ("m!(", ")", ""), ("a[", "]", ""), ("A<", ">", "")]
    {
        let expected = format!("{before}\n    {long}{comma}\n{after};");
        assert_eq!(printed(&format!("{before}{long}{after};")), expected);
    }
    assert!(printed(&format!("A {{ a, ..{} }};", &long[2..])).ends_with("x\n};"));
}

#[test]
fn a_doc_becomes_a_comment_unless_rustc_would_read_that_otherwise() {
    assert_eq!(printed(r#"#[doc = " \"a\""] struct A;"#), "/// \"a\"\nstruct A;");
    for doc in [r#""/ a""#, r#""a\nb""#, r#""a\rb""#, r#""\u{202e}""#] {
        assert_eq!(printed(&format!("#[doc = {doc}] struct A;")), format!("#[doc = {doc}]\nstruct A;"));
    }
}

/// Between them, these make the emitter write each of its kinds of code.
const GRAMMARS: [&str; 3] = [
    r#"use std::fmt::{Debug, Write}; context depth: &mut u32; error String;
    token Name = r"[a-z]+"; token Raw = "<" extend { Some(1) }; skip Space = " ";
    pub sum(scale: u32) -> (u32,) = "(" a:sum.with(1) "+" b:sum.with(scale * 2) ")" => { (a.0 + b.0,) }
        | items:Name+ % "," => { (items[0].parse()?,) }
        | &{ *depth > 0 } Raw => { (scale,) };"#,
    r#"#![parser(lalr)] token Name = r"[a-z]+"; #[push(Inner)] token Open = "<";
    mode Inner { token Text = r"[^>]+"; #[pop] token Close = ">"; }
    pub list -> usize = all:item* => { all.len() }; item -> (&str, u8) = n:Name (Open Text? Close)? => { (n.text, 0) };"#,
    r#"#![ordered] token Name = r"[a-z]+"; #[contextual] token Regex = r"/[a-z]*/"; skip Space = r"\s+";
    pub s = "(" e ")" "=>" e | e #[same_line] "if" !"(" e; e = call | field | Regex | "(" e ")" @group | e "/" Name @over;
    call = e "(" ")"; field = e "." Name;"#,
];

/// With no columns at all, every line is broken wherever it can be.
#[test]
fn the_width_does_not_change_what_generated_code_means() {
    for grammar in GRAMMARS {
        let mut project = Project::from_text("g", grammar);
        let code = module(&mut project, Views::With, Destination::File);
        let code = code.unwrap_or_else(|| panic!("{}", project.messages(Severity::Error, Style::Plain)));
        let meaning = |columns| {
            let text = print_in(columns, code.clone(), &project.sources).unwrap();
            let file = syn::parse_file(&text).unwrap_or_else(|cause| panic!("{cause}: {text}"));
            // The judge leaves the inside of attributes and macros as it is, with any last comma.
            prettyplease::unparse(&file).replace([' ', '\n'], "").replace(",)", ")")
        };
        let unbroken = meaning(10_000);
        for columns in [0, 30, 100] {
            assert!(meaning(columns) == unbroken, "{columns} columns: {grammar}");
        }
    }
}

/// Every group in `tokens` that is a valid block.
fn blocks(tokens: TokenStream, found: &mut Vec<TokenStream>) {
    for token in tokens {
        let TokenTree::Group(group) = &token else { continue };
        if group.delimiter() == Delimiter::Brace && syn::parse2::<syn::Block>(quote!(#token)).is_ok() {
            found.push(quote!(#token));
        }
        blocks(group.stream(), found);
    }
}

/// Arguments that the reader has changed are laid out too, and they can be any Rust.
#[test]
fn any_block_keeps_its_meaning() {
    let traps =
        "{ f(A < -b, c > d) } { 1. .max(2.) } { a & &b } { m! { # x } } { (a,) } { 'a: { break 'a 1 } + 1 }
        { macro_rules! m { ($($a:tt)*) => { $(1 2 3) } } } { x.0.1 - -y } { a = || b | c; }";
    let mut found = Vec::new();
    for text in [traps, include_str!("layout.rs"), include_str!("phrase.rs"), include_str!("tokens.rs")] {
        blocks(text.parse().unwrap(), &mut found);
    }
    let sources = Project::from_text("g", "").sources;
    let meaning = |block: &TokenStream| prettyplease::unparse(&syn::parse2(quote!(fn f() #block)).unwrap());
    let mut laid_out = 0;
    for block in &found {
        let text = Quotation::new(&sources, Place::START, block, (Place::START.file, 0)).text;
        assert_eq!(meaning(&text.parse().unwrap()), meaning(block), "{text}");
        laid_out += usize::from(text != block.to_string());
    }
    assert!(laid_out > found.len() / 2, "{laid_out} of {}", found.len());
}
