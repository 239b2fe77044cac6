//! Guards, `#[ordered]` and predicates in the grammars that they are for, and on input that is hard for them.

use descant_runtime::__internal::Recovery;
use descant_runtime::{ErrorKind, Event};

use crate::interpreted::Interpreted;
use crate::judges::pointer_tree;
use crate::limits::{brackets, on_a_small_stack};
use crate::models::cases;

mod undecided {
    descant_runtime::include_grammar!("undecided");
}

mod revised {
    descant_runtime::include_grammar!("revised");
}

mod logged {
    descant_macros::grammar! {
        context log: &mut Vec<String>;
        token Letter = r"[a-z]";
        #[ordered] pub line = keys ":" | items ";";
        keys = (key:Letter => { log.push(format!("key {}", key.text)) })+;
        items = (item:Letter => { log.push(format!("item {}", item.text)) })+;
        pub seen = &(keys ":") keys ":";
    }
}

mod typed {
    descant_macros::grammar! {
        context types: &[&str];
        token Name = r"[a-z]+";
        skip Space = " "+;
        pub unit = statement*;
        #[inline]
        statement = &{ types.contains(&next.text) } Name "*" Name ";" @declaration | Name "*" Name ";" @product;
    }
}

mod nested {
    descant_macros::grammar! {
        #[ordered] pub term = "(" shape ")" "->" term | "(" term ")" "!" | "(" term ")" | "x";
        shape = "(" shape ")" | "x";
    }
}

/// The tree, or the offset of the first error and what is expected there.
fn read(grammar: &str, text: &str) -> String {
    let parser = Interpreted::new(&grammar.replace('\'', "\""));
    let tree = parser.tree(text.as_bytes(), Recovery::Best);
    let error =
        tree.errors().first().map(|error| format!("{}: {}", error.span().start, error.expected().join(" ")));
    error.unwrap_or_else(|| format!("{tree:?}")).replace('"', "")
}

#[test]
fn brackets_are_parameters_only_if_an_arrow_follows() {
    let grammar = "token Name = r'[a-z]'; pub all = term+ % ';';
        #[inline] #[ordered] term = '[' Name* % ',' ']' '->' term @function | '[' term+ % ',' ']' @list | Name;";
    assert_eq!(
        read(grammar, "[a,b,c]->[a,b,c];[[a]->a]"),
        "(all (function [ a , b , c ] -> (list [ a , b , c ])) ; (list [ (function [ a ] -> a) ]))"
    );
}

#[test]
fn an_alternative_that_matches_is_passed_over_if_the_rest_then_fails() {
    let grammar = "#![ordered] pub s = head '1'* '.'; head = 'a' @bare | 'a' '1'* '!' @marked;";
    assert_eq!(read(grammar, "a11111!."), "(s (marked a 1 1 1 1 1 !) .)");
    assert_eq!(read(grammar, "a11111."), "(s (bare a) 1 1 1 1 1 .)");
    assert_eq!(read("pub s = #[ordered] ('a' | 'a' 'b') 'c';", "abc"), "(s a b c)");
}

#[test]
fn of_two_readings_the_first_wins() {
    let rules = "set = '<' '>'; map = '<' 'k'? '>';";
    assert_eq!(read(&format!("#[ordered] pub s = set | map; {rules}"), "<>"), "(s (set < >))");
    assert_eq!(read(&format!("#[ordered] pub s = map | set; {rules}"), "<>"), "(s (map < >))");
}

#[test]
fn an_error_is_where_the_last_reading_ends_and_expects_what_any_could_take() {
    let grammar = "#[ordered] pub s = keys ':' | items '.'; keys = '[' 'a'* % ',' ']'; items = '[' ('a' | '0')* % ',' ']';";
    assert_eq!(read(grammar, "[a,a,a,a]"), "9: : .");
    assert_eq!(read(grammar, "[a,a,a,0]:"), "9: .");
}

