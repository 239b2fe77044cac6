//! Imports yacc and flex files as people write them, and runs the result.

mod antlr;
mod random_scanners;

use descant_grammar::Method;
use descant_grammar::testing::Random;
use descant_reader::Project;
use descant_runtime::__internal::excerpt::{Severity, Style};
use descant_runtime::__internal::{Dynamic, Input, Interpreter, Recovery, Scanner};
use descant_workbench::{FactFormat, ParserChoice};

const CALCULATOR: [&str; 2] = [include_str!("tests/calculator.y"), include_str!("tests/calculator.l")];

fn project(text: &str) -> Project {
    Project::from_text("g.descant", text)
}

fn messages(project: &Project) -> String {
    project.messages(Severity::Warning, Style::Plain)
}

/// The grammar if there is one, and the messages. An empty text stands for no file.
fn try_import(yacc: impl AsRef<[u8]>, flex: impl AsRef<[u8]>) -> (Option<String>, String) {
    let file = |name: &str, bytes: &[u8]| (!bytes.is_empty()).then(|| (name.to_owned(), bytes.to_vec()));
    let (project, text) = super::import(file("g.y", yacc.as_ref()), file("g.l", flex.as_ref()), None);
    (text, messages(&project))
}

/// The grammar, which must pass the check without a warning, and the messages.
fn import(yacc: &str, flex: &str) -> (String, String) {
    let (text, warnings) = try_import(yacc, flex);
    let text = text.unwrap_or_else(|| panic!("{warnings}"));
    let mut result = project(&text);
    result.run(descant_automata::check);
    assert_eq!(messages(&result), "", "in\n{text}");
    (text, warnings)
}

fn tree(text: &str, input: &str) -> Option<String> {
    let mut project = project(text);
    project.set_method(Method::Lalr);
    let tables = project.run(descant_automata::tables).unwrap();
    let scanner = Scanner::new(Dynamic(&tables), input.as_bytes());
    let tree = Interpreter::new(0, Recovery::None).tree(&scanner);
    tree.errors().is_empty().then(|| format!("{tree:?}").replace('"', ""))
}

