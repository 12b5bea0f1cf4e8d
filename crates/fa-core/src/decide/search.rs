//! One search for a word of the left automaton that the right one rejects.
//!
//! It explores pairs of a left state and the set of right states on the same word. A pair of a
//! final state and a set without one is a counterexample.

use super::antichain::Antichains;
use super::frontier::{Frontier, Node};
use crate::LimitError;
use crate::alphabet::Scope;
use crate::meter::{Footprint, Meter};
use crate::powerset::{Flat, OnDemand, Powerset, Simulation, blocks};

/// The two automata as searches see them.
#[derive(Debug)]
pub(super) struct Product<'a> {
    pub left: &'a Flat,
    /// The fewest moves from each left state to a final one.
    pub to_end: &'a [u32],
    pub right: &'a mut OnDemand,
    /// Left states simulated by right ones.
    pub simulation: Option<&'a Simulation>,
}

/// Which pair is expanded next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    /// That with the shortest conceivable counterexample (A*), so the first found is a shortest.
    Shortest,
    /// That with the smallest set, which subsumes the most: the quicker way to prove inclusion.
    Smallest,
}

#[derive(Debug)]
pub(super) enum Progress {
    Running,
    /// There is no counterexample in scope.
    Exhausted,
    /// The classes of a counterexample.
    Found(Vec<u32>),
}

#[derive(Debug)]
pub(super) struct Search {
    order: Order,
    frontier: Frontier,
    antichains: Antichains,
    is_started: bool,
}

impl Search {
    pub fn new(order: Order, left: &Flat) -> Self {
        let antichains = Antichains::new(left.state_count());
        Self { order, frontier: Frontier::default(), antichains, is_started: false }
    }

    /// Goes on for about `allowance` units of work. The scope may narrow from call to call; in
    /// the order [`Order::Smallest`], its length is ignored.
    pub fn advance(
        &mut self,
        product: &mut Product,
        scope: Scope,
        allowance: usize,
        meter: &Meter,
    ) -> Result<Progress, LimitError> {
        if !std::mem::replace(&mut self.is_started, true) {
            for &state in &product.left.initial {
                let node = Node::initial((state, Powerset::INITIAL));
                if self.visit(node, product, scope) {
                    return Ok(Progress::Found(Vec::new()));
                }
            }
        }
        let mut done = 0;
        while done < allowance {
            let Some((parent, Node { pair: (state, set), depth, .. })) = self.frontier.pop() else {
                return Ok(Progress::Exhausted);
            };
            let depth = depth + u32::from(self.order == Order::Shortest);
            let moves = product.left.edges.row(state);
            let mut work = 8 + 4 * moves.len() + product.right.expand(set);
            for moves in moves.chunk_by(|a, b| a.label == b.label) {
                let class = moves[0].label;
                if class >= scope.classes {
                    break;
                }
                let target = product.right.target(set, class);
                for edge in moves {
                    let node = Node { pair: (edge.to, target), parent, class, depth };
                    if self.visit(node, product, scope) {
                        return Ok(Progress::Found(self.frontier.word(node)));
                    }
                }
            }
            work += std::mem::take(&mut self.antichains.work);
            meter.tick(work, self.frontier.len(), || self.bytes() + product.right.bytes())?;
            done += work;
        }
        Ok(Progress::Running)
    }

    /// Returns whether `node` is a counterexample, and otherwise queues it if it may lead to one.
    #[inline]
    fn visit(&mut self, node: Node, product: &Product, scope: Scope) -> bool {
        let (state, set) = node.pair;
        let (to_end, summary) = (product.to_end[state as usize], product.right.summary(set));
        let is_in_scope =
            |more: u32| self.order == Order::Smallest || node.depth + more < scope.length;
        if to_end == 0 && !summary.is_final {
            return is_in_scope(0);
        }
        // With at least one more move counted here, a counterexample has its parent's priority, so
        // it need not wait in the queue.
        let to_end = to_end.max(1);
        if !is_in_scope(to_end) || !self.frontier.improves(node.pair, node.depth) {
            return false;
        }
        let is_simulated =
            |by: &Simulation| blocks::meets(product.right.members(set), by.simulators(state));
        if product.simulation.is_some_and(is_simulated) {
            return false;
        }
        let number = self.frontier.len() as u32;
        let retire = |old| self.frontier.retire(old);
        if self.antichains.offer(node.pair, node.depth, number, product.right, retire) {
            let rank =
                if self.order == Order::Shortest { node.depth + to_end } else { summary.size };
            self.frontier.push(node, (rank, to_end));
        }
        false
    }
}

impl Footprint for Search {
    fn bytes(&self) -> usize {
        self.frontier.bytes() + self.antichains.bytes()
    }
}
