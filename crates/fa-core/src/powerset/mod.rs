//! The subset construction, one set at a time: the engine of determinisation and of the decisions.
//!
//! Sets are interned in one arena and known by their numbers.

pub(crate) mod blocks;
mod flat;
mod on_demand;
mod simulation;
mod stepper;

use hashbrown::HashTable;

use blocks::Block;
pub(crate) use flat::Flat;
pub(crate) use on_demand::{OnDemand, Summary};
pub(crate) use simulation::Simulation;
pub(crate) use stepper::Stepper;

use crate::LimitError;
use crate::graph::{Edge, Rows, marked};
use crate::meter::{Footprint, Meter};

/// Sets of states, each stored once.
#[derive(Debug, Default)]
pub(crate) struct Arena {
    sets: Rows<Block>,
    /// The hash and number of each set. With the hash at hand, growing reads no set.
    table: HashTable<(u32, u32)>,
}

impl Arena {
    pub fn len(&self) -> usize {
        self.sets.len()
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[Block] {
        self.sets.row(number)
    }

    #[inline]
    pub fn intern(&mut self, set: &[Block]) -> u32 {
        let spread = |hash: u32| u64::from(hash) * 0x1_0000_0001;
        let hash = blocks::hash(set);
        let is_same = |&(other, number): &(u32, u32)| other == hash && self.sets.row(number) == set;
        if let Some(&(_, number)) = self.table.find(spread(hash), is_same) {
            return number;
        }
        let number = self.sets.len() as u32;
        self.table.insert_unique(spread(hash), (hash, number), |&(hash, _)| spread(hash));
        self.sets.items.extend_from_slice(set);
        self.sets.end_row();
        number
    }
}

impl Footprint for Arena {
    fn bytes(&self) -> usize {
        self.sets.bytes() + self.table.bytes()
    }
}

/// The sets of an automaton's states that have been met so far.
#[derive(Debug)]
pub(crate) struct Powerset {
    pub sets: Arena,
    stepper: Stepper,
    finals: Vec<u32>,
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
        Ok(Self { sets, stepper, finals: blocks::dense(flat.state_count(), marked(&flat.finals)) })
    }

    #[inline]
    pub fn is_final(&self, set: u32) -> bool {
        blocks::meets(self.sets.get(set), &self.finals)
    }

    /// Appends the moves from `set` to sets that are not empty. Returns the work done.
    #[inline]
    pub fn expand(&mut self, set: u32, moves: &mut Vec<Edge>) -> usize {
        let mut work = self.stepper.step(self.sets.get(set));
        let (mut previous, mut to): (&[Block], _) = (&[], 0);
        for (label, successor) in self.stepper.successors() {
            // Neighbouring classes often lead to one set.
            if successor != previous {
                (previous, to) = (successor, self.sets.intern(successor));
                work += 8;
            }
            moves.push(Edge { label, to });
        }
        work
    }
}

impl Footprint for Powerset {
    fn bytes(&self) -> usize {
        self.sets.bytes() + self.stepper.bytes()
    }
}
