//! Arguments that name one of a few values, for types that know nothing of the command line.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// Each value with its name and its help.
pub(crate) type Choices<T> = &'static [(&'static str, T, &'static str)];

pub(crate) fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    let names = choices.iter().map(|&(name, _, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).try_map(move |given| {
        choices.iter().find(|(name, ..)| *name == given).map(|&(_, value, _)| value).ok_or("no such value")
    })
}
