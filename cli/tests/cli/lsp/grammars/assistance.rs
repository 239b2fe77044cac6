//! Hover, completion, the outline, colours and formatting. The grammars have syntax errors, which must not matter.

use serde_json::{Value, json};

use super::{Editor, cut, edited};

const GRAMMAR: &str = r#"/// A word,
/// in `lower case`.
token Name = letter+;
fragment letter = r"[a-z]"; skip Space = " ";
mode Text { token Tick = "`"; }
precedence { left sign; }
pub list -> Vec<&str> = "(" names:name* % "," ")" => { names } @round | pair<Name> @other;
/// Perhaps none.
#[inline]
name -> &str = (Name | Tick)? => { "" };
pair<Item> = Item Item;
broken = ( name ;
"#;

#[test]
fn hover_shows_the_definition_the_docs_the_type_and_the_sets() {
    let mut editor = Editor::with(GRAMMAR);
    let mut hover =
        |marked| editor.ask("hover", "g.descant", marked)["contents"]["value"].as_str().map(str::to_owned);
    assert_eq!(
        hover("names:‸name").unwrap(),
        "```descant\nname -> &str = (Name | Tick)? => { \"\" };\n```\n\nPerhaps none.\n\n\
         **FIRST** `Name` `Tick`, or it is empty\n\n**FOLLOW** `\",\"` `\")\"`\n\n\
         The grammar has errors, so these sets may lack tokens."
    );
    assert_eq!(
        hover("<‸Name>").unwrap(),
        "```descant\ntoken Name = letter+;\n```\n\nA word,\nin `lower case`."
    );
    assert!(hover("| ‸pair").unwrap().contains("**FIRST** `Name`\n\n**FOLLOW** `EndOfInput`"));
    assert_eq!(hover("‸names:").unwrap(), "```rust\nnames: Vec<&'src str>\n```");
    assert_eq!(
        hover("#[‸inline").unwrap(),
        "`#[inline]`\n\nThe rule makes no nodes of its own. It belongs on a rule."
    );
    assert_eq!(hover("‸broken").unwrap(), "```descant\nbroken = ( name ;\n```");
    assert_eq!(hover("A ‸word"), None);
}

#[test]
fn completion_offers_what_can_stand_at_the_cursor() {
    let mut editor = Editor::new(&[]);
    let in_rule = "EndOfInput Name Tick broken list name new pair";
    for (typed, offered) in [
        ("new = ‸", in_rule),
        ("new = (\"a\" => { x; } | l:na‸me", in_rule),
        (
            "new\n    = name\n    | #[greedy] pair<‸\nlast = name;",
            "EndOfInput Name Tick broken last list name new pair",
        ),
        ("new<T>(a: [u8; 1]) = ‸", "EndOfInput Name T Tick broken list name new pair"),
        (
            "token New = \"a\" ‸",
            "EndOfInput Name New Space Tick extend followed_by letter nested not_followed_by until",
        ),
        ("new = name @‸", "other round"),
        ("new = #[prec(‸", "none sign"),
        ("#[modes(main, ‸", "Text main"),
        ("#![parser(l‸", "ll slr lalr lr1"),
        ("#![‸", "bytes contextual expect ignore_case lookahead nesting_limit ordered parser"),
        ("precedence { left Name; ‸ }", "left right nonassoc level"),
        ("precedence { left ‸", "Name Tick"),
        ("mode M { token A = \"a\"; ‸", "token skip fragment"),
        ("mode M {} to‸", "token skip fragment pub precedence mode indentation import use context error"),
        ("token ‸", ""),
        ("new = name => { na‸", ""),
        ("new = \"na‸", ""),
        ("new = // na‸", ""),
        ("new = /* na‸ */", ""),
    ] {
        editor.open("g.descant", &format!("{GRAMMAR}{}", typed.replace('‸', "")));
        let items = editor.ask("completion", "g.descant", &format!("( name ;\n{typed}"));
        let labels: Vec<&str> =
            items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap()).collect();
        assert_eq!(labels.join(" "), offered, "{typed}");
    }
    let items = editor.ask("completion", "g.descant", "#[in‸line");
    let has = |label: &str| items.as_array().unwrap().iter().any(|item| item["label"] == label);
    assert!(has("inline") && has("ordered") && !has("parser"));
}

#[test]
fn the_outline_nests_tokens_in_modes_and_nodes_in_rules() {
    fn names(symbols: &Value) -> String {
        let name = |symbol: &Value| {
            assert_eq!(symbol["name"], cut(GRAMMAR, &symbol["selectionRange"]));
            let inner = if symbol["children"].is_null() {
                String::new()
            } else {
                format!("({})", names(&symbol["children"]))
            };
            format!("{}{inner}", symbol["name"].as_str().unwrap())
        };
        symbols.as_array().unwrap().iter().map(name).collect::<Vec<_>>().join(" ")
    }
    let outline = Editor::with(GRAMMAR).client.ask("documentSymbol", "g.descant", json!({}));
    assert_eq!(names(&outline), "Name letter Space Text(Tick) list(round other) name pair broken");
    assert_eq!(cut(GRAMMAR, &outline[6]["range"]), "pair<Item> = Item Item;");
}

#[test]
fn a_word_has_the_colour_of_what_it_means() {
    let text = "/* é\n😀 */ token T = r\"t\" until(f);\n#[inline] token<P> = l:P token (\"x\"{2} @n => { T(\"y\") };";
    let tokens = Editor::with(text).client.semantic_tokens("g.descant");
    let shown = tokens.iter().map(|(line, column, length, class)| {
        format!(
            "{} {class}",
            cut(text, &crate::lsp::client::range((*line, *column), (*line, column + length)))
        )
    });
    assert_eq!(
        shown.collect::<Vec<_>>().join(", "),
        "/* é comment, 😀 */ comment, token keyword, T type, = operator, r\"t\" regexp, until keyword, f macro, \
         # decorator, [ decorator, inline decorator, ] decorator, token function, P typeParameter, = operator, \
         l parameter, P typeParameter, token function, \"x\" string, 2 number, @ operator, n struct, => operator, \"y\" string"
    );
}

#[test]
fn formatting_keeps_the_line_ends_and_passes_over_broken_items() {
    for (text, formatted) in [
        ("// 😀\r\npub a=b\r\n|c;\r\n", "// 😀\r\npub a\r\n    = b\r\n    | c;\r\n"),
        ("a=b;\nc=( d  ;\ne=f=>{\n  x=1;\ng=h ;", "a = b;\nc=( d  ;\ne=f=>{\n  x=1;\ng = h;"),
    ] {
        let options = json!({ "options": { "tabSize": 2, "insertSpaces": false } });
        assert_eq!(
            edited(text, &Editor::with(text).client.ask("formatting", "g.descant", options)),
            formatted
        );
    }
}
