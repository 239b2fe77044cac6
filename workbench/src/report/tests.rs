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
        assert!(page.matches("<svg").count() >= descant_reader::testing::grammar(&text).rules.len());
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

#[test]
fn each_token_with_a_pattern_has_a_diagram_however_small_or_large() {
    let words = |count: usize| (0..count).map(|n| format!("\"{n}w\"+")).collect::<Vec<_>>().join(" | ");
    let page = page(&format!(
        r#"token Small = r"[a-z]"; skip Blank = " "; token Large = {}; token Huge = "!" ({}); token Bare;
           pub s = Small Large Huge Bare;"#,
        words(100),
        words(1500)
    ));
    let diagram =
        |name: &str| page.split(&format!("Syntax diagram of {name}\"")).nth(1)?.split("</svg>").next();
    assert!(diagram("Small").is_some() && diagram("Blank").is_some() && diagram("Bare").is_none());
    assert!(diagram("Large").is_some_and(|svg| svg.contains("99w") && !svg.contains('…')));
    assert!(diagram("Huge").is_some_and(|svg| !svg.contains("1499w") && svg.contains('…')));
}

#[test]
fn the_text_of_a_rule_has_the_names_of_its_nodes() {
    let page = page(r#"pub s = "a" @first | "b" e; #[inline] e = "c" @e | "d";"#);
    assert!(
        page.contains("s = &quot;a&quot; @first | &quot;b&quot; <a href=\"#rule-e\">e</a></pre>"),
        "{page}"
    );
    assert!(page.contains("e = &quot;c&quot; @e | &quot;d&quot;</pre>"));
}
