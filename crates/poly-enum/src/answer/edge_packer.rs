//! Packs the terms of a pencil, whose monomials are products of those of its edges.

use crate::packed::PackedTerms;
use crate::packed::layout::Layout;

pub(super) struct EdgePacker {
    layout: Layout,
    /// For each word of a key, what a term without edges has there, and what each edge adds.
    words: Vec<(u64, Vec<u64>)>,
    /// A key, and then a coefficient.
    term: Vec<u64>,
}

impl EdgePacker {
    /// There is none if a key would be so long that the powers are better given one by one.
    pub(super) fn new(of_edges: &[&[(u32, i64)]], common: &[(u32, i64)], variables: usize) -> Option<Self> {
        const MOST_WORDS: usize = 4;
        let mut ranges = vec![0..=0; variables];
        common.iter().for_each(|&(variable, exponent)| ranges[variable as usize] = exponent..=exponent);
        for &(variable, exponent) in of_edges.iter().copied().flatten() {
            let range = &mut ranges[variable as usize];
            *range =
                range.start().checked_add(exponent.min(0))?..=range.end().checked_add(exponent.max(0))?;
        }
        if ranges.iter().any(|range| range.end().checked_sub(*range.start()).is_none()) {
            return None;
        }
        let layout = Some(Layout::of_ranges(&ranges)).filter(|layout| layout.words <= MOST_WORDS)?;

        let key = |powers: &mut dyn Iterator<Item = (u32, i64)>| {
            let mut key = [0; MOST_WORDS];
            powers.for_each(|(variable, exponent)| {
                layout.multiply(&mut key, variable as usize, exponent as u64)
            });
            key
        };
        let from_lowest = (0..).zip(ranges.iter().map(|range| range.start().wrapping_neg()));
        let without_edges = key(&mut common.iter().copied().chain(from_lowest));
        let keys: Vec<_> = of_edges.iter().map(|powers| key(&mut powers.iter().copied())).collect();
        let words =
            (0..layout.words).map(|word| (without_edges[word], keys.iter().map(|key| key[word]).collect()));
        Some(Self { words: words.collect(), term: vec![0; layout.words + 1], layout })
    }

    #[inline]
    pub(super) fn term(&mut self, coefficient: i64, edges: &[u32]) -> PackedTerms<'_> {
        for (word, (start, of_edges)) in self.term.iter_mut().zip(&self.words) {
            *word = edges.iter().fold(*start, |sum, &edge| sum.wrapping_add(of_edges[edge as usize]));
        }
        self.term[self.layout.words] = coefficient as u64;
        PackedTerms::new(&self.layout, &self.term, 1)
    }
}
