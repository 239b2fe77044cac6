//! Definitions, references and renaming.

use serde_json::{Value, json};

use super::Editor;

const MAIN: &str = r#"import "a b/words.descant";
precedence { left Plus; right sign; }
indentation { newline Line; indent In; dedent Out; }
pub sum = sum "+" sum @add | #[prec(sign)] Plus sum @add | word:word | In list<Word> Out => { sum(word) };
list<Word> -> Vec<Word> = Word* => { Vec::<Word>::new() };
word = Word "!" r#sum? "!" EndOfInput;
"#;
const WORDS: &str = r##"fragment word = r"[a-z😀]+"; fragment rest = "r";
#[push(Quoted)] token Word = word;
token Plus = "+"; token Line = "\n" extend { f(rest) };
mode Quoted { #[switch(main)] token Raw = word:"#"+ until(word Word); }
"##;

fn editor() -> Editor {
    let mut editor = Editor::new(&[("main.descant", MAIN), ("a b/words.descant", WORDS)]);
    editor.open_saved("main.descant");
    editor
}

impl Editor {
    fn found(&mut self, method: &str, name: &str, marked: &str) -> String {
        let locations = self.ask(method, name, marked);
        self.places(&locations).join(" ").replace("a b/", "")
    }

    fn rename(&mut self, name: &str, marked: &str, new: &str) -> Value {
        let document = json!({ "uri": self.client.uri(name) });
        let parameters =
            json!({ "textDocument": document, "position": self.position(name, marked), "newName": new });
        let id = self.client.send_request("textDocument/rename", parameters);
        self.client.response(&id)
    }
}

#[test]
fn each_kind_of_name_leads_to_its_own_definition() {
    let mut editor = editor();
    for (marked, definition) in [
        ("= ‸sum", "main:4:sum"),
        ("r#sum‸?", "main:4:sum"),
        ("word:‸word", "main:6:word"),
        ("list<‸Word> Out", "words:2:Word"),
        ("= ‸Word*", "main:5:Word"),
        ("sum \"‸+\"", "words:3:Plus"),
        ("left ‸Plus", "words:3:Plus"),
        ("prec(‸sign)", "main:2:sign"),
        ("| ‸In list", "main:3:In"),
        ("\"a b/‸words", "words:1:"),
        ("‸EndOfInput", ""),
        ("{ ‸sum(word)", ""),
    ] {
        assert_eq!(editor.found("definition", "main.descant", marked), definition, "{marked}");
    }
    editor.open_saved("a b/words.descant");
    for (marked, definition) in
        [("= ‸word;", "words:1:word"), ("until(‸word", "words:4:word"), ("push(‸Quoted", "words:4:Quoted")]
    {
        assert_eq!(editor.found("definition", "a b/words.descant", marked), definition, "{marked}");
    }
}

#[test]
fn references_reach_files_that_are_not_open_in_both_directions() {
    let mut editor = editor();
    assert_eq!(
        editor.found("references", "main.descant", "‸Plus"),
        "main:2:Plus main:4:\"+\" main:4:Plus words:3:Plus"
    );
    assert_eq!(editor.found("references", "main.descant", "‸\"!\""), "main:6:\"!\" main:6:\"!\"");
    assert_eq!(editor.ask("documentHighlight", "main.descant", "@‸add").as_array().unwrap().len(), 2);
    editor.client.close("main.descant");
    editor.open_saved("a b/words.descant");
    let all = editor.found("references", "a b/words.descant", "token ‸Word");
    assert_eq!(all, "main:4:Word main:6:Word words:2:Word words:4:Word");
    assert_eq!(editor.found("references", "a b/words.descant", "‸rest ="), "words:1:rest");
}

#[test]
fn renaming_changes_one_symbol_and_not_its_namesakes() {
    let mut editor = editor();
    let response = editor.rename("main.descant", "list<‸Word> Out", "Größe");
    let texts = editor.after(&response["result"]);
    assert_eq!(
        texts["main.descant"],
        MAIN.replace("list<Word> Out", "list<Größe> Out").replace("= Word \"!", "= Größe \"!")
    );
    assert_eq!(texts["a b/words.descant"], WORDS.replace("Word", "Größe"));
    for (marked, new, old_text, new_text) in [
        ("= ‸Word*", "T", "list<Word> -> Vec<Word> = Word*", "list<T> -> Vec<T> = T*"),
        ("right ‸sign", "unary", "sign", "unary"),
        ("@‸add", "sum", "@add", "@sum"),
    ] {
        let response = editor.rename("main.descant", marked, new);
        assert_eq!(editor.after(&response["result"])["main.descant"], MAIN.replace(old_text, new_text));
    }
}

#[test]
fn a_renaming_that_would_change_the_meaning_is_refused() {
    let mut editor = editor();
    for (marked, new, reason) in [
        ("pub ‸sum", "word", "already has a meaning"),
        ("pub ‸sum", "Sum", "only a token's name"),
        ("pub ‸sum", "a b", "is no name"),
        ("pub ‸sum", "a;", "is no name"),
        ("pub ‸sum", "", "is no name"),
        ("left ‸Plus", "plus", "must start with a capital"),
        ("left ‸Plus", "EndOfInput", "already has a meaning"),
        ("right ‸sign", "Plus", "already has a meaning"),
        ("= ‸Word*", "Vec", "already has a meaning"),
        ("‸word:word", "w", "variable of the actions"),
        ("‸EndOfInput", "End", "is built in"),
        ("sum ‸\"+\"", "Add", "no name of the grammar here"),
    ] {
        let response = editor.rename("main.descant", marked, new);
        assert!(
            response["error"]["message"].as_str().is_some_and(|it| it.contains(reason)),
            "{new}: {response}"
        );
    }
}

#[test]
fn grammars_share_a_name_only_through_a_file_that_has_it() {
    let grammar = "import \"part.descant\"; pub own = list; item = \"i\";";
    let mut editor = Editor::new(&[
        ("a.descant", grammar),
        ("b.descant", grammar),
        ("c.descant", "item = \"c\";"),
        ("part.descant", "list = item*;"),
    ]);
    editor.open_saved("a.descant");
    assert_eq!(editor.found("references", "a.descant", "‸own"), "a:1:own");
    assert_eq!(editor.found("references", "a.descant", "‸item"), "a:1:item part:1:item b:1:item");
    assert_eq!(editor.found("definition", "a.descant", "‸item"), "a:1:item");
}

#[test]
fn names_are_found_in_and_after_broken_items() {
    for broken in
        ["a = (c | ;", "a = c \"open\n  | d;", "a = c", "a = c => { if x {\n};", "a = c ) $ c2;", "a -> = c;"]
    {
        let mut editor = Editor::with(&format!("{broken}\nb = a c;\nc = \"c\";\n"));
        let last = broken.lines().count() + 2;
        let expected = format!("g:1:c g:{}:c g:{last}:c", last - 1);
        assert_eq!(editor.found("references", "g.descant", "b = a ‸c"), expected, "{broken}");
        assert_eq!(editor.found("definition", "g.descant", "b = ‸a"), "g:1:a", "{broken}");
    }
}

#[test]
fn an_outline_attribute_follows_a_renamed_rule_unless_it_means_a_label() {
    let text = "#[outline(key, a)] pub s = a t; #[outline(key, a)] t = a:a; a = \"a\";";
    let mut editor = Editor::with(text);
    let response = editor.rename("g.descant", "‸a t", "b");
    let renamed = "#[outline(key, b)] pub s = b t; #[outline(key, a)] t = a:b; b = \"a\";";
    assert_eq!(editor.after(&response["result"])["g.descant"], renamed);
}
