//! Sloan's profile reduction, on a hypergraph.
//!
//! Each component is numbered from one end of a long path to the other. The next vertex is the
//! one that best trades a small front (few edges opened, many closed) against being far from
//! the goal. It costs O(n log n) in the size of the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;

/// Breadth-first search, with marks that need no clearing between searches.
struct Search<'a> {
    graph: &'a Graph,
    stamp: usize,
    vertex_stamps: Vec<usize>,
    edge_stamps: Vec<usize>,
    distances: Vec<usize>,
}

impl Search<'_> {
    /// Sets the distances from `start`, and returns one of the farthest vertices.
    fn farthest(&mut self, start: usize) -> usize {
        self.stamp += 1;
        (self.vertex_stamps[start], self.distances[start]) = (self.stamp, 0);
        let mut found = vec![start];
        let mut read = 0;
        while let Some(&vertex) = found.get(read) {
            read += 1;
            for &edge in &self.graph.incident[vertex] {
                if std::mem::replace(&mut self.edge_stamps[edge], self.stamp) == self.stamp {
                    continue;
                }
                for &next in &self.graph.edges[edge] {
                    if std::mem::replace(&mut self.vertex_stamps[next], self.stamp) != self.stamp {
                        self.distances[next] = self.distances[vertex] + 1;
                        found.push(next);
                    }
                }
            }
        }
        let key =
            |&vertex: &usize| (self.distances[vertex], Reverse(self.graph.incident[vertex].len()));
        found.into_iter().max_by_key(key).unwrap_or(start)
    }
}

/// Orders the vertices. Components and ties go as in `seed`; `distance_weight` is what one
/// step away from the goal is worth, in edges of the front.
pub(super) fn sloan(graph: &Graph, seed: &[usize], distance_weight: f64) -> Vec<usize> {
    const UNIT: f64 = 4096.0;
    let mut search = Search {
        graph,
        stamp: 0,
        vertex_stamps: vec![0; graph.len()],
        edge_stamps: vec![0; graph.edges.len()],
        distances: vec![0; graph.len()],
    };
    let ties = super::graph::positions(seed);
    let weight = |edge: usize| (UNIT * graph.weights[edge]) as i64;
    // By how much the front shrinks if the vertex is next.
    let mut gains: Vec<i64> =
        graph.incident.iter().map(|edges| edges.iter().map(|&edge| -weight(edge)).sum()).collect();
    let mut unplaced: Vec<_> = graph.edges.iter().map(Vec::len).collect();
    let mut placed = vec![false; graph.len()];
    let mut order = Vec::with_capacity(graph.len());
    for &member in seed {
        if placed[member] {
            continue;
        }
        let start = search.farthest(member);
        let goal = search.farthest(start);
        search.farthest(goal);
        let mut heap = BinaryHeap::from([(0, Reverse(0), start)]);
        // Gains only rise, so the newest entry of a vertex is the first to come out.
        while let Some((_, _, vertex)) = heap.pop() {
            if std::mem::replace(&mut placed[vertex], true) {
                continue;
            }
            order.push(vertex);
            for &edge in &graph.incident[vertex] {
                unplaced[edge] -= 1;
                let opened = unplaced[edge] + 1 == graph.edges[edge].len();
                let events = i64::from(opened) + i64::from(unplaced[edge] == 1);
                if events == 0 {
                    continue;
                }
                for &other in graph.edges[edge].iter().filter(|&&other| !placed[other]) {
                    gains[other] += events * weight(edge);
                    let distance = (UNIT * distance_weight * search.distances[other] as f64) as i64;
                    heap.push((gains[other] + distance, Reverse(ties[other]), other));
                }
            }
        }
    }
    order
}
