//! Prints values for `out`.

use std::io::{self, Write};

use super::Word;
use crate::language::{REAL_DIGITS, Scalar};

pub(super) fn write_line(output: &mut impl Write, ty: Scalar, value: Word) -> io::Result<()> {
    match ty {
        Scalar::Integer => writeln!(output, "{}", value.integer()),
        Scalar::Real => writeln!(output, "{}", format_real(value.real())),
        Scalar::Boolean => writeln!(output, "{}", value.boolean()),
    }
}

/// Rounds to [`REAL_DIGITS`], and writes no exponent and no trailing zeros but the one in `.0`.
fn format_real(value: f64) -> String {
    let sign = if value < 0.0 { "-" } else { "" };
    if value.is_nan() {
        return "NaN".to_owned();
    }
    if value.is_infinite() {
        return format!("{sign}Infinity");
    }
    // Rust rounds from the exact value, half to even.
    let decimals = REAL_DIGITS - 1;
    let scientific = format!("{:.*e}", usize::from(decimals), value.abs());
    let (mantissa, exponent) = scientific.split_once('e').expect("the format has an exponent");
    let exponent: isize = exponent.parse().expect("an exponent is a number");
    let zeros = |count: isize| "0".repeat(count.try_into().unwrap_or(0));

    // Pad the digits until they reach the point from either side. A negative count gives no zeros.
    let digits = format!(
        "{}{}{}",
        zeros(-exponent),
        mantissa.replace('.', ""),
        zeros(exponent - isize::from(decimals))
    );
    let (whole, fraction) = digits.split_at(usize::try_from(exponent).unwrap_or(0) + 1);
    format!("{sign}{whole}.{:0<1}", fraction.trim_end_matches('0'))
}
