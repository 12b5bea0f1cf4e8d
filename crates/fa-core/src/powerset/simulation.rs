//! The greatest simulation of one automaton's states by another's, computed in instalments.
//!
//! `q` simulates `p` if `q` is final whenever `p` is, and answers each move of `p` with a move on
//! the same class to a state that simulates its target. Then `q` accepts every word that `p` does.
//! The relation takes one bit for each pair of states.

use std::collections::VecDeque;

use super::blocks::{self, Block};
use super::{Arena, Flat, Stepper};
use crate::LimitError;
use crate::graph::{Edge, Rows, UNREACHED, distances, marked};
use crate::meter::{Footprint, Meter};

#[derive(Debug)]
pub(crate) struct Simulation {
    /// For each simulated state, the dense set of states that may yet simulate it.
    rows: Vec<u32>,
    width: usize,
    /// The moves into each simulated state.
    incoming: Rows<Edge>,
    /// Steps backwards in the simulating automaton.
    backwards: Stepper,
    /// States whose rows have shrunk since their sources were last narrowed.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
}

impl Simulation {
    /// The bytes that [`new`](Self::new) takes.
    pub fn cost(simulated: &Flat, by: &Flat) -> usize {
        let rows = simulated.state_count().saturating_mul(4 * by.state_count().div_ceil(32));
        rows.saturating_add(2 * simulated.bytes() + 4 * by.bytes())
    }

    pub fn new(simulated: &Flat, by: &Flat, meter: &Meter) -> Result<Self, LimitError> {
        meter.check(0, Self::cost(simulated, by))?;
        let count = by.state_count();
        let (all, finals) =
            (blocks::dense(count, 0..count as u32), blocks::dense(count, marked(&by.finals)));
        let mut rows = Vec::with_capacity(simulated.state_count() * all.len());
        for &is_final in &simulated.finals {
            rows.extend(if is_final { &finals } else { &all });
        }
        let incoming = simulated.edges.reversed().normalize();
        // Constraints spread backwards from the final states, so start there.
        let to_end = distances(incoming.len(), marked(&simulated.finals), |s| incoming.targets(s));
        debug_assert!(!to_end.contains(&UNREACHED), "the automaton is trim");
        let mut queue: Vec<_> = (0..incoming.len() as u32).collect();
        queue.sort_by_key(|&state| to_end[state as usize]);
        Ok(Self {
            rows,
            width: all.len(),
            backwards: Stepper::new(&by.reverse(), None, meter)?,
            is_queued: vec![true; incoming.len()],
            incoming,
            queue: queue.into(),
        })
    }

    pub fn is_done(&self) -> bool {
        self.queue.is_empty()
    }

    /// Refines the relation for about `allowance` units of work.
    pub fn advance(&mut self, allowance: usize) {
        let (mut work, mut set, mut allowed) = (0, Vec::new(), vec![0; self.width]);
        while work < allowance
            && let Some(state) = self.queue.pop_front()
        {
            self.is_queued[state as usize] = false;
            set.clear();
            set.extend(blocks::sparse(self.simulators(state)));
            work += self.width + self.backwards.step(&set);
            let mut answers = self.backwards.successors().peekable();
            for moves in self.incoming.row(state).chunk_by(|a, b| a.label == b.label) {
                while answers.next_if(|&(class, _)| class < moves[0].label).is_some() {}
                allowed.fill(0);
                if let Some((_, sources)) = answers.next_if(|&(class, _)| class == moves[0].label) {
                    sources.iter().for_each(|block| allowed[block.index()] = block.bits());
                }
                for source in moves.iter().map(|edge| edge.to as usize) {
                    let mut lost = 0;
                    let row = &mut self.rows[source * self.width..][..self.width];
                    for (word, allowed) in row.iter_mut().zip(&allowed) {
                        lost |= *word & !allowed;
                        *word &= allowed;
                    }
                    if lost != 0 && !std::mem::replace(&mut self.is_queued[source], true) {
                        self.queue.push_back(source as u32);
                    }
                    work += 2 + self.width / 8;
                }
            }
        }
    }

