//! Character references such as `&#233;`, as GML and Pajek have them.

/// The names of the characters of ISO 8859-1, from U+00A0 on.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr \
    deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest \
    Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml \
    ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig \
    agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml \
    eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

/// The character of `#233` or `#xe9`.
pub(super) fn by_number(reference: &str) -> Option<char> {
    char::from_u32(match reference.strip_prefix("#x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok()?,
        None => reference.strip_prefix('#')?.parse().ok()?,
    })
}

/// Also that of `amp` or `eacute`: the names are those of XML and of ISO 8859-1.
pub(super) fn by_number_or_name(reference: &str) -> Option<char> {
    let of_xml = || quick_xml::escape::resolve_xml_entity(reference)?.chars().next();
    let of_latin_1 = || ('\u{a0}'..).zip(LATIN_1.split(' ')).find(|&(_, name)| name == reference);
    by_number(reference).or_else(of_xml).or_else(|| Some(of_latin_1()?.0))
}

/// Replaces the references that `character` knows. Any other `&` is text.
pub(super) fn unescaped(text: &str, character: fn(&str) -> Option<char>) -> String {
    let mut parts = text.split('&');
    let mut plain = parts.next().unwrap_or_default().to_string();
    for part in parts {
        let reference = part.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest)));
        let (first, rest) = reference.unwrap_or(('&', part));
        plain.push(first);
        plain.push_str(rest);
    }
    plain
}
