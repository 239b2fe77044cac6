//! Contexts and predicates.

use std::collections::HashSet;

use descant_runtime::ErrorKind;

mod several {
    descant_macros::grammar! {
        context step: &u32;
        context seen: &mut Vec<&'src str>;
        context count: u32;
        context table: &'t [&'t str];
        context report: &mut dyn FnMut(u32);

        token Name = r"[a-z]";
        pub all -> (u32, Vec<&'t str>) = items:item* => { (count, items) };
        item -> &'t str
            = "(" item ")"
            | name:Name => {
                count += step;
                seen.push(name.text);
                report(count);
                table.iter().find(|entry| entry.starts_with(name.text)).ok_or("not in the table")?
            };
    }
}

#[test]
fn contexts_can_be_shared_mutable_and_owned_and_can_lend_to_the_value() {
    let (mut seen, mut reports, table) = (Vec::new(), Vec::new(), ["ant", "bee"]);
    let value = several::parse_all("b((a))", &10, &mut seen, 1, &table, &mut |count| reports.push(count));
    assert_eq!(value, Ok((21, vec!["bee", "ant"])));
    assert_eq!((seen, reports), (vec!["b", "a"], vec![11, 21]));
}

mod guarded {
    descant_macros::grammar! {
        use std::collections::HashSet;
        context types: &mut HashSet<&'src str>;

        token Name = r"[a-z]+";
        token Digit = r"[0-9]";
        skip Space = " "+;

        pub program -> Vec<&'static str> = statement+ %% ";";
        statement -> &'static str
            = "type" name:Name => { types.insert(name.text); "type" }
            | Name "*" Name => { "product" }
            | &{ types.contains(next.text) } Name "*" Name => { "pointer" }
            | "#" name:Name &{ name.len() == 1 } => { "letter" }
            | "!" d:Digit &{ d.text == "0" } Name => { "zero" }
            | "!" Digit Name => { "other" };

        pub counted -> (usize, usize)
            = left:count taken:(&{ left > 0 } Name => { left -= 1; })* rest:Name* => { (taken.len(), rest.len()) };
        count -> u32 = digit:Digit => { digit.parse()? };

        pub titled -> (bool, usize) = title:(&{ next.text == "dr" } Name)? names:Name+ => { (title.is_some(), names.len()) };
        pub deep -> () = "(" deep ")" | &{ true } Name "=" Digit => {};
    }
}

#[test]
fn a_predicate_guards_an_alternative_an_option_or_a_loop() {
    let types = &mut HashSet::new();
    let statements = guarded::parse_program("t * x; type t; t * x; u * x; #a; !0 a; !1 a", types);
    assert_eq!(statements.unwrap(), ["product", "type", "pointer", "product", "letter", "zero", "other"]);
    assert_eq!(guarded::parse_counted("2 a b c d e", types), Ok((2, 3)));
    assert_eq!(guarded::parse_counted("9 a", types), Ok((1, 0)));
    assert_eq!(guarded::parse_titled("dr a b", types), Ok((true, 2)));
    assert_eq!(guarded::parse_titled("a dr b", types), Ok((false, 3)));
}

#[test]
fn a_grammar_with_predicates_reports_its_own_first_error_and_later_ones() {
    let error = |text| guarded::parse_program(text, &mut HashSet::new()).unwrap_err().to_string();
    assert_eq!(error("a b"), "1:3: expected `*`, found `b`");
    assert_eq!(
        error("a * b c ; ;"),
        "1:7: expected `;` or end of input, found `c`\n1:11: expected Name, `type`, `#`, `!` or end of input, found `;`"
    );
    assert_eq!(error("#ab; a * b"), "1:4: unexpected `;`");
    let errors = guarded::parse_program("a * b; €", &mut HashSet::new()).unwrap_err();
    assert_eq!(errors[0].expected(), ["$", "Name", "\"type\"", "\"#\"", "\"!\""]);
    let errors = guarded::parse_deep(&"(".repeat(5000), &mut HashSet::new()).unwrap_err();
    assert_eq!(errors[0].kind(), ErrorKind::Limit);
}