/// The names and texts of the tokens that a flex file's scanner gives.
fn scan(flex: &str, input: &str) -> String {
    let tables = project(&import("", flex).0).run(descant_automata::scanner_tables).unwrap();
    let tokens = Scanner::new(Dynamic(&tables), input.as_bytes()).all_tokens().tokens;
    let words = tokens[..tokens.len() - 1].iter().map(|token| {
        format!(
            "{}:{}",
            tables.token(token.kind).name,
            String::from_utf8_lossy(&input.as_bytes()[token.span.range()])
        )
    });
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_grammar_and_its_scanner_parse_as_before() {
    let (text, _) = import(CALCULATOR[0], CALCULATOR[1]);
    let expected = "(program (program) (line (expr (expr (expr 1) - (expr 2)) - (expr (expr - (expr 3)) * (expr 0x4))) ;))";
    assert_eq!(tree(&text, "1-2- -3 /* } */ *0x4;").unwrap(), expected);
    assert!(tree(&text, "LET x = 1 <= 2;").is_some());
    assert_eq!((tree(&text, "1 <= 2 <= 3;"), tree(&text, "1 ? 2;")), (None, None));
    assert!(
        text.contains(r#"// { $$ = $left - $right; puts("}"); }"#)
            && text.contains(r#"= left:expr "-" right:expr"#),
        "{text}"
    );
}

#[test]
fn mid_rule_actions_keep_their_states() {
    let (text, _) = import("%%\ns: 'a' { one(); } 'b' { two(); } { three(); } | 'a' 'b' 'c';", "");
    let facts = descant_workbench::analyze(
        &mut project(&text),
        Some(ParserChoice::Generated(Method::Lalr)),
        None,
        FactFormat::Json,
    )
    .unwrap();
    let lalr = &serde_json::from_str::<serde_json::Value>(&facts).unwrap()["lr"]["lalr"];
    assert_eq!((lalr["states"].as_u64(), lalr["shift_reduce"].as_u64()), (Some(8), Some(1)), "{text}");
}

#[test]
fn every_loss_has_a_warning_with_its_line() {
    let (_, warnings) = import(CALCULATOR[0], CALCULATOR[1]);
    for (title, place) in [
        ("code outside actions is left out", "g.y:2:1"),
        ("the types of values are left out", "g.y:5:1"),
        ("`%locations` is left out", "g.y:6:1"),
        ("`error` is kept as the token `Error`, which is never scanned", "g.y:21:7"),
        ("kept only in comments", "g.y:19:"),
        ("this action reports an error or stops", "g.l:"),
    ] {
        assert!(
            warnings.split("warning: ").any(|warning| warning.contains(title) && warning.contains(place)),
            "{title} at {place} in\n{warnings}"
        );
    }
}

#[test]
fn rules_may_be_written_loosely() {
    let yacc = "%token a.b lower\n%start Top-Level\n%%\nunused: lower\nTop-Level[top]: %empty ;; | Top-Level item ;\n%token LATE;\nitem: a.b = { } | LATE\nitem: top_level\ntop_level: '\\n' | \"then\" // end\n";
    let (text, _) = import(yacc, "");
    let rules = "#[allow(unused)]\nunused = Lower;\n\npub top_level_2\n    = ()\n    | top_level_2 item;\n\nitem\n    = A_b\n    | LATE\n    | top_level;\n";
    assert!(text.contains(rules), "{text}");
    assert!(tree(&text, "then\n").is_some());
}

#[test]
fn an_alternative_has_the_level_of_its_last_token() {
    let (text, _) = import("%left '?'\n%left '+'\n%left ':'\n%%\ne: e '?' e ':' e | e '+' e | 'a';", "");
    assert_eq!(tree(&text, "a?a:a+a").unwrap(), "(e (e (e a) ? (e a) : (e a)) + (e a))");
    // Its last token has none, so the conflict stays, and is resolved by shifting.
    let (text, warnings) = import("%left '+'\n%%\ne: e '+' '!' e | 'a';", "");
    assert!(
        text.contains("#![expect(shift_reduce = 1, reduce_reduce = 0)]")
            && warnings.contains("1 shift/reduce"),
        "{text}"
    );
    assert_eq!(tree(&text, "a+!a+!a").unwrap(), "(e (e a) + ! (e (e a) + ! (e a)))");
}

#[test]
fn declared_conflicts_draw_no_warning() {
    assert_eq!(import("%expect 1\n%%\ns: 'i' s | 'i' s 'e' s | 'x';", "").1, "");
    assert!(import("%expect 2\n%%\ns: 'i' s | 'i' s 'e' s | 'x';", "").1.contains("not 2 and 0 as declared"));
}

#[test]
fn a_reduction_that_changes_hands_is_pointed_out() {
    assert!(!import("%%\ns: a | b; a: 'y' | 'x'; b: 'x';", "").1.contains("goes to"));
    assert!(
        import("%%\ns: a | b; a: 'y'; b: 'x'; a: 'x';", "")
            .1
            .contains("goes to `a`, where yacc gives it to `b`")
    );
}

#[test]
fn useless_alternatives_are_left_out() {
    let (text, warnings) = import("%%\ns: 'a' | dead; dead: 'b' dead;", "");
    assert!(!text.contains("dead") && warnings.contains("can match no input"));
}

#[test]
fn an_alias_is_text_only_where_it_looks_like_it() {
    let (text, _) = import(
        "%left \"<=\"\n%token LE \"<=\" T_IF \"if\" NUMBER \"number\" END 0 _(\"end\")\n%%\ns: \"if\" NUMBER \"<=\" END;",
        "",
    );
    assert!(
        text.contains("token LE = \"<=\";\ntoken T_IF = \"if\";\n\n#[describe(\"number\")]\ntoken NUMBER;\n")
            && text.ends_with("pub s = #[prec(none)] T_IF NUMBER LE EndOfInput;\n"),
        "{text}"
    );
}

#[test]
fn ties_go_to_the_earlier_rule() {
    assert_eq!(scan("%%\n[a-z]+ return WORD;\n\"if\" return IF;\n", "if"), "WORD:if");
    assert_eq!(
        scan("%%\na+ return X;\n[a-z]+ return Y;\n[a-z0-9]+ return X;\n", "aa ab a1"),
        "X:aa Y:ab X_2:a1"
    );
    assert_eq!(scan("%s S\n%%\n<S>. return ANY;\nx { BEGIN S; return X; }\n", "xx"), "X:x ANY:x");
    assert!(import("", "%%\n[a-z]+ return WORD;\nif return IF;\n").1.contains("this rule can never match"));
}

#[test]
fn patterns_keep_their_meaning() {
    let flex = "%option caseless\nD [[:digit:]]\nNUMBER {D}{2,3}\n%%\n{NUMBER} return N;\nsel[e]ct return S;\n(?-i:X) return X;\n\
        [a-z]{-}[aeiou]\"*\"+ return C;\n[]&~-]* return MARK;\n\\\"[^\"]*\\\"#  return Q;\n(?x: \\101 \\x21 /* c */ ) return A;\n";
    assert_eq!(
        scan(flex, "12345 SELect Xx B** a* ]&-~ \"ä\"# a!"),
        "N:123 N:45 S:SELect X:X C:B** MARK:]&-~ Q:\"ä\"# A:a!"
    );
}

#[test]
fn bytes_are_characters_unless_a_pattern_tells_them_apart() {
    assert!(!import("", "%%\n[a-z\\200-\\377]+ return W;\n\\xEF\\xBB\\xBF ;\n").0.contains("#![bytes]"));
    assert_eq!(scan("%%\n[a-z\\200-\\377]+ return W;\n", "zäh"), "W:zäh");
    assert_eq!(scan("%%\n[\\xC2-\\xDF][\\x80-\\xBF] return TWO;\n€ return EURO;\n", "ä€"), "TWO:ä EURO:€");
}

#[test]
fn start_conditions_become_modes() {
    let flex = "%x STR\n%s IN\n%option stack\n%%\n\\\" yy_push_state(STR);\n<STR>{\n  /* text */\n  [^\"]+ return TEXT;\n  \\\" yy_pop_state();\n}\n\
        in BEGIN(IN);\n<IN>[0-9] |\n<IN>_ { BEGIN 0; return DIGIT; }\n[a-z] return LETTER;\n";
    assert_eq!(scan(flex, "a\"in 1\"1in b\"c\"23"), "LETTER:a TEXT:in 1 LETTER:b TEXT:c DIGIT:2");
}

#[test]
fn one_token_from_several_modes_becomes_a_rule() {
    let (text, warnings) = import(
        "%token S\n%%\nlist: S | list S;",
        "%x Q\n%%\n[a-z]+ return S;\n' BEGIN Q;\n<Q>[^']*' { BEGIN INITIAL; return S; }\n",
    );
    assert_eq!(tree(&text, "ab'c d'").unwrap(), "(list (list ab) c d')");
    assert!(warnings.contains("`S` becomes several tokens"));
}

#[test]
fn tokens_are_found_behind_macros_and_functions() {
    let flex = "%{\n#define KEYWORD(name) do { count(); return T_##name; } while (0)\n%}\n%%\nif KEYWORD(IF);\n[a-z]+ return classify();\n\
        [-+] return *yytext;\n[0-9] return yy::parser::make_DIGIT(yytext, loc);\n%%\nint classify(void) { if (is_type()) return TYPE; return NAME; }";
    assert_eq!(scan(flex, "if x+1-"), "T_IF:if NAME:x Plus:+ DIGIT:1 Minus:-");
    assert!(import("", flex).1.contains("now always gives `NAME`"));
}

#[test]
fn what_the_file_does_not_show_is_a_warning() {
    for (head, action, title) in [
        ("", "{ ENTER_STRING; return A; }", "does not say what `ENTER_STRING` does"),
        ("", "GIVE(A);", "does not say what `GIVE` does"),
        ("", "{\n#include \"action.c\"\n}", "does not say what `#include` does"),
        ("%{\n#ifdef X\n#define GO BEGIN(S)\n#endif\n%}", "{ GO; return A; }", "what `GO` does"),
        ("", "{ enter(S); return A; }", "`enter` is given a start condition"),
        ("", "return keyword_or(A);", "its token is a guess"),
        ("", "return lastToken;", "its token is a guess"),
        ("", "emit(A);", "returns no token"),
        ("", "return ({ if (x) return B; A; });", "cannot be followed"),
        ("%option prefix=\"my\"", "{ myrestart(file); return A; }", "the effect of `yyrestart`"),
        ("%option frugal", "return A;", "`%option frugal` is not known"),
        (
            "%{\n#define YY_INPUT(to, count, most) count = decode(to)\n%}",
            "return A;",
            "`YY_INPUT` may change",
        ),
        ("%{\nint yylex(void) { return filter(scan()); }\n%}", "return A;", "`yylex` stands between"),
    ] {
        let warnings = try_import("", format!("%s S\n{head}\n%%\na {action}\n")).1;
        assert!(warnings.contains(title), "{title} in\n{warnings}");
    }
    assert!(import("%define lr.magic\n%%\ns: 'a';", "").1.contains("`%define lr.magic` is not known"));
}

#[test]
fn the_idioms_of_cpp_are_certain() {
    let flex = "%option nodefault\n%%\na return yy::parser::token::A;\nb return make_B(yytext, loc);\n\
        c return symbol_type(token::C, loc);\n[+] return static_cast<token_type>(yytext[0]);\n\" \" loc.step();\n%%\n\
        namespace { symbol make_B(const std::string &text, const location &loc) { return parser::make_B(1, loc); } }";
    assert_eq!(scan(flex, "ab c+"), "A:a B:b C:c Plus:+");
    let warnings = import("", flex).1;
    assert_eq!(warnings.matches("warning: ").count(), 2, "only of code and comments in\n{warnings}");
}

#[test]
fn code_without_bounds_is_a_warning() {
    let chain = |link: fn(usize) -> String| (0..200).map(link).collect::<String>();
    for (head, action) in [
        (chain(|n| format!("#define M{} M{n} M{n}\n", n + 1)), "M40; return A;".to_owned()),
        (chain(|n| format!("void f{}() {{ f{n}(); }}\n", n + 1)), "f200(); return A;".to_owned()),
        (String::new(), format!("{{\n{}return A; }}", chain(|n| format!("#if C{n}\nn++;\n#endif\n")))),
        (String::new(), format!("{}return A;{}", "{".repeat(5000), "}".repeat(5000))),
        (String::new(), format!("{}{}; return A;", "f(".repeat(5000), ")".repeat(5000))),
    ] {
        let flex = format!("%{{\n{head}%}}\n%%\na {action}\nb return B;\n");
        let (text, warnings) = import("", &flex);
        assert!(text.contains("token A ") && text.contains("token B "), "{text}");
        assert!(
            warnings.contains("cannot be followed, and now gives `A`") && !warnings.contains("gives `B`")
        );
    }
}

#[test]
fn surroundings_count() {
    let flex = "%%\n[a-z]+ return NAME;\n[a-z]+/\"(\" return CALL;\n^#.*$ ;\n";
    assert_eq!(scan(flex, "f( # g\n# h\n# i"), "CALL:f NAME:g NAME:i");
}

#[test]
fn a_loop_that_looks_for_a_closer_becomes_until() {
    let loops = [
        "int c, p = 0; while ((c = yyinput()) != EOF && !(p == '*' && c == '/')) p = c; if (c == EOF) die();",
        "for (bool star = false;;) { auto c = static_cast<char>(yyinput()); text += c; if (!c) throw Open();
            if (star && c == '/') break; if (c == '\\n') ++line; star = c == '*'; }",
        "int c; for (;;) { while ((c = input()) != '*') if (c <= 0) return 0; if ((c = input()) == '/') break; unput(c); }",
    ];
    for code in loops {
        let (text, warnings) = import("", &format!("%option nodefault\n%%\n\"/*\" {{ {code} }}\n"));
        assert!(text.starts_with("skip Comment = \"/*\" until(\"*/\");"), "{warnings}{text}");
        assert_eq!(warnings.matches("warning: ").count(), 1, "{warnings}");
    }
    let (_, warnings) = import("", "%%\n\"/*\" { while (input() != closer()); }\n");
    assert!(
        warnings.contains("not certain what this action reads") && warnings.contains("until("),
        "{warnings}"
    );
}

#[test]
fn a_token_that_comes_only_at_the_end_is_the_end_of_input() {
    let (text, warnings) =
        import("%token LAST\n%%\ns: 'a' LAST;", "%%\na return 'a';\n<<EOF>> return LAST;\n");
    assert!(warnings.contains("becomes `EndOfInput`"), "{warnings}");
    assert_eq!(tree(&text, "a").unwrap(), "(s a)");
    let (_, warnings) = import("%%\ns: 'a' ';';", "%%\n[a;] return *yytext;\n<<EOF>> return ';';\n");
    assert!(warnings.contains("no `';'` comes at the end of input"), "{warnings}");
}

#[test]
fn an_end_of_input_that_could_repeat_for_ever_is_never_scanned() {
    let (text, warnings) = import("%%\ns: | s '(' t ')'; t: | t 'a' | t YYEOF;", "");
    assert!(warnings.contains("for ever") && text.contains("token YYEOF;"), "{warnings}{text}");
}

#[test]
fn mistakes_are_errors_with_their_place() {
    let nested = format!("%%\n{}a{} ;", "(".repeat(5000), ")".repeat(5000));
    let doubled: Vec<String> = (0..40).map(|n| format!("D{} {{D{n}}}{{D{n}}}\n", n + 1)).collect();
    for (yacc, flex, title, place) in [
        ("%%\ns: expr;\nexpt: ;", "", "did you mean `expt`?", "g.y:2:4"),
        ("%token A\n%%\nA: ;", "", "`A` is a token", "g.y:3:1"),
        ("%%\ns: 'a' { {\n}", "", "this code is never closed", "g.y:2:8"),
        ("%%\ns: s;", "", "matches no input", "g.y:2:1"),
        ("%token A", "", "the file has no rules", "g.y:1:"),
        ("", "%%\n{D} ;", "there is no definition `D`", "g.l:2:1"),
        ("", "D a{D}\n%%\n{D} ;", "contains itself", "g.l:1:4"),
        ("", "%%\n<S>a ;", "there is no start condition `S`", "g.l:2:1"),
        ("", "%%\n[z-a] ;", "ends below its start", "g.l:2:2"),
        ("", &nested, "levels of nesting", "g.l:2:"),
        ("", &format!("D0 a\n{}%%\n{{D40}} ;", doubled.concat()), "parts in all patterns", "g.l:"),
    ] {
        let (text, errors) = try_import(yacc, flex);
        assert!(
            text.is_none() && errors.contains(title) && errors.contains(place),
            "{title} at {place} in\n{errors}"
        );
    }
}

#[test]
fn latin1_passes_in_comments_and_code_only() {
    assert!(
        try_import(b"/* \xE4 */\r\n%%\r\ns: 'a' { puts(\"\xF6\"); };", b"%%\r\na /* \xE4 */ return 'a';")
            .0
            .unwrap()
            .contains("// ä")
    );
    assert!(try_import(b"/* \xE4 */\r\n%%\r\ns: '\xF6';", "").1.contains("line 3 is not valid UTF-8"));
    assert!(try_import("", b"%%\r\n\r\n\xF6 ;").1.contains("line 3 is not valid UTF-8"));
}

#[test]
fn a_damaged_file_gives_an_error_or_a_grammar() {
    const SCRAPS: [&str; 24] = [
        "%%", "%{", "%}", "{", "}", "'", "\"", "/*", "\\", "<", ">", "[", "]", "(", ")", "|", ";", ":", "\n",
        " ", "ä", "*", "%prec", "{2,}",
    ];
    let (mut random, mut imported) = (Random::new(0), 0);
    for round in 0..600 {
        let mut files = CALCULATOR.map(|text| text.as_bytes().to_vec());
        let file = &mut files[round % 2];
        for _ in 0..=random.below(3) {
            let (at, from) = (random.below(file.len()), random.below(file.len()));
            let span = |start: usize, length: usize| start..file.len().min(start + length);
            let (replaced, copied) =
                (span(at, random.below(2) * random.below(12)), span(from, random.below(20)));
            let new = if random.below(3) == 0 {
                file[copied].to_vec()
            } else {
                SCRAPS[random.below(SCRAPS.len())].into()
            };
            file.splice(replaced, new);
        }
        let (text, said) = try_import(&files[0], &files[1]);
        assert_eq!(text.is_none(), said.starts_with("error"), "{said}");
        assert!(!said.contains("does not pass"), "{said}{}", text.unwrap_or_default());
        imported += usize::from(text.is_some());
    }
    assert!((100..550).contains(&imported), "{imported}");
}
