//! The subset construction, a few sets at a time: the engine of determinisation and of decisions.

mod arena;
pub(crate) mod blocks;
mod flat;
mod on_demand;
#[cfg(test)]
pub(crate) mod random;
mod simulation;
mod stepper;

use std::ops::Range;

pub(crate) use arena::Arena;
use blocks::Block;
pub(crate) use flat::Flat;
pub(crate) use on_demand::{OnDemand, Summary};
pub(crate) use simulation::{Pruner, Simulation};
pub(crate) use stepper::Stepper;

use crate::LimitError;
use crate::graph::{Edge, Rows, marked};
use crate::meter::{Footprint, Meter};

/// About the work whose successors are interned together.
const BATCH: usize = 2048;

/// The sets of an automaton's states that have been met so far.
#[derive(Debug)]
pub(crate) struct Powerset {
    pub sets: Arena,
    stepper: Stepper,
    pruner: Option<Pruner>,
    finals: Vec<u32>,
    /// Successors on their way into the arena, with their hashes and then their numbers.
    staged: Rows<Block>,
    hashes: Vec<u32>,
}

impl Powerset {
    /// The number of the initial set.
    pub const INITIAL: u32 = 0;

    /// With `company`, a set that holds a state also holds that state's row: its ε-closure, say.
    pub fn new(
        flat: &Flat,
        company: Option<&Rows<Block>>,
        meter: &Meter,
    ) -> Result<Self, LimitError> {
        let stepper = Stepper::new(flat, company, meter)?;
        let mut initial = blocks::dense(flat.state_count(), flat.initial.iter().copied());
        for &state in &flat.initial {
            for block in company.map_or(&[][..], |rows| rows.row(state)) {
                initial[block.index()] |= block.bits();
            }
        }
        let mut sets = Arena::default();
        sets.intern(&blocks::sparse(&initial).collect::<Vec<_>>());
        let finals = blocks::dense(flat.state_count(), marked(&flat.finals));
        Ok(Self {
            sets,
            stepper,
            pruner: None,
            finals,
            staged: Rows::default(),
            hashes: Vec::new(),
        })
    }

    /// Makes successors lose the members that `pruner` finds redundant.
    pub fn with_pruner(self, pruner: Pruner) -> Self {
        Self { pruner: Some(pruner), ..self }
    }

    #[inline]
    pub fn is_final(&self, set: u32) -> bool {
        blocks::meets(self.sets.get(set), &self.finals)
    }

    /// Appends a row of moves for each of the first few `sets`, one at least. Moves to the empty
    /// set are left out. Returns the work done.
    pub fn expand(&mut self, sets: Range<u32>, moves: &mut Rows<Edge>) -> usize {
        let (first, mut work) = (moves.items.len(), 0);
        for set in sets {
            work += self.stepper.step(self.sets.get(set));
            let mut previous: &[Block] = &[];
            for (label, successor) in self.stepper.successors() {
                // Neighbouring classes often lead to one set.
                if !successor.iter().eq(previous) {
                    previous = successor;
                    match &mut self.pruner {
                        Some(pruner) => work += pruner.prune(successor, &mut self.staged.items),
                        None => self.staged.items.extend(successor.iter().copied()),
                    }
                    self.staged.end_row();
                    self.hashes.push(blocks::hash(self.staged.row(self.hashes.len() as u32)));
                    work += 8;
                }
                moves.items.push(Edge { label, to: self.hashes.len() as u32 - 1 });
            }
            moves.end_row();
            if work >= BATCH {
                break;
            }
        }
        self.sets.warm(&self.hashes);
        for (staged, hash) in (0..).zip(&mut self.hashes) {
            *hash = self.sets.intern_hashed(self.staged.row(staged), *hash);
        }
        moves.items[first..].iter_mut().for_each(|edge| edge.to = self.hashes[edge.to as usize]);
        self.staged.starts.truncate(1);
        self.staged.items.clear();
        self.hashes.clear();
        work
    }
}

impl Footprint for Powerset {
    fn bytes(&self) -> usize {
        self.sets.bytes() + self.stepper.bytes() + self.pruner.as_ref().map_or(0, Pruner::bytes)
    }
}
