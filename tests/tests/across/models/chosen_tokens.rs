//! Token sets that are chosen to reach each fast path of direct code.

use fastrand::Rng;

use super::tokens::{Change, LookAhead, Pattern, Token, TokenSet, Way};

pub(crate) fn all() -> Vec<TokenSet> {
    vec![
        few_keywords(),
        many_keywords(),
        folded_keywords(),
        spaces_that_count(),
        tangles(),
        markup(),
        bytes(),
        look_aheads(),
    ]
}

fn literal(text: &str) -> Token {
    Token::new(Pattern::Literal(text.to_owned()))
}

fn regex(text: &str) -> Token {
    Token::new(Pattern::Regex(text.to_owned()))
}

fn skip(token: Token) -> Token {
    Token { is_trivia: true, ..token }
}

fn any_case(token: Token) -> Token {
    Token { ignores_case: true, ..token }
}

fn literals(words: &str) -> impl Iterator<Item = Token> {
    words.split(' ').map(literal)
}

/// Inputs are made of the literals, and of the `snippets`, which `~` separates.
fn set(tokens: impl IntoIterator<Item = Token>, snippets: &str) -> TokenSet {
    let tokens: Vec<Token> = tokens.into_iter().collect();
    let texts = tokens.iter().filter_map(|token| match &token.pattern {
        Pattern::Literal(text) => Some(text.as_str()),
        _ => None,
    });
    let separators = std::iter::repeat_n(" ", tokens.len() / 2);
    let snippets = snippets.split('~').chain(texts).chain(separators).map(Vec::from).collect();
    TokenSet { is_bytes: false, tokens, snippets }
}

