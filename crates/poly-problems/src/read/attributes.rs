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
    // NumPy writes its numbers as np.float64(2.5).
    Some(ReadWeight::new(value.rsplit('(').next().unwrap_or(value).trim_matches([')', '\'', '"', ' '])))
}
