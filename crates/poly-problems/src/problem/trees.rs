//! Spanning trees: the terms of Kirchhoff's determinant.

use std::borrow::Cow;

use poly_enum::Form;
use poly_graph::Purpose;

use super::acyclic;
use super::anchor::Anchor;
use super::definition::{Definition, Largest, Local, Optimiser, Polynomial, Surgery};
use super::encoding::Encoding;
use super::name::Problem;
use super::parents::Parents;
use crate::program::rules::Partitions;
use crate::{Error, Graph};

pub(super) struct Trees;

impl Definition for Trees {
    fn purpose(&self) -> Purpose {
        Purpose::EDGES
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        acyclic::parts(graph, edges) == Some(1)
    }

    fn is_partial(&self, graph: &Graph, edges: &[u32]) -> bool {
        acyclic::parts(graph, edges).is_some()
    }

    fn obstacle(&self, graph: &Graph) -> Option<String> {
        acyclic::why_disconnected(graph)
    }

    fn size(&self, vertices: usize) -> Option<usize> {
        Some(vertices.saturating_sub(1))
    }

    fn include(&self, ends: &[u32], surgery: &mut Surgery) -> bool {
        acyclic::include(ends, surgery)
    }

    fn with_roots(&self, graph: &Graph, is_root: &[bool]) -> Option<(Problem, Graph)> {
        Some((Problem::Trees, acyclic::with_one_root(graph, is_root, |_| true)?))
    }

    fn largest(&self) -> Option<Largest> {
        Some(Largest::WholeWhenGlued)
    }

    fn polynomial(&self) -> Polynomial {
        Polynomial::Pencil
    }

    fn encoding(&self, graph: &Graph) -> Result<Encoding, Error> {
        Ok(acyclic::encode(graph, Form::Determinant))
    }

    fn monotone_encoding(&self, graph: &Graph) -> Result<Encoding, &'static str> {
        Ok(acyclic::encode(graph, Form::Determinant))
    }

    fn rules<'g>(&self, graph: &'g Graph, is_partial: bool) -> Option<Local<'g>> {
        Some(Local::new(Cow::Borrowed(graph), Partitions::acyclic(!is_partial)))
    }

    fn optimiser(&self) -> Option<Optimiser> {
        Some(Optimiser::Kruskal)
    }

    fn anchor<'g>(&self, graph: &'g Graph, _: bool) -> Option<Anchor<'g>> {
        Some(Anchor::of_solution(graph, Anchor::tree_of(graph, Parents::Undirected)?, Problem::Trees))
    }

    fn parents(&self) -> Option<Parents> {
        Some(Parents::Undirected)
    }
}
