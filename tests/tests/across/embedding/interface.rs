//! The generated functions fit any contexts, and leave the user's names alone.

pub(super) mod ll {
    descant_runtime::include_grammar!("items_ll");
}

pub(super) mod lalr {
    descant_runtime::include_grammar!("items_lalr");
}

#[test]
fn contexts_may_be_moved_or_borrow_from_the_item() {
    use words::Once;
    mod words {
        pub(crate) struct Once(pub(crate) u8);
        descant_macros::grammar! {
            #![bytes]
            context src: Once;
            context seen: &mut Vec<&'src [u8]>;
            token Word = r"[a-z\xFF]+";
            pub token(step: u8) -> u8 = word:Word ";" => { seen.push(word.text); src.0 + step };
        }
    }
    let mut stream: words::streams::Token<&[u8]> = words::stream_token(b"a\xFF;b;");
    let mut seen = Vec::new();
    assert_eq!(stream.next(Once(1), &mut seen, 2).unwrap(), Some(Ok(3)));
    assert_eq!(seen, [b"a\xFF"]);
    assert_eq!(words::prefix_token(b"b;;", Once(2), &mut Vec::new(), 2), Ok((4, 2)));
    assert_eq!(words::document_token(b"a".to_vec()).errors().len(), 1);
}

#[test]
fn a_function_of_the_users_keeps_its_name() {
    mod lists {
        mod helpers {
            pub(super) fn prefix_list(count: usize) -> usize {
                count + 1
            }
            pub(super) fn stream_list(count: usize) -> usize {
                count * 10
            }
        }
        use helpers::*;
        descant_macros::grammar! {
            pub list -> usize = all:"a"* => { stream_list(prefix_list(all.len())) };
        }
    }
    assert_eq!(lists::prefix_list_("aab"), Ok((30, 2)));
    assert_eq!(lists::stream_list_(&b"a"[..]).next().unwrap(), Some(Ok(20)));
}

#[test]
fn predicates_guards_and_errors_of_ones_own_work_everywhere() {
    mod types {
        descant_macros::grammar! {
            error u8;
            context types: &mut Vec<String>;
            token Name = r"[a-z]+";
            skip Space = r"\s+";
            pub file -> Vec<&str> = item*;
            pub item -> &str
                = "type" #[same_line] name:Name ";" => { types.push(name.to_string()); "type" }
                | &{ types.iter().any(|name| name == next.text) } Name "*" Name ";" => { "pointer" } @pointer
                | Name "*" Name ";" => { "product" } @product
                | "new" &{ types.iter().any(|name| name == next.text) } Name ";" => { "new" }
                | "fail" ";" => { Err(7)? };
        }
    }
    use types::TokenKind::Name;

    let (mut stream, known) =
        (types::stream_item(&b"a * b; type a; a * b;\nnew b; fail; new a;"[..]), &mut Vec::new());
    let mut all = Vec::new();
    while let Some(item) = stream.next(known).unwrap() {
        all.push(
            item.map(str::to_owned)
                .map_err(|errors| (errors[0].column(), errors[0].action().copied(), errors.is_incomplete())),
        );
    }
    assert_eq!(
        all,
        [
            Ok("product".to_owned()),
            Ok("type".to_owned()),
            Ok("pointer".to_owned()),
            Err((5, None, false)),
            Err((8, Some(7), false)),
            Ok("new".to_owned())
        ]
    );
    assert_eq!(types::prefix_file("a * b; b * ¿", known), Ok((vec!["pointer"], 6)));

    let mut is_incomplete = |text| types::check_file(text, known).unwrap_err().is_incomplete();
    assert_eq!(
        ["type", "type ", "type\n", "new b", "new b; a *"].map(&mut is_incomplete),
        [true, true, false, true, false]
    );
    assert_eq!(
        [5, 6].map(|offset| types::expected_file("type \n", offset).kinds().to_vec()),
        [vec![Name], vec![]]
    );

    let mut document =
        types::document_file("type a; b * c;".to_owned(), |text| types::tree_file(text, &mut Vec::new()));
    let changed = document.edit(5..6, "b").unwrap();
    assert_eq!(&document.text()[changed.range()], " b; b * c;");
    assert_eq!(document.tree().token_at(8).unwrap().parent().kind(), types::NodeKind::Pointer);
}
