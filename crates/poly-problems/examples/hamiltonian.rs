//! Finds the Hamiltonian paths of a small digraph from the monomials of a polynomial of degree 2.

use poly_problems::{Error, Graph, hamiltonian};

fn main() -> Result<(), Error> {
    let arcs = [[0, 1], [0, 2], [1, 2], [1, 3], [2, 1], [2, 4], [3, 4], [3, 5], [4, 3], [4, 5], [5, 2]];
    for path in hamiltonian::paths(&Graph::from_edges(6, arcs)?, 0, &mut rand::rng())? {
        println!("{}", path.iter().map(u32::to_string).collect::<Vec<_>>().join(" -> "));
    }
    Ok(())
}
