//! The paper's reduction from Hamiltonian paths, which shows that testing for one given monomial of a
//! polynomial of degree 2 is hard.
//!
//! In the Matrix-Tree determinant of the arborescences from `start`, the arc i→j gets the value Yᵢ·Zⱼ. The
//! exponent of Yᵢ is then the out-degree of i, so the multilinear terms are the Hamiltonian paths.

use poly_arith::{Field, PrimeField};
use poly_enum::{BlackBox, InterpolationOptions, paper};
use rand::Rng;

use crate::{Error, Graph, Problem};

/// The polynomial in Y₀, …, Yₙ₋₁, Z₀, …, Zₙ₋₁. Its degree is at most the largest out-degree.
///
/// # Errors
/// If the graph has triples, or `start` is not a vertex.
pub fn polynomial<F: Field>(graph: &Graph, start: u32) -> Result<impl BlackBox<F> + use<'_, F>, Error> {
    let arborescences = Problem::Arborescences { root: start, towards: false }.encode(graph)?;
    Ok(poly_enum::from_fn(2 * graph.vertices(), move |field: &F, point| {
        let (ys, zs) = point.split_at(graph.vertices());
        let arcs: Vec<_> =
            graph.all_ends().map(|ends| field.mul(&ys[ends[0] as usize], &zs[ends[1] as usize])).collect();
        arborescences.evaluate(field, &arcs).expect("a pencil has a value everywhere")
    }))
}

/// The Hamiltonian paths from `start`, as sequences of vertices, in a digraph of out-degree at most 2.
///
/// A multilinear term lacks the Y of the vertex where its paths end. Removing that vertex and asking again
/// gives the one before it. This takes exponential time, as the paper predicts.
///
/// # Errors
/// As [`polynomial`], and if the polynomial's degree is above 2.
pub fn paths<R: Rng + ?Sized>(graph: &Graph, start: u32, rng: &mut R) -> Result<Vec<Vec<u32>>, Error> {
    Problem::Arborescences { root: start, towards: false }.check(graph)?;
    let (mut paths, mut pending) = (Vec::new(), vec![Vec::new()]);
    while let Some(suffix) = pending.pop() {
        let kept: Vec<u32> = (0..graph.vertices() as u32).filter(|vertex| !suffix.contains(vertex)).collect();
        let index_of = |vertex: u32| kept.binary_search(&vertex).ok().map(|index| index as u32);
        let Some(root) = index_of(start) else {
            paths.extend((!suffix.is_empty()).then_some(suffix));
            continue;
        };
        let rest = Graph::from_edges(
            kept.len() as u32,
            graph.all_ends().filter_map(|ends| Some([index_of(ends[0])?, index_of(ends[1])?])),
        )?;
        for term in paper::degree_two(
            &PrimeField::random(62, rng),
            polynomial(&rest, root)?,
            &InterpolationOptions::default(),
            rng,
        )? {
            let monomial = term?.monomial;
            let mut leaves =
                kept.iter().zip(0..).filter(|pair| monomial.exponent(pair.1) == 0).map(|pair| *pair.0);
            if let (Some(end), None) = (leaves.next(), leaves.next())
                && suffix.first().is_none_or(|&next| graph.all_ends().any(|ends| ends == [end, next]))
            {
                pending.push([&[end], &suffix[..]].concat());
            }
        }
    }
    paths.sort();
    Ok(paths)
}
