//! The functions that take the caller's own tokens.

use descant_runtime::{ErrorKind, Span};

use self::g::{Token, TokenKind};
use crate::judges::pointer_tree;

mod g {
    descant_macros::grammar! {
        token Word;
        token Marker;
        skip Comment;
        pub items -> Vec<&'src str> = item*;
        item -> &'src str = word:word => { word } | key:Word Marker "=" => { key.text };
        word -> &'src str = word:Word => { word.text };
    }
}

fn tokens(list: &[(TokenKind, u32, u32)]) -> Vec<Token> {
    list.iter().map(|&(kind, start, end)| Token::new(kind, Span::new(start, end))).collect()
}

#[test]
fn trivia_gaps_empty_tokens_and_an_end_are_taken_as_they_come() {
    use TokenKind::{Comment, EndOfInput, Eq, Gap, Marker, Word};
    let text = " é#=? b ";
    let tokens = tokens(&[
        (Word, 1, 3),
        (Comment, 3, 4),
        (Marker, 4, 4),
        (Eq, 4, 5),
        (Word, 7, 8),
        (EndOfInput, 9, 9),
    ]);
    assert_eq!(g::parse_items_from(text, &tokens), Ok(vec!["é", "b"]));
    assert_eq!(g::check_items_from(text, &tokens), Ok(()));
    let tree = g::tree_items_from(text, &tokens);
    assert_eq!(format!("{tree:?}"), r#"(items (item "é" Marker "=") (item (word "b")))"#);
    let kinds: Vec<_> = tree.walk().with_trivia().tokens().map(descant_runtime::Leaf::kind).collect();
    assert_eq!(kinds, [Gap, Word, Comment, Marker, Eq, Gap, Word, Gap]);
    pointer_tree::verify(&tree);
}

#[test]
fn a_syntax_error_among_them_is_located_in_the_text() {
    let tokens = tokens(&[(TokenKind::Word, 0, 1), (TokenKind::Error, 2, 3)]);
    let errors = g::check_items_from("a\n?", &tokens).unwrap_err();
    assert_eq!((errors[0].kind(), errors[0].line(), errors[0].column()), (ErrorKind::Syntax, 2, 1));
    assert_eq!(g::parse_items_from("a\n?", &tokens), Err(errors));
}

#[test]
fn spans_that_do_not_fit_the_text_are_an_error_and_never_a_panic() {
    let (text, spans) = ("aéb", || (0..6).flat_map(|start| (0..6).map(move |end| (start, end))));
    for (one, other) in spans().flat_map(|one| spans().map(move |other| (one, other))) {
        let offsets = [one.0, one.1, other.0, other.1];
        let fits =
            offsets.is_sorted() && offsets.iter().all(|&offset| text.is_char_boundary(offset as usize));
        let tokens = tokens(&[(TokenKind::Word, one.0, one.1), (TokenKind::Word, other.0, other.1)]);
        let tree = g::tree_items_from(text, &tokens);
        assert_eq!(
            tree.errors().first().map(descant_runtime::Error::kind),
            (!fits).then_some(ErrorKind::InvalidToken)
        );
        assert_eq!(g::parse_items_from(text, &tokens).is_ok(), fits);
        assert_eq!(g::check_items_from(text, &tokens).is_ok(), fits);
        pointer_tree::verify(&tree);
    }
}