#[test]
fn a_line_end_or_a_closer_stands_in_for_a_semicolon() {
    let grammar = r"token Name = r'[a-z]'; skip Space = r'\s+';
        pub file = statement*;
        #[inline] statement = 'yield' #[greedy] (#[same_line] term)? end @yield | term end @line | '{' statement* '}' @block;
        #[inline] #[ordered] end = ';' | &('}' | EndOfInput) | #[new_line] ();
        #[inline] term = '--' Name @before | Name #[greedy] (#[same_line] '--')? @name;";
    assert_eq!(
        read(grammar, "a\n--b\nyield\nc; { d-- } yield e"),
        "(file (line (name a)) (line (before -- b)) (yield yield) (line (name c) ;) \
         (block { (line (name d --)) }) (yield yield (name e)))"
    );
    assert_eq!(read(grammar, "a b"), "2: $ ; --");
}

#[test]
fn guards_settle_what_would_be_conflicts() {
    let grammar = "token Name = r'[a-z]'; skip Space = ' '; pub file = item*;
        #[inline] item = !'[' term ';' @line | '[' ']' @mark;
        #[inline] term = Name (#[adjacent] '[' ']')? @name | '[' ']' @list;";
    assert_eq!(read(grammar, "a[]; []"), "(file (line (name a [ ]) ;) (mark [ ]))");
    assert_eq!(read(grammar, "a [];"), "2: ;");
}

#[test]
fn a_guard_that_never_holds_switches_an_operator_of_a_template_off() {
    let grammar = "skip Space = ' '; precedence { left 'in'; left '+'; }
        pub s = 'for' e<!()> 'in' e<()> | e<()>;
        #[inline] e<In> = e<In> In 'in' e<In> @in | e<In> '+' e<In> @sum | 'x';";
    assert_eq!(read(grammar, "for x + x in x in x + x"), "(s for (sum x + x) in (in x in (sum x + x)))");
}

#[test]
fn a_guard_holds_as_soon_as_its_last_rule_can_end() {
    let list = "pub s = &list 'a' ',' ')' @seen | !list 'a' @unseen; list = 'a' (',' 'a')*;";
    assert_eq!(read(list, "a,)"), "(seen a , ))");
    let sum = "precedence { left '+'; left '*'; } pub s = &('(' e) '(' 'a' '+' '!' | '=' e; e = e '+' e | e '*' e | 'a';";
    assert_eq!(read(sum, "(a+!"), "(s ( a + !)");
}

#[test]
fn factoring_keeps_the_order_where_a_long_guard_leaves_a_choice() {
    let grammar = "pub s = 'a' 'x' | &('a' 'b') pair @first | 'a' 'b' @second; #[inline] pair = 'a' 'b';";
    assert_eq!(read(grammar, "ab"), "(first a b)");
}

#[test]
fn actions_run_once_for_the_chosen_reading_and_never_in_a_guard() {
    let mut log = Vec::new();
    logged::parse_line("abcde;", &mut log).unwrap();
    logged::parse_seen("fg:", &mut log).unwrap();
    assert_eq!(log, ["item a", "item b", "item c", "item d", "item e", "key f", "key g"]);
}

#[test]
fn a_predicate_keeps_the_tree_and_the_repairs() {
    let tree = typed::tree_unit("a * b; size * n;", &["size"]);
    assert_eq!(format!("{tree:?}").replace('"', ""), "(unit (product a * b ;) (declaration size * n ;))");
    let broken = typed::tree_unit("a * ; b * c; d e;", &[]);
    pointer_tree::verify(&broken);
    assert_eq!(broken.errors().iter().map(|error| error.span().start).collect::<Vec<_>>(), [4, 15]);
    assert_eq!(&typed::check_unit("a * ; b * c; d e;", &[]).unwrap_err(), broken.errors());
}

