//! Times and ratios as the tables write them.

/// Three significant digits.
pub fn rounded(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 8.0) as usize)
}

pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (unit, name) = units.into_iter().find(|unit| seconds >= unit.0).unwrap_or((1e-9, "ns"));
    format!("{} {name}", rounded(seconds / unit))
}

/// How many times as fast the time `ours` is as `theirs`.
pub fn speedup(ours: f64, theirs: f64) -> String {
    format!("{}×", rounded(theirs / ours))
}
