//! FORCE (Aloul, Markov and Sakallah): each vertex moves to the mean of its edges' centres.
//!
//! A round is linear in the graph, plus a sort. The best order of any round is kept.

use super::graph::{Graph, extent, positions};

pub(super) fn force(graph: &Graph, mut order: Vec<usize>, rounds: usize) -> Vec<usize> {
    let mut best = (f64::INFINITY, order.clone());
    for _ in 0..rounds {
        let positions = positions(&order);
        let mut span = 0.0;
        let mut centres = Vec::with_capacity(graph.edges.len());
        for (edge, weight) in graph.edges.iter().zip(&graph.weights) {
            let (first, last) = extent(edge.iter().copied(), &positions);
            span += weight * (last - first) as f64;
            centres.push(
                edge.iter().map(|&vertex| positions[vertex]).sum::<usize>() as f64
                    / edge.len() as f64,
            );
        }
        if span < best.0 {
            best = (span, order.clone());
        }
        let pull = |(edges, &position): (&Vec<usize>, &usize)| {
            let weight: f64 = edges.iter().map(|&edge| graph.weights[edge]).sum();
            let moment: f64 = edges.iter().map(|&edge| graph.weights[edge] * centres[edge]).sum();
            if edges.is_empty() { position as f64 } else { moment / weight }
        };
        let targets: Vec<f64> = graph.incident.iter().zip(&positions).map(pull).collect();
        if order.is_sorted_by_key(|&vertex| targets[vertex]) {
            break;
        }
        order.sort_by(|&a, &b| targets[a].total_cmp(&targets[b]));
    }
    best.1
}
