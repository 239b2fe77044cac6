//! What `in` reads and `out` prints.

use crate::harness::{Program, repeat};

#[test]
fn reals_are_read_and_printed() {
    let (huge, tiny) =
        (format!("179769313486232{}.0", "0".repeat(294)), format!("0.{}494065645841247", "0".repeat(323)));
    let cases = [
        ("0.30000000000000004", "0.3"),
        ("+2", "2.0"),
        ("-.5", "-0.5"),
        ("5.", "5.0"),
        ("1.E2", "100.0"),
        ("-0", "0.0"),
        ("1e-7", "0.0000001"),
        ("1e+22", "10000000000000000000000.0"),
        ("99999999999", "99999999999.0"),
        ("0.9999999999999999", "1.0"),
        ("100000000000000.5", "100000000000000.0"),
        ("100000000000001.5", "100000000000002.0"),
        ("1000000000000025", "1000000000000020.0"),
        ("1000000000000035", "1000000000000040.0"),
        ("999999999999999.5", "1000000000000000.0"),
        ("1.7976931348623157e308", &huge),
        ("4.9e-324", &tiny),
        ("-1e999", "-Infinity"),
        ("1e-99999999999999999999", "0.0"),
    ];
    let input = repeat(cases.len(), " ", |index| cases[index].0.to_owned());
    let expected = repeat(cases.len(), " ", |index| cases[index].1.to_owned());
    echo_reals(cases.len()).run(input).prints(&expected);
}

/// Rust's formatting and Java's `BigDecimal` judge each other, on any bits and on exact ties.
#[test]
fn the_back_ends_round_alike() {
    let mut random = fastrand::Rng::with_seed(1);
    let input = repeat(3000, "\n", |index| match index % 3 {
        0 => format!("{:e}", f64::from_bits(random.u64(..0x7FF0 << 48))),
        1 => format!("{}.5", random.u64(10_u64.pow(14)..10_u64.pow(15))),
        _ => format!("{:e}", f64::from(random.i32(..)) / f64::from(1 << random.u32(..20))),
    });
    let outcome = echo_reals(3000).run(input);
    assert_eq!((outcome.status, outcome.stdout.lines().count()), (0, 3000));
}

fn echo_reals(count: usize) -> Program {
    Program::with_body(&format!(
        "var x: real; var n: integer; while n < {count} do in(x); out(x); n := n + 1 od"
    ))
}

#[test]
fn words_are_separated_by_any_white_space() {
    let program = Program::with_body(
        "var i: integer; var b: array[1:2] of boolean;
         in(i); out(i); in(i); out(i); in(i); out(i); in(b[1]); in(b[2]); out(b[1]); out(b[2])",
    );
    let input = " \t+07\r\n-2147483648\r2147483647\x0B\x0Ctrue\n\nfalse";
    program.run(input).prints("7 -2147483648 2147483647 true false");
}
