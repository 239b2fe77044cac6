//! What a page holds, and what it must not.

use crate::testing::{JSON, project, random_grammar};

fn page(text: &str) -> String {
    crate::report(&mut project(text)).unwrap()
}

#[test]
fn each_rule_has_a_diagram_and_each_link_a_target() {
    let template = "token Name = r\"[a-z]+\"; token If = \"if\"; pub s = pair<Name, \"x\"> pair<If, s>?; pair<A, B> = A B;";
    for text in (0..20).map(random_grammar).chain([JSON.to_owned(), template.to_owned()]) {
        let page = page(&text);
        assert!(page.matches("<svg").count() >= descant_grammar::testing::grammar(&text).rules.len());
        for link in page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
            let anchor = link.strip_prefix('#').unwrap_or_else(|| panic!("{link} leaves the page"));
            assert_eq!(page.matches(&format!(" id=\"{anchor}\"")).count(), 1, "{link} in {text}");
        }
    }
}

#[test]
fn text_stays_text() {
    let page = page(
        "//! <script>a</script>\n/// `<script>`\n///\n/// ```\n/// <script>\n/// ```\ntoken T = \"<script>\"+;\n/// <script>\npub s = \"<img src=x>\" \"&\" T | \"<img src=x>\"* \"&\";",
    );
    assert!(
        !page.contains("<script")
            && !page.contains("<img")
            && page.contains("<p><code>&lt;script&gt;</code></p>\n<pre>&lt;script&gt;</pre>")
    );
}

#[test]
fn conflicts_are_shown_with_their_examples() {
    assert!(!page(JSON).contains("Conflicts"));
    let page = page("#![parser(lalr)] pub e = e \"+\" e | \"a\";");
    assert!(page.contains("<h2 id=\"conflicts\">") && page.contains("shift/reduce conflict"), "{page}");
}

#[test]
fn deep_nesting_is_cut_short() {
    assert!(page(&format!("pub s = {}\"a\"{};", "(\"b\" ".repeat(40), ")?".repeat(40))).len() < 100_000);
}
