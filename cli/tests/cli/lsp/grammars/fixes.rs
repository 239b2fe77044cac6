//! Quick fixes.

use std::fs;
use std::path::Path;

use descant_grammar::diagnostic::Severity;
use descant_reader::Project;
use serde_json::{Value, json};

use super::{Editor, titles};

impl Editor {
    /// For each diagnostic of `text`: its title, and its fixes with the texts that they give.
    fn fixes(&mut self, text: &str) -> Vec<(String, Vec<(String, String)>)> {
        let version = self.open("g.descant", text);
        let diagnostics = self.client.diagnostics("g.descant", version);
        let of = |diagnostic: &Value| {
            let only = std::slice::from_ref(diagnostic);
            let parameters = json!({ "range": only[0]["range"], "context": { "diagnostics": only } });
            let actions = self.client.ask("codeAction", "g.descant", parameters);
            let own = actions.as_array().unwrap().iter().filter(|action| action["diagnostics"][0] == only[0]);
            let fixes = own.map(|action| {
                (
                    action["title"].as_str().unwrap().to_owned(),
                    self.after(&action["edit"])["g.descant"].clone(),
                )
            });
            (titles(only)[0].to_owned(), fixes.collect())
        };
        diagnostics.iter().map(of).collect()
    }
}

#[test]
fn a_help_becomes_an_edit() {
    let mut editor = Editor::new(&[]);
    for (text, title, fixed) in [
        ("pub s = itme; item = \"i\";", "Replace `itme` with `item`", "pub s = item; item = \"i\";"),
        ("pub s = new; // c\r\n", "Add `new = \"new\";`", "pub s = new; // c\r\nnew = \"new\";\r\n"),
        ("pub s = t\nt = \"t\";", "Insert `;`", "pub s = t;\nt = \"t\";"),
        ("pub s = (\"a\";", "Insert `)`", "pub s = (\"a\");"),
        ("pub s = (t\nt = \"t\";", "Insert `);`", "pub s = (t);\nt = \"t\";"),
        ("pub s = '😀';", "Replace `'😀'` with `\"😀\"`", "pub s = \"😀\";"),
        ("token word = \"w\"; pub s = word;", "Rename it to `Word`", "token Word = \"w\"; pub s = Word;"),
        ("s = \"s\";", "Write `pub` before `s`", "pub s = \"s\";"),
        ("pub s = \"s\";\n/// Idle.\n#[inline]\nt = s; // c\n// d\n", "Remove `t`", "pub s = \"s\";\n// d\n"),
        (
            "pub s = \"s\";\nmode main {\n    token T = \"t\";\n}",
            "Mark `T` with `#[allow(unused)]`",
            "pub s = \"s\";\nmode main {\n    #[allow(unused)]\n    token T = \"t\";\n}",
        ),
        (
            "pub s = \"if\" s x:(\"else\" s)? | \"x\";",
            "Write `#[greedy]` before `(\"else\" s)?`",
            "pub s = \"if\" s x:#[greedy] (\"else\" s)? | \"x\";",
        ),
        (
            "//! Doc.\n#![lookahead(1)]\npub s = a | b; a = \"x\" \"y\"; b = \"x\" \"z\";",
            "Write `#![lookahead(2)]`",
            "//! Doc.\n#![lookahead(2)]\npub s = a | b; a = \"x\" \"y\"; b = \"x\" \"z\";",
        ),
    ] {
        let fixes: Vec<_> = editor.fixes(text).into_iter().flat_map(|(_, fixes)| fixes).collect();
        assert!(fixes.contains(&(title.to_owned(), fixed.to_owned())), "{text}: {fixes:#?}");
    }
}

/// The cases of the diagnostics were not written for this, and a build is the judge.
#[test]
fn each_fix_of_each_recorded_diagnostic_removes_that_diagnostic() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases/diagnostics");
    let paths = fs::read_dir(cases).unwrap().flat_map(|folder| fs::read_dir(folder.unwrap().path()).unwrap());
    let count = |text: &str, title: &str, fix: &str| {
        let mut project = Project::from_text("g.descant", text);
        project.run(descant_automata::check);
        // A conflict may need several levels. It must then go on to ask for the next.
        let level = fix.strip_prefix("Add ").filter(|item| item.starts_with("`precedence { left"));
        let all = project.diagnostics.sorted(Severity::Note).into_iter();
        all.filter(|it| it.title == title && level.is_none_or(|level| it.helps.concat().contains(level)))
            .count()
    };
    let (mut editor, mut tried, mut failures) = (Editor::new(&[]), 0, Vec::new());
    for path in paths.map(|entry| entry.unwrap().path()) {
        let is_faulty =
            [".error.descant", ".warning.descant"].iter().any(|end| path.to_str().unwrap().ends_with(end));
        let Some(text) = fs::read_to_string(&path).ok().filter(|text| is_faulty && !text.contains("import"))
        else {
            continue;
        };
        for (title, fixes) in editor.fixes(&text) {
            for (fix, fixed) in fixes {
                tried += 1;
                if count(&fixed, &title, &fix) >= count(&text, &title, &fix) {
                    failures.push(format!("{}: {title}: {fix}", path.display()));
                }
            }
        }
    }
    assert!(failures.is_empty() && tried > 100, "{tried} were tried: {failures:#?}");
}
