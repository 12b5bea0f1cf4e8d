//! The states of a set that pass no guard.
//!
//! The set is copied from the bottom up, and on each level loses the states that pass a guard
//! which begins there. So a guard only ever visits the levels that it spans.

use std::ops::Range;

use fa_core::{Budget, LimitError};

use super::forest::{DONE, Fork};
use super::moves::Moves;
use super::rule::Rule;
use super::states::States;
use super::store::{EMPTY, END, Edge, Node, Store};

/// A node that is losing the states which pass `fork`.
struct Frame {
    source: Node,
    fork: Fork,
    read: usize,
    /// The edge at hand, with what is left of its child, and the moves it has yet to face.
    edge: Edge,
    moves: Range<u32>,
    kept: Vec<Edge>,
}

impl Frame {
    fn new(source: Node, fork: Fork) -> Self {
        Self { source, fork, read: 0, edge: Edge::default(), moves: 0..0, kept: Vec::new() }
    }
}

/// The states of `node`, which is on `level`, that pass none of the guards beginning there.
fn remove(
    store: &mut Store,
    moves: &mut Moves,
    level: usize,
    node: Node,
) -> Result<Node, LimitError> {
    if node == EMPTY || moves.root(level) == DONE {
        return Ok(node);
    }
    let mut above = Vec::new();
    let mut frame = Frame::new(node, moves.root(level));
    loop {
        store.work += 1;
        store.poll()?;
        let next = if let Some(index) = frame.moves.next().filter(|_| frame.edge.child != EMPTY) {
            moves.get(index).next
        } else {
            if frame.edge.child != EMPTY {
                frame.kept.push(frame.edge);
            }
            let Some(&edge) = store.edges(frame.source).get(frame.read) else {
                let rest = store.make(&frame.kept);
                store.images.insert(frame.source, frame.fork, rest);
                let Some(parent) = above.pop() else { return Ok(rest) };
                frame = parent;
                frame.edge.child = rest;
                continue;
            };
            (frame.edge, frame.read) = (edge, frame.read + 1);
            if moves.level(frame.fork) == level + above.len() {
                frame.moves = moves.of(frame.fork, edge.letter);
                continue;
            }
            frame.fork
        };
        let child = frame.edge.child;
        match if next == DONE { Some(EMPTY) } else { store.images.get(child, next) } {
            Some(rest) => frame.edge.child = rest,
            None => above.push(std::mem::replace(&mut frame, Frame::new(child, next))),
        }
    }
}

impl States {
    /// The states in which none of `guards` can fire, if there are any.
    pub(crate) fn stuck(
        &self,
        guards: &[Rule],
        budget: &Budget,
    ) -> Result<Option<Self>, LimitError> {
        let mut store = Store::new(budget);
        store.other_bytes = self.bytes();
        let mut moves = Moves::new(guards, &self.layout, self.domains.clone());
        let mut below = vec![END];
        let mut kept = Vec::new();
        for (index, level) in self.levels.iter().enumerate().rev() {
            let mut here = Vec::with_capacity(level.len());
            for edges in level.nodes() {
                let copies =
                    edges.iter().map(|&edge| Edge { child: below[edge.child as usize], ..edge });
                kept.clear();
                kept.extend(copies.filter(|edge| edge.child != EMPTY));
                let copy = store.make(&kept);
                here.push(remove(&mut store, &mut moves, index, copy)?);
            }
            below = here;
        }
        let copy = |root| Self::from_store(&store, root, self.layout.clone(), moves.into_domains());
        Ok((below[0] != EMPTY).then_some(below[0]).map(copy))
    }
}
