//! A plane drawing of any connected planar graph on a grid of linear size, by the shift method of de
//! Fraysseix, Pach and Pollack.

use std::collections::HashMap;

use super::geometry::Point;

/// `faces` are the walks around an embedding, each of at least three vertices.
pub(super) fn on_grid(vertices: usize, faces: &[Vec<usize>], outer: usize) -> Vec<Point> {
    // A ring of new vertices and a hub in each face triangulate it without doubling an edge, even where its
    // walk repeats a vertex.
    let (mut triangles, mut total, mut exterior) = (Vec::new(), vertices, [0; 3]);
    for (index, face) in faces.iter().enumerate() {
        if let [a, b, c] = face[..] {
            triangles.push([a, b, c]);
        } else {
            let (ring, hub) = (move |at: usize| total + at % face.len(), total + face.len());
            for (at, (&from, &to)) in face.iter().zip(face.iter().cycle().skip(1)).enumerate() {
                triangles.extend([
                    [from, to, ring(at)],
                    [to, ring(at + 1), ring(at)],
                    [ring(at), ring(at + 1), hub],
                ]);
            }
            total = hub + 1;
        }
        exterior = if index == outer { triangles[triangles.len() - 1] } else { exterior };
    }
    let apex: HashMap<[usize; 2], usize> =
        triangles.iter().flat_map(|&[a, b, c]| [([a, b], c), ([b, c], a), ([c, a], b)]).collect();
    let mut neighbours = vec![Vec::new(); total];
    triangles
        .iter()
        .flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)])
        .for_each(|(from, to)| neighbours[from].push(to));

    // The contour runs from left to right, each vertex with the apex of the edge after it.
    let [right, left, top] = exterior;
    let mut contour = vec![(left, apex[&[left, right]]), (right, top)];
    let (mut position, mut drawn_neighbours) = (vec![[0i64; 2]; total], vec![0; total]);
    neighbours[left].iter().chain(&neighbours[right]).for_each(|&other| drawn_neighbours[other] += 1);
    // A vertex that is covered keeps its distance from the one that covers it.
    let mut covered = Vec::new();
    for drawn in 2..total {
        let mut runs = contour[..contour.len() - 1]
            .chunk_by(|a, b| a.1 == b.1)
            .scan(0, |start, run| Some((std::mem::replace(start, *start + run.len()), run)));
        let is_ready = |(_, run): &(usize, &[(usize, usize)])| {
            drawn_neighbours[run[0].1] == run.len() + 1 && (run[0].1 != top || drawn + 1 == total)
        };
        let (first, run) = runs.find(is_ready).expect("a triangulation has a canonical order");
        let (vertex, last) = (run[0].1, first + run.len());
        contour
            .iter()
            .enumerate()
            .skip(first + 1)
            .for_each(|(at, entry)| position[entry.0][0] += if at < last { 1 } else { 2 });
        let ([x, y], [far_x, far_y]) = (position[contour[first].0], position[contour[last].0]);
        position[vertex] = [(x + far_x + far_y - y) / 2, (far_x - x + y + far_y) / 2];
        covered.extend(
            contour[first + 1..last]
                .iter()
                .map(|entry| (entry.0, vertex, position[entry.0][0] - position[vertex][0])),
        );
        let (before, after) = (contour[first].0, contour[last].0);
        contour.splice(first..last, [(before, apex[&[before, vertex]]), (vertex, apex[&[vertex, after]])]);
        neighbours[vertex].iter().for_each(|&other| drawn_neighbours[other] += 1);
    }
    covered
        .into_iter()
        .rev()
        .for_each(|(vertex, above, offset)| position[vertex][0] = position[above][0] + offset);
    position[..vertices].iter().map(|&[x, y]| Point(x as f64, y as f64)).collect()
}
