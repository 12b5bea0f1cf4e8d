//! The spine of every single-pattern drawing: states 0 to `m` in a row, joined by the hits.

use std::fmt::Display;

use fa_core::draw::{Diagram, Direction, Node, NodeId, Stroke};

use crate::matcher::label;

pub(super) fn chain<L: Display>(pattern: &[L]) -> (Diagram, Vec<NodeId>) {
    let mut diagram = Diagram::new(Direction::LeftToRight);
    let node = |state: usize| {
        Node::new(state.to_string()).initial(state == 0).accepting(state == pattern.len())
    };
    let nodes: Vec<_> = (0..=pattern.len()).map(|state| diagram.add_node(node(state))).collect();
    for (pair, letter) in nodes.windows(2).zip(pattern) {
        diagram.add_edge(pair[0], pair[1], &label(letter), Stroke::Solid);
    }
    (diagram, nodes)
}
