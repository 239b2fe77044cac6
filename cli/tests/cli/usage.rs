//! Arguments, files and exit statuses.

use crate::folder::Folder;

const PAIR: &str = r#"token Name = r"[a-z]+"; skip Space = r"\s+"; pub pair = Name "=" Name;"#;

#[test]
fn a_dash_is_standard_input() {
    let tree = Folder::new(PAIR).run_on("parse g.descant - --format sexp", "a = b").success();
    assert_eq!(tree, "(pair \"a\" \"=\" \"b\")\n");
}

#[test]
fn an_unreadable_file_is_wrong_usage() {
    assert!(Folder::new(PAIR).run("parse g.descant absent").failure(2).contains("cannot read absent"));
}