    /// The dense set of states that simulate `state`, once the relation [is done](Self::is_done).
    #[inline]
    pub fn simulators(&self, state: u32) -> &[u32] {
        &self.rows[state as usize * self.width..][..self.width]
    }

    /// For an automaton simulated by itself, the states that each state simulates. Adding them to
    /// a set that holds the state leaves the set's language as it is.
    pub fn simulated(&self) -> Rows<Block> {
        let count = self.incoming.len();
        let mut below = vec![0; self.rows.len()];
        for state in 0..count as u32 {
            let block = Block::of(state);
            for above in blocks::sparse(self.simulators(state)).flat_map(Block::members) {
                below[above as usize * self.width + block.index()] |= block.bits();
            }
        }
        let mut rows = Rows::default();
        for state in 0..count {
            rows.items.extend(blocks::sparse(&below[state * self.width..][..self.width]));
            rows.end_row();
        }
        rows
    }

    /// For an automaton simulated by itself: for each state, the least of those that both simulate
    /// it and are simulated by it; and what prunes the sets that hold these representatives.
    pub fn pruner(&self) -> (Rows<Block>, Pruner) {
        let (mut representatives, mut below) = (Rows::default(), self.simulated());
        for state in 0..below.len() as u32 {
            let (start, end) = (below.starts[state as usize], below.starts[state as usize + 1]);
            let (above, mut least) = (self.simulators(state), state);
            for block in &mut below.items[start as usize..end as usize] {
                let index = block.index() as u32;
                let equals = Block::new(index, block.bits() & above[block.index()]);
                // Of equals, the lesser makes the greater redundant.
                let spared = equals.members().take_while(|&equal| equal <= state);
                let spared = spared.inspect(|&equal| least = least.min(equal));
                *block = Block::new(
                    index,
                    spared.fold(block.bits(), |bits, s| bits ^ Block::of(s).bits()),
                );
            }
            representatives.items.push(Block::of(least));
            representatives.end_row();
        }
        (representatives, Pruner { below, redundant: vec![0; self.width] })
    }
}

/// Drops the members of a set that another member simulates, which leaves its language as it is.
#[derive(Debug)]
pub(crate) struct Pruner {
    /// The states that each state makes redundant: a strict order.
    below: Rows<Block>,
    redundant: Vec<u32>,
}

impl Pruner {
    /// Appends what is left of `set` to `out`, and returns the work done.
    pub fn prune(&mut self, set: &[Block], out: &mut Vec<Block>) -> usize {
        let mut work = set.len();
        set.iter().for_each(|block| self.redundant[block.index()] = 0);
        for &block in set {
            // The order is transitive, so a redundant member has nothing to add.
            let rest =
                Block::new(block.index() as u32, block.bits() & !self.redundant[block.index()]);
            for below in rest.members().map(|state| self.below.row(state)) {
                below.iter().for_each(|block| self.redundant[block.index()] |= block.bits());
                work += below.len();
            }
        }
        let left = |block: &Block| {
            Block::new(block.index() as u32, block.bits() & !self.redundant[block.index()])
        };
        out.extend(set.iter().map(left).filter(|block| block.bits() != 0));
        work
    }

    /// Whether pruning shrinks any of the latest `sets`.
    pub fn shrinks(&mut self, sets: &Arena) -> bool {
        let mut pruned = Vec::new();
        (0..sets.len() as u32).rev().take(256).any(|set| {
            pruned.clear();
            self.prune(sets.get(set), &mut pruned);
            pruned != sets.get(set)
        })
    }
}

impl Footprint for Pruner {
    fn bytes(&self) -> usize {
        self.below.bytes()
    }
}

impl Footprint for Simulation {
    fn bytes(&self) -> usize {
        self.rows.bytes() + self.incoming.bytes() + self.backwards.bytes()
    }
}
