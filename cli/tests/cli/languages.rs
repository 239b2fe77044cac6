//! Each feature of the grammar language, on one small example.

use crate::folder::Folder;

/// The tokens as `Kind:text`, trivia included.
#[track_caller]
fn tokens(grammar: &str, input: impl AsRef<[u8]>) -> String {
    let listing = Folder::new(grammar).run_on("tokens g.descant - --trivia", input).stdout;
    let token =
        |line: &str| line.split_once(' ').unwrap().1.replacen(" \"", ":", 1).trim_end_matches('"').to_owned();
    listing.lines().map(token).collect::<Vec<_>>().join("|")
}

/// The tree, without the quotes around tokens.
#[track_caller]
fn tree(grammar: &str, input: &str) -> String {
    Folder::new(grammar)
        .run_on("parse g.descant - --format sexp", input)
        .success()
        .trim_end()
        .replace('"', "")
}

#[test]
fn the_longest_match_wins_and_then_a_literal() {
    let grammar = r#"fragment digit = r"[0-9]"; token Id = r"[a-z]" (r"[a-z]" | digit)*; token Int = "-"? digit+;
        token Real = Int "." digit+; token Do = "do"; token GoTo = "go to"; token Dot = "."; skip S = " ";"#;
    assert_eq!(tokens(grammar, "do do1 -1.5 1.x"), "Do:do|S: |Id:do1|S: |Real:-1.5|S: |Int:1|Dot:.|Id:x");
    assert_eq!(tokens(grammar, "go to go t"), "GoTo:go to|S: |Id:go|S: |Id:t");
    assert_eq!(tokens(r#"token A = "a"; token Far = r"a+!";"#, "aaa"), "A:a|A:a|A:a");
}

#[test]
fn errors_are_whole_characters_or_else_bytes() {
    assert_eq!(tokens(r#"token C = r"\p{Cyrillic}+";"#, "да→😀нет"), "C:да|ERROR:→😀|C:нет");
    assert_eq!(
        tokens(r#"#![bytes] token High = b"\xFF"; token Any = r"[a-z]";"#, b"a\xFF!").matches('|').count(),
        2
    );
}

#[test]
fn a_byte_order_mark_is_trivia_and_does_not_hide_the_start() {
    let grammar = r##"#[start_of_input] skip Line = r"#[a-z]*"; token Hash = "#"; token Dot = ".";"##;
    assert_eq!(tokens(grammar, "\u{FEFF}#a.#"), "GAP:\u{FEFF}|Line:#a|Dot:.|Hash:#");
}

#[test]
fn case_is_ignored_in_literals_and_in_every_copy_of_a_repeat() {
    assert_eq!(tokens(r#"#![ignore_case] token Ask = "ask"; token X = r"x{2}";"#, "AſKxX"), "Ask:AſK|X:xX");
}

#[test]
fn delimited_tokens_end_at_their_own_closer() {
    let grammar = r##"token Block = "<*" until("*>"); token Nest = nested("{-", "-}"); token Line = r"<[^\n]*";
        token Raw = "r" fence:"#"* "'" until("'" fence); token Other = r"[a-z*>]";"##;
    assert_eq!(tokens(grammar, "<*>**>*><a*>"), "Block:<*>**>|Other:*|Other:>|Line:<a*>");
    assert_eq!(tokens(grammar, "{-{-}-}-}a"), "Nest:{-{-}-}-}|Other:a");
    assert_eq!(tokens(grammar, "r##'a'#b'##r''r#'open"), "Raw:r##'a'#b'##|Raw:r''|ERROR:r#'open");
}

#[test]
fn modes_nest() {
    let grammar = r#"token N = r"[0-9]"; #[push(Quoted)] token In = "<"; #[pop] token Back = "]";
        mode Quoted { token Text = r"[^>\[]+"; #[push(main)] token Hole = "["; #[pop] token Out = ">"; }
        pub e = N | In (Text | Hole e Back)* Out;"#;
    assert_eq!(tree(grammar, "<1[<<[2]>]]>"), "(e < 1 [ (e < < [ (e 2) ] >) ] ] >)");
}

#[test]
fn the_end_of_input_closes_the_line_and_all_blocks() {
    let grammar = r#"token Eol = "\n"; skip Space = " "; indentation { newline Eol; indent In; dedent Out; }
        pub s = "x" Eol (In s Out)?;"#;
    assert_eq!(tree(grammar, "x\n x\n\n   x"), r"(s x \n In (s x \n In (s x Eol) Out) Out)");
}

#[test]
fn trees_follow_the_rules_as_written() {
    assert_eq!(
        tree(r#"pub s = s ";" t | t; t = t "," "x" | "x";"#, "x,x;x"),
        "(s (s (t (t x) , x)) ; (t x))"
    );
    assert_eq!(
        tree(r#"pub s = "x" "=" s @set | "x" "!" @call | "x" @get;"#, "x=x=x"),
        "(set x = (set x = (get x)))"
    );
    assert_eq!(tree(r#"pub s = ["-"] {"0" | "1"} "x"* %% ";" ();"#, "10x;x;"), "(s 1 0 x ; x ;)");
    assert_eq!(tree(r#"pub s = "k" ":" v | v; v = "k" | "1";"#, "k:k"), "(s k : (v k))");
    assert_eq!(tree(r#"pub s = "?" s #[greedy] (":" s)? | "x";"#, "??x:x"), "(s ? (s ? (s x) : (s x)))");
}

#[test]
fn precedence_orders_prefix_infix_postfix_and_mixfix_operators() {
    let grammar = r#"precedence { right "?"; left "+"; right minus; right "^"; left "'" "["; } pub top = e;
        #[inline] e = e "?" e ":" e @if | e "+" e @add | e "^" e @pow | #[prec(minus)] "-" e @neg | e "'" @prime | e "[" e "]" @at | "x";"#;
    assert_eq!(
        tree(grammar, "-x^x^x'+x+x"),
        "(top (add (add (neg - (pow x ^ (pow x ^ (prime x ')))) + x) + x))"
    );
    assert_eq!(
        tree(grammar, "x?x?x:x:x?x:x[x+x]"),
        "(top (if x ? (if x ? x : x) : (if x ? x : (at x [ (add x + x) ]))))"
    );
}

#[test]
fn imports_are_relative_read_once_and_named_in_messages() {
    let folder =
        Folder::new(r#"import "parts/a.descant"; import "parts/b.descant"; pub token = twice<wrapped<X>>;"#)
            .with("parts/a.descant", r#"import "b.descant"; import "../g.descant"; twice<T> = T T;"#)
            .with("parts/b.descant", r#"token X = "x"; #[inline] wrapped<T> = "<" T ">";"#);
    let tree = folder.run_on("parse g.descant - --format sexp", "<x><x>").success();
    assert_eq!(tree.replace('"', ""), "(token (twice < x > < x >))\n");
    let said =
        folder.with("parts/b.descant", "\ntoken X = y; wrapped<T> = T;").run("check g.descant").failure(1);
    assert!(said.contains("b.descant:2:11"), "{said}");
}

#[test]
fn what_could_have_come_depends_on_the_caller() {
    let folder = Folder::new(r#"pub s = "(" v ")" | "[" v "]"; v = "x" "'"? "*"*;"#);
    let output = folder.run_on("parse g.descant - --format json", "[x'").stdout;
    assert!(output.contains(r#""expected":["\"]\"","\"*\""]"#), "{output}");
}
