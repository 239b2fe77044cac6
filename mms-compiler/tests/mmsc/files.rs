//! Programs and input as people save them.

use crate::harness::Program;

const SOURCE: &str = "program P =\nbegin (* Größe *)\n  var n: integer;\n  in(n); out(n);\n  in(n)\nend.\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(unit).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

fn with_marks(text: &str) -> [Vec<u8>; 3] {
    [format!("\u{FEFF}{text}").into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]
}

#[test]
fn every_form_of_a_program_has_the_same_lines() {
    let others = [SOURCE.replace('\n', "\r\n").into(), SOURCE.replace('\n', "\r").into(), latin1(SOURCE)];
    for source in with_marks(SOURCE).into_iter().chain(others) {
        let message =
            "missing input: expected an integer from -2147483648 to 2147483647, found the end of input";
        Program::new(source).interpret("7").fails("7", 5, message);
    }
}

#[test]
fn other_bytes_are_named_with_their_line_and_a_remedy() {
    let unmarked = utf16(SOURCE, u16::to_le_bytes).split_off(2);
    for (source, cause) in
        [(latin1(&SOURCE.replace("var n", "var ä")), "line 3 is not valid UTF-8"), (unmarked, "UTF-16")]
    {
        let outcome = Program::new(source).mmsc("check");
        assert!(
            outcome.stderr.contains(cause) && outcome.stderr.contains("save the file as UTF-8"),
            "{outcome:?}"
        );
        assert_eq!(outcome.status, 1);
    }
}

#[test]
fn input_may_have_a_byte_order_mark() {
    let program = Program::new(SOURCE);
    for input in with_marks("-12\r\n3") {
        program.run(input).prints("-12");
    }
}
