//! Variables as the vertices of a hypergraph, with an edge for each set that a transition ties.

use std::collections::BTreeMap;

use crate::petri::net::Effect;

pub(super) struct Graph {
    /// The vertices of each edge, at least two. Those of a transition ascend. No two edges are equal.
    pub(super) edges: Vec<Vec<usize>>,
    /// How much it matters to keep each edge short.
    pub(super) weights: Vec<f64>,
    /// The edges of each vertex, ascending.
    pub(super) incident: Vec<Vec<usize>>,
}

impl Graph {
    pub(super) fn new(vertices: usize, edges: impl IntoIterator<Item = (Vec<usize>, f64)>) -> Self {
        let mut distinct = BTreeMap::new();
        for (edge, weight) in edges.into_iter().filter(|(edge, _)| edge.len() > 1) {
            let known = distinct.entry(edge).or_insert(weight);
            *known = weight.max(*known);
        }
        let (edges, weights): (Vec<_>, _) = distinct.into_iter().unzip();
        let mut incident = vec![Vec::new(); vertices];
        for (index, edge) in edges.iter().enumerate() {
            edge.iter().for_each(|&vertex| incident[vertex].push(index));
        }
        Self { edges, weights, incident }
    }

    /// An edge for each transition. However many edges meet in a vertex, they can only tell a
    /// level its one value, so an edge weighs less the busier its vertices are.
    pub(super) fn of_transitions(vertices: usize, transitions: &[Vec<Effect>]) -> Self {
        let edge =
            |effects: &Vec<Effect>| (effects.iter().map(|effect| effect.place).collect(), 1.0);
        let mut graph = Self::new(vertices, transitions.iter().map(edge));
        for (edge, weight) in graph.edges.iter().zip(&mut graph.weights) {
            let shares = edge.iter().map(|&vertex| 2.0 / graph.incident[vertex].len() as f64);
            *weight = shares.sum::<f64>() / edge.len() as f64;
        }
        graph
    }

    pub(super) fn len(&self) -> usize {
        self.incident.len()
    }

    /// The number of pairs of an edge and one of its vertices.
    pub(super) fn size(&self) -> usize {
        self.edges.iter().map(Vec::len).sum()
    }
}

/// The position of each vertex in `order`.
pub(super) fn positions(order: &[usize]) -> Vec<usize> {
    let mut positions = vec![0; order.len()];
    order.iter().enumerate().for_each(|(position, &vertex)| positions[vertex] = position);
    positions
}

/// The first and the last position of `vertices`.
pub(super) fn extent(
    vertices: impl IntoIterator<Item = usize>,
    positions: &[usize],
) -> (usize, usize) {
    let widen = |(first, last): (usize, usize), vertex: usize| {
        (first.min(positions[vertex]), last.max(positions[vertex]))
    };
    vertices.into_iter().fold((usize::MAX, 0), widen)
}
