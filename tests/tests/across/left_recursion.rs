//! Left recursion through rules, groups and templates, on chosen grammars. `parsers/cycles.rs` has random ones.

use descant_runtime::__internal::Recovery;
use descant_runtime::__internal::excerpt::Severity;

use crate::interpreted::{Interpreted, messages};

mod paths {
    descant_macros::grammar! {
        context steps: usize;
        token Name = r"[a-z]";
        pub statement -> (Vec<&str>, usize) = targets:targets "=" list => { (targets, steps) }
            | callee:call => { (vec![callee], steps) };
        targets -> Vec<&str> = variable+ %% ",";
        #[inline] prefix -> &str = variable | call;
        variable -> &str = name:Name => { name.text } | prefix "." name:Name => { steps += 1; name.text };
        call -> &str = callee:prefix "(" ")" => { steps += 1; callee };
        pub list -> String = init:(list ";")? last:Name => { format!("{}{}@{span}", init.unwrap_or_default(), last.text) };
    }
}

#[test]
fn values_pass_through_the_rules_of_a_cycle_and_the_groups_that_start_them() {
    assert_eq!(paths::parse_statement("a.b().c,d,=x", 0).unwrap(), (vec!["c", "d"], 3));
    assert_eq!(paths::parse_statement("a.b()()", 10).unwrap(), (vec!["b"], 13));
    assert_eq!(paths::parse_list("a;b;c", 0).unwrap(), "a@0..1b@0..3c@0..5");
}

#[test]
fn a_long_chain_is_no_nesting() {
    let text = format!("a{}", ".b()".repeat(50_000));
    assert_eq!(paths::parse_statement(&text, 0).unwrap(), (vec!["b"], 100_000));
    assert!(paths::tree_statement(&text).errors().is_empty());
}

#[test]
fn a_caller_takes_only_its_own_member_of_a_cycle_and_repair_knows_that() {
    let tree = paths::tree_statement("a.b,c()=x");
    let errors: Vec<_> = tree.errors().iter().map(|error| error.span().start).collect();
    assert_eq!(errors, [7]);
}

mod sums {
    descant_macros::grammar! {
        token N = r"[0-9]+";
        precedence { left "+"; left "["; }
        pub all -> Vec<String> = e+ % ";";
        #[recover { "?".to_owned() }]
        e -> String = sum | index | n:N => { n.text.parse::<u8>()?.to_string() };
        sum -> String = l:e "+" r:e => { format!("({l}+{r})") };
        index -> String = l:e "[" n:N "]" => { format!("{l}[{}]", n.text.parse::<u8>()?) };
    }
}

#[test]
fn a_stand_in_replaces_a_match_of_the_called_rule_and_the_loop_goes_on() {
    let recovered = |text| sums::recover_all(text).0.unwrap().join(" ");
    assert_eq!(recovered("1+2;0[1][2]+3"), "(1+2) (0[1][2]+3)");
    assert_eq!(recovered("1+300+2;0[1][300][2]+3"), "((1+?)+2) (?[2]+3)");
    assert_eq!(recovered("0[1][]+3;4+5"), "(?+3) (4+5)");
}

mod guarded {
    descant_macros::grammar! {
        token N = r"[a-z]";
        skip Space = r"\s+";
        pub lines -> Vec<String> = (e | "++" e)*;
        #[ordered] e -> String = step | generic | less | n:N => { n.text.to_owned() };
        step -> String = e:e #[same_line] "++" => { format!("step({e})") };
        generic -> String = e:e "<" types:N+ % "," ">" => { format!("generic({e} {})", types.len()) };
        less -> String = e:e "<" first:N others:("," N)* => { format!("less({e} {})", others.len() + 1) };
    }
}

#[test]
fn guards_and_order_decide_in_a_cycle() {
    let parsed = |text| guarded::parse_lines(text).unwrap().join(" ");
    assert_eq!(parsed("a ++ b\n++ c"), "step(a) b c");
    assert_eq!(parsed("a<b,c,d>++<e,f,g h"), "less(step(generic(a 3)) 3) h");
    let tree = guarded::tree_lines("a<b,c>++");
    assert_eq!(format!("{tree:?}").replace('"', ""), "(lines (e (step (e (generic (e a) < b , c >)) ++)))");
}

/// Asserts the tree under each of `methods`.
#[track_caller]
fn assert_tree(methods: &[&str], grammar: &str, input: &str, expected: &str) {
    for method in methods {
        let parser = Interpreted::new(&format!("#![parser({method})] {grammar}"));
        let tree = parser.tree(input.as_bytes(), Recovery::None);
        assert!(tree.errors().is_empty(), "{method}: {:?}", tree.errors());
        assert_eq!(format!("{tree:?}").replace('"', ""), expected, "{method}");
    }
}

#[test]
fn each_rule_of_a_cycle_makes_its_own_nodes() {
    let grammar =
        r#"pub s = place; #[inline] value = place | index; place = "v" | value "!"; index = value "[" "]";"#;
    assert_tree(&["ll", "lalr"], grammar, "v![]!", "(s (place (index (place (place v) !) [ ]) !))");
}

#[test]
fn an_instance_takes_the_operators_that_its_right_operand_leaves() {
    let grammar = r#"precedence { left "-"; left "/"; right sign; }
        pub s = "[" "]" "." | term<number>;
        #[inline] term<First> = First | term<First> "-" term<all> @sub | term<First> "/" term<all> @div | minus;
        minus = #[prec(sign)] "-" term<all>;
        #[inline] number = "1";
        #[inline] all = "1" | "[" "]";"#;
    let tree = "(s (sub (sub (div (minus - 1) / [ ]) - (div [ ] / 1)) - 1))";
    assert_tree(&["ll", "lalr"], grammar, "-1/[]-[]/1-1", tree);
}

#[test]
fn precedence_holds_for_a_caller_of_one_operator() {
    let grammar = r#"precedence { left "+"; right "^"; }
        pub s = sum; #[inline] e = sum | power | "n"; sum = e "+" e; power = e "^" e;"#;
    assert_tree(&["ll", "lalr"], grammar, "n^n^n+n+n", "(s (sum (sum (power n ^ (power n ^ n)) + n) + n))");
}

#[test]
fn rules_that_start_with_one_left_recursive_rule_need_no_lookahead() {
    let grammar = r#"#![lookahead(1)] pub left = member | call | optional;
        member = "n" | member "." "n";
        call = (member | call) "(" ")" | call "." "n";
        optional = (member | call | optional) "?" "n";"#;
    let tree = "(left (optional (call (call (member (member n) . n) ( )) . n) ? n))";
    assert_tree(&["ll", "lalr"], grammar, "n.n().n?n", tree);
}

#[test]
fn a_constant_argument_does_not_hide_left_recursion() {
    let grammar = r#"pub s = e<yes>; e<In> = "n" | In e<In> "in" "n"; #[inline] yes = ;"#;
    assert_tree(&["ll"], grammar, "ninn", "(s (e (e n) in n))");
}

#[test]
fn copies_of_a_cycle_end_at_their_limit() {
    let rule = |index: usize| {
        format!("r{index} = r{} \"x\" | \"(\" r{index} \")\" | \"{index}\";", (index + 1) % 300)
    };
    let errors = messages(&format!("pub {}", (0..300).map(rule).collect::<String>()), Severity::Error);
    assert!(errors.starts_with("error: left recursion through rules passes its limit of 200000"), "{errors}");
    assert_eq!(errors.matches("error:").count(), 1);
}
