//! `polyenum det` and `polyenum pfaffian`.

use std::io::Write;

use poly_arith::{Field, Fraction, Integers, Rationals};
use poly_enum::Modulus;
use poly_linalg::{Form, SparseMatrix, rational};
use poly_problems::read;

use crate::arguments::{Matrix, WORDING};
use crate::failure::Failure;
use crate::input;
use crate::modulus::Image;
use crate::monitor::Monitor;
use crate::numbers::Quotients;
use crate::stats::Stats;

pub fn run<Z: Integers>(integers: Z, form: Form, arguments: &Matrix) -> Result<(), Failure> {
    let (stats, rationals) = (Stats::start(arguments.stats), Rationals(integers));
    let modulus = crate::modulus::parse(integers, arguments.modulus.as_deref())?;
    let mut options = read::ReadOptions::default();
    options.separator = arguments.separator.map(Into::into);
    options.header = arguments.header;
    options.wording = &WORDING;
    let matrix =
        input::read(&arguments.file, |source, notes| read::matrix(&rationals, source, &options, notes))?;
    super::use_threads(arguments.threads)?;
    if let Some((needed, available)) = crate::machine::limits()
        .available()
        .and_then(|available| Some((matrix.memory_beyond(available)?, available)))
    {
        return Err(poly_enum::Error::TooLarge { needed, available }.into());
    }
    let monitor = Monitor::start(Default::default(), false);
    let value = match &modulus {
        None => rational::evaluate(&rationals, form, &matrix)
            .map(|value| match arguments.digits {
                None => value.to_string(),
                digits => {
                    Quotients::over(integers, value.denominator().clone(), digits).text(value.numerator())
                }
            })
            .map_err(|error| error.counted_from_one()),
        Some(Modulus::Word(field)) => modulo::<Z, _>(field, form, &matrix),
        Some(Modulus::Big(field)) => modulo(field, form, &matrix),
    };
    drop(monitor);
    writeln!(
        std::io::stdout(),
        "{}",
        value.map_err(|cause| Failure::Usage(format!("{}: {cause}", input::name(&arguments.file))))?
    )?;
    stats.duration("total time", Some(stats.started.elapsed()));
    stats.peak_memory();
    Ok(())
}

fn modulo<Z: Integers, F: Field + Image<Z>>(
    field: &F,
    form: Form,
    matrix: &SparseMatrix<Fraction<Z::Elem>>,
) -> Result<String, String> {
    let reduce = |(row, column, value): (usize, usize, &Fraction<Z::Elem>)| match field.image(value.clone()) {
        Some(residue) => Ok((row, column, residue)),
        None => Err(format!("the modulus divides the denominator of entry ({}, {})", row + 1, column + 1)),
    };
    let reduced = SparseMatrix::new(matrix.order(), matrix.entries().map(reduce).collect::<Result<_, _>>()?);
    reduced
        .and_then(|matrix| matrix.evaluate(field, form))
        .map(|value| field.format(&value))
        .map_err(|error| error.counted_from_one())
}
