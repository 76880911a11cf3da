//! Names and numbers in LaTeX.

const GREEK: [&str; 33] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu",
    "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega", "Gamma", "Delta",
    "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega",
];

/// What follows the first underscore is a subscript, or else the digits at the end are.
pub fn name(name: &str) -> String {
    let digits = name.trim_end_matches(|character: char| character.is_ascii_digit()).len();
    let (base, subscript) =
        name.split_once('_').filter(|(base, _)| !base.is_empty()).unwrap_or(name.split_at(digits));
    let escaped = |text: &str| text.replace('\\', "").replace('_', "\\_").replace('$', "\\$");
    let base = match base {
        _ if GREEK.contains(&base) => format!("\\{base}"),
        _ if base.chars().count() == 1 => escaped(base),
        _ => format!("\\mathit{{{}}}", escaped(base)),
    };
    if subscript.is_empty() { base } else { format!("{base}_{{{}}}", escaped(subscript)) }
}

/// A whole number or `a/b`, without a sign.
pub fn magnitude(number: &str) -> String {
    number
        .split_once('/')
        .map_or_else(|| number.into(), |(above, below)| format!("\\frac{{{above}}}{{{below}}}"))
}
