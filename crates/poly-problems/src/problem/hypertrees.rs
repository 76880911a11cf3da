//! Spanning hypertrees: the terms of Masbaum and Vaintrob's Pfaffian.

use std::borrow::Cow;

use poly_enum::Form;
use poly_graph::Purpose;

use super::acyclic;
use super::anchor::Anchor;
use super::definition::{Definition, Largest, Local, Polynomial, Surgery};
use super::encoding::Encoding;
use crate::program::rules::Partitions;
use crate::{Error, Graph};

pub(super) struct Hypertrees;

impl Definition for Hypertrees {
    fn purpose(&self) -> Purpose {
        Purpose::TRIPLES
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        acyclic::parts(graph, edges) == Some(1)
    }

    fn is_partial(&self, graph: &Graph, edges: &[u32]) -> bool {
        acyclic::parts(graph, edges).is_some()
    }

    fn obstacle(&self, graph: &Graph) -> Option<String> {
        let vertices = graph.vertices();
        let by_parity = || format!("a hypertree has an odd number of vertices, and the input has {vertices}");
        acyclic::why_disconnected(graph).or_else(|| vertices.is_multiple_of(2).then(by_parity))
    }

    fn size(&self, vertices: usize) -> Option<usize> {
        Some(vertices / 2)
    }

    fn include(&self, ends: &[u32], surgery: &mut Surgery) -> bool {
        acyclic::include(ends, surgery)
    }

    fn largest(&self) -> Option<Largest> {
        Some(Largest::WhenGlued)
    }

    fn polynomial(&self) -> Polynomial {
        Polynomial::Pencil
    }

    fn encoding(&self, graph: &Graph) -> Result<Encoding, Error> {
        Ok(acyclic::encode(graph, Form::Pfaffian))
    }

    fn anchor<'g>(&self, graph: &'g Graph, _: bool) -> Option<Anchor<'g>> {
        Anchor::of_hypertree(graph)
    }

    fn rules<'g>(&self, graph: &'g Graph, is_partial: bool) -> Option<Local<'g>> {
        Some(Local::new(Cow::Borrowed(graph), Partitions::acyclic(!is_partial)))
    }
}
