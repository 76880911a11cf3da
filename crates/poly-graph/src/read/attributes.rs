//! The attributes of an edge as networkx writes them, such as `{'colour': 'red', 'weight': 2}`.

use super::draft::ReadWeight;

/// The value under `name` in a dictionary.
pub(super) fn weight(dictionary: &str, name: &str) -> Option<ReadWeight> {
    let attributes = dictionary.strip_prefix('{')?.strip_suffix('}')?;
    let (mut quote, mut depth, mut escaped) = (None, 0, false);
    let is_outer_comma = |character: char| {
        match (character, quote) {
            _ if std::mem::take(&mut escaped) => {}
            ('\\', Some(_)) => escaped = true,
            (_, Some(open)) => quote = quote.filter(|_| character != open),
            ('\'' | '"', None) => quote = Some(character),
            ('(' | '[' | '{', None) => depth += 1,
            (')' | ']' | '}', None) => depth -= 1,
            _ => {}
        }
        character == ',' && quote.is_none() && depth == 0
    };
    let mut items = attributes.split(is_outer_comma).filter_map(|item| item.split_once(':'));
    let (_, value) = items.find(|(key, _)| key.trim().trim_matches(['\'', '"']) == name)?;
    let value = value.trim();
    Some(ReadWeight::parsed(&number_in(value), value))
}

/// The number that Python prints as `np.float64(2.5)` or `Fraction(1, 3)`. Any other call, such as `sqrt(2)`, stays.
fn number_in(value: &str) -> String {
    const FRACTIONS: [&str; 3] = ["fraction", "rational", "mpq"];
    const NUMBERS: [&str; 11] =
        ["float", "int", "uint", "integer", "longdouble", "decimal", "mpf", "mpfr", "mpz", "array", "tensor"];
    let unquoted = |text: &str| text.trim().trim_matches(['\'', '"']).to_string();
    let Some((function, arguments)) = value.strip_suffix(')').and_then(|call| call.split_once('(')) else {
        return unquoted(value);
    };
    let function =
        ["np.", "numpy."].iter().find_map(|module| function.strip_prefix(module)).unwrap_or(function);
    let kind = function.trim_end_matches(|character: char| character.is_ascii_digit()).to_lowercase();
    match arguments.split_once(',') {
        Some((above, below)) if FRACTIONS.contains(&kind.as_str()) => format!("{above}/{below}"),
        None if NUMBERS.contains(&kind.as_str()) => unquoted(arguments),
        _ => value.into(),
    }
}
