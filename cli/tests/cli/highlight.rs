//! `descant highlight`, and the attributes that tell editors about a language.

use crate::folder::Folder;

const EXAMPLES: [&str; 5] = [
    include_str!("../../../examples/lua/src/lua.descant"),
    include_str!("../../../examples/python/src/python.descant"),
    include_str!("../../../examples/javascript/src/javascript.descant"),
    include_str!("../../../examples/toml/src/toml.descant"),
    include_str!("../../../mms-compiler/src/syntax/mms.descant"),
];

/// The pieces that have a class other than `operator`, as `text:class`.
#[track_caller]
fn classes(grammar: &str, input: &str) -> String {
    let run = Folder::new(grammar).run_on("highlight g.descant - --html", input);
    assert!(run.stdout.contains("<pre>"), "{}", run.stderr);
    let pieces = run.stdout.split("<span class=\"").skip(1).map(|span| span.split_once("\">").unwrap());
    let pieces = pieces.filter(|(class, _)| *class != "operator");
    pieces
        .map(|(class, rest)| format!("{}:{class}", rest.split('<').next().unwrap()))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn the_example_languages_have_their_colours() {
    let cases = [
        (
            "local function f(a) g(a.const, 'x', 1) end -- c",
            "local:keyword function:keyword f:function a:parameter g:function a:variable const:property 'x':string \
             1:number end:keyword -- c:comment",
        ),
        (
            "@d\nclass A:\n def f(x=1.5): match(k=b'')",
            "@:decorator d:decorator class:keyword A:class def:keyword f:function x:parameter 1.5:number \
             match:function k:parameter b'':string",
        ),
        (
            "class A { get get() { f(of.if, /x/, `${1}`) } }",
            "class:keyword A:class get:keyword get:method f:function of:variable if:property /x/:regexp `${:string \
             1:number }`:string",
        ),
        (
            "[a]\n'b' = [true, 1979-05-27, 'c'] # d",
            "a:namespace 'b':property true:keyword 1979-05-27:number 'c':string # d:comment",
        ),
        (
            "program P = begin var x: real; x := .5 end.",
            "program:keyword P:namespace begin:keyword var:keyword x:variable real:type x:variable .5:number end:keyword",
        ),
    ];
    for (grammar, (input, expected)) in EXAMPLES.into_iter().zip(cases) {
        assert_eq!(classes(grammar, input), expected);
    }
}

#[test]
fn the_innermost_class_wins_and_reaches_no_separator_and_no_nested_construct() {
    let grammar = r#"#[highlight(macro)] token Name = r"[a-z]+"; skip Space = " ";
        pub all = Name #[highlight(type)] (path ":" #[highlight(enum)] Name) "=" #[highlight(parameter)] item+ % ",";
        path = Name ("." #[highlight(property)] Name)?;
        #[inline] item = #[highlight(variable)] Name | "(" item ")" @nested;"#;
    let expected = "a:macro b:type .:type c:property ::type d:enum e:parameter f:variable";
    assert_eq!(classes(grammar, "a b.c: d = e, (f)"), expected);
    assert_eq!(classes(grammar, "a b.c ? d = e, (f"), expected.replace(" ::type", ""));
}

#[test]
fn what_lies_between_quotes_in_a_mode_is_a_string() {
    let grammar = r#"#[push(Text)] token Open = "'"; mode Text { token Part = r"[^']+"; #[pop] token Close = "'"; }
        pub text = Open Part Close;"#;
    assert_eq!(classes(grammar, "'a'"), "':string a:string ':string");
}

#[test]
fn the_text_stays_as_it_is_and_errors_are_reported() {
    let folder = Folder::new(r#"skip Note = "{" until("}"); token Rest = r"[<&>]+"; pub file = "if" Rest;"#);
    let coloured = folder.run_on("highlight g.descant -", "if{a\r\nb}<").success();
    assert_eq!(coloured, "\x1B[35mif\x1B[0m\x1B[90m{a\x1B[0m\r\n\x1B[90mb}\x1B[0m<");
    let run = folder.run_on("highlight g.descant - --html", "if{<b>}&x<");
    assert!(
        run.stdout.contains("{&lt;b&gt;}</span><span class=\"operator\">&amp;</span>x"),
        "{}",
        run.stdout
    );
    assert!(run.failure(1).contains("<stdin>:1:9"));
    assert!(folder.run("highlight g.descant - --rule none").failure(1).contains("`none` is no rule"));
    assert!(
        Folder::new(r#"token A = "a";"#).run("highlight g.descant -").failure(1).contains("no entry point")
    );
}

#[test]
fn the_attributes_change_no_generated_code() {
    let parenthesized = r#"token N = "n"; pub s -> usize = a:(#[highlight(type)] N)* (#[highlight(enum)] t<N>)
        #[greedy] (#[highlight(type)] "x"?) => { a.len() }; #[outline(class, x)] t<X> = "<" x:X{2};"#;
    for grammar in [EXAMPLES[0], EXAMPLES[3], EXAMPLES[4], parenthesized] {
        let mut plain = grammar.to_owned();
        while let Some(start) = plain.find("#[highlight").or_else(|| plain.find("#[outline")) {
            let end = start + plain[start..].find(']').unwrap();
            plain.replace_range(start..=end, &" ".repeat(end + 1 - start));
        }
        let [one, other] =
            [grammar, &plain].map(|text| Folder::new(text).run("generate g.descant").success());
        assert!(plain != grammar && one == other);
    }
}
