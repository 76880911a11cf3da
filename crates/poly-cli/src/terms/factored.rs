//! `--output factored`.

use std::io::{self, Write};

use poly_enum::engine::Factored;

/// The text of a term as a factor of a product.
pub fn factor_text(
    names: &[String],
    coefficient: &str,
    powers: impl IntoIterator<Item = (u32, i64)>,
) -> String {
    let power = |(variable, exponent): (u32, i64)| match exponent {
        1 => names[variable as usize].clone(),
        _ => format!("{}**{exponent}", names[variable as usize]),
    };
    let mut factors: Vec<String> = powers.into_iter().map(power).collect();
    if coefficient != "1" || factors.is_empty() {
        factors.insert(
            0,
            if coefficient.starts_with('-') { format!("({coefficient})") } else { coefficient.into() },
        );
    }
    factors.join("*")
}

/// Writes `common_factor` times the polynomial, as an expression file. `variable` gives the text of each of its variables.
pub fn write<E: Clone + ToString>(
    polynomial: &Factored<E>,
    names: &[String],
    common_factor: &str,
    variable: impl Fn(u32) -> String,
) -> io::Result<()> {
    let mut prefix = String::from("t");
    let is_taken = |prefix: &str, name: &String| {
        name.strip_prefix(prefix).is_some_and(|rest| rest.parse::<u64>().is_ok())
    };
    while names.iter().any(|name| is_taken(&prefix, name)) {
        prefix.push('_');
    }
    let mut out = io::BufWriter::new(io::stdout().lock());
    let product = polynomial.write_definitions(&mut out, &prefix, E::to_string, variable)?;
    match common_factor {
        "1" => writeln!(out, "{product}")?,
        _ => writeln!(out, "{product}*{common_factor}")?,
    }
    out.flush()
}
