//! Lists the bases of a linear matroid, stops after three, and resumes from a cursor kept as text.

use poly_enum::engine::{self, EngineOptions};
use poly_enum::{Error, Form, Pencil};

fn main() -> Result<(), Error> {
    let mut pencil = Pencil::new(Form::Determinant, 2);
    for [a, b] in [[1, 0], [0, 1], [1, 1], [2, 2], [1, -1]] {
        pencil.push(&[(0, a), (1, b)], &[(0, a), (1, b)])?;
    }
    let (options, rng) = (EngineOptions::default(), &mut rand::rng());
    let mut listing = engine::list(&pencil, &options, rng)?;
    for basis in listing.by_ref().take(3) {
        println!("{:?}", basis?);
    }
    let stored = listing.cursor()?.to_string();
    println!("{stored}");
    for basis in engine::list_from(&pencil, &stored.parse()?, &options, rng)? {
        println!("{:?}", basis?);
    }
    Ok(())
}
