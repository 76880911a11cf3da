//! Which coordinates each edge touches.

use poly_linalg::Form;

use crate::pencil::Minor;

pub(super) struct Incidence {
    pub(super) coordinates_of: Vec<Vec<u32>>,
    pub(super) edges_at: Vec<Vec<u32>>,
}

impl Incidence {
    pub(super) fn new(minor: &Minor<u64>) -> Self {
        // Vectors such as eᵢ − eⱼ have had a coordinate dropped; it is on boundaries like any other.
        let dropped = minor.dimension as u32;
        let offset = if minor.form == Form::Determinant { dropped + 1 } else { 0 };
        let has_dropped = [0, 1].map(|side| minor.pairs.iter().any(|pair| pair[side].len() > 1));
        let mut edges_at = vec![Vec::new(); (dropped + 1 + offset) as usize];
        let coordinates_of = minor.pairs.iter().zip(0..minor.edges.len() as u32).map(|(pair, edge)| {
            let mut touched = Vec::new();
            for (side, offset) in [0, offset].into_iter().enumerate() {
                touched.extend(pair[side].iter().map(|entry| offset + entry.0));
                touched.extend((has_dropped[side] && pair[side].len() == 1).then_some(offset + dropped));
            }
            touched.sort_unstable();
            touched.dedup();
            touched.iter().for_each(|&coordinate| edges_at[coordinate as usize].push(edge));
            touched
        });
        Self { coordinates_of: coordinates_of.collect(), edges_at }
    }
}