/// Quadratic work would take hours.
#[test]
fn a_hundred_thousand_open_decisions_need_no_stack() {
    on_a_small_stack(|| {
        let text = brackets(100_000);
        let tree = nested::tree_term(&text);
        assert!(tree.errors().is_empty());
        assert_eq!(tree.walk().filter(|event| matches!(event, Event::Leave(_))).count(), 100_001);
        assert_eq!(nested::check_term(&(text + "->x")), Ok(()));
    });
}

#[test]
fn a_highly_ambiguous_grammar_ends_at_a_limit() {
    let parser = Interpreted::new(r#"#![ordered] pub s = e "!" | e "?"; e = "a" e e | "a" e | "a";"#);
    assert_eq!(parser.check(b"aaaaaaaaaaaa?"), Ok(()));
    let text = "a".repeat(20_000) + "?";
    let tree = parser.tree(text.as_bytes(), Recovery::Best);
    assert_eq!(
        tree.errors().iter().map(descant_runtime::Error::kind).collect::<Vec<_>>(),
        [ErrorKind::Limit]
    );
    assert_eq!(tree.walk().tokens().count(), text.len());
}

const PROGRAM: &str = "\
(a, (b)) = (a, (b)) => a / b / /c d/
match (a, b)
  f(x) + 'say {(y) => '{y}'}' # note
    (match, b) = (f(a
      b), c < d)
  match(x) / a
x => y => z
";

#[test]
fn decisions_stay_open_across_lines_modes_and_contexts() {
    assert_eq!(undecided::parse_file(PROGRAM), Ok(4));
    let tree = format!("{:?}", undecided::tree_file(PROGRAM)).replace('"', "");
    for part in
        ["(binary (binary a / b) / /c d/)", "(match match (tuple", "(call match ( x ))", "(call f ( a b ))"]
    {
        assert!(tree.contains(part), "{part} in {tree}");
    }
}

#[test]
fn compiled_code_and_the_interpreter_agree_on_damaged_programs() {
    let parser = Interpreted::new(include_str!("../../grammars/undecided.descant"));
    let mut accepted = 0;
    for mut rng in cases(48, 60) {
        let mut text = PROGRAM.to_owned();
        let at = rng.usize(..text.len());
        let inserted =
            rng.choice(["", "", " ", "\n", "(", ")", ",", "=>", "/", "'", "{", "match", "a"]).unwrap();
        text.replace_range(at..text.len().min(at + rng.usize(..3)), inserted);
        let (compiled, interpreted) =
            (undecided::tree_file(&text), parser.tree(text.as_bytes(), Recovery::Best));
        pointer_tree::verify(&compiled);
        let leaves: String =
            compiled.walk().with_trivia().tokens().map(descant_runtime::Leaf::text).collect();
        assert_eq!(leaves, text);
        assert_eq!(format!("{compiled:#?}"), format!("{interpreted:#?}"), "{text}");
        assert_eq!(compiled.errors(), interpreted.errors(), "{text}");
        assert_eq!(&undecided::check_file(&text).err().unwrap_or_default(), compiled.errors(), "{text}");
        assert_eq!(&undecided::parse_file(&text).err().unwrap_or_default(), compiled.errors(), "{text}");
        accepted += usize::from(compiled.errors().is_empty());
    }
    assert!(accepted >= 5, "{accepted}");
}

#[test]
fn generated_code_revises_a_wrong_guess_by_itself() {
    let text = ["t.a=(t.b)", "{s.t.a=(t.b,s.t.c);t.a=t.b}"].repeat(200).join(";");
    let interpreted = Interpreted::new(include_str!("../../grammars/revised.descant"));
    let expected = format!("{:?}", interpreted.tree(text.as_bytes(), Recovery::Best));
    assert!(
        expected.starts_with(r#"(file (item (column "t" "." "a") "=" (value "(" (column "t" "." "b") ")"))"#)
    );
    assert_eq!(format!("{:?}", revised::tree_file(&text)), expected);
    // Only the list of forks grows. The interpreter has a dozen such lists.
    assert!(allocation_counter::measure(|| revised::check_file(&text).unwrap()).count_total < 16);
}