/// Keywords around the lengths of 8 and 16 bytes, numbers that fall back, and loops over all that is not ASCII.
fn few_keywords() -> TokenSet {
    let others = [
        regex(r"[\p{Greek}a-zA-Z_é][\p{Greek}a-zA-Z_é0-9]*"),
        regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?"),
        regex(r#""([^"\\\n]|\\.)*""#),
        skip(regex(r"[ \t\n]+")),
        skip(regex("//[^\n]*")),
        skip(Token::new(Pattern::Until(r"/\*", "*/"))),
        Token { is_initial: true, ..skip(regex("#![^\n]*")) },
    ];
    let words = "x if in int seven_7 eight__8 nine____9 fifteen______15 sixteen_______16 seventeen______17 . ... / < <<= #";
    set(
        literals(words).chain(others),
        "a~λ~é~→~😀~1~1.~1e~1e+~\"~\"a\"~\"é→😀\\\"\"~\\~\n~//~/*~*/~/* é */~#!~..~<<~\0~\u{FEFF}",
    )
}

/// Look-aheads that are short, long, nested and beyond ASCII, on keywords and trivia too; first columns; closers.
fn look_aheads() -> TokenSet {
    let ahead = |regex: &str| LookAhead {
        is_negated: false,
        regex: regex.to_owned(),
        inner: Vec::new(),
        or_end: false,
    };
    let not = |regex| LookAhead { is_negated: true, ..ahead(regex) };
    let with = |token, look_aheads: &[LookAhead]| Token { look_aheads: look_aheads.to_vec(), ..token };
    let line_end = LookAhead { or_end: true, ..ahead("\n") };
    let way = Way { labelled: vec![("\n *", 0)], last: "", look_aheads: vec![line_end.clone()] };
    let others = [
        with(literal("get"), &[ahead(" +[a-z]"), not(" +if")]),
        with(regex("[a-f]+"), &[ahead(r" *\(")]),
        regex("[a-zé]+"),
        regex("[1-9]+"),
        with(regex(r"[1-9]+\."), &[not(r"[.a-zé]")]),
        with(literal("<"), &[LookAhead { inner: vec![not("=")], ..ahead("[a-z ]*>") }]),
        with(regex(";+"), &[line_end]),
        Token { starts_line: true, ..regex("#+| +#|\n!") },
        Token::new(Pattern::Closed { ways: vec![way], escape: Some("!\n") }),
        skip(with(regex("=+@"), &[not("#")])),
        skip(regex(r"[ \n\r]")),
    ];
    set(
        literals("if in fa . .. ( > = # ;").chain(others),
        "a~z~é~1~1.~<~<a>~\n~\n~\r~!~=@~0a0~0ka0~\n a~ka~\u{FEFF}",
    )
}

/// Enough for a hash with displacements, and two tokens that keywords can be mistaken for.
fn many_keywords() -> TokenSet {
    let mut rng = Rng::with_seed(0);
    let mut words: Vec<String> =
        (0..150).map(|_| (0..rng.u64(2..8)).map(|_| rng.char('a'..='d')).collect()).collect();
    words.sort();
    words.dedup();
    let others = [regex("[a-z]+"), regex("@[a-z`]+"), skip(regex(" +"))];
    set(
        words.iter().map(|word| literal(word)).chain(literals("@a @ab @abcdefgh")).chain(others),
        "a~b~c~d~@~`~A",
    )
}

/// `ſ` and the Kelvin sign fold to ASCII letters; `_` and DEL, or `1` and U+11, differ only in the bit of case.
fn folded_keywords() -> TokenSet {
    let folded = literals("select ask key as k2 row_1 current_timestamp transaction straße").map(any_case);
    let others =
        [regex(r"[^ ,.\n]+"), skip(regex("[ \n]")), any_case(Token::new(Pattern::Until("\\.s", "sk.")))];
    let snippets = "SELECT~SeLeCt~ſelect~aſ\u{212A}~\u{212A}EY~AS~K2~k\u{12}~ROW_1~row\u{7F}1~row_\u{11}~CURRENT_TIMESTAMP~\
                    TRANSACTION~tranſaction~STRAẞE~NULL~Null~KEY~.S~.ſ~SK.~ſ\u{212A}.~é~\n~ ~ ~ ~ ~ ~ ~ ~ ";
    set(literals("null Key ,").chain(folded).chain(others), snippets)
}

/// Keywords invite stepping over a space, but here a space can begin a token, or a longer piece of trivia.
fn spaces_that_count() -> TokenSet {
    let others =
        [regex("[a-z]+"), literal(" :"), literal("not in"), skip(regex(" (;[a-z]*)?")), regex("\n *")];
    set(literals("not in : ;").chain(others), "a~\n~ ;~  ")
}

/// Loops with two ways in, look-ahead without bound, a run over many ranges, and more states than become code.
fn tangles() -> TokenSet {
    let tokens = [
        regex("x(ab)*!|yb(ab)*!"),
        regex("(x|y)"),
        regex("a"),
        regex("a+b+c"),
        regex("[02468ACEGIKM]+"),
        regex("q{300}"),
        regex("q{1,3}"),
        regex("<[^é>]*>"),
        regex(r"\{[^}]\}"),
        skip(regex(r"\s")),
    ];
    set(tokens, "x~y~a~b~ab~ba~!~c~0~1~M~qqqqqqqqqqqqqqqqqqqq~q~<~>~é~è~{~}~{→}~\u{A0}~\u{2028}")
}

/// Modes, with keywords in each, and all three sorts of delimiters.
fn markup() -> TokenSet {
    let inner = |token| Token { modes: vec!["Inner"], ..token };
    let both = |token| Token { modes: vec!["main", "Inner"], ..token };
    let changing = |change, token| Token { change: Some(change), ..token };
    let tokens = [
        both(changing(Change::Push("Inner"), literal("{"))),
        both(changing(Change::Pop, literal("}"))),
        inner(changing(Change::Switch("main"), literal("end"))),
        inner(literal("for")),
        inner(regex("[a-z]+")),
        inner(skip(regex(" +"))),
        inner(Token::new(Pattern::BackReference { open: "[", mark: "=", close: "]" })),
        both(literal("[")),
        both(skip(Token::new(Pattern::Nested("(*", "*)")))),
        regex(r"[^{}(\[]+"),
    ];
    set(tokens, "a~é~=~[[~]]~[=[~]=]~[[ ]=] ]]~(*~*)~(*)~(* (* *) *)~(")
}

fn bytes() -> TokenSet {
    let tokens = [
        any_case(literal("ask")),
        literal("GET"),
        regex(r"[a-zA-Z\x80-\xBF]+"),
        regex(r"\xFF[^\x00]*\x00"),
        regex(r"(?u:[α-ω])+"),
        regex(r"%(?s:.)*"),
        Token::new(Pattern::Until("<", "\u{80}>")),
        skip(regex(" +")),
    ];
    let mut set = set(tokens, "ASK~get~aſk~λ~\0~<~\u{80}>~%~\u{FEFF}");
    set.snippets.extend([0x80, 0xC2, 0xCE, 0xFF].map(|byte| vec![byte]));
    TokenSet { is_bytes: true, ..set }
}
