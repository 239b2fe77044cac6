//! Counted repetition in rules and patterns: the language, by counting; values and views, in compiled code.

use crate::interpreted::Interpreted;

#[test]
fn a_count_takes_just_so_many_items() {
    let bounds =
        (0..4).flat_map(|least| (least.max(1)..5).map(Some).chain([None]).map(move |most| (least, most)));
    for ((least, most), mark) in bounds.flat_map(|bounds| ["", "%", "%%"].map(|mark| (bounds, mark))) {
        let count = most.map_or(format!("{{{least},}}"), |most| {
            if most == least { format!("{{{most}}}") } else { format!("{{{least},{most}}}") }
        });
        let (list, comma) = if mark.is_empty() {
            (format!("\"a\"{count}"), "")
        } else {
            (format!("\"a\"{count} {mark} \",\""), ",")
        };
        for grammar in [
            format!(r#"pub s = "<" {list} ">";"#),
            format!(r#"#![parser(lalr)] pub s = "<" {list} ">";"#),
            format!(r#"token T = "<" {list} ">"; pub s = T;"#),
        ] {
            let parser = Interpreted::new(&grammar);
            for (items, end) in (0..7).flat_map(|items| [(items, ""), (items, ",")]) {
                let text = format!("<{}{end}>", vec!["a"; items].join(comma));
                let fits = items >= least
                    && most.is_none_or(|most| items <= most)
                    && (end.is_empty() || mark == "%%" && items > 0);
                assert_eq!(parser.check(text.as_bytes()).is_ok(), fits, "{text} with {grammar}");
            }
        }
    }
}

#[test]
fn the_largest_counts_are_served() {
    for method in ["ll", "lalr"] {
        let parser = Interpreted::new(&format!(r#"#![parser({method})] pub s = "a"{{900,1000}} %% ",";"#));
        assert_eq!(
            [899, 900, 1000, 1001].map(|items| parser.check("a,".repeat(items).as_bytes()).is_ok()),
            [false, true, true, false]
        );
    }
}

macro_rules! tests_with {
    ($method:ident) => {
        mod $method {
            mod g {
                descant_macros::grammar! {
                    #![parser($method)]
                    token Digit = r"[0-9]";
                    token Mark = r"[,;]";
                    skip Space = " ";
                    digit -> u8 = d:Digit => { d.parse()? };
                    pub exact -> (Vec<u8>, u8) = digit{2} digit;
                    pub between -> Vec<u8> = "(" digit{1,3} % Mark ")";
                    pub open -> Vec<u8> = digit{2,} % ",";
                    pub nested -> Option<Vec<Vec<u8>>> = ("(" digit{0,2} ")"){2}?;
                    pub sum -> u8 = total:digit ("+" next:digit => { total += next; }){1,2} "." => { total };
                    pub row = head:Digit{2} % Mark "." tail:Digit{0,2};
                }
            }

            #[test]
            fn the_value_is_a_list_without_the_separators() {
                assert_eq!(g::parse_exact("1 2 3"), Ok((vec![1, 2], 3)));
                assert_eq!(
                    ["(1)", "(1;2)", "(1;2;3)"].map(|text| g::parse_between(text).unwrap()),
                    [vec![1], vec![1, 2], vec![1, 2, 3]]
                );
                assert_eq!(g::parse_open("1,2,3,4"), Ok(vec![1, 2, 3, 4]));
                assert_eq!(g::parse_nested("()(1 2)"), Ok(Some(vec![vec![], vec![1, 2]])));
                assert_eq!(g::parse_nested(""), Ok(None));
                assert_eq!(g::parse_sum("1 + 2 + 4."), Ok(7));
            }

            #[test]
            fn a_view_has_a_repeated_accessor() {
                let tree = g::tree_row("1;2.3");
                let row: g::ast::Row<'_> = tree.root().cast().unwrap();
                assert_eq!(row.head().map(|digit| digit.text()).collect::<Vec<_>>(), ["1", "2"]);
                assert_eq!(row.tail().map(|digit| digit.text()).collect::<Vec<_>>(), ["3"]);
            }
        }
    };
}

tests_with!(ll);
tests_with!(lalr);

mod guarded {
    descant_macros::grammar! {
        token Digit = r"[0-9]";
        pub greedy -> (usize, usize) = first:#[greedy] Digit{1,2} rest:Digit* => { (first.len(), rest.len()) };
        pub trailing -> usize = items:Digit{1,3} %% "," => { items.len() };
        pub split -> (usize, usize) = low:(&{ next.text < "5" } Digit){0,3} rest:Digit* => { (low.len(), rest.len()) };
    }
}

#[test]
fn a_predicate_decides_an_optional_round() {
    assert_eq!(["1271", "1111"].map(|text| guarded::parse_split(text).unwrap()), [(2, 2), (3, 1)]);
}

#[test]
fn a_count_may_be_greedy_or_end_in_a_separator() {
    assert_eq!(guarded::parse_greedy("123"), Ok((2, 1)));
    assert_eq!(["1", "1,", "1,2,3,"].map(|text| guarded::parse_trailing(text).unwrap()), [1, 1, 3]);
}
